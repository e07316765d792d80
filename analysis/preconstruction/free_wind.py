"""Take the wakes of running neighbours out of a mast's record, so that they are deducted once."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import (
    Channel,
    directions_at,
    paired_anemometers,
    with_quantity,
)
from windyield.analysis.farm.dips import find_dip
from windyield.analysis.farm.layout import spacings
from windyield.analysis.farm.mast_wakes import (
    MastWakes,
)
from windyield.analysis.farm.wake_evidence import (
    CLEARLY_BETTER,
    Strength,
    WakePeriod,
    evidence_of,
    measure_strengths,
)
from windyield.analysis.months import as_date
from windyield.analysis.preconstruction.assessment import WakeAtMast
from windyield.analysis.preconstruction.campaign import Campaign, describe_campaign
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.preconstruction.wake_search import (
    MAX_STRENGTH,
    Removal,
    WakeCandidate,
    best_reference,
    candidate_wakes,
    free_cup,
    hourly_at,
    large_enough,
    search_wakes,
    speed_ratios,
)
from windyield.analysis.resampling import hourly_wind
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.sensors.vane_offsets import MIN_STEP_DEG
from windyield.analysis.sensors.vanes import with_disputes_corrected
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.timeline import PeriodMeans, Wind, align

# A turbine's date and the start of its wake can lie this far apart and still agree.
_DATE_TOLERANCE = timedelta(days=60)
_BEARINGS = "the bearings of the turbines whose wakes it sees"
# As a share of the correction: what the wake's shape leaves uncertain, even at a known strength.
_SHAPE_UNCERTAINTY = 0.25
_TERRAIN_BETWEEN_HEIGHTS = 0.2
# Turbines within so many diameters of each other are taken to be of one farm.
_SAME_FARM_SPACING = 8
# Turbulence is taken from the records that lost less than this, if enough of them are left.
_UNWAKED_LOSS, _LEAST_UNWAKED_SHARE = 0.01, 0.2


def without_neighbours_wakes(
    site: PlannedSite, campaign: Campaign, layout: SiteLayout, references: Sequence[PeriodMeans]
) -> Campaign:
    """Return the campaign as it would have been without the turbines that ran during it.

    A wake is removed if the record shows it, or if it is expected there and the record allows it.
    The corrected record is then searched for a dip that is left towards any turbine.
    """
    turbines = [*layout.neighbours, *layout.turbines]
    if not (turbines and layout.is_origin_known):
        return campaign
    reference = best_reference(campaign.measured.speed, references)
    if not _directions(campaign, campaign.logged.channels, reference).values.size:
        return campaign
    campaign = _without_wakes(site, campaign, layout, reference)
    # The reference's directions hold even where the vane has a fault that nothing has found.
    readings = [_directions(campaign, x, reference) for x in (campaign.logged.channels, ())]
    speed, is_corrected = campaign.measured.speed, campaign.waked_speed is not None
    ratios = (speed_ratios(speed, each, reference) for each in readings if each.values.size)
    dips = (find_dip(x, turbines, layout.origin_m, is_corrected=is_corrected) for x in ratios)
    return replace(campaign, dip=next(filter(None, dips), None))


def _directions(campaign: Campaign, channels: Sequence[Channel], reference: Wind) -> Channel:
    """Return the main cup's directions from these channels, and otherwise from the reference."""
    speed = campaign.measured.speed
    return directions_at(
        speed, channels, hourly_at(reference, reference.directions_deg, speed.times)
    )


