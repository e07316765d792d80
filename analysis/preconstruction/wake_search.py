"""Model the wakes that a mast's record may hold, and let the record choose between the models."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import product

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import (
    Channel,
)
from windyield.analysis.farm.energy import FarmWind, WakeChoices
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.mast_wakes import (
    MastWakes,
    free_speeds,
    interpolate_rows,
    neighbour_groups,
    wakes_at_mast,
)
from windyield.analysis.farm.wake_evidence import (
    CLEARLY_BETTER,
    SpeedRatios,
    Strength,
    best_offset,
    measure_strengths,
)
from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift
from windyield.analysis.months import as_date
from windyield.analysis.preconstruction.campaign import Campaign
from windyield.analysis.preconstruction.conditions import choose_extrapolation, choose_turbulence
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.resampling import hourly_wind
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.timeline import PeriodMeans, Wind, align
from windyield.analysis.wind.frequencies import from_records

# A wake that takes less of the mean speed than this is left in the record.
_LEAST_DEFICIT_PCT = 0.1
# In lighter wind, the neighbours may stand still.
_MIN_SPEED_MS = 4
# The most that is taken out of a wake that the record shows, over the model's.
MAX_STRENGTH = 2
# However strong a wake is measured to be, it leaves this share of the wind.
_LEAST_SHARE = 0.3
# Within so many diameters, a hub that is this share off the cup's height changes the wake there.
_NEAR_DIAMETERS, _OTHER_HEIGHT = 10, 0.15


@dataclass(frozen=True)
class WakeCandidate:
    """One model of a group's wakes, and how it departs from the table of turbines."""

    wakes: MastWakes
    # As the table has them.
    listed: Sequence[LayoutTurbine]
    ignores_dates: bool = False
    hub_height_m: float | None = None


@dataclass(frozen=True)
class Removal:
    """A group's wakes, and how strongly and when they are taken to be in the record."""

    wakes: MastWakes
    strength: float = 1
    measured: Strength = field(default_factory=Strength)

    def log_shares(self, cup: Channel, times: Times, directions_deg: Floats) -> Floats:
        """Return the model's rows at a cup's height, and zeros while the wake is not there."""
        rows = self.wakes.of_records(cup.height_m or 0, times, directions_deg)
        return np.asarray(rows * self.measured.period.holds(times)[:, None])

    def hourly_shares(self, cup: Channel, ratios: SpeedRatios) -> Floats:
        """Return the model's log share at a cup, in each hour of the ratios."""
        rows = self.log_shares(cup, ratios.hours, ratios.directions_deg)
        return interpolate_rows(ratios.free_ms, self.wakes.free_ms[cup.height_m or 0], rows)

    def deficit_pct(self, cup: Channel, directions: Channel) -> float:
        """Return by how many % the removal raises a cup's mean speed."""
        return 100 * float(free_cup(cup, directions, [self]).values.sum() / cup.values.sum() - 1)


def free_cup(cup: Channel, directions: Channel, removals: Sequence[Removal]) -> Channel:
    """Return a cup's record without these wakes."""
    directions_deg, free_ms = directions.near(cup.times), cup.values
    for each in removals:
        rows = each.strength * each.log_shares(cup, cup.times, directions_deg)
        axis_ms = each.wakes.free_ms[cup.height_m or 0]
        free_ms = free_speeds(free_ms, axis_ms, rows.clip(np.log(_LEAST_SHARE)))
    return replace(cup, values=free_ms)


