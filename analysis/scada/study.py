"""Sum classified SCADA records by turbine, year and month, and compare the turbines."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, reduce
from itertools import chain
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.limitations import SERIOUS, by_severity, limitation, with_limitations
from windyield.analysis.months import as_datetime, year_of
from windyield.analysis.scada.checks import check_turbines
from windyield.analysis.scada.curve import MeasuredCurve, gain_pct, mean_curve
from windyield.analysis.scada.findings import describe_findings
from windyield.analysis.scada.fleet import JudgedTurbine, ScadaFleet
from windyield.analysis.scada.plausibility import implausible_turbine, parts_off_the_whole
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import (
    Availability,
    CurveBin,
    LikelyOutages,
    ScadaMonth,
    ScadaResult,
    ScadaYear,
    Stop,
    TurbineScada,
)
from windyield.analysis.scada.runs import RecordRuns
from windyield.analysis.scada.states import RecordStates
from windyield.analysis.statistics import find_runs
from windyield.common.errors import WindyieldError
from windyield.common.wording import day, energy

_STOPS_LISTED = 10
# The hours of normal running that a comparison of years or of turbines needs.
_MIN_HOURS = 500
# Turbines whose ratings and rotors differ by no more than this share should have one curve.
_SIZE_TOLERANCE = 0.05


class EmptyPeriodError(WindyieldError):
    """No turbine has records in the period. The caller adds the remedy to the message."""


@dataclass(frozen=True)
class _ClassifiedTurbine:
    """A turbine's records with their states. All are classified; those `in_period` are reported."""

    judged: JudgedTurbine
    states: RecordStates
    in_period: Bools

    @property
    def records(self) -> TurbineRecords:
        """The records as they are used."""
        return self.judged.records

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
        """Each month's sums of energy and time, as `_Period.availability` unpacks them."""
        records, states, in_period = self.records, self.states, self.in_period
        is_recorded = self.judged.is_recorded
        columns = (
            np.nan_to_num(records.energy_kwh),
            states.lost_kwh,
            np.where(states.derated, 0, states.lost_kwh),
            states.curtailed_kwh,
            np.where(is_recorded, 0, self.judged.possible_kwh),
            states.by_design_kwh,
            states.stopped_h,
            states.is_known * records.hours,
            is_recorded * records.hours,
        )
        months, starts = np.unique(records.months[in_period], return_index=True)
        sums = np.array([np.add.reduceat(each[in_period], starts) for each in columns]).T
        return dict(zip(months, sums, strict=True))


def study_scada(
    fleet: ScadaFleet, names: Iterable[str], start: datetime, until: datetime
) -> ScadaResult:
    """Find turbines' power curves, stops, losses and availability from `start` up to `until`.

    A turbine that cannot be studied, or whose figures cannot be true, is named and left out. If
    that leaves none, the first one's error is raised.
    """
    turbines, errors = [], dict[str, WindyieldError]()
    for name in names:
        try:
            turbines.append(_in_period(name, fleet.judge(name), start, until))
        except WindyieldError as error:
            errors[name] = error
    while turbines:
        result = _study(turbines)
        if not (implausible := dict(_implausible(turbines, result))):
            left_out = {name: str(error) for name, error in errors.items()}
            reasons = (each.rstrip(".") for each in left_out.values())
            named = [limitation("turbine-left-out", reason=each) for each in reasons]
            return with_limitations(replace(result, left_out=left_out), named)
        errors |= implausible
        turbines = [each for each in turbines if each.records.asset_id not in errors]
    raise min(errors.values(), key=lambda error: isinstance(error, EmptyPeriodError))


def _in_period(
    name: str, judged: JudgedTurbine | None, start: datetime, until: datetime
) -> _ClassifiedTurbine:
    """Mark a turbine's records in the period. Raise if it cannot be studied."""
    if judged is None or judged.states is None:
        found = by_severity(describe_findings(list(judged.findings()) if judged else []))
        made_kwh = float(np.nansum(judged.records.energy_kwh)) if judged else 0
        raise WindyieldError(
            f"Turbine {name}, which made {energy(made_kwh)}, has too few records with both output "
            "and a good wind speed to give a power curve. "
            + (found[0].text if found and found[0].severity == SERIOUS else "Load more.")
        )
    times, in_period = judged.records.times, judged.between(start, until)
    if not (in_period & np.isfinite(judged.screened.logged.energy_kwh)).any():
        raise EmptyPeriodError(
            f"Turbine {name} has no records in this period. They run from {day(times[0].item())} "
            f"to {day(times[-1].item())}"
        )
    return _ClassifiedTurbine(judged, judged.states, in_period)


