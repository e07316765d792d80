"""Sums judged records by turbine, year and month, and compares the turbines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.limitations import with_limitations
from windyield.analysis.months import year_of
from windyield.analysis.scada.checks import check_turbines
from windyield.analysis.scada.curve import MeasuredCurve, gain_pct, mean_curve
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import (
    CurveBin,
    ScadaMonth,
    ScadaResult,
    ScadaYear,
    Stop,
    TurbineScada,
)
from windyield.analysis.scada.states import States, spell_numbers

_STOPS_LISTED = 10
# Of normal running, for a year's curve to be compared with another's.
_LEAST_HOURS = 500
# Turbines whose ratings and rotors lie this close should have one curve.
_ALIKE = 0.05


@dataclass(frozen=True)
class Judged:
    """A turbine is judged on its whole record, and reported for the `chosen` part."""

    records: TurbineRecords
    states: States
    chosen: Bools

    @cached_property
    def years(self) -> Ints:
        return year_of(self.records.months)

    def curve(self, within: Bools) -> MeasuredCurve:
        kept = within & self.states.normal
        return mean_curve(self.records.standard_ms[kept], self.records.power_kw[kept])

    @cached_property
    def own_curve(self) -> MeasuredCurve:
        return self.curve(self.chosen)

    @cached_property
    def by_month(self) -> dict[np.datetime64, Floats]:
        """The sums that `_availability` takes, but for the period's length."""
        own, states, chosen = self.records, self.states, self.chosen
        columns = (
            own.energy_kwh,
            states.lost_kwh,
            states.lost_kwh * ~states.derated,
            np.nan_to_num(own.curtailed_kwh),
            states.stopped_h,
            states.judged * own.hours,
            np.full(chosen.size, own.hours),
        )
        months, starts = np.unique(own.months[chosen], return_index=True)
        sums = np.array([np.add.reduceat(each[chosen], starts) for each in columns]).T
        return dict(zip(months, sums, strict=True))


def study(turbines: Sequence[Judged]) -> ScadaResult:
    first = min(each.records.times[each.chosen][0] for each in turbines)
    last = max(each.records.times[each.chosen][-1] for each in turbines)
    end = last + np.timedelta64(turbines[0].records.interval_s, "s")
    period = _Period(first, end)
    outputs = _side_by_side(turbines)
    rows = tuple(_turbine(each, turbines, period, outputs) for each in turbines)
    stops = sorted((x for each in turbines for x in _stops(each)), key=lambda x: -x.lost_kwh)
    result = ScadaResult(
        **period.availability(turbines, period.months),
        first_utc=first.item(),
        last_utc=last.item(),
        turbines=rows,
        months=period.monthly(turbines),
        largest_stops=tuple(stops[:_STOPS_LISTED]),
    )
    blind_h = {
        x.records.asset_id: float((x.chosen & ~x.states.judged).sum()) * x.records.hours
        for x in turbines
    }
    return with_limitations(result, check_turbines(rows, blind_h))


@dataclass(frozen=True)
class _Period:
    start: np.datetime64
    end: np.datetime64

    @property
    def months(self) -> Times:
        last = (self.end - np.timedelta64(1, "s")).astype("datetime64[M]")
        return np.arange(self.start.astype("datetime64[M]"), last + 1)

    def availability(self, turbines: Sequence[Judged], months: Times) -> dict[str, Any]:
        spans = np.minimum(months + 1, self.end) - np.maximum(months, self.start)
        hours = float(spans.sum() / np.timedelta64(1, "h")) * len(turbines)
        parts = (each.by_month.get(month, np.zeros(7)) for each in turbines for month in months)
        made, lost, stopped, curtailed, stopped_h, judged_h, recorded_h = sum(
            parts, np.zeros(7)
        ).tolist()
        possible = made + lost + curtailed
        return {
            "energy_kwh": made,
            "lost_kwh": lost,
            "stopped_kwh": stopped,
            "derated_kwh": lost - stopped,
            "curtailed_kwh": curtailed,
            "stopped_h": stopped_h,
            "time_availability_pct": 100 * (1 - stopped_h / judged_h) if judged_h else np.nan,
            "energy_availability_pct": 100 * max(1 - lost / possible, 0)
            if possible > 0
            else np.nan,
            "coverage_pct": min(100 * recorded_h / hours, 100),
        }

    def monthly(self, turbines: Sequence[Judged]) -> tuple[ScadaMonth, ...]:
        return tuple(
            ScadaMonth(**self.availability(turbines, np.array([each])), month=each.item())
            for each in self.months
        )