def candidate_wakes(
    site: PlannedSite,
    campaign: Campaign,
    layout: SiteLayout,
    directions: Channel,
    heights_m: set[float],
) -> list[list[WakeCandidate]]:
    """Solve the site's wake model at the mast for each group, first as its table describes it.

    The groups are the neighbours, and the layout's own turbines that are dated before the
    campaign's end. Further candidates have no dates, or the hubs at the cup's height.
    """
    speed = campaign.measured.speed
    first_day, last_day = as_date(speed.times[0]), as_date(speed.times[-1])
    own = [x for x in layout.turbines if x.commissioned and x.commissioned <= last_day]
    if not (turbines := [*layout.neighbours, *own]):
        return []
    cup_m = speed.height_m or 0
    lift = choose_extrapolation(site, cup_m, campaign.wind.shear)
    wind = FarmWind(
        from_records(speed.values, directions.at(speed.times)),
        lift.factor_to,
        campaign.air_density.mean_kg_m3,
        *choose_turbulence(site, campaign.wind.turbulence, lift.factor),
    )
    choices = WakeChoices(site.offshore, site.wake_model, site.wake_decay)
    model = choices.models()[choices.name_for(len(layout.turbines) + len(layout.neighbours))]

    def may_be_at_cup(x: LayoutTurbine) -> bool:
        # A neighbour with no hub height in its table has been given the site's.
        apart_m = math.dist((x.east_m, x.north_m), layout.origin_m)
        return (
            x.hub_height_m == site.hub_height_m
            and abs(cup_m / x.hub_height_m - 1) > _OTHER_HEIGHT
            and x.rotor_diameter_m / 2 < cup_m
            and apart_m < _NEAR_DIAMETERS * x.rotor_diameter_m
        )

    def candidates(group: Sequence[LayoutTurbine]) -> Iterator[WakeCandidate]:
        has_later = any((x.commissioned or date.min) >= first_day.replace(day=1) for x in group)
        hubs_m = [None, cup_m] if any(map(may_be_at_cup, group)) else [None]
        for hub_m, is_undated in product(hubs_m, [False, True] if has_later else [False]):
            listed = [x for x in group if is_undated or (x.commissioned or first_day) <= last_day]
            modelled = [
                replace(
                    x,
                    commissioned=None if is_undated else x.commissioned,
                    hub_height_m=hub_m if hub_m and may_be_at_cup(x) else x.hub_height_m,
                )
                for x in listed
            ]
            if modelled:
                wakes = wakes_at_mast(
                    modelled, layout.origin_m, sorted(heights_m), first_day, wind, model
                )
                yield WakeCandidate(wakes, listed, is_undated, hub_m)

    return [list(candidates(each)) for each in neighbour_groups(turbines, layout.origin_m)]


def large_enough(
    groups: Sequence[Sequence[WakeCandidate]], speed: Channel, directions: Sequence[Channel]
) -> list[list[WakeCandidate]]:
    """Keep the candidates whose wake matters with any of these readings of the direction."""

    def matters(candidate: WakeCandidate) -> bool:
        removal = Removal(candidate.wakes)
        return any(removal.deficit_pct(speed, x) >= _LEAST_DEFICIT_PCT for x in directions)

    return [kept for each in groups if (kept := list(filter(matters, each)))]


def search_wakes(
    groups: Sequence[Sequence[WakeCandidate]], speed: Channel, ratios: SpeedRatios
) -> tuple[int, list[Strength]]:
    """Return the vane's offset from the wakes, and the strength of each group's best candidate."""

    def measure(offset_deg: int) -> list[Strength]:
        turned = replace(ratios, directions_deg=ratios.directions_deg - offset_deg)
        shares = [[Removal(x.wakes).hourly_shares(speed, turned) for x in each] for each in groups]
        best = measure_strengths(ratios, [each[0] for each in shares], find_periods=True)
        for number in range(1, max(map(len, groups))):
            tried = [each[min(number, len(each) - 1)] for each in shares]
            for at, found in enumerate(measure_strengths(ratios, tried, find_periods=True)):
                trial = replace(found, model=number)
                if number < len(groups[at]) and _goes_before(groups[at], trial, best[at]):
                    best[at] = trial
        return best

    return best_offset(measure)


def _goes_before(group: Sequence[WakeCandidate], trial: Strength, best: Strength) -> bool:
    """Return whether the record shows a candidate, and clearly prefers it to the best so far."""
    if trial.verdict != "seen":
        return False
    if best.verdict == "seen" and group[trial.model].hub_height_m != group[best.model].hub_height_m:
        # A wake's shape says little about the height of its turbine, but its depth does.
        return trial.estimate < best.estimate > MAX_STRENGTH
    return trial.log_odds > best.log_odds + CLEARLY_BETTER


def best_reference(speed: Channel, references: Sequence[PeriodMeans]) -> Wind:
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


def hourly_at(wind: Wind, values: Floats, times: Times) -> Floats:
    """Look up the hourly values of a series at some times within its timeline."""
    return np.asarray(values[(times - wind.timeline.starts[0]) // np.timedelta64(1, "h")])


def speed_ratios(cup: Channel, directions: Channel, free: Wind) -> SpeedRatios:
    """Pair a cup's windy hours with those of a free series, which is scaled to the cup's level."""
    mast = hourly_wind(cup.where(np.isfinite(directions.at(cup.times))), directions)
    free_ms = hourly_at(free, free.speeds_ms, mast.times)
    if (known := free_ms > 0).any():
        free_ms = free_ms * mast.speeds_ms[known].sum() / free_ms[known].sum()
    rows = (free_ms >= _MIN_SPEED_MS) & np.isfinite(mast.directions_deg)
    return SpeedRatios(
        mast.times[rows], mast.directions_deg[rows], mast.speeds_ms[rows], free_ms[rows]
    )