def _study(turbines: Sequence[_ClassifiedTurbine]) -> ScadaResult:
    """Sum up and compare the turbines, and add the limitations."""
    period = _Period.of(turbines)
    relative_output_pct = _output_against_neighbours(turbines)
    rows = tuple(
        _summarise_turbine(each, turbines, period, relative_output_pct) for each in turbines
    )
    stops = sorted(
        (x for each in turbines for x in _largest_stops(each)), key=lambda x: -x.lost_kwh
    )
    whole = period.availability(turbines, period.months)
    result = ScadaResult(
        **whole,
        first_utc=as_datetime(period.start),
        last_utc=max(each.records.times[each.in_period][-1] for each in turbines).item(),
        turbines=rows,
        months=period.monthly(turbines),
        largest_stops=tuple(stops[:_STOPS_LISTED]),
        likely_outages=_likely_outages(turbines, Availability(**whole)),
    )
    unclassified_h = {
        x.records.asset_id: x.records.hours
        * float((x.in_period & x.judged.is_recorded & ~x.states.is_known).sum())
        for x in turbines
    }
    findings = [x for each in turbines for x in each.judged.findings(each.in_period)]
    return with_limitations(
        result, [*describe_findings(findings), *check_turbines(rows, unclassified_h)]
    )


def _implausible(
    turbines: Sequence[_ClassifiedTurbine], result: ScadaResult
) -> Iterator[tuple[str, WindyieldError]]:
    """Yield the id of each turbine whose figures cannot be true, and an error that says why."""
    period = _Period.of(turbines)
    for each, row in zip(turbines, result.turbines, strict=True):
        wind_kw = each.states.curve.power_kw(each.records.normalised_speed_ms[each.in_period])
        wind_kw = np.nan_to_num(wind_kw, nan=each.states.curve.powers_kw.max())
        reasons = chain(
            implausible_turbine(row, period.hours, float(wind_kw.sum()) * each.records.hours),
            parts_off_the_whole(result, result.turbines),
        )
        if reason := next(reasons, None):
            message = (
                f"The figures of turbine {row.asset_id} cannot be true: {reason}. Check its "
                "rating, and the units of its power and reported losses."
            )
            yield row.asset_id, WindyieldError(message)


def _likely_outages(
    turbines: Sequence[_ClassifiedTurbine], whole: Availability
) -> LikelyOutages | None:
    """Sum up the gaps that turbines share and the held records, if there are any."""
    marked = [(each, each.judged.screened.is_outage & each.in_period) for each in turbines]
    if not (hours := sum(float(steps.sum()) * each.records.hours for each, steps in marked)):
        return None
    cost_kwh = max(sum(float(each.judged.possible_kwh[steps].sum()) for each, steps in marked), 0)
    lost_kwh = whole.lost_kwh + cost_kwh
    return LikelyOutages(
        hours, cost_kwh, _available_pct(lost_kwh, whole.energy_kwh + lost_kwh + whole.curtailed_kwh)
    )


def _available_pct(lost: float, possible: float) -> float:
    """Return the share of the possible time or energy that was not lost; NaN if none was."""
    # A turbine that stands still draws power, so it can lose more than was possible.
    return 100 * max(1 - lost / possible, 0) if possible > 0 else np.nan


@dataclass(frozen=True)
class _Period:
    """The time from the start of the first reported record to the end of the last."""

    start: np.datetime64
    end: np.datetime64

    @classmethod
    def of(cls, turbines: Sequence[_ClassifiedTurbine]) -> "_Period":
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

    def availability(self, turbines: Sequence[_ClassifiedTurbine], months: Times) -> dict[str, Any]:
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
            "time_availability_pct": _available_pct(stopped_h, classified_h),
            "energy_availability_pct": _available_pct(lost_kwh, possible_kwh),
            "coverage_pct": min(100 * recorded_h / hours, 100),
        }

    def monthly(self, turbines: Sequence[_ClassifiedTurbine]) -> tuple[ScadaMonth, ...]:
        """Return the availability of these turbines together, month by month."""
        return tuple(
            ScadaMonth(**self.availability(turbines, np.array([each])), month=each.item())
            for each in self.months
        )


def _curve_bins(curve: MeasuredCurve) -> tuple[CurveBin, ...]:
    columns = (curve.speeds_ms, curve.powers_kw, curve.records)
    return tuple(CurveBin(*row) for row in zip(*(x.tolist() for x in columns), strict=True))


def _summarise_turbine(
    turbine: _ClassifiedTurbine,
    turbines: Sequence[_ClassifiedTurbine],
    period: _Period,
    relative_output_pct: dict[tuple[str, int], float],
) -> TurbineScada:
    """Sum up one turbine, and compare its power curve with those of the others of its size."""
    records, states, in_period = turbine.records, turbine.states, turbine.in_period
    is_reported = np.isfinite(records.unavailable_kwh[in_period])
    reported = is_reported.sum() / max(turbine.judged.is_recorded[in_period].sum(), 1)
    gains = [
        gain_pct(turbine.period_curve, other.period_curve, turbine.period_curve)
        for other in turbines
        if other is not turbine and _are_same_size(turbine, other)
    ]
    known = [each for each in gains if np.isfinite(each)]
    kinds = {"normal": states.normal, "derated": states.derated, "stopped": states.stopped}
    return TurbineScada(
        **period.availability([turbine], period.months),
        asset_id=records.asset_id,
        rated_kw=records.rated_kw,
        loss_basis=_loss_basis(reported),
        estimated_lost_kwh=float(states.estimated_kwh[in_period].sum()),
        density_basis=records.density_basis,
        power_curve=_curve_bins(turbine.period_curve),
        curve_against_neighbours_pct=float(np.median(known)) if known else np.nan,
        years=tuple(_summarise_years(turbine, period, relative_output_pct)),
        months=period.monthly([turbine]),
        points={
            name: (
                records.normalised_speed_ms[kind & in_period],
                records.power_kw[kind & in_period],
            )
            for name, kind in kinds.items()
        },
    )


