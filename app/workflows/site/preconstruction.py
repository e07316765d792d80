"""A site with a mast: checked data → long term → hub height → density → gross energy."""

from collections.abc import Iterator
from dataclasses import replace

from windyield.analysis.air import standard_density
from windyield.analysis.limitations import (
    Limitation,
    limitation,
)
from windyield.analysis.power_curve import BETZ_LIMIT
from windyield.analysis.preconstruction.assessment import Assessment, CrossCheck, DensitySource
from windyield.analysis.preconstruction.checks import check_assessment
from windyield.analysis.preconstruction.energy import Lift, gross_energy, hourly_speeds
from windyield.analysis.preconstruction.uncertainty import uncertainty_terms
from windyield.analysis.site.losses import net_of, site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.wind.density import AirDensity, measured_density
from windyield.analysis.wind.shear import log_law_alpha
from windyield.analysis.wind.statistics import Measurements, WindStatistics, describe_wind
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, listed, num, pct
from windyield.etl.warehouse.database import Database
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import loads_behind
from windyield.inputs.series import choose_anemometer
from windyield.settings.site import Site
from windyield.workflows.site import mast_wind, screening

# The one-seventh power law, for open land.
_GENERIC_ALPHA = 1 / 7
# How far arctic or tropical air is from the standard atmosphere's density.
_CLIMATES_REACH_PCT = 8
_LEAST_EFFICIENCY = 0.2
# The fleet's gross energy is corrected for downtime and icing, but not for these.
_IN_METERS = ("wake", "electrical", "turbine_performance")


def estimate(db: Database, site: Site, curve_id: str | None) -> SiteEstimate:
    if site.mast is None or curve_id is None:
        raise WindyieldError(
            'A site with a mast needs a power curve. Add power_curve = "FILE" (.wtg, .pow or .csv).'
        )
    series = choose_anemometer(db, site.mast, site.hub_height_m)
    references = mast_wind.resolve_references(db, site, series)
    displacement_m = site.displacement_height_m or 0
    if series.height_m and displacement_m >= series.height_m:
        raise WindyieldError(
            f"{series.speed_channel}, at {series.height_m:g} m, is not above the displacement "
            f"height of {displacement_m:g} m. Correct that, or name a higher anemometer."
        )
    mast, measured = mast_wind.read_mast(db, series, site)
    lowest_m = displacement_m + (min(series.height_m or 0, site.hub_height_m) - displacement_m) / 3
    wind = describe_wind(measured, lowest_m=lowest_m, displacement_m=displacement_m)
    lift = replace(_lift(wind, site), displacement_m=displacement_m)
    series = replace(
        series, fills=mast.fills, corrected=measured.speed if wind.cups.faults else None
    )
    long_term = mast_wind.long_term_wind(db, series, references, site)
    density, source = _air_density(measured, site)
    odd_pct = _odd_density_pct(density, measured.elevation_m, site.hub_height_m)
    curve = read_power_curve(db, curve_id, density.mean_kg_m3)
    hours = hourly_speeds(*(long_term.series[name].to_numpy() for name in ("time_utc", "speed_ms")))
    turbine = gross_energy(measured.speed, hours, lift, density, curve)
    losses = site_losses(site.given_losses_pct, turbines=site.turbines)
    comparable_kwh = net_of(turbine.energy_kwh, (x for x in losses if x.category in _IN_METERS))
    check = _cross_check(db, site, curve.rated_kw, comparable_kwh)
    found = Assessment(mast, wind, long_term, lift, density, source, curve, turbine, check, odd_pct)
    return SiteEstimate(
        gross_kwh=turbine.energy_kwh * site.turbines,
        losses=losses,
        terms=uncertainty_terms(found, losses, site.turbines),
        rated_kw=curve.rated_kw * site.turbines,
        findings=_findings(found),
        limitations=[
            *_contradictions(found, site),
            *measured.limitations,
            *check_assessment(found),
        ],
        inputs=loads_behind(
            db,
            stations=[each.station_id for each in (series, *references)],
            curves=[curve_id],
            all_assets=check is not None,
            atlas=check is not None,
        ),
        details=found,
    )