def _bins(curve: MeasuredCurve) -> tuple[CurveBin, ...]:
    columns = (curve.speeds_ms, curve.powers_kw, curve.records)
    return tuple(CurveBin(*row) for row in zip(*(x.tolist() for x in columns), strict=True))


def _turbine(
    own: Judged, everyone: Sequence[Judged], period: _Period, outputs: dict[tuple[str, int], float]
) -> TurbineScada:
    records, states, chosen = own.records, own.states, own.chosen
    reported = np.isfinite(records.unavailable_kwh[chosen]).mean()
    gains = [
        gain_pct(own.own_curve, other.own_curve, own.own_curve)
        for other in everyone
        if other is not own and _are_alike(own, other)
    ]
    known = [each for each in gains if np.isfinite(each)]
    kinds = {"normal": states.normal, "derated": states.derated, "stopped": states.stopped}
    return TurbineScada(
        **period.availability([own], period.months),
        asset_id=records.asset_id,
        rated_kw=records.rated_kw,
        loss_basis="reported"
        if reported > 0.95
        else "partly reported"
        if reported
        else "estimated",
        estimated_lost_kwh=float(states.estimated_kwh[chosen].sum()),
        density_basis=records.density_basis,
        power_curve=_bins(own.own_curve),
        curve_against_neighbours_pct=float(np.median(known)) if known else np.nan,
        years=tuple(_years(own, period, outputs)),
        months=period.monthly([own]),
        points={
            name: (records.standard_ms[kind & chosen], records.power_kw[kind & chosen])
            for name, kind in kinds.items()
        },
    )


def _are_alike(one: Judged, other: Judged) -> bool:
    def sizes(each: Judged) -> tuple[float | None, ...]:
        return (
            each.records.rated_kw or each.states.curve.powers_kw.max(),
            each.records.rotor_diameter_m,
        )

    pairs = zip(sizes(one), sizes(other), strict=True)
    return all(abs(a / b - 1) <= _ALIKE for a, b in pairs if a and b)


def _years(
    own: Judged, period: _Period, outputs: dict[tuple[str, int], float]
) -> Iterator[ScadaYear]:
    for year in np.unique(own.years[own.chosen]).tolist():
        now, before = own.curve(own.chosen & (own.years == year)), own.curve(own.years == year - 1)
        is_enough = min(now.records.sum(), before.records.sum()) * own.records.hours >= _LEAST_HOURS
        yield ScadaYear(
            **period.availability([own], period.months[year_of(period.months) == year]),
            year=year,
            curve_change_pct=gain_pct(now, before, own.states.curve) if is_enough else np.nan,
            output_against_neighbours_pct=outputs.get((own.records.asset_id, year), np.nan),
            power_curve=_bins(now),
        )


def _side_by_side(turbines: Sequence[Judged]) -> dict[tuple[str, int], float]:
    """By turbine and year, its output over the mean of the others that run at the same time."""
    if len(turbines) < 2:
        return {}
    kept = [each.chosen & each.states.normal for each in turbines]
    own_times = [each.records.times[rows] for each, rows in zip(turbines, kept, strict=True)]
    times = reduce(np.union1d, own_times)
    places = [np.searchsorted(times, each) for each in own_times]
    total_kw, running = np.zeros(times.size), np.zeros(times.size)
    for each, rows, at in zip(turbines, kept, places, strict=True):
        total_kw[at] += each.records.power_kw[rows]
        running[at] += 1
    found = {}
    for each, rows, at in zip(turbines, kept, places, strict=True):
        power_kw, others = each.records.power_kw[rows], running[at] - 1
        for year in np.unique(each.years[rows]).tolist():
            both = (each.years[rows] == year) & (others >= 0.75 * (len(turbines) - 1))
            if both.sum() * each.records.hours >= _LEAST_HOURS:
                theirs_kw = (total_kw[at] - power_kw)[both] / others[both]
                found[each.records.asset_id, year] = float(
                    100 * (power_kw[both].sum() / theirs_kw.sum() - 1)
                )
    return found


def _stops(own: Judged) -> Iterator[Stop]:
    stopped = own.states.stopped & own.chosen
    spells = spell_numbers(own.records, stopped)[stopped]
    _, starts, lengths = np.unique(spells, return_index=True, return_counts=True)
    lost_kwh = np.add.reduceat(own.states.lost_kwh[stopped], starts)
    for at in np.argsort(-lost_kwh, kind="stable")[:_STOPS_LISTED]:
        start = own.records.times[stopped][starts[at]].item()
        yield Stop(
            own.records.asset_id, start, float(lengths[at] * own.records.hours), float(lost_kwh[at])
        )
