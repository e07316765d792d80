"""Find the spells in which a turbine's whole power curve lies at other wind speeds than usual."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.scada.runs import RecordRuns
from windyield.analysis.scada.signals import CALM_MS, Signals

# Between these shares of full power, the power tells the wind speed.
_PART_LOAD = (0.05, 0.85)
# A power that moves by less than this share of full power may be at a limit.
_FLAT_SHARE = 0.002
_POWER_BINS = 12
_MIN_HOURS_A_DAY, _MIN_DAYS, _SMOOTHED_DAYS = 3, 5, 7
# The edge of a spell is sure to within this many part-load records.
_EDGE_RECORDS = 50
# The weather and the seasons move a sound curve by less than this.
LEAST_SHIFT = 0.05


@dataclass(frozen=True)
class CurveShifts:
    """How much more wind than usual each part-load record logs for its power.

    A shift is the logarithm of a ratio of speeds, so 0.05 is about 5%.
    """

    steps: Ints
    days: Ints
    shifts: Floats
    # The shift of the week around each record.
    weekly: Floats
    # The speed for half of full power at a shift of zero.
    half_power_ms: float

    @classmethod
    def of(cls, signals: Signals) -> "CurveShifts | None":
        """Measure the shifts. Returns None if the turbine has too few days at part load."""
        records, full_kw = signals.records, signals.full_kw
        power_kw, speed_ms = records.power_kw, records.normalised_speed_ms
        tells = (power_kw > _PART_LOAD[0] * full_kw) & (power_kw < _PART_LOAD[1] * full_kw)
        tells &= signals.is_measured & (speed_ms > CALM_MS)
        with np.errstate(invalid="ignore"):
            tells &= np.abs(np.diff(power_kw, prepend=np.nan)) > _FLAT_SHARE * full_kw
        for reported_kwh in (records.unavailable_kwh, records.curtailed_kwh):
            tells &= ~(reported_kwh > 0.1 * records.energy_kwh)
        steps = np.flatnonzero(tells)
        dates = records.times[steps].astype("datetime64[D]").astype(np.float64)
        steps = steps[RecordRuns.of(dates).lengths() * records.hours >= _MIN_HOURS_A_DAY]
        dates, days = np.unique(records.times[steps].astype("datetime64[D]"), return_inverse=True)
        if dates.size < 2 * _MIN_DAYS:
            return None
        log_kw, log_ms = np.log(power_kw[steps]), np.log(speed_ms[steps])
        bins = np.argsort(np.argsort(log_kw)) * _POWER_BINS // steps.size
        bins_kw, weekly = _medians(bins, log_kw), np.zeros(steps.size)
        # The first curve is a blend of all the spells, and the second is free of their shifts.
        for _ in range(2):
            bins_ms = _medians(bins, log_ms - weekly)
            shifts = log_ms - np.interp(log_kw, bins_kw, bins_ms)
            daily = np.pad(_medians(days, shifts), _SMOOTHED_DAYS // 2, "reflect")
            weeks = np.lib.stride_tricks.sliding_window_view(daily, _SMOOTHED_DAYS)
            weekly = np.median(weeks, axis=1)[days]
        half_power_ms = float(np.exp(np.interp(np.log(full_kw / 2), bins_kw, bins_ms)))
        return cls(steps, days, shifts, weekly, half_power_ms)

    def spells(self, usual: float) -> Iterator[tuple[slice, float]]:
        """Yield each spell off the `usual` shift, as a slice of `steps`, and how far off it is."""
        off = self.weekly - usual
        sides = np.sign(off) * (np.abs(off) > 0.7 * LEAST_SHIFT)
        starts = np.flatnonzero(RecordRuns.of(sides).is_start)
        done = 0
        for start, end in zip(starts, [*starts[1:], off.size], strict=True):
            if abs(shift := float(np.median(off[start:end]))) < LEAST_SHIFT:
                continue
            # The spell is the stretch around these days in which most records are nearer its shift.
            first, last = self.days.searchsorted([self.days[start] - 2, self.days[end - 1] + 3])
            first = max(first, done)
            votes = ((self.shifts[first:last] - usual) / shift).clip(0, 1) - 0.5
            sums = np.r_[0, votes.cumsum()]
            until = int(np.argmax(sums - np.minimum.accumulate(sums)))
            spell = slice(first + int(np.argmin(sums[: until + 1])), first + until)
            if np.unique(self.days[spell]).size < _MIN_DAYS:
                continue
            lower, shift, upper = np.quantile(self.shifts[spell] - usual, [0.25, 0.5, 0.75])
            # A limit moves only the records that reach it, and each by another amount.
            if abs(shift) >= max(LEAST_SHIFT, upper - lower):
                done = spell.stop
                yield spell, float(shift)

    def span(self, spell: slice, size: int) -> Bools:
        """Mark a spell among all `size` steps. From the first or last day it runs to that end."""
        steps, days = self.steps[spell], self.days[spell]
        first, end = steps[0] * (days[0] > 0), steps[-1] + 1 if days[-1] < self.days[-1] else size
        return np.asarray((np.arange(size) >= first) & (np.arange(size) < end))

    def widened(self, spell: slice, within: Bools, votes: Floats) -> Bools:
        """Widen a spell into the calms, stops and full power beside it, as far as `votes` gain."""
        bounds = np.r_[0, self.steps, within.size]
        least = bounds[max(spell.start - _EDGE_RECORDS, 0)]
        most = bounds[min(spell.stop + _EDGE_RECORDS, bounds.size - 1)]
        first, last = np.flatnonzero(within)[[0, -1]]
        before, after = (
            np.argmax(np.r_[0, each.cumsum()])
            for each in (votes[least:first][::-1], votes[last + 1 : most])
        )
        steps = np.arange(within.size)
        return np.asarray((steps >= first - before) & (steps <= last + after))


def _medians(groups: Ints, values: Floats) -> Floats:
    """Return the median of each group's values. Groups are numbered from 0, and none is empty."""
    counts = np.bincount(groups)
    return np.asarray(values[np.lexsort((values, groups))][counts.cumsum() - (counts + 1) // 2])
