"""Finds offsets, steps and wear by comparing each anemometer with its partner and the profile."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import Channel, measuring, partners
from windyield.analysis.consistency.levels import Levels, find_levels, noise_of
from windyield.analysis.sensors.cup_logs import CupLogs, Medians
from windyield.analysis.sensors.results import PROFILE, CupComparison, CupFault, CupRatio

# Sound pairs differ by up to 1.5% through their mounting, and swing with the wind's direction.
_PAIR_OFFSET, _PAIR_CHANGE = 0.02, 0.025
_PROFILE_OFFSET, _PROFILE_CHANGE = 0.03, 0.03
_SHORTEST_DAYS, _SMALLEST_STAIR = 10, 0.008
# A step must remove this many times ln(days) of squared error, in units of the daily noise.
_PENALTY, _LEAST_NOISE = 12, 0.003
_NEARBY_DAYS = 20
_COVERING_SHARE = 0.8
# A witness names a cup when it leaves the other less than this share of the difference.
_INNOCENT_SHARE = 1 / 3


def compare_cups(
    channels: Sequence[Channel], displacement_m: float = 0
) -> tuple[list[Channel], CupComparison]:
    """The channels with the faults corrected that can be, and all that was found."""
    speeds = measuring(channels, "speed")
    top_m = max((each.height_m or 0 for each in speeds), default=0)
    # Low cups follow the ground's own features.
    lowest_m = displacement_m + (top_m - displacement_m) / 4
    cups = [each for each in speeds if (each.height_m or 0) > max(lowest_m, displacement_m)]
    if len(cups) < 2:
        return list(channels), CupComparison()
    mast = _Mast(cups, displacement_m)
    pairs = [(a.name, b.name) for a, b in combinations(cups, 2) if partners(a, [b])]
    ratios = tuple(mast.monthly_ratios(pairs))
    faults = [fault for pair in pairs for fault in mast.check_pair(*pair)]
    faults += mast.check_lone_cups()
    doubted = {name for fault in faults for name in (*fault.channels, fault.against)}
    confirmed = tuple(name for name in mast.names if name in mast.covered - doubted)
    return [mast.corrected(each) for each in channels], CupComparison(
        ratios, tuple(faults), confirmed
    )


def _levels(daily: Medians) -> Levels:
    noise = max(noise_of(daily.values), _LEAST_NOISE)
    return find_levels(daily.values, noise, _PENALTY, _SHORTEST_DAYS, _SMALLEST_STAIR)


def _departures(daily: Medians, levels: Levels) -> Medians:
    """From the level at which the cup agrees best with what it is compared with."""
    return Medians(daily.periods, levels.fitted - levels.levels[np.abs(levels.levels).argmin()])


def _share_shown(witness: Medians, change: Medians) -> float:
    """The slope of one series on the other: 1 if it shows all of the change, and 0 if none."""
    shared = np.isin(witness.periods, change.periods)
    expected = change.at(witness.periods[shared])
    if shared.sum() < _SHORTEST_DAYS or not np.ptp(expected):
        return np.nan
    return float(np.polyfit(expected, witness.values[shared], 1)[0])


def _is_wear(daily: Medians, levels: Levels) -> bool:
    """Whether a slope from some day on fits about as well as the steps do."""
    days = (daily.periods - daily.periods[0]).astype(np.float64)
    ramps = np.maximum(days - days[:-_SHORTEST_DAYS:5, None], 0)
    ramps -= ramps.mean(axis=1, keepdims=True)
    centred = daily.values - daily.values.mean()
    left = centred @ centred - ((ramps @ centred) ** 2 / (ramps**2).sum(axis=1)).max()
    return bool(left < 1.15 * np.sum((daily.values - levels.fitted) ** 2))


def _change(
    names: tuple[str, ...], against: str, daily: Medians, levels: Levels, doubt: float
) -> CupFault:
    steps, dates = np.diff(levels.levels), daily.periods[levels.edges[1:-1]].tolist()
    if _is_wear(daily, levels):
        total_pct = float(100 * np.expm1(steps.sum()))
        return CupFault("wear", names, against, total_pct, (dates[0],), True, 100 * doubt)
    largest_pct = float(100 * np.expm1(steps[np.abs(steps).argmax()]))
    notable = [
        day for day, step in zip(dates, abs(steps), strict=True) if step > max(abs(steps)) / 2
    ]
    return CupFault("step", names, against, largest_pct, tuple(notable), True, 100 * doubt)


class _Mast:
    """Each correction counts in the comparisons after it."""

    def __init__(self, cups: Sequence[Channel], displacement_m: float) -> None:
        self._cups = CupLogs(cups, displacement_m)
        self._errors: list[tuple[str, Medians]] = []
        self.names = [cup.name for cup in cups]
        self._days = {
            name: self._cups.medians(self._cups.logs[name]).values.size for name in self.names
        }
        # The cups whose partner is there for most of their record.
        self.covered: set[str] = set()

    def _witnesses(self, *names: str) -> list[str]:
        """The other cups, but for those whose gaps would hide much of the record."""
        least = _COVERING_SHARE * min(self._days[name] for name in names)
        return [each for each in self.names if each not in names and self._days[each] >= least]

    def _correct(self, name: str, error: Medians, share: float = 1) -> None:
        error = replace(error, values=share * error.values)
        self._errors.append((name, error))
        self._cups.logs[name] -= error.at(self._cups.periods["D"])

    def corrected(self, channel: Channel) -> Channel:
        """A cup's spread and gusts share its error, and its turbulence intensity has none."""
        for name, error in self._errors:
            if name in (channel.name, channel.sensor) and channel.quantity.startswith("speed"):
                factors = np.exp(-error.at(channel.times.astype("datetime64[D]")))
                channel = replace(channel, values=channel.values * factors)
        return channel

    def monthly_ratios(self, pairs: Sequence[tuple[str, str]]) -> Iterator[CupRatio]:
        cups = self._cups
        series: dict[tuple[str, str], Floats] = {
            (a, b): cups.logs[a] - cups.logs[b] for a, b in pairs
        }
        for name in self.names:
            level = round(cups.log_heights[name], 1)
            others = [x for x in self._witnesses(name) if round(cups.log_heights[x], 1) != level]
            if cups.heights_among(others) > 1:
                series[name, PROFILE] = cups.above_profile(name, others)
        for names, values in series.items():
            if (monthly := cups.medians(values, "M")).values.size:
                above_pct = (100 * np.expm1(monthly.values)).tolist()
                yield CupRatio(*names, tuple(monthly.periods.tolist()), tuple(above_pct))

    def check_pair(self, a: str, b: str) -> Iterator[CupFault]:
        cups, others = self._cups, self._witnesses(a, b)
        daily = cups.medians(cups.logs[a] - cups.logs[b])
        # One sensor that is logged twice is no check on itself.
        if daily.values.size < _SHORTEST_DAYS or not daily.values.any():
            return
        self.covered |= {x for x in (a, b) if daily.values.size >= _COVERING_SHARE * self._days[x]}
        levels, offset = _levels(daily), float(np.median(daily.values))
        if np.ptp(levels.levels) >= _PAIR_CHANGE:
            error = _departures(daily, levels)
            offset = float(levels.fitted[0] - error.values[0])
            shown = (
                _share_shown(cups.medians(cups.above_profile(a, others)), error)
                if others
                else np.nan
            )
            names, against, sign, doubt = self._share_out(a, b, error, shown)
            seen = (
                replace(daily, values=sign * daily.values),
                replace(levels, levels=sign * levels.levels),
            )
            yield _change(names, against, *seen, doubt)
        if abs(offset) >= _PAIR_OFFSET:
            shown = np.nan
            if cups.heights_among(others) > 1:
                off_a, off_b = (abs(cups.off_profile(name, others)) for name in (a, b))
                shown = off_a / (off_a + off_b) if max(off_a, off_b) > abs(offset) / 2 else np.nan
            error = Medians(daily.periods[:1], np.array([offset]))
            names, against, sign, doubt = self._share_out(a, b, error, shown)
            size_pct = float(100 * np.expm1(sign * offset))
            yield CupFault("offset", names, against, size_pct, (), True, 100 * doubt)

    def _share_out(
        self, a: str, b: str, error: Medians, shown_by_a: float
    ) -> tuple[tuple[str, ...], str, int, float]:
        """Corrects the guilty cup, or each by half. Gives the suspects and the doubt left."""
        size = float(np.abs(error.values).mean())
        if shown_by_a > 1 - _INNOCENT_SHARE or shown_by_a < _INNOCENT_SHARE:
            guilty, innocent, sign = (a, b, 1) if shown_by_a > 0.5 else (b, a, -1)
            self._correct(guilty, error, sign)
            return (guilty,), innocent, sign, size / 4
        self._correct(a, error, 0.5)
        self._correct(b, error, -0.5)
        return (a, b), b, 1, size / 2

    def check_lone_cups(self) -> Iterator[CupFault]:
        """A cup with no partner has only the profile, which takes two other heights."""
        lone = [
            name
            for name in self.names
            if name not in self.covered
            and self._days[name] >= 2 * _SHORTEST_DAYS
            and self._cups.heights_among(self._witnesses(name)) > 1
        ]
        for _ in lone:
            if not (fault := self._largest_change(lone)):
                break
            yield fault
        yield from self._bend(lone)

    def _against_profile(self, name: str) -> tuple[Medians, Levels] | None:
        daily = self._cups.medians(self._cups.above_profile(name, self._witnesses(name)))
        if daily.values.size < 2 * _SHORTEST_DAYS:
            return None
        return (
            (daily, levels)
            if np.ptp((levels := _levels(daily)).levels) >= _PROFILE_CHANGE
            else None
        )

    def _largest_change(self, lone: Sequence[str]) -> CupFault | None:
        """One cup's change bends the profile for all. It is the one that parts from the rest."""
        found = {name: seen for name in lone if (seen := self._against_profile(name))}
        if not found:
            return None
        name = max(found, key=lambda each: np.ptp(found[each][1].levels))
        daily, levels = found[name]
        change = _departures(daily, levels)
        if not _is_wear(daily, levels):
            # Only the days around the step, since the shear itself changes with the season.
            edge = levels.edges[1 + np.abs(np.diff(levels.levels)).argmax()]
            near = slice(max(edge - _NEARBY_DAYS, 0), edge + _NEARBY_DAYS)
            change = Medians(change.periods[near], change.values[near])
        cups, shifts = self._cups, {name: 0.0}
        for other in self._witnesses(name):
            shifts[other] = _share_shown(cups.medians(cups.logs[other] - cups.logs[name]), change)
        usual = np.nanmedian(list(shifts.values()))
        guilty = max(shifts, key=lambda each: np.nan_to_num(abs(shifts[each] - usual)))
        if guilty not in found:
            return None
        daily, levels = found[guilty]
        self._correct(guilty, _departures(daily, levels))
        return _change((guilty,), PROFILE, daily, levels, float(np.ptp(levels.levels)) / 3)

    def _bend(self, lone: Sequence[str]) -> Iterator[CupFault]:
        """With four heights, a cup is named if the others line up without it."""
        cups = self._cups
        off = {name: cups.off_profile(name, self._witnesses(name)) for name in lone}
        if not (suspects := [name for name in lone if abs(off[name]) >= _PROFILE_OFFSET]):
            return

        def rest_lines_up(name: str) -> bool:
            rest = self._witnesses(name)
            return cups.heights_among(rest) > 2 and all(
                abs(cups.off_profile(each, [x for x in rest if x != each])) < _PROFILE_OFFSET / 3
                for each in rest
            )

        named = [name for name in suspects if rest_lines_up(name)]
        first = named[0] if len(named) == 1 else max(suspects, key=lambda name: abs(off[name]))
        size_pct = float(100 * np.expm1(off[first]))
        if len(named) == 1:
            self._correct(first, Medians(cups.periods["D"][:1], np.array([off[first]])))
            yield CupFault("offset", (first,), PROFILE, size_pct, (), True, abs(size_pct) / 4)
        else:
            names = tuple(dict.fromkeys([first, *lone]))
            yield CupFault("offset", names, PROFILE, size_pct, (), False, abs(size_pct) / 3)
