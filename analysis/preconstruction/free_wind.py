"""Take the wakes of running neighbours out of a mast's record, so that they are deducted once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import (
    Channel,
    directions_at,
    paired_anemometers,
    with_quantity,
)
from windyield.analysis.farm.energy import FarmWind, WakeChoices
from windyield.analysis.farm.layout import spacings
from windyield.analysis.farm.mast_wakes import (
    MastWakes,
    free_speeds,
    interpolate_rows,
    neighbour_groups,
    wakes_at_mast,
)
from windyield.analysis.farm.wake_evidence import (
    SpeedRatios,
    Strength,
    best_offset,
    measure_strengths,
)
from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift
from windyield.analysis.months import as_date
from windyield.analysis.preconstruction.assessment import WakeAtMast
from windyield.analysis.preconstruction.campaign import Campaign, describe_campaign
from windyield.analysis.preconstruction.conditions import choose_extrapolation, choose_turbulence
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.resampling import hourly_wind
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.sensors.vane_offsets import MIN_STEP_DEG
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.timeline import PeriodMeans, Wind, align
from windyield.analysis.wind.frequencies import from_records

# A wake that takes less of the mean speed than this is left in the record.
_LEAST_DEFICIT_PCT = 0.1
# In lighter wind, the neighbours may stand still.
_MIN_SPEED_MS = 4
# As a share of the correction: what the wake's shape leaves uncertain, even at a known strength.
_SHAPE_UNCERTAINTY = 0.25
_TERRAIN_BETWEEN_HEIGHTS = 0.2
# Turbines within so many diameters of each other are taken to be of one farm.
_SAME_FARM_SPACING = 8
# Turbulence is taken from the records that lost less than this, if enough of them are left.
_UNWAKED_LOSS, _LEAST_UNWAKED_SHARE = 0.01, 0.2


@dataclass(frozen=True)
class _Removal:
    """A group's wakes, and how strongly and since when they are taken to be in the record."""

    wakes: MastWakes
    strength: float = 1
    measured: Strength = field(default_factory=Strength)

    def log_shares(self, cup: Channel, times: Times, directions_deg: Floats) -> Floats:
        """Return the model's rows at a cup's height, and zeros before the wake began."""
        rows = self.wakes.of_records(cup.height_m or 0, times, directions_deg)
        start = self.measured.start
        return rows if start is None else rows * (times >= start)[:, None]


def without_neighbours_wakes(
    site: PlannedSite, campaign: Campaign, layout: SiteLayout, references: Sequence[PeriodMeans]
) -> Campaign:
    """Return the campaign as it would have been without the neighbours that ran during it.

    A wake is removed if the record shows it, or if it is expected there and the
    record allows it. Never more than the model's wake is added to the main cup.
    """
    if not (layout.neighbours and layout.is_origin_known):
        return campaign
    speed, logged = campaign.measured.speed, campaign.logged
    cups = [
        x
        for x in with_quantity(logged.channels, "speed")
        if (x.height_m or 0) > site.displacement_m
    ]
    reference = _best_reference(speed, references)
    directions = directions_at(
        speed, logged.channels, _at(reference, reference.directions_deg, speed.times)
    )
    if not directions.values.size:
        return campaign
    groups = _modelled_wakes(site, campaign, layout, directions, {x.height_m or 0 for x in cups})
    deficits_pct = [_deficit_pct(speed, directions, _Removal(x)) for x in groups]
    groups = [x for x, size in zip(groups, deficits_pct, strict=True) if size >= _LEAST_DEFICIT_PCT]
    if not groups:
        return campaign
    ratios = _speed_ratios(speed, directions, reference)

    def measure(offset_deg: int) -> list[Strength]:
        turned = replace(ratios, directions_deg=ratios.directions_deg - offset_deg)
        shares = [_hourly_shares(_Removal(each), speed, turned) for each in groups]
        return measure_strengths(ratios, shares, find_starts=True)

    offset_deg, strengths = best_offset(measure)
    directions = replace(directions, values=(directions.values - offset_deg) % 360)
    removals = _decide(groups, strengths)
    findings = tuple(_describe(each, speed, directions) for each in removals)
    if removals := [each for each in removals if each.strength]:
        channels = _free_channels(logged.channels, speed, cups, directions, removals)
        campaign = describe_campaign(site, replace(logged, channels=channels), campaign.vanes)
    return replace(campaign, wakes_at_mast=findings, vanes=_with_offset(campaign, offset_deg))


