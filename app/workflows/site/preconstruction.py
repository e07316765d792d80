"""A site with a mast: checked data → long term → hub height → density → gross energy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from windyield.analysis.air import standard_density
from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction.assessment import Assessment, CrossCheck, DensitySource
from windyield.analysis.preconstruction.checks import check_assessment, check_curve
from windyield.analysis.preconstruction.energy import Lift, gross_energy, hourly_speeds
from windyield.analysis.preconstruction.layout_terms import wake_loss
from windyield.analysis.preconstruction.uncertainty import horizontal_term, uncertainty_terms
from windyield.analysis.site.losses import net_of, site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.wind.density import AirDensity, assumed_density, measured_density
from windyield.analysis.wind.frequencies import SPEEDS_MS, from_records
from windyield.analysis.wind.shear import log_law_alpha
from windyield.analysis.wind.statistics import Measurements, WindStatistics, describe_wind
from windyield.analysis.wind.turbulence import MIN_RECORDS_IN_BIN
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, listed, num, pct
from windyield.etl.warehouse.database import Database
from windyield.inputs.climates import GENERIC_ALPHA
from windyield.inputs.layouts import Farm
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import loads_behind
from windyield.inputs.series import choose_anemometer, station_place
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import Site
from windyield.workflows.site import mast_wind, screening
from windyield.workflows.site.farm import FarmEstimate, estimate_farm, turbulence_of

# How far arctic or tropical air is from the standard atmosphere's density.
_CLIMATES_REACH_PCT = 8
_TURBULENCE_RANGE = (0.02, 0.4)
# The fleet's gross energy is corrected for downtime and icing, but not for these.
_IN_METERS = ("wake", "electrical", "turbine_performance")


def estimate(
    db: Database, files: SiteFiles, site: Site, curve_id: str | None, farm: Farm | None
) -> SiteEstimate:
    if site.mast is None or not (curve_id or farm):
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
    curve = (
        farm.main_curve(density.mean_kg_m3)
        if farm
        else read_power_curve(db, str(curve_id), density.mean_kg_m3)
    )
    hours = hourly_speeds(*(long_term.series[name].to_numpy() for name in ("time_utc", "speed_ms")))
    turbine = gross_energy(measured.speed, hours, lift, density, curve)
    layout = None
    if farm:
        free = _farm_wind(site, wind, long_term, lift, density)
        table_kwh = float(free.gross_kwh(curve, lift.factor).sum())
        free = replace(free, energy_factor=turbine.energy_kwh / table_kwh if table_kwh else 1)
        layout = estimate_farm(db, files, farm, free, station_place(db, series.station_id))
    losses = site_losses(
        site.given_losses_pct, [wake_loss(layout.wakes)] if layout else [], site.turbines
    )
    horizontal = layout.horizontal if layout else horizontal_term(mast.distance_km, site.turbines)
    comparable_kwh = net_of(turbine.energy_kwh, (x for x in losses if x.category in _IN_METERS))
    check = _cross_check(db, site, curve.rated_kw, comparable_kwh)
    found = Assessment(mast, wind, long_term, lift, density, source, curve, turbine, check, odd_pct)
    return SiteEstimate(
        gross_kwh=layout.gross_kwh if layout else turbine.energy_kwh * site.turbines,
        losses=losses,
        terms=uncertainty_terms(found, losses, horizontal, layout.wakes if layout else None),
        rated_kw=layout.rated_kw if layout else curve.rated_kw * site.turbines,
        findings=_findings(found, layout),
        limitations=[
            *_contradictions(found, site),
            *measured.limitations,
            *(layout.limitations if layout else check_curve(curve, site.rotor_diameter_m)),
            *_own_checks(found, layout),
        ],
        inputs=loads_behind(
            db,
            stations=[each.station_id for each in (series, *references)],
            curves=filter(None, [curve_id]),
            all_assets=check is not None,
            atlas=check is not None or bool(layout and layout.uses_atlas),
        ),
        details=found,
        wakes=layout.wakes if layout else None,
        per_turbine=layout.per_turbine if layout else (),
    )


def _farm_wind(
    site: Site, wind: WindStatistics, long_term: McpResult, lift: Lift, density: AirDensity
) -> FarmWind:
    """The long term at the anemometer, with the turbulence that it measured."""
    speeds_ms, directions_deg = (
        long_term.series[name].to_numpy() for name in ("speed_ms", "direction_deg")
    )
    bins = [
        each
        for each in wind.turbulence
        if each.records >= MIN_RECORDS_IN_BIN and each.speed_ms >= 3
    ]
    measured = None
    if bins:
        # The standard deviation hardly changes with height, while the mean rises.
        measured = (
            np.interp(SPEEDS_MS, [x.speed_ms for x in bins], [x.mean for x in bins]) / lift.factor
        )
        measured = np.clip(measured, *_TURBULENCE_RANGE)
    return FarmWind(
        from_records(speeds_ms, directions_deg),
        lambda hub_m: replace(lift, to_m=hub_m).factor,
        density.mean_kg_m3,
        *turbulence_of(site, measured),
    )


def _own_checks(found: Assessment, layout: FarmEstimate | None) -> Iterator[Limitation]:
    """With a layout, the flow from the mast is the speed ratios' business."""
    has_ratios = layout and any(each.ratio_source != "none" for each in layout.per_turbine)
    replaced = (
        ("no-flow-model", "far-mast")
        if has_ratios and (found.mast.distance_km or 0) < 10
        else ("no-flow-model",)
        if layout
        else ()
    )
    yield from (each for each in check_assessment(found) if each.code not in replaced)
    if layout and not np.isfinite(found.long_term.series["direction_deg"].to_numpy()).any():
        yield limitation("wakes-without-direction")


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
    return Lift(*heights_m, GENERIC_ALPHA, "generic")


def _air_density(measured: Measurements, site: Site) -> tuple[AirDensity, DensitySource]:
    if site.air_density_kg_m3:
        return AirDensity(site.air_density_kg_m3, "the site’s settings"), "given"
    elevation_m = measured.elevation_m
    density = measured_density(measured.channels, site.hub_height_m, elevation_m)
    # One season's air can be 4% off the year's, which is worse than knowing only the elevation.
    if density and (density.monthly_kg_m3 or elevation_m is None):
        return density, "measured" if density.monthly_kg_m3 else "part of a year"
    return assumed_density(
        elevation_m, site.hub_height_m
    ), "sea level" if elevation_m is None else "elevation"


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


def _findings(found: Assessment, layout: FarmEstimate | None) -> list[str]:
    mcp, wind = found.long_term, found.wind
    used = [one.label for one in mcp.references if one.weight_pct]
    against = listed(used) if len(used) < 3 else f"{len(used)} references"
    findings = [
        f"The long-term mean wind at the hub is {num(found.turbine.hub_mean_ms, 2)} m/s. It rests "
        f"on {count(round(found.campaign_months), 'month')} of measurements at "
        f"{wind.height_m:g} m, corrected with {num(mcp.long_term_years)} years of {against}."
    ]
    if layout:
        findings.append(layout.finding)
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
    if site.rated_kw and abs(curve.rated_kw / site.rated_kw - 1) > 0.05:
        yield limitation("curve-mismatch/power", curve=num(curve.rated_kw), site=num(site.rated_kw))
    if given and air and air.monthly_kg_m3 and abs(given / air.mean_kg_m3 - 1) > 0.03:
        yield limitation("density-mismatch", given=num(given, 3), measured=num(air.mean_kg_m3, 3))
