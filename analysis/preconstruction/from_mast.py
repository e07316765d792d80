"""Estimate a site from a mast: long-term wind → hub height → air density → gross energy."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.neighbours import check_unplaced_mast
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.assessment import CrossCheck, MastAssessment, MastSummary
from windyield.analysis.preconstruction.campaign import Campaign
from windyield.analysis.preconstruction.checks import FAR_MAST_KM, check_assessment, check_settings
from windyield.analysis.preconstruction.conditions import (
    choose_extrapolation,
    choose_turbulence,
    odd_density_pct,
)
from windyield.analysis.preconstruction.energy import (
    ShearExtrapolation,
    gross_energy,
    hourly_speeds,
)
from windyield.analysis.preconstruction.mast_checks import (
    check_dip,
    check_mast_wakes,
    direction_terms,
)
from windyield.analysis.preconstruction.plant import (
    Plant,
    SiteLayout,
    plant_at_position,
    plant_from_layout,
    plant_without_layout,
)
from windyield.analysis.preconstruction.steps import with_turbine_stages
from windyield.analysis.preconstruction.uncertainty import mast_speed_terms, mast_yearly_terms
from windyield.analysis.sensors.vane_checks import check_vanes
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import net_of
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.turbines.screening import Screening
from windyield.analysis.wind.frequencies import from_records
from windyield.common.wording import count, energy, listed, num, pct

# The fleet's gross energy is corrected for downtime and icing, but not for these losses.
_IN_METERS = ("wake", "electrical", "turbine_performance")
# Page one gives the turbines' own mean wind if it differs from the mast's by this share.
_OTHER_WIND = 0.005


@dataclass(frozen=True, kw_only=True)
class MastInputs:
    """Everything that the estimate of a site with a mast rests on."""

    site: PlannedSite
    mast: MastSummary
    campaign: Campaign
    # Hourly, at the anemometer's height.
    long_term: McpResult
    # With a layout, that of most turbines.
    curve: PowerCurve
    layout: SiteLayout | None = None
    # One turbine's, where an atlas and a fleet allow a cross-check.
    screening: Screening | None = None


def estimate(inputs: MastInputs) -> SiteEstimate:
    """Estimate a site's gross energy, losses and uncertainty from its mast's long-term wind."""
    site, campaign, series = inputs.site, inputs.campaign, inputs.long_term.series
    measured, density = campaign.measured, campaign.air_density
    lift = choose_extrapolation(site, measured.speed.height_m or 0, campaign.wind.shear)
    hours = hourly_speeds(series["time_utc"].to_numpy(), series["speed_ms"].to_numpy())
    turbine = gross_energy(measured.speed, hours, lift, density, inputs.curve, campaign.waked_speed)
    if inputs.layout:
        wind = _farm_wind(inputs, lift, turbine.energy_kwh)
        plant = plant_from_layout(site, inputs.layout, wind, "the mast", lift)
    elif site.terrain:
        wind = _farm_wind(inputs, lift, turbine.energy_kwh)
        plant = plant_at_position(site, site.terrain, inputs.curve, wind, "the mast", lift)
    else:
        plant = plant_without_layout(
            site, inputs.curve, turbine.energy_kwh, inputs.mast.distance_km
        )
    losses = plant.losses(site)
    comparable_kwh = net_of(turbine.energy_kwh, (x for x in losses if x.category in _IN_METERS))
    found = MastAssessment(
        mast=inputs.mast,
        wind=campaign.wind,
        long_term=inputs.long_term,
        lift=lift,
        air_density=density,
        density_source=campaign.density_source,
        power_curve=inputs.curve,
        turbine=with_turbine_stages(turbine, plant.steps),
        cross_check=_cross_check(inputs.screening, comparable_kwh),
        odd_density_pct=odd_density_pct(density, measured.elevation_m, site.hub_height_m),
        vanes=campaign.vanes,
        wakes_at_mast=campaign.wakes_at_mast,
        dip=campaign.dip,
    )
    has_own_wakes = any(x.category == "wake" and x.basis == "calculated" for x in losses)
    turned = direction_terms(found.vanes, plant.losses_by_direction(with_wakes=has_own_wakes))
    return plant.estimate(
        losses=losses,
        speed_terms=mast_speed_terms(found),
        sensitivity=turbine.sensitivity,
        yearly_terms=[*mast_yearly_terms(found), *turned],
        findings=list(_findings(found, plant)),
        limitations=[
            *check_settings(found, site),
            *campaign.logged.limitations,
            *measured.limitations,
            *check_vanes(found.vanes),
            *check_mast_wakes(found.wakes_at_mast),
            *check_dip(found.dip),
            *(check_unplaced_mast(plant.wakes) if found.mast.distance_km is None else ()),
            *plant.limitations,
            *_mast_limitations(found, plant),
        ],
        details=found,
    )


def _farm_wind(inputs: MastInputs, lift: ShearExtrapolation, turbine_kwh: float) -> FarmWind:
    """Tabulate the long-term wind, scaled so that one turbine gives the time series' energy."""
    series, campaign = inputs.long_term.series, inputs.campaign
    turbulence, basis = choose_turbulence(inputs.site, campaign.wind.turbulence, lift.factor)
    wind = FarmWind(
        table=from_records(series["speed_ms"].to_numpy(), series["direction_deg"].to_numpy()),
        lift=lift.factor_to,
        density_kg_m3=campaign.air_density.mean_kg_m3,
        turbulence=turbulence,
        turbulence_basis=basis,
    )
    table_kwh = float(wind.gross_kwh(inputs.curve, lift.factor).sum())
    return replace(wind, energy_factor=turbine_kwh / table_kwh) if table_kwh else wind


