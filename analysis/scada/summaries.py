"""Sum up one turbine, and compare it with its earlier years and with the other turbines."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from windyield.analysis.months import year_of
from windyield.analysis.scada.attribution import LOST
from windyield.analysis.scada.causes import rank_causes
from windyield.analysis.scada.curve import MeasuredCurve, gain_pct
from windyield.analysis.scada.results import (
    CurveBin,
    ScadaYear,
    Stop,
    TurbineScada,
)
from windyield.analysis.scada.runs import RecordRuns
from windyield.analysis.scada.sums import ClassifiedTurbine, StudyPeriod
from windyield.analysis.statistics import find_runs

STOPS_LISTED = 10
# The hours of normal running that a comparison of years or of turbines needs.
_MIN_HOURS = 500
# Turbines whose ratings and rotors differ by no more than this share should have one curve.
_SIZE_TOLERANCE = 0.05


def _curve_bins(curve: MeasuredCurve) -> tuple[CurveBin, ...]:
    columns = (curve.speeds_ms, curve.powers_kw, curve.records)
    return tuple(CurveBin(*row) for row in zip(*(x.tolist() for x in columns), strict=True))


def summarise_turbine(
    turbine: ClassifiedTurbine,
    turbines: Sequence[ClassifiedTurbine],
    period: StudyPeriod,
    relative_output_pct: dict[tuple[str, int], float],
) -> TurbineScada:
    """Sum up one turbine, and compare its power curve with those of the others of its size."""
    records, states, in_period = turbine.records, turbine.states, turbine.in_period
    is_reported = np.isfinite(records.unavailable_kwh[in_period])
    reported = is_reported.sum() / max(turbine.checked.is_recorded[in_period].sum(), 1)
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
        causes=rank_causes(x for each in turbine.monthly_sums.values() for x in each.causes),
        excused=records.excused,
    )


def _loss_basis(reported_share: float) -> str:
    """Name the source of a turbine's losses, from the share of records that report their own."""
    if reported_share > 0.95:
        return "reported"
    return "partly reported" if reported_share else "estimated"


def _are_same_size(one: ClassifiedTurbine, other: ClassifiedTurbine) -> bool:
    """Return whether two turbines have the same rating and rotor, as far as those are known."""

    def sizes(each: ClassifiedTurbine) -> tuple[float | None, ...]:
        return (
            each.records.rated_kw or each.states.curve.powers_kw.max(),
            each.records.rotor_diameter_m,
        )

    pairs = zip(sizes(one), sizes(other), strict=True)
    return all(abs(a / b - 1) <= _SIZE_TOLERANCE for a, b in pairs if a and b)


def _summarise_years(
    turbine: ClassifiedTurbine,
    period: StudyPeriod,
    relative_output_pct: dict[tuple[str, int], float],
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


def output_against_neighbours(
    turbines: Sequence[ClassifiedTurbine],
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


def _with_other_times(turbines: Sequence[ClassifiedTurbine]) -> Iterator[ClassifiedTurbine]:
    """Yield the first turbine, and those whose steps differ from its own."""
    first = turbines[0]
    yield first
    yield from (x for x in turbines if not np.array_equal(x.records.times, first.records.times))


def largest_stops(turbine: ClassifiedTurbine) -> Iterator[Stop]:
    """Yield a turbine's ten stops with the most lost energy, the largest first."""
    records, losses = turbine.records, turbine.checked.losses
    is_logged = (losses.logged_share > 0) & ~turbine.states.is_running
    stopped = (turbine.states.stopped | is_logged) & turbine.in_period
    steps = np.flatnonzero(stopped)
    starts, lengths = find_runs(RecordRuns.of(stopped).labels[stopped])
    lost_kwh = np.add.reduceat(losses.by_step("kwh", LOST)[stopped], starts)
    for at in np.argsort(-lost_kwh, kind="stable")[:STOPS_LISTED]:
        first = steps[starts[at]]
        start, own = records.times[first].item(), slice(first, first + lengths[at])
        causes = rank_causes(losses.causes_in(own, start.date()))
        hours = float(lengths[at] * records.hours)
        cause = causes[0].cause if causes else ""
        yield Stop(records.asset_id, start, hours, float(lost_kwh[at]), cause)