def _loss_basis(reported_share: float) -> str:
    """Name the source of a turbine's losses, from the share of records that report their own."""
    if reported_share > 0.95:
        return "reported"
    return "partly reported" if reported_share else "estimated"


def _are_same_size(one: _ClassifiedTurbine, other: _ClassifiedTurbine) -> bool:
    """Return whether two turbines have the same rating and rotor, as far as those are known."""

    def sizes(each: _ClassifiedTurbine) -> tuple[float | None, ...]:
        return (
            each.records.rated_kw or each.states.curve.powers_kw.max(),
            each.records.rotor_diameter_m,
        )

    pairs = zip(sizes(one), sizes(other), strict=True)
    return all(abs(a / b - 1) <= _SIZE_TOLERANCE for a, b in pairs if a and b)


def _summarise_years(
    turbine: _ClassifiedTurbine, period: _Period, relative_output_pct: dict[tuple[str, int], float]
) -> Iterator[ScadaYear]:
    """Sum up each of a turbine's years, and compare its power curve with the year before's."""
    for year in np.unique(turbine.years[turbine.in_period]).tolist():
        this_year, last_year = (
            turbine.curve(turbine.in_period & (turbine.years == year)),
            turbine.curve(turbine.years == year - 1),
        )
        is_enough = (
            min(this_year.records.sum(), last_year.records.sum()) * turbine.records.hours
            >= _MIN_HOURS
        )
        yield ScadaYear(
            **period.availability([turbine], period.months[year_of(period.months) == year]),
            year=year,
            curve_change_pct=gain_pct(this_year, last_year, turbine.states.curve)
            if is_enough
            else np.nan,
            output_against_neighbours_pct=relative_output_pct.get(
                (turbine.records.asset_id, year), np.nan
            ),
            power_curve=_curve_bins(this_year),
        )


def _output_against_neighbours(
    turbines: Sequence[_ClassifiedTurbine],
) -> dict[tuple[str, int], float]:
    """Return each turbine's output above the others' mean in %, by turbine and year.

    Only times count at which it and at least three quarters of the others run normally.
    """
    if len(turbines) < 2:
        return {}
    kept = [each.in_period & each.states.normal for each in turbines]
    normal_times = [each.records.times[rows] for each, rows in zip(turbines, kept, strict=True)]
    times = reduce(np.union1d, (each.records.times for each in _with_other_times(turbines)))
    positions = [np.searchsorted(times, each) for each in normal_times]
    total_kw, running = np.zeros(times.size), np.zeros(times.size)
    for each, rows, at in zip(turbines, kept, positions, strict=True):
        total_kw[at] += each.records.power_kw[rows]
        running[at] += 1
    gains_pct = {}
    for each, rows, at in zip(turbines, kept, positions, strict=True):
        power_kw, others = each.records.power_kw[rows], running[at] - 1
        for year in np.unique(each.years[rows]).tolist():
            both = (each.years[rows] == year) & (others >= 0.75 * (len(turbines) - 1))
            if both.sum() * each.records.hours >= _MIN_HOURS:
                others_mean_kw = (total_kw[at] - power_kw)[both] / others[both]
                gains_pct[each.records.asset_id, year] = float(
                    100 * (power_kw[both].sum() / others_mean_kw.sum() - 1)
                )
    return gains_pct


def _with_other_times(turbines: Sequence[_ClassifiedTurbine]) -> Iterator[_ClassifiedTurbine]:
    """Yield the first turbine, and those whose steps differ from its own."""
    first = turbines[0]
    yield first
    yield from (x for x in turbines if not np.array_equal(x.records.times, first.records.times))


def _largest_stops(turbine: _ClassifiedTurbine) -> Iterator[Stop]:
    """Yield a turbine's ten stops with the most lost energy, the largest first."""
    stopped = turbine.states.stopped & turbine.in_period
    run_labels = RecordRuns.of(stopped).labels[stopped]
    starts, lengths = find_runs(run_labels)
    lost_kwh = np.add.reduceat(turbine.states.lost_kwh[stopped], starts)
    for at in np.argsort(-lost_kwh, kind="stable")[:_STOPS_LISTED]:
        start = turbine.records.times[stopped][starts[at]].item()
        yield Stop(
            turbine.records.asset_id,
            start,
            float(lengths[at] * turbine.records.hours),
            float(lost_kwh[at]),
        )
