"""Turn a site's settings into the assumptions that the estimates take."""

from windyield.analysis.site.assumptions import PlannedSite, SiteAssumptions
from windyield.analysis.terrain.site import SiteTerrain
from windyield.settings.periods import ALL_TIME
from windyield.settings.site import Site, SiteEntry


def site_assumptions(site: SiteEntry) -> SiteAssumptions:
    """Return the figures that any kind of site may give."""
    return SiteAssumptions(
        turbines=site.turbines,
        rated_kw=site.rated_kw,
        rotor_diameter_m=site.rotor_diameter_m,
        losses_pct=site.given_losses_pct,
        uncertainty_pct=site.energy_uncertainty_pct.model_dump(exclude_none=True),
        degradation_pct_per_year=site.degradation_pct_per_year,
    )


def planned_site(site: Site, terrain: SiteTerrain | None = None) -> PlannedSite:
    """Return the place, the turbine and the choices of a site that has no meter yet."""
    return PlannedSite(
        **vars(site_assumptions(site)),
        hub_height_m=site.hub_height_m,
        latitude=site.latitude,
        longitude=site.longitude,
        elevation_m=terrain.elevation_m if terrain else site.elevation_m,
        terrain=terrain,
        offshore=site.offshore,
        shear_exponent=site.shear_exponent,
        displacement_m=site.displacement_height_m or 0,
        air_density_kg_m3=site.air_density_kg_m3,
        turbulence_pct=site.turbulence_pct,
        wake_model=site.wake_model,
        wake_decay=site.wake_decay,
        has_layout=bool(site.layout),
        has_power_curve=site.power_curve is not None,
        has_references=bool(site.references),
        limits_long_term=site.long_term != ALL_TIME,
    )
