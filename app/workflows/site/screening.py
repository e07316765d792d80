"""Read what a site with neither mast nor meter needs, and estimate it."""

from collections.abc import Sequence

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.input_files import InputFile
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import WholeYears
from windyield.analysis.turbines import site as screened_site
from windyield.analysis.turbines.checks import checked_rating
from windyield.analysis.turbines.models import Turbine
from windyield.analysis.turbines.screening import Place, Screening
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import require_index
from windyield.inputs.layouts import LayoutReader
from windyield.inputs.names import station_label
from windyield.inputs.places import find_place
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import source_loads
from windyield.inputs.screened_layouts import read_screened_layout
from windyield.inputs.sites import planned_site
from windyield.settings.site import Site
from windyield.workflows.screen import choose_model

# The keys of a site that no screening uses, and what each gives.
_UNUSED_KEYS = {
    "air_density_kg_m3": "the air density",
    "displacement_height_m": "the displacement height",
    "shear_exponent": "the shear exponent",
    "long_term_from": "the limits on the long term",
    "long_term_to": "the limits on the long term",
    "terrain": "the elevation map",
    "resource_grid": "the resource grid",
    "turbulence_pct": "the turbulence",
    "wake_model": "the choice of wake model",
    "wake_decay": "the wake decay",
}


def estimate(
    db: Database, site: Site, curve_id: str | None, reader: LayoutReader | None
) -> tuple[SiteEstimate, Sequence[InputFile]]:
    """Return the site's estimate, and the loads behind it."""
    curve = read_power_curve(db, curve_id, STANDARD_DENSITY_KG_M3) if curve_id else None
    rated_kw, limitations = checked_rating(site.rated_kw, curve)
    # A regression that the site names gives its own result, for one turbine in the middle.
    if reader and site.model in (None, "neighbours"):
        place, layout = read_screened_layout(db, site, reader)
    else:
        place, layout = _place(db, site), None
    model = choose_model(db, site.model, _turbine(site, rated_kw, curve))
    fleet = model.fleet
    stations = fleet.kept["station_id"].unique().to_list() if fleet else []
    index_id, index_years = _read_index_years(db, site, stations)
    inputs = screened_site.ScreeningInputs(
        site=planned_site(site),
        model=model,
        place=place,
        layout=layout,
        index_name=index_id and station_label(db, index_id),
        index_years=index_years,
        base_years=db.value(sql.query("index_base_years"), stations=stations) if fleet else None,
        unused=list(
            dict.fromkeys(text for key, text in _UNUSED_KEYS.items() if getattr(site, key))
        ),
        limitations=() if layout else limitations,
    )
    return screened_site.estimate(inputs), source_loads(
        db,
        stations=[*stations, *filter(None, [index_id])],
        all_assets=fleet is not None,
        atlas=True,
        curves=filter(None, [curve_id]),
    )


def cross_check(
    db: Database, site: Site, curve: PowerCurve, reader: LayoutReader | None
) -> Screening | None:
    """Screen one turbine after the site's wakes, for comparison with a mast's estimate.

    Most projects have no atlas or fleet for that, which is no error: the result is then None.
    """
    try:
        place = _place(db, site)
        model = choose_model(db, site.model, _turbine(site, curve.rated_kw, curve))
        layout = read_screened_layout(db, site, reader)[1] if reader and model.fleet else None
    except WindyieldError:
        return None
    if not (model.fleet or site.model == "published"):
        return None
    return screened_site.after_wakes(model, place, planned_site(site), layout)


def _place(db: Database, site: Site) -> Place:
    return find_place(db, site.latitude, site.longitude, site.hub_height_m, site.elevation_m)


def _turbine(site: Site, rated_kw: float | None, curve: PowerCurve | None) -> Turbine:
    return Turbine(site.hub_height_m, site.rotor_diameter_m, rated_kw, curve, site.offshore)


def _read_index_years(
    db: Database, site: Site, fleet_stations: list[str]
) -> tuple[str | None, WholeYears]:
    """Read the whole years of the site's own index, else the fleet's only one, else the nearest."""
    named = [reference.partition(":")[0] for reference in site.references]
    for station_id in named:
        require_index(db, station_id)
    years = db.frame(
        sql.query("nearest_index_years"),
        preferred=named or (fleet_stations if len(fleet_stations) == 1 else []),
        latitude=site.latitude,
        longitude=site.longitude,
    )
    whole = WholeYears(years["year"].to_numpy(), years["ltm_index_pct"].to_numpy())
    return next(iter(years["station_id"]), None), whole