def _without_wakes(
    site: PlannedSite, campaign: Campaign, layout: SiteLayout, reference: Wind
) -> Campaign:
    """Find the wakes in the record and take them out. They can also settle a disputed vane."""
    speed, channels, vanes = campaign.measured.speed, campaign.logged.channels, campaign.vanes
    cups = [x for x in with_quantity(channels, "speed") if (x.height_m or 0) > site.displacement_m]
    directions = _directions(campaign, channels, reference)
    turned, settled = with_disputes_corrected(channels, vanes, _BEARINGS)
    others = [_directions(campaign, turned, reference)] if settled != vanes else []
    groups = candidate_wakes(site, campaign, layout, directions, {x.height_m or 0 for x in cups})
    if not (groups := large_enough(groups, speed, [directions, *others])):
        return campaign
    offset_deg, strengths = search_wakes(groups, speed, speed_ratios(speed, directions, reference))
    for other in others:
        other_deg, found = search_wakes(groups, speed, speed_ratios(speed, other, reference))
        is_better = evidence_of(found) > evidence_of(strengths) + CLEARLY_BETTER
        if is_better and abs(other_deg) < MIN_STEP_DEG:
            channels, vanes, directions = turned, settled, other
            offset_deg, strengths = other_deg, found
        else:
            strengths = [
                replace(x, fits_with_offset=x.fits_with_offset or y.verdict != "absent")
                for x, y in zip(strengths, found, strict=True)
            ]
    directions = replace(directions, values=(directions.values - offset_deg) % 360)
    # Turbines that are dated after the campaign count only if the record shows their wake.
    chosen = [
        (group[x.model], x)
        for group, x in zip(groups, strengths, strict=True)
        if x.verdict == "seen" or not group[x.model].ignores_dates
    ]
    removals = _decide([each.wakes for each, _ in chosen], [each for _, each in chosen])
    removals = _within_level(removals, speed, directions, reference)
    findings = tuple(
        _describe(candidate, removal, speed, directions)
        for (candidate, _), removal in zip(chosen, removals, strict=True)
    )
    if removals := [each for each in removals if each.strength]:
        channels = _free_channels(channels, speed, cups, directions, removals)
        campaign = describe_campaign(site, replace(campaign.logged, channels=channels), vanes)
        campaign = replace(campaign, waked_speed=speed)
    return replace(campaign, wakes_at_mast=findings, vanes=_with_offset(campaign, offset_deg))


def _with_offset(campaign: Campaign, offset_deg: float) -> VaneComparison:
    """Add a disagreement of the vane, if the wakes lie well beside their turbines' bearings."""
    wind, vanes = campaign.wind, campaign.vanes
    if abs(offset_deg) < MIN_STEP_DEG or not wind.vanes:
        return vanes
    fault = VaneFault(
        vane=wind.vanes[0],
        outcome="disputed",
        against=(_BEARINGS,),
        offset_deg=offset_deg,
        is_mirrored=False,
        first_day=wind.start_utc.date(),
        last_day=wind.last_day,
        mean_offset_deg=offset_deg,
    )
    return replace(vanes, faults=(*vanes.faults, fault))


def _decide(groups: Sequence[MastWakes], strengths: Sequence[Strength]) -> list[Removal]:
    """Choose how much of each group's modelled wake to take out of the main cup's record.

    A wake is expected if its turbines have dates, or adjoin some whose wake is seen throughout.
    """
    pairs = list(zip(groups, strengths, strict=True))
    running = [group for group, x in pairs if x.verdict == "seen" and x.period == WakePeriod()]
    removals = []
    for group, measured in pairs:
        is_expected = all(each.commissioned for each in group.turbines) or any(
            spacings(group.turbines, each.turbines).min() < _SAME_FARM_SPACING for each in running
        )
        is_there = measured.verdict == "seen" or (is_expected and measured.is_plausible)
        most = MAX_STRENGTH if measured.verdict == "seen" else 1
        strength = min(measured.with_prior(1)[0], most) if is_there else 0
        removals.append(Removal(group, strength, measured))
    return removals


