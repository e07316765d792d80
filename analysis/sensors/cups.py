"""Find offsets, steps and wear by comparing each anemometer with its partner and the profile."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import Channel, paired_anemometers, with_quantity
from windyield.analysis.consistency.levels import Levels, find_levels
from windyield.analysis.sensors.log_speeds import LogSpeeds, PeriodMedians
from windyield.analysis.sensors.results import PROFILE, CupComparison, CupFault, CupRatio

# Sound pairs differ by up to 1.5% through their mounting, and swing with the wind's direction.
_PAIR_OFFSET, _PAIR_CHANGE = 0.02, 0.025
_PROFILE_OFFSET, _PROFILE_CHANGE = 0.03, 0.03
_MIN_SEGMENT_DAYS = 10
_NEARBY_DAYS = 20
_COVERING_SHARE = 0.8
# One cup of a pair is blamed when the profile leaves the other under this share of the difference.
_SOUND_SHARE = 1 / 3


def compare_cups(
    channels: Sequence[Channel], displacement_m: float = 0
) -> tuple[list[Channel], CupComparison]:
    """Find the faults of a mast's cups, and correct those that can be corrected.

    Return all the channels after the corrections, and what was found.
    """
    speeds = with_quantity(channels, "speed")
    top_m = max((each.height_m or 0 for each in speeds), default=0)
    # Low cups follow the ground's own features.
    lowest_m = displacement_m + (top_m - displacement_m) / 4
    cups = [each for each in speeds if (each.height_m or 0) > max(lowest_m, displacement_m)]
    if len(cups) < 2:
        return list(channels), CupComparison()
    checker = _CupChecker(cups, displacement_m)
    pairs = [(a.name, b.name) for a, b in combinations(cups, 2) if paired_anemometers(a, [b])]
    ratios = tuple(checker.monthly_ratios(pairs))
    faults = [fault for pair in pairs for fault in checker.check_pair(*pair)]
    faults += checker.check_lone_cups()
    suspected = {name for fault in faults for name in (*fault.channels, fault.against)}
    confirmed = tuple(name for name in checker.names if name in checker.covered - suspected)
    return [checker.corrected(each) for each in channels], CupComparison(
        ratios, tuple(faults), confirmed
    )


def _daily_levels(daily: PeriodMedians) -> Levels:
    """Find the steps in a daily log ratio."""
    return find_levels(
        daily.values, penalty=12, min_length=_MIN_SEGMENT_DAYS, min_step=0.008, min_noise=0.003
    )


def _level_errors(daily: PeriodMedians, levels: Levels) -> PeriodMedians:
    """Return each day's level, less the level at which the cup agrees best with the others."""
    return PeriodMedians(
        daily.periods, levels.fitted - levels.levels[np.abs(levels.levels).argmin()]
    )


def _share_shown(comparison: PeriodMedians, change: PeriodMedians) -> float:
    """Return how much of a change a comparison series shows: 1 for all, and 0 for none.

    This is the slope of the one on the other.
    """
    shared = np.isin(comparison.periods, change.periods)
    expected = change.at(comparison.periods[shared])
    if shared.sum() < _MIN_SEGMENT_DAYS or not np.ptp(expected):
        return np.nan
    return float(np.polyfit(expected, comparison.values[shared], 1)[0])


def _is_wear(daily: PeriodMedians, levels: Levels) -> bool:
    """Return whether a slope from some day on fits about as well as the steps do."""
    days = (daily.periods - daily.periods[0]).astype(np.float64)
    ramps = np.maximum(days - days[:-_MIN_SEGMENT_DAYS:5, None], 0)
    ramps -= ramps.mean(axis=1, keepdims=True)
    centred = daily.values - daily.values.mean()
    left = centred @ centred - ((ramps @ centred) ** 2 / (ramps**2).sum(axis=1)).max()
    return bool(left < 1.15 * np.sum((daily.values - levels.fitted) ** 2))


def _step_or_wear(
    names: tuple[str, ...], against: str, daily: PeriodMedians, levels: Levels, uncertainty: float
) -> CupFault:
    """Describe a corrected change of level: wear by its total, and steps by the largest."""
    steps, dates = np.diff(levels.levels), daily.periods[levels.edges[1:-1]].tolist()
    if is_wear := _is_wear(daily, levels):
        size, dates = steps.sum(), dates[:1]
    else:
        size = steps[np.abs(steps).argmax()]
        dates = [day for day, step in zip(dates, steps, strict=True) if abs(step) > abs(size) / 2]
    return CupFault(
        kind="wear" if is_wear else "step",
        channels=names,
        against=against,
        size_pct=float(100 * np.expm1(size)),
        dates=tuple(dates),
        is_corrected=True,
        uncertainty_pct=100 * uncertainty,
    )


