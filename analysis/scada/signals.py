"""Check a turbine's power and wind against each other, with no help from outside."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.scada.curve import MeasuredCurve, upper_quartile_curve
from windyield.analysis.scada.records import IDLE_SHARE, TurbineRecords
from windyield.analysis.scada.runs import RecordRuns, find_straight

# Under this an anemometer may rest on one value, and no turbine runs.
CALM_MS = 2.0
_MAX_SPEED_MS, _LONGEST_CALM_H = 60, 48
# The shares of full power between which a mean power must lie.
_LOWEST_SHARE, HIGHEST_SHARE = -0.1, 1.25
# A turbine at rest may draw this share of full power, and draw it steadily.
_STANDBY_SHARE = 0.015
# Every turbine has reached full power at this speed.
_FULL_POWER_MS = 14
# The wind contradicts the power if even 20% and 1.5 m/s more would not give it.
_WIND_SHARE, _WIND_MARGIN_MS = 0.2, 1.5
# A real calm neither begins nor ends with a step from this speed.
_SUDDEN_MS = 5
_MIN_STRAIGHT_H = 6
# No run of one power has more records than this in the curve that it is judged by.
_RECORDS_OF_A_RUN = 6


@dataclass(frozen=True)
class Signals:
    """What a turbine's own records show of their faults. `records` has one for every step."""

    records: TurbineRecords

    @cached_property
    def power_runs(self) -> RecordRuns:
        """The runs of one power."""
        return RecordRuns.of(self.records.energy_kwh)

    @cached_property
    def _wind_runs(self) -> RecordRuns:
        return RecordRuns.of(self.records.speed_ms)

    @cached_property
    def repeats_wind(self) -> Bools:
        """The records in which the wind repeats itself for too long, if only in a calm."""
        return self._wind_runs.too_long(self.records.speed_ms >= CALM_MS)

    @cached_property
    def repeats_power(self) -> Bools:
        """The records in which a power other than a standstill's repeats itself for too long."""
        power_kw = self.records.power_kw
        is_live = self.is_running | (power_kw < -_STANDBY_SHARE * self.full_kw)
        is_part_load = self.is_running & (power_kw < 0.8 * self.full_kw)
        return is_live & self.power_runs.too_long(is_part_load)

    @cached_property
    def is_running(self) -> Bools:
        """The records that log an output."""
        return self.records.power_kw > IDLE_SHARE * self.full_kw

    @cached_property
    def is_measured(self) -> Bools:
        """The records whose wind speed is possible and moves."""
        speed_ms = self.records.speed_ms
        return (speed_ms >= 0) & (speed_ms <= _MAX_SPEED_MS) & ~self.repeats_wind

    @cached_property
    def trusted_rated_kw(self) -> float | None:
        """The rating, unless the output runs on past it, which shows the rating to be wrong."""
        rated_kw, power_kw = self.records.rated_kw, self.records.power_kw
        if not rated_kw:
            return None
        shares = power_kw[(power_kw > 0) & self.power_runs.is_start] / rated_kw
        just_above = ((shares > HIGHEST_SHARE) & (shares < 1.6)).sum()
        is_wrong = just_above > 0.015 * power_kw.size or (shares <= 1).sum() < 0.1 * shares.size
        return None if is_wrong else rated_kw

    @cached_property
    def _fitted(self) -> Bools:
        """The records that may shape the curve: those with an output of a likely magnitude."""
        speed_ms, power_kw = self.records.speed_ms, self.records.power_kw
        kept = (power_kw > 0) & np.isfinite(power_kw)
        kept &= self.power_runs.places() < _RECORDS_OF_A_RUN
        rising = kept & self.is_measured & (speed_ms > 5) & (speed_ms < 10)
        if self.trusted_rated_kw:
            most_kw = HIGHEST_SHARE * self.trusted_rated_kw
        elif rising.any():
            # What the cube law would give at 16 m/s, which is a few times any turbine's rating.
            most_kw = float(np.median(power_kw[rising] / speed_ms[rising] ** 3)) * 16**3
        else:
            most_kw = 10 * float(np.quantile(power_kw[kept], 0.75)) if kept.any() else 0
        return kept & (power_kw <= most_kw)

    @cached_property
    def curve(self) -> MeasuredCurve:
        """The upper side of the power curve, against the wind as logged. It may be empty."""
        kept = self._fitted & self.is_measured
        return upper_quartile_curve(self.records.speed_ms[kept], self.records.power_kw[kept])

    @cached_property
    def full_kw(self) -> float:
        """The rating, or else the most that the turbine is seen to give."""
        if self.trusted_rated_kw or not self._fitted.any():
            return self.trusted_rated_kw or 0.0
        usual_kw = np.quantile(self.records.power_kw[self._fitted], 0.97)
        return float(self.curve.powers_kw.max(initial=usual_kw))

    @cached_property
    def most_kw(self) -> Floats:
        """The most power that each record can hold."""
        speed_ms = self.records.speed_ms
        if self.trusted_rated_kw:
            return np.full(speed_ms.size, HIGHEST_SHARE * self.trusted_rated_kw)
        # Records with little strong wind do not show full power.
        seen_ms = min(self.curve.speeds_ms.max(initial=_FULL_POWER_MS / 2), _FULL_POWER_MS)
        beyond = np.fmin(speed_ms, _FULL_POWER_MS).clip(seen_ms) / seen_ms
        return np.asarray(HIGHEST_SHARE * (self.full_kw or np.inf) * beyond**3)

    @cached_property
    def impossible_power(self) -> Bools:
        """The records whose power the turbine can neither make nor draw, or has the wrong unit."""
        power_kw = self.records.power_kw
        least_kw = _LOWEST_SHARE * self.most_kw / HIGHEST_SHARE
        is_outside = (power_kw > self.most_kw) | (power_kw < least_kw) | np.isinf(power_kw)
        return np.asarray(is_outside | self._is_in_megawatts())

    def _is_in_megawatts(self) -> Bools:
        """Mark the seeming standstills whose power follows the curve at a thousandth of it."""
        power_kw = self.records.power_kw
        if not self.curve.records.size:
            return np.zeros(power_kw.size, dtype=bool)
        curve_kw, spells = (
            self.curve.power_kw(self.records.speed_ms),
            RecordRuns.of(self.is_running),
        )
        in_wind = ~self.is_running & (curve_kw > 0.1 * self.full_kw)
        follows = spells.sums(in_wind & (np.abs(1000 * power_kw - curve_kw) < 0.3 * curve_kw))
        is_many = follows >= np.maximum(_RECORDS_OF_A_RUN, 2 * spells.sums(in_wind) / 3)
        return is_many & np.isfinite(power_kw)

    def is_too_calm(self, speed_ms: Floats, leeway: Floats | float = 1) -> Bools:
        """Mark the records whose power is far more than this wind can give.

        `leeway` scales the allowance for the scatter of the wind.
        """
        if not self.curve.records.size:
            return np.zeros(speed_ms.size, dtype=bool)
        power_kw = np.minimum(self.records.power_kw, 0.9 * self.curve.powers_kw[-1])
        scatter_ms = leeway * (_WIND_SHARE * speed_ms + _WIND_MARGIN_MS)
        most_kw = self.curve.power_kw(speed_ms + scatter_ms)
        return np.asarray((power_kw > most_kw) & (power_kw > 0.05 * self.full_kw))

    @cached_property
    def contradicted(self) -> Bools:
        """The records whose power is possible, but not in their own wind."""
        return self.is_too_calm(self.records.speed_ms) & ~self.impossible_power

    @cached_property
    def is_usual_level(self) -> Bools:
        """The records that repeat a power which the turbine keeps to, as its rating or a limit."""
        power_kw = self.records.power_kw
        levels_kw, runs = np.unique(
            power_kw[self.repeats_power & self.power_runs.is_start], return_counts=True
        )
        is_usual = np.isin(power_kw, levels_kw[runs >= 3])
        for level_kw in (self.records.setpoint_kw, self.records.rated_kw):
            if level_kw is not None:
                is_usual |= np.isclose(power_kw, level_kw, rtol=1e-3)
        return is_usual

    @cached_property
    def held(self) -> Bools:
        """The records in which an output and its wind both keep their last values, or are made up.

        The first record of such a run is the last real one. A wind that has been flagged is
        missing here, so one odd power with no wind at all counts too.
        """
        both = RecordRuns.starting_at(self.power_runs.is_start | self._wind_runs.is_start)
        # An anemometer that froze long before says nothing of a spell at full power.
        froze_together = self.repeats_wind & (both.lengths() >= 0.9 * self._wind_runs.lengths())
        has_no_wind = np.isnan(self.records.speed_ms) & ~self.is_usual_level
        has_no_wind &= self.power_runs.sums(has_no_wind) >= 0.9 * self.power_runs.lengths()
        is_held = (froze_together & ~both.is_start & ~self.contradicted) | (
            has_no_wind & ~self.power_runs.is_start
        )
        is_held = (is_held & self.repeats_power & self.is_running) | self._is_interpolated()
        return is_held & ~self.impossible_power

    def _is_interpolated(self) -> Bools:
        """Mark the records in which power and wind run straight from one real value to the next."""
        records = self.records
        least = _MIN_STRAIGHT_H / records.hours
        # The tolerances allow for rounding.
        wind_bend_ms = np.abs(np.diff(records.speed_ms, 2, prepend=np.nan, append=np.nan))
        is_straight = find_straight(records.power_kw, 0.001 * self.full_kw, least)
        spells = RecordRuns.of(is_straight)
        is_wind_live = spells.sums(wind_bend_ms > 0.21) > 0
        return is_straight & ~is_wind_live & (spells.sums(self.is_running) > 0)

    @cached_property
    def frozen_wind(self) -> Bools:
        """The records whose wind repeats itself, other than in what may be a real calm."""
        runs, speed_ms = self._wind_runs, self.records.speed_ms
        is_sudden = np.fmax(np.roll(speed_ms, 1), np.roll(speed_ms, -1)) > _SUDDEN_MS
        is_calm = (speed_ms < CALM_MS) & (runs.sums(self.contradicted) == 0)
        # One false gust beside a real calm must not be enough.
        is_calm &= runs.sums(is_sudden) < np.where(runs.lengths() * self.records.hours > 12, 1, 2)
        is_calm &= runs.lengths() * self.records.hours <= _LONGEST_CALM_H
        return np.asarray(self.repeats_wind & ~is_calm)

    @cached_property
    def impossible_wind(self) -> Bools:
        """The records with a wind speed that cannot be."""
        return (self.records.speed_ms < 0) | (self.records.speed_ms > _MAX_SPEED_MS)

    @cached_property
    def sure_speed_ms(self) -> Floats:
        """The wind that other turbines may rely on, with NaN for the rest.

        Ice slows all of a farm's anemometers at once, so it is kept near what the power needs.
        """
        speed_ms, curve = self.records.speed_ms, self.curve
        if curve.records.size:
            powers_kw, first = np.unique(curve.powers_kw, return_index=True)
            power_kw = np.minimum(self.records.power_kw, 0.9 * powers_kw[-1])
            needed_ms = np.interp(power_kw, powers_kw, curve.speeds_ms[first], left=0) - 1
            speed_ms = np.fmax(speed_ms, np.where(self.impossible_power, 0, needed_ms))
        return np.where(self.is_measured & ~self.contradicted, speed_ms, np.nan)

    @cached_property
    def is_silent(self) -> Bools:
        """The steps of which the turbine tells nothing: it has no record, or a held one."""
        return np.asarray(np.isnan(self.records.energy_kwh) | self.held)