def _with_offset(campaign: Campaign, offset_deg: float) -> VaneComparison:
    """Add a disagreement of the vane, if the wakes lie well beside their turbines' bearings."""
    wind, vanes = campaign.wind, campaign.vanes
    if abs(offset_deg) < MIN_STEP_DEG or not wind.vanes:
        return vanes
    fault = VaneFault(
        vane=wind.vanes[0],
        outcome="disputed",
        against=("the bearings of the neighbours whose wakes it sees",),
        offset_deg=offset_deg,
        is_mirrored=False,
        first_day=wind.start_utc.date(),
        last_day=wind.last_day,
        mean_offset_deg=offset_deg,
    )
    return replace(vanes, faults=(*vanes.faults, fault))


def _best_reference(speed: Channel, references: Sequence[PeriodMeans]) -> Wind:
    """Return the reference that explains most of the mast's hours, shifted to fit them best."""
    mast = hourly_wind(speed, None)
    options = [(0.0, replace(mast, speeds_ms=mast.directions_deg))]
    for each in references:
        fits = r2_by_shift(mast, each)
        if (shift_h := best_shift_h(fits)) is not None:
            shifted = replace(each, times=each.times + np.timedelta64(shift_h, "h"))
            shared = np.isin(mast.times, shifted.times.astype(mast.times.dtype)).sum()
            options.append((fits[shift_h] * shared, shifted))
    return align([max(options, key=lambda each: each[0])[1]], "hour", speed.times[[0, -1]])[0]


