"""Sum classified SCADA records into production, losses and availability."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.months import year_of
from windyield.analysis.scada.curve import MeasuredCurve, mean_curve
from windyield.analysis.scada.fleet import CheckedTurbine
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import (
    ScadaMonth,
)
from windyield.analysis.scada.states import RecordStates


@dataclass(frozen=True)
class ClassifiedTurbine:
    """A turbine's records with their states. All are classified; those `in_period` are reported."""

    checked: CheckedTurbine
    states: RecordStates
    in_period: Bools

    @property
    def records(self) -> TurbineRecords:
        """The records as they are used."""
        return self.checked.records

    @cached_property
    def years(self) -> Ints:
        """The calendar year of each record."""
        return year_of(self.records.months)

    def curve(self, within: Bools) -> MeasuredCurve:
        """Return the power curve of the normal records among those marked."""
        kept = within & self.states.normal
        return mean_curve(self.records.normalised_speed_ms[kept], self.records.power_kw[kept])

    @cached_property
    def period_curve(self) -> MeasuredCurve:
        """The power curve of the period that is reported."""
        return self.curve(self.in_period)

    @cached_property
    def monthly_sums(self) -> dict[np.datetime64, Floats]:
        """Each month's sums of energy and time, as `StudyPeriod.availability` unpacks them."""
        records, states, in_period = self.records, self.states, self.in_period
        is_recorded = self.checked.is_recorded
        columns = (
            np.nan_to_num(records.energy_kwh),
            states.lost_kwh,
            np.where(states.derated, 0, states.lost_kwh),
            states.curtailed_kwh,
            np.where(is_recorded, 0, self.checked.possible_kwh),
            states.by_design_kwh,
            states.stopped_h,
            states.is_known * records.hours,
            is_recorded * records.hours,
        )
        months, starts = np.unique(records.months[in_period], return_index=True)
        sums = np.array([np.add.reduceat(each[in_period], starts) for each in columns]).T
        return dict(zip(months, sums, strict=True))


def available_pct(lost: float, possible: float) -> float:
    """Return the share of the possible time or energy that was not lost; NaN if none was."""
    # A turbine that stands still draws power, so it can lose more than was possible.
    return 100 * max(1 - lost / possible, 0) if possible > 0 else np.nan


@dataclass(frozen=True)
class StudyPeriod:
    """The time from the start of the first reported record to the end of the last."""

    start: np.datetime64
    end: np.datetime64

    @classmethod
    def of(cls, turbines: Sequence[ClassifiedTurbine]) -> "StudyPeriod":
        """Return the period that these turbines' reported records span."""
        spans = [(x.records.times[x.in_period][[0, -1]], x.records.interval_s) for x in turbines]
        return cls(
            min(times[0] for times, _ in spans),
            max(times[1] + np.timedelta64(step_s, "s") for times, step_s in spans),
        )

    @property
    def hours(self) -> float:
        """The length of the period."""
        return float((self.end - self.start) / np.timedelta64(1, "h"))

    @property
    def months(self) -> Times:
        """The calendar months that the period touches."""
        last = (self.end - np.timedelta64(1, "s")).astype("datetime64[M]")
        return np.arange(self.start.astype("datetime64[M]"), last + 1)

    def availability(self, turbines: Sequence[ClassifiedTurbine], months: Times) -> dict[str, Any]:
        """Return the fields of `Availability` for these turbines and months together."""
        spans = np.minimum(months + 1, self.end) - np.maximum(months, self.start)
        hours = float(spans.sum() / np.timedelta64(1, "h")) * len(turbines)
        parts = (x.monthly_sums[at] for x in turbines for at in months if at in x.monthly_sums)
        sums = sum(parts, np.zeros(9)).tolist()
        made_kwh, lost_kwh, stopped_kwh, curtailed_kwh, unrecorded_kwh, by_design_kwh = sums[:6]
        stopped_h, classified_h, recorded_h = sums[6:]
        possible_kwh = made_kwh + lost_kwh + curtailed_kwh
        return {
            "energy_kwh": made_kwh,
            "lost_kwh": lost_kwh,
            "stopped_kwh": stopped_kwh,
            "derated_kwh": lost_kwh - stopped_kwh,
            "curtailed_kwh": curtailed_kwh,
            "unrecorded_kwh": unrecorded_kwh,
            "by_design_kwh": by_design_kwh,
            "stopped_h": stopped_h,
            "time_availability_pct": available_pct(stopped_h, classified_h),
            "energy_availability_pct": available_pct(lost_kwh, possible_kwh),
            "coverage_pct": min(100 * recorded_h / hours, 100),
        }

    def monthly(self, turbines: Sequence[ClassifiedTurbine]) -> tuple[ScadaMonth, ...]:
        """Return the availability of these turbines together, month by month."""
        return tuple(
            ScadaMonth(**self.availability(turbines, np.array([each])), month=each.item())
            for each in self.months
        )