def _lift(wind: WindStatistics, site: Site) -> Lift:
    if not wind.height_m:
        raise WindyieldError(
            f"The height of {wind.channel} is not known, so its wind cannot be taken to the hub. "
            "Load its file again with --height."
        )
    heights_m = wind.height_m, site.hub_height_m
    if site.shear_exponent is not None:
        return Lift(*heights_m, site.shear_exponent, "given")
    if shear := wind.shear:
        between_m = shear.levels[0].height_m, shear.levels[-1].height_m
        # Over forest the exponent falls with height, and a power law would overrate the hub's wind.
        if shear.displacement_m and (alpha := log_law_alpha(shear, *heights_m)) is not None:
            return Lift(*heights_m, alpha, "measured", between_m, law="log")
        return Lift(*heights_m, shear.alpha, "measured", between_m)
    return Lift(*heights_m, _GENERIC_ALPHA, "generic")


def _air_density(measured: Measurements, site: Site) -> tuple[AirDensity, DensitySource]:
    if site.air_density_kg_m3:
        return AirDensity(site.air_density_kg_m3, "the site’s settings"), "given"
    elevation_m = measured.elevation_m
    density = measured_density(measured.channels, site.hub_height_m, elevation_m)
    # One season's air can be 4% off the year's, which is worse than knowing only the elevation.
    if density and (density.monthly_kg_m3 or elevation_m is None):
        return density, "measured" if density.monthly_kg_m3 else "part of a year"
    standard = standard_density((elevation_m or 0) + site.hub_height_m)
    if elevation_m is None:
        return AirDensity(standard, "the standard atmosphere over ground at sea level"), "sea level"
    basis = f"the standard atmosphere over ground at {num(elevation_m)} m"
    return AirDensity(standard, basis), "elevation"


def _odd_density_pct(density: AirDensity, elevation_m: float | None, hub_height_m: float) -> float:
    if elevation_m is None:
        return 0.0
    above_pct = 100 * (density.mean_kg_m3 / standard_density(elevation_m + hub_height_m) - 1)
    return above_pct if abs(above_pct) > _CLIMATES_REACH_PCT else 0.0


def _cross_check(
    db: Database, site: Site, rated_kw: float, comparable_kwh: float
) -> CrossCheck | None:
    found = screening.cross_check(db, site, rated_kw=rated_kw)
    if not (found and found.gaep_kwh and found.low_kwh is not None and found.high_kwh):
        return None
    return CrossCheck(
        found.model, found.speed_ms, found.gaep_kwh, found.low_kwh, found.high_kwh, comparable_kwh
    )


def _findings(found: Assessment) -> list[str]:
    mcp, wind = found.long_term, found.wind
    used = [one.label for one in mcp.references if one.weight_pct]
    against = listed(used) if len(used) < 3 else f"{len(used)} references"
    findings = [
        f"The long-term mean wind at the hub is {num(found.turbine.hub_mean_ms, 2)} m/s. It rests "
        f"on {count(round(found.campaign_months), 'month')} of measurements at "
        f"{wind.height_m:g} m, corrected with {num(mcp.long_term_years)} years of {against}."
    ]
    if check := found.cross_check:
        way = "higher" if check.difference_pct > 0 else "lower"
        findings.append(
            f"As a cross-check, the wind atlas and real turbines’ yields suggest "
            f"{energy(check.energy_kwh)} for each turbine, before downtime and icing. This "
            f"report’s matching figure is {pct(abs(check.difference_pct), 0)} {way}."
        )
    return findings


def _contradictions(found: Assessment, site: Site) -> Iterator[Limitation]:
    """Where the site's settings disagree with its files."""
    curve, air, given = found.power_curve, found.wind.air_density, site.air_density_kg_m3
    if curve.rotor_diameter_m and abs(curve.rotor_diameter_m / site.rotor_diameter_m - 1) > 0.02:
        yield limitation(
            "curve-mismatch/rotor",
            curve=f"{curve.rotor_diameter_m:g}",
            site=f"{site.rotor_diameter_m:g}",
        )
    share, speed_ms = curve.best_efficiency(site.rotor_diameter_m)
    facts = {"share": pct(100 * share, 0), "rotor": f"{site.rotor_diameter_m:g}"}
    if share > BETZ_LIMIT:
        yield limitation("beyond-physics/curve", speed=f"{speed_ms:g}", **facts)
    elif share < _LEAST_EFFICIENCY:
        yield limitation("beyond-physics/feeble-curve", **facts)
    if site.rated_kw and abs(curve.rated_kw / site.rated_kw - 1) > 0.05:
        yield limitation("curve-mismatch/power", curve=num(curve.rated_kw), site=num(site.rated_kw))
    if given and air and air.monthly_kg_m3 and abs(given / air.mean_kg_m3 - 1) > 0.03:
        yield limitation("density-mismatch", given=num(given, 3), measured=num(air.mean_kg_m3, 3))