def _within_level(
    removals: Sequence[Removal], speed: Channel, directions: Channel, reference: Wind
) -> list[Removal]:
    """Move each seen wake's strength towards the model's, until its sectors match the free ones.

    The measured strength follows the depth of a wake's middle. So it overstates what a narrow wake
    takes from the mean, and understates a wide one. The sectors are compared through the reference.
    """
    reference_ms = hourly_at(reference, reference.speeds_ms, speed.times)
    directions_deg = directions.at(speed.times)
    is_known = (reference_ms > 0) & np.isfinite(directions_deg)
    in_wakes = [
        each.log_shares(speed, speed.times, directions_deg).min(axis=1)
        < -_UNWAKED_LOSS / max(each.strength, _UNWAKED_LOSS)
        for each in removals
    ]
    is_free = is_known & ~np.any(in_wakes, axis=0)

    def level(speeds_ms: Floats, rows: Bools) -> float:
        return float(speeds_ms[rows].sum() / reference_ms[rows].sum())

    def limited(removal: Removal, rows: Bools) -> Removal:
        if (
            removal.measured.verdict != "seen"
            or not rows.any()
            or is_free.mean() < _LEAST_UNWAKED_SHARE
        ):
            return replace(removal, strength=min(removal.strength, 1))
        tried = np.sort(np.linspace(1, removal.strength, 3))
        freed = (free_cup(speed, directions, [replace(removal, strength=x)]) for x in tried)
        levels = [level(each.values, rows) for each in freed]
        strength = np.interp(level(speed.values, is_free), levels, tried)
        return replace(removal, strength=float(strength))

    return [limited(x, rows & is_known) for x, rows in zip(removals, in_wakes, strict=True)]


def _free_channels(
    channels: Sequence[Channel],
    speed: Channel,
    cups: Sequence[Channel],
    directions: Channel,
    removals: Sequence[Removal],
) -> list[Channel]:
    """Correct every cup, and drop the turbulence that was measured in the wakes.

    A model is least sure of how a wake varies with height, which the shear would inherit. So the
    strength at each other height is measured against the corrected main cup.
    """
    free_speed = free_cup(speed, directions, removals)
    (free_hours,) = align([hourly_wind(free_speed, None)], "hour")
    level = {each.name for each in (speed, *paired_anemometers(speed, cups))}
    corrected = {}
    for cup in cups:
        own = removals
        if cup.name not in level:
            ratios = speed_ratios(cup, directions, free_hours)
            ratios = replace(ratios, terrain_scale=_TERRAIN_BETWEEN_HEIGHTS)
            found = measure_strengths(ratios, [x.hourly_shares(cup, ratios) for x in removals])
            own = [
                replace(each, strength=measured.with_prior(each.strength)[0])
                for each, measured in zip(removals, found, strict=True)
            ]
        corrected[cup] = free_cup(cup, directions, own)
    is_waked = free_speed.values > speed.values * (1 + _UNWAKED_LOSS)
    if is_waked.mean() < 1 - _LEAST_UNWAKED_SHARE:
        for each in (x for x in channels if x.sensor == speed.name):
            corrected[each] = each.where(~np.isin(each.times, speed.times[is_waked]))
    return [corrected.get(each, each) for each in channels]


def _describe(
    candidate: WakeCandidate, removal: Removal, speed: Channel, directions: Channel
) -> WakeAtMast:
    """Say what was done about a group's wakes, and what stays uncertain."""
    measured, period = removal.measured, removal.measured.period
    since, until = (None if x is None else as_date(x) for x in (period.start, period.end))
    modelled_pct = replace(removal, strength=1).deficit_pct(speed, directions)
    began = None if period.is_pause else since
    dates = [each.commissioned for each in candidate.listed if each.commissioned]
    first_day = began or as_date(speed.times[0])
    is_earlier = candidate.ignores_dates and max(dates) > first_day + _DATE_TOLERANCE
    is_later = bool(began and dates and began > max(dates) + _DATE_TOLERANCE)
    if removal.strength:
        share = float(
            np.sqrt(measured.with_prior(1)[1] + (_SHAPE_UNCERTAINTY * removal.strength) ** 2)
        )
    else:
        # The wake is either all there or not at all.
        share = 0.5 if measured.verdict == "unclear" else 0
    return WakeAtMast(
        turbine_ids=tuple(each.turbine_id for each in removal.wakes.turbines),
        evidence=measured.verdict,
        since=since,
        modelled_pct=modelled_pct,
        removed_pct=removal.deficit_pct(speed, directions) if removal.strength else 0,
        uncertainty_pct=share * modelled_pct,
        until=until,
        is_pause=period.is_pause,
        strength=removal.strength,
        is_against_dates=is_earlier or is_later,
        fitted_hub_height_m=candidate.hub_height_m,
    )