def _cross_check(found: Screening | None, comparable_kwh: float) -> CrossCheck | None:
    if not (found and found.gaep_kwh and found.low_kwh is not None and found.high_kwh):
        return None
    return CrossCheck(
        found.model, found.speed_ms, found.gaep_kwh, found.low_kwh, found.high_kwh, comparable_kwh
    )


def _mast_limitations(found: MastAssessment, plant: Plant) -> Iterator[Limitation]:
    """Check the assessment. A layout has its own checks of the flow from mast to turbines."""
    replaced = {"no-flow-model"} if plant.wakes or plant.terrain else set()
    has_ratios = plant.terrain or any(each.ratio_source != "none" for each in plant.per_turbine)
    if has_ratios and (found.mast.distance_km or 0) < FAR_MAST_KM:
        replaced.add("far-mast")
    yield from (each for each in check_assessment(found) if each.code not in replaced)
    if plant.wakes and not np.isfinite(found.long_term.series["direction_deg"].to_numpy()).any():
        yield limitation("wakes-without-direction")


def _findings(found: MastAssessment, plant: Plant) -> Iterator[str]:
    mcp = found.long_term
    used = [one.label for one in mcp.references if one.weight_pct]
    against = listed(used) if len(used) < 3 else f"{len(used)} references"
    freed = ""
    if found.removed_wakes_pct:
        freed = f" Neighbours’ wakes, {pct(found.removed_wakes_pct)}, were taken out of the record."
    if dip := found.dip:
        freed += (
            f" The record has an unexplained dip towards turbines at {num(dip.direction_deg)}°. "
            f"If that is a wake, the wind is {pct(dip.mean_pct)} too low."
        )
    hub_ms, where = found.turbine.hub_mean_ms, ""
    if abs(plant.speed_factor - 1) >= _OTHER_WIND:
        cause = " on their terrain" if plant.terrain_by_direction else ""
        where = (
            f" at the mast, and {num(hub_ms * plant.speed_factor, 2)} m/s at the turbines{cause}"
        )
    yield (
        f"The long-term mean wind at the hub is {num(hub_ms, 2)} m/s{where}. It rests "
        f"on {count(round(found.campaign_months), 'month')} of measurements at "
        f"{found.wind.height_m:g} m, corrected with {num(mcp.long_term_years)} years of {against}."
        f"{freed}"
    )
    yield from plant.findings
    if check := found.cross_check:
        way = "higher" if check.difference_pct > 0 else "lower"
        yield (
            f"As a cross-check, the wind atlas and real turbines’ yields suggest "
            f"{energy(check.energy_kwh)} for each turbine, before downtime and icing. This "
            f"report’s matching figure is {pct(abs(check.difference_pct), 0)} {way}."
        )