def _at(wind: Wind, values: Floats, times: Times) -> Floats:
    """Look up the hourly values of a series at some times within its timeline."""
    return np.asarray(values[(times - wind.timeline.starts[0]) // np.timedelta64(1, "h")])


def _modelled_wakes(
    site: PlannedSite,
    campaign: Campaign,
    layout: SiteLayout,
    directions: Channel,
    heights_m: set[float],
) -> list[MastWakes]:
    """Solve the site's wake model at the mast, for each group that was built before its end."""
    speed = campaign.measured.speed
    first_day, last_day = as_date(speed.times[0]), as_date(speed.times[-1])
    built = [each for each in layout.neighbours if (each.commissioned or first_day) <= last_day]
    lift = choose_extrapolation(site, speed.height_m or 0, campaign.wind.shear)
    wind = FarmWind(
        from_records(speed.values, directions.at(speed.times)),
        lift.factor_to,
        campaign.air_density.mean_kg_m3,
        *choose_turbulence(site, campaign.wind.turbulence, lift.factor),
    )
    choices = WakeChoices(site.offshore, site.wake_model, site.wake_decay)
    model = choices.models()[choices.name_for(len(layout.turbines) + len(layout.neighbours))]
    return [
        wakes_at_mast(group, layout.origin_m, sorted(heights_m), first_day, wind, model)
        for group in (neighbour_groups(built, layout.origin_m) if built else ())
    ]


def _speed_ratios(cup: Channel, directions: Channel, free: Wind) -> SpeedRatios:
    """Pair a cup's windy hours with those of a free series, which is scaled to the cup's level."""
    mast = hourly_wind(cup.where(np.isfinite(directions.at(cup.times))), directions)
    free_ms = _at(free, free.speeds_ms, mast.times)
    if (known := free_ms > 0).any():
        free_ms = free_ms * mast.speeds_ms[known].sum() / free_ms[known].sum()
    rows = (free_ms >= _MIN_SPEED_MS) & np.isfinite(mast.directions_deg)
    return SpeedRatios(
        mast.times[rows], mast.directions_deg[rows], mast.speeds_ms[rows], free_ms[rows]
    )


def _hourly_shares(removal: _Removal, cup: Channel, ratios: SpeedRatios) -> Floats:
    """Return the model's log share at a cup, in each hour of the ratios."""
    rows = removal.log_shares(cup, ratios.hours, ratios.directions_deg)
    return interpolate_rows(ratios.free_ms, removal.wakes.free_ms[cup.height_m or 0], rows)


def _decide(groups: Sequence[MastWakes], strengths: Sequence[Strength]) -> list[_Removal]:
    """Choose how much of each group's modelled wake to take out of the main cup's record.

    A wake is expected if its turbines have dates, or adjoin some whose wake is seen throughout.
    """
    pairs = list(zip(groups, strengths, strict=True))
    running = [group for group, x in pairs if x.verdict == "seen" and x.start is None]
    removals = []
    for group, measured in pairs:
        is_expected = all(each.commissioned for each in group.turbines) or any(
            spacings(group.turbines, each.turbines).min() < _SAME_FARM_SPACING for each in running
        )
        is_there = measured.verdict == "seen" or (is_expected and measured.is_plausible)
        strength = min(measured.with_prior(1)[0], 1) if is_there else 0
        removals.append(_Removal(group, strength, measured))
    return removals


def _free_cup(cup: Channel, directions: Channel, removals: Sequence[_Removal]) -> Channel:
    """Return a cup's record without these wakes."""
    directions_deg, free_ms = directions.near(cup.times), cup.values
    for each in removals:
        rows = each.strength * each.log_shares(cup, cup.times, directions_deg)
        free_ms = free_speeds(free_ms, each.wakes.free_ms[cup.height_m or 0], rows)
    return replace(cup, values=free_ms)


def _deficit_pct(cup: Channel, directions: Channel, removal: _Removal) -> float:
    """Return by how many % a removal raises a cup's mean speed."""
    return 100 * float(_free_cup(cup, directions, [removal]).values.sum() / cup.values.sum() - 1)


def _free_channels(
    channels: Sequence[Channel],
    speed: Channel,
    cups: Sequence[Channel],
    directions: Channel,
    removals: Sequence[_Removal],
) -> list[Channel]:
    """Correct every cup, and drop the turbulence that was measured in the wakes.

    A model is least sure of how a wake varies with height, which the shear would inherit. So the
    strength at each other height is measured against the corrected main cup.
    """
    free_speed = _free_cup(speed, directions, removals)
    (free_hours,) = align([hourly_wind(free_speed, None)], "hour")
    level = {each.name for each in (speed, *paired_anemometers(speed, cups))}
    corrected = {}
    for cup in cups:
        own = removals
        if cup.name not in level:
            ratios = _speed_ratios(cup, directions, free_hours)
            ratios = replace(ratios, terrain_scale=_TERRAIN_BETWEEN_HEIGHTS)
            found = measure_strengths(ratios, [_hourly_shares(x, cup, ratios) for x in removals])
            own = [
                replace(each, strength=measured.with_prior(each.strength)[0])
                for each, measured in zip(removals, found, strict=True)
            ]
        corrected[cup] = _free_cup(cup, directions, own)
    is_waked = free_speed.values > speed.values * (1 + _UNWAKED_LOSS)
    if is_waked.mean() < 1 - _LEAST_UNWAKED_SHARE:
        for each in (x for x in channels if x.sensor == speed.name):
            corrected[each] = each.where(~np.isin(each.times, speed.times[is_waked]))
    return [corrected.get(each, each) for each in channels]


def _describe(removal: _Removal, speed: Channel, directions: Channel) -> WakeAtMast:
    """Say what was done about a group's wakes, and what stays uncertain."""
    measured = removal.measured
    modelled_pct = _deficit_pct(speed, directions, replace(removal, strength=1))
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
        since=None if measured.start is None else as_date(measured.start),
        modelled_pct=modelled_pct,
        removed_pct=_deficit_pct(speed, directions, removal) if removal.strength else 0,
        uncertainty_pct=share * modelled_pct,
    )
