"""Sum classified SCADA records into production, losses and availability."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Ints, Times
from windyield.analysis.availability import by_energy_pct, by_time_pct
from windyield.analysis.months import year_of
from windyield.analysis.scada.causes import CountsAs
from windyield.analysis.scada.curve import MeasuredCurve, mean_curve
from windyield.analysis.scada.findings import ScadaFinding, with_shares
from windyield.analysis.scada.fleet import CheckedTurbine
from windyield.analysis.scada.monthly import TurbineMonth, sum_months
from windyield.analysis.scada.months import OwnerMonths
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import (
    ScadaMonth,
)
from windyield.analysis.scada.states import RecordStates

_SUMMED = (
    "energy_kwh",
    "lost_kwh",
    "derated_kwh",
    "curtailed_kwh",
    "unrecorded_kwh",
    "by_design_kwh",
    "stopped_h",
    "known_h",
    "recorded_h",
)


@dataclass(frozen=True)
class ClassifiedTurbine:
    """A turbine's records with their states. All are classified; those `in_period` are reported."""

    checked: CheckedTurbine
    states: RecordStates
    in_period: Bools
    # Its months in the stored account.
    stored: Mapping[date, TurbineMonth]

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
    def fresh_sums(self) -> dict[date, TurbineMonth]:
        """Each month's sums in the period, in the light of the whole record."""
        return {each.month: each for each in sum_months(self.checked, self.in_period)}

    @cached_property
    def monthly_sums(self) -> dict[date, TurbineMonth]:
        """Each month's sums: the account's, unless the period holds only a part of the month."""
        cut = set(np.unique(self.records.months[~self.in_period]).tolist())
        return {
            month: fresh if month in cut else self.stored.get(month, fresh)
            for month, fresh in self.fresh_sums.items()
        }

    def findings(self) -> list[ScadaFinding]:
        """Return what was found in the records behind `monthly_sums`."""
        months = self.monthly_sums.values()
        return with_shares(
            (x for each in months for x in each.findings),
            sum(each.span_h for each in months),
            sum(each.possible_kwh for each in months),
        )


@dataclass(frozen=True)
class StudyPeriod:
    """The time from the start of the first reported record to the end of the last."""

    start: np.datetime64
    end: np.datetime64
    calendar: OwnerMonths
    # The months with a step of any turbine, and those between them.
    months: Times

    @classmethod
    def of(cls, turbines: Sequence[ClassifiedTurbine]) -> "StudyPeriod":
        """Return the period that these turbines' reported records span."""
        spans = [(x.records.times[x.in_period][[0, -1]], x.records.interval_s) for x in turbines]
        months = np.concatenate([x.records.months[x.in_period][[0, -1]] for x in turbines])
        return cls(
            min(times[0] for times, _ in spans),
            max(times[1] + np.timedelta64(step_s, "s") for times, step_s in spans),
            turbines[0].records.calendar,
            np.arange(months.min(), months.max() + 1),
        )

    @property
    def hours(self) -> float:
        """The length of the period."""
        return float((self.end - self.start) / np.timedelta64(1, "h"))

    def availability(self, turbines: Sequence[ClassifiedTurbine], months: Times) -> dict[str, Any]:
        """Return the fields of `Availability` for these turbines and months together."""
        starts, ends = (self.calendar.starts_utc(each) for each in (months, months + 1))
        spans = np.minimum(ends, self.end) - np.maximum(starts, self.start)
        hours = float(spans.sum() / np.timedelta64(1, "h")) * len(turbines)
        found = [
            (each.monthly_sums[month], each.records.excused)
            for each in turbines
            for month in months.tolist()
            if month in each.monthly_sums
        ]
        sums = {name: float(sum(getattr(each, name) for each, _ in found)) for name in _SUMMED}
        excused = [
            x
            for each, categories in found
            for x in each.causes
            if x.counts_as == CountsAs.DOWNTIME and x.category in categories
        ]
        excused_kwh = float(sum(each.lost_kwh for each in excused))
        excused_h = float(sum(each.stopped_h for each in excused))
        known_h, recorded_h = sums.pop("known_h"), sums.pop("recorded_h")
        return sums | {
            "stopped_kwh": sums["lost_kwh"] - sums["derated_kwh"],
            "excused_kwh": excused_kwh,
            "excused_h": excused_h,
            "time_availability_pct": by_time_pct(sums["stopped_h"], excused_h, known_h),
            "energy_availability_pct": by_energy_pct(
                sums["energy_kwh"], sums["lost_kwh"], excused_kwh
            ),
            "coverage_pct": min(100 * recorded_h / hours, 100) if hours > 0 else np.nan,
        }

    def monthly(self, turbines: Sequence[ClassifiedTurbine]) -> tuple[ScadaMonth, ...]:
        """Return the availability of these turbines together, month by month."""
        return tuple(
            ScadaMonth(**self.availability(turbines, np.array([each])), month=each.item())
            for each in self.months
        )