def _offset(
    names: tuple[str, ...],
    against: str,
    size_pct: float,
    uncertainty_pct: float,
    *,
    is_corrected: bool = True,
) -> CupFault:
    return CupFault(
        kind="offset",
        channels=names,
        against=against,
        size_pct=size_pct,
        dates=(),
        is_corrected=is_corrected,
        uncertainty_pct=uncertainty_pct,
    )


class _CupChecker:
    """The comparisons of one mast's cups. Each correction counts in the comparisons after it."""

    def __init__(self, cups: Sequence[Channel], displacement_m: float) -> None:
        self._cups = LogSpeeds(cups, displacement_m)
        self._errors: list[tuple[str, PeriodMedians]] = []
        self.names = [cup.name for cup in cups]
        self._days = {
            name: self._cups.medians(self._cups.logs[name]).values.size for name in self.names
        }
        # The cups whose partner is there for most of their record.
        self.covered: set[str] = set()

    def _comparison_cups(self, *names: str) -> list[str]:
        """Return the other cups, except those whose gaps would hide much of the record."""
        least = _COVERING_SHARE * min(self._days[name] for name in names)
        return [each for each in self.names if each not in names and self._days[each] >= least]

    def _correct(self, name: str, error: PeriodMedians, share: float = 1) -> None:
        """Take a share of an error, in log speed, out of a cup."""
        error = replace(error, values=share * error.values)
        self._errors.append((name, error))
        self._cups.logs[name] -= error.at(self._cups.periods["D"])

    def corrected(self, channel: Channel) -> Channel:
        """Apply the corrections to a channel.

        A cup's standard deviation and gusts share its error, and its turbulence intensity has none.
        """
        for name, error in self._errors:
            if name in (channel.name, channel.sensor) and channel.quantity.startswith("speed"):
                factors = np.exp(-error.at(channel.times.astype("datetime64[D]")))
                channel = replace(channel, values=channel.values * factors)
        return channel

    def monthly_ratios(self, pairs: Sequence[tuple[str, str]]) -> Iterator[CupRatio]:
        """Yield the monthly ratios of each pair, and of each cup to the profile."""
        cups = self._cups
        series: dict[tuple[str, str], Floats] = {
            (a, b): cups.logs[a] - cups.logs[b] for a, b in pairs
        }
        for name in self.names:
            level = round(cups.log_heights[name], 1)
            others = [
                x for x in self._comparison_cups(name) if round(cups.log_heights[x], 1) != level
            ]
            if cups.heights_among(others) > 1:
                series[name, PROFILE] = cups.above_profile(name, others)
        for names, values in series.items():
            if (monthly := cups.medians(values, "M")).values.size:
                above_pct = (100 * np.expm1(monthly.values)).tolist()
                yield CupRatio(*names, tuple(monthly.periods.tolist()), tuple(above_pct))

    def check_pair(self, a: str, b: str) -> Iterator[CupFault]:
        """Yield and correct the steps, wear and offset between two cups at one height."""
        cups, others = self._cups, self._comparison_cups(a, b)
        daily = cups.medians(cups.logs[a] - cups.logs[b])
        # One sensor that is logged twice is no check on itself.
        if daily.values.size < _MIN_SEGMENT_DAYS or not daily.values.any():
            return
        self.covered |= {x for x in (a, b) if daily.values.size >= _COVERING_SHARE * self._days[x]}
        levels, offset = _daily_levels(daily), float(np.median(daily.values))
        if np.ptp(levels.levels) >= _PAIR_CHANGE:
            error = _level_errors(daily, levels)
            offset = float(levels.fitted[0] - error.values[0])
            shown = (
                _share_shown(cups.medians(cups.above_profile(a, others)), error)
                if others
                else np.nan
            )
            names, against, sign, uncertainty = self._attribute_error(a, b, error, shown)
            seen = (
                replace(daily, values=sign * daily.values),
                replace(levels, levels=sign * levels.levels),
            )
            yield _step_or_wear(names, against, *seen, uncertainty)
        if abs(offset) >= _PAIR_OFFSET:
            shown = np.nan
            if cups.heights_among(others) > 1:
                off_a, off_b = (abs(cups.off_profile(name, others)) for name in (a, b))
                shown = off_a / (off_a + off_b) if max(off_a, off_b) > abs(offset) / 2 else np.nan
            error = PeriodMedians(daily.periods[:1], np.array([offset]))
            names, against, sign, uncertainty = self._attribute_error(a, b, error, shown)
            size_pct = float(100 * np.expm1(sign * offset))
            yield _offset(names, against, size_pct, 100 * uncertainty)

    def _attribute_error(
        self, a: str, b: str, error: PeriodMedians, shown_by_a: float
    ) -> tuple[tuple[str, ...], str, int, float]:
        """Correct the faulty cup of a pair, or each by half if the profile does not tell.

        Return the suspects, the cup they were compared with, the sign of the error as seen from the
        first suspect, and the uncertainty that remains.
        """
        size = float(np.abs(error.values).mean())
        if shown_by_a > 1 - _SOUND_SHARE or shown_by_a < _SOUND_SHARE:
            faulty, sound, sign = (a, b, 1) if shown_by_a > 0.5 else (b, a, -1)
            self._correct(faulty, error, sign)
            return (faulty,), sound, sign, size / 4
        self._correct(a, error, 0.5)
        self._correct(b, error, -0.5)
        return (a, b), b, 1, size / 2

    def check_lone_cups(self) -> Iterator[CupFault]:
        """Yield the faults of cups with no partner, from the profile through two other heights."""
        lone = [
            name
            for name in self.names
            if name not in self.covered
            and self._days[name] >= 2 * _MIN_SEGMENT_DAYS
            and self._cups.heights_among(self._comparison_cups(name)) > 1
        ]
        for _ in lone:
            if not (fault := self._largest_change(lone)):
                break
            yield fault
        yield from self._profile_offsets(lone)

    def _against_profile(self, name: str) -> tuple[PeriodMedians, Levels] | None:
        """Return a cup's daily ratio to the profile and its levels, if those change notably."""
        daily = self._cups.medians(self._cups.above_profile(name, self._comparison_cups(name)))
        if daily.values.size < 2 * _MIN_SEGMENT_DAYS:
            return None
        levels = _daily_levels(daily)
        return (daily, levels) if np.ptp(levels.levels) >= _PROFILE_CHANGE else None

    def _largest_change(self, lone: Sequence[str]) -> CupFault | None:
        """Find and correct the largest change against the profile.

        One cup's change bends the profile for all. The cup that moves away from the rest is blamed.
        """
        found = {name: seen for name in lone if (seen := self._against_profile(name))}
        if not found:
            return None
        name = max(found, key=lambda each: np.ptp(found[each][1].levels))
        daily, levels = found[name]
        change = _level_errors(daily, levels)
        if not _is_wear(daily, levels):
            # Only the days around the step, since the shear itself changes with the season.
            edge = levels.edges[1 + np.abs(np.diff(levels.levels)).argmax()]
            near = slice(max(edge - _NEARBY_DAYS, 0), edge + _NEARBY_DAYS)
            change = PeriodMedians(change.periods[near], change.values[near])
        cups, shifts = self._cups, {name: 0.0}
        for other in self._comparison_cups(name):
            shifts[other] = _share_shown(cups.medians(cups.logs[other] - cups.logs[name]), change)
        usual = np.nanmedian(list(shifts.values()))
        faulty = max(shifts, key=lambda each: np.nan_to_num(abs(shifts[each] - usual)))
        if faulty not in found:
            return None
        daily, levels = found[faulty]
        self._correct(faulty, _level_errors(daily, levels))
        return _step_or_wear((faulty,), PROFILE, daily, levels, float(np.ptp(levels.levels)) / 3)

    def _profile_offsets(self, lone: Sequence[str]) -> Iterator[CupFault]:
        """Yield a constant offset from the profile, if a cup has one.

        With four heights, a cup is named and corrected if the others line up without it.
        """
        cups = self._cups
        off = {name: cups.off_profile(name, self._comparison_cups(name)) for name in lone}
        if not (suspects := [name for name in lone if abs(off[name]) >= _PROFILE_OFFSET]):
            return

        def rest_lines_up(name: str) -> bool:
            rest = self._comparison_cups(name)
            return cups.heights_among(rest) > 2 and all(
                abs(cups.off_profile(each, [x for x in rest if x != each])) < _PROFILE_OFFSET / 3
                for each in rest
            )

        named = [name for name in suspects if rest_lines_up(name)]
        first = named[0] if len(named) == 1 else max(suspects, key=lambda name: abs(off[name]))
        size_pct = float(100 * np.expm1(off[first]))
        if len(named) == 1:
            self._correct(first, PeriodMedians(cups.periods["D"][:1], np.array([off[first]])))
            yield _offset((first,), PROFILE, size_pct, abs(size_pct) / 4)
        else:
            names = tuple(dict.fromkeys([first, *lone]))
            yield _offset(names, PROFILE, size_pct, abs(size_pct) / 3, is_corrected=False)
