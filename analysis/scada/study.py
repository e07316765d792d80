"""Study turbines' SCADA records, and leave out any turbine whose figures cannot be true."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import chain

import numpy as np

from windyield.analysis.availability import by_energy_pct
from windyield.analysis.limitations import SERIOUS, by_severity, limitation, with_limitations
from windyield.analysis.months import as_datetime
from windyield.analysis.scada.causes import rank_causes
from windyield.analysis.scada.checks import check_closed_months, check_turbines
from windyield.analysis.scada.findings import describe_findings
from windyield.analysis.scada.fleet import CheckedTurbine, ScadaFleet
from windyield.analysis.scada.monthly import TurbineMonth
from windyield.analysis.scada.plausibility import (
    implausible_draw,
    implausible_turbine,
    parts_off_the_whole,
)
from windyield.analysis.scada.results import (
    Availability,
    LikelyOutages,
    ScadaResult,
)
from windyield.analysis.scada.spans import find_short_records
from windyield.analysis.scada.summaries import (
    STOPS_LISTED,
    largest_stops,
    output_against_neighbours,
    summarise_turbine,
)
from windyield.analysis.scada.sums import ClassifiedTurbine, StudyPeriod
from windyield.common.errors import WindyieldError
from windyield.common.wording import day, energy


class EmptyPeriodError(WindyieldError):
    """No turbine has records in the period. The caller adds the remedy to the message."""


def study_scada(
    fleet: ScadaFleet,
    names: Iterable[str],
    start: datetime,
    until: datetime,
    stored: Mapping[str, Mapping[date, TurbineMonth]] | None = None,
) -> ScadaResult:
    """Find turbines' power curves, stops, losses and availability from `start` up to `until`.

    Whole months are taken from the `stored` account. A turbine that cannot be studied, or whose
    figures cannot be true, is named and left out. If that leaves none, the first error is raised.
    """
    turbines, errors = [], dict[str, WindyieldError]()
    for name in names:
        try:
            turbine = _in_period(name, fleet.check(name), start, until)
            turbines.append(replace(turbine, stored=(stored or {}).get(name, {})))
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
    name: str, checked: CheckedTurbine | None, start: datetime, until: datetime
) -> ClassifiedTurbine:
    """Mark a turbine's records in the period. Raise if it cannot be studied."""
    if checked is None or checked.states is None:
        found = by_severity(describe_findings(checked.findings() if checked else []))
        made_kwh = float(np.nansum(checked.records.energy_kwh)) if checked else 0
        reason = (
            f"cannot be judged. {found[0].text}"
            if found and found[0].severity == SERIOUS
            else "has too few records with both output and a good wind speed to give a power "
            "curve. Load more."
        )
        raise WindyieldError(f"Turbine {name}, which made {energy(made_kwh)}, {reason}")
    times, in_period = checked.records.times, checked.between(start, until)
    is_told = np.isfinite(checked.cleaned.logged.energy_kwh) | (checked.losses.logged_share > 0)
    if not (in_period & is_told).any():
        raise EmptyPeriodError(
            f"Turbine {name} has no records in this period. They run from {day(times[0].item())} "
            f"to {day(times[-1].item())}"
        )
    return ClassifiedTurbine(checked, checked.states, in_period, {})


def _study(turbines: Sequence[ClassifiedTurbine]) -> ScadaResult:
    """Sum up and compare the turbines, and add the limitations."""
    period = StudyPeriod.of(turbines)
    relative_output_pct = output_against_neighbours(turbines)
    rows = tuple(
        summarise_turbine(each, turbines, period, relative_output_pct) for each in turbines
    )
    stops = sorted((x for each in turbines for x in largest_stops(each)), key=lambda x: -x.lost_kwh)
    whole = period.availability(turbines, period.months)
    result = ScadaResult(
        **whole,
        first_utc=as_datetime(period.start),
        last_utc=max(each.records.times[each.in_period][-1] for each in turbines).item(),
        turbines=rows,
        months=period.monthly(turbines),
        largest_stops=tuple(stops[:STOPS_LISTED]),
        likely_outages=_likely_outages(turbines, Availability(**whole)),
        causes=rank_causes(x for each in _months_of(turbines) for x in each.causes),
        excused=tuple(dict.fromkeys(x for each in rows for x in each.excused)),
    )
    unclassified_h = {
        x.records.asset_id: x.records.hours
        * float(
            (x.in_period & x.checked.is_recorded & ~x.states.is_known)
            @ (1 - x.checked.losses.logged_share)
        )
        for x in turbines
    }
    findings = [x for each in turbines for x in each.findings()]
    findings += find_short_records(turbines, period)
    logged_pct = {
        x.records.asset_id: 100 * sum(m.logged_outage_h for m in _months_of([x])) / period.hours
        for x in turbines
    }
    checks = [*check_turbines(rows, unclassified_h, logged_pct), *check_closed_months(turbines)]
    return with_limitations(result, [*describe_findings(findings), *checks])


def _months_of(turbines: Sequence[ClassifiedTurbine]) -> list[TurbineMonth]:
    return [x for each in turbines for x in each.monthly_sums.values()]


def _implausible(
    turbines: Sequence[ClassifiedTurbine], result: ScadaResult
) -> Iterator[tuple[str, WindyieldError]]:
    """Yield the id of each turbine whose figures cannot be true, and an error that says why."""
    period = StudyPeriod.of(turbines)
    for each, row in zip(turbines, result.turbines, strict=True):
        wind_kw = each.states.curve.power_kw(each.records.normalised_speed_ms[each.in_period])
        full_kw = float(each.states.curve.powers_kw.max())
        wind_kw = np.nan_to_num(wind_kw, nan=full_kw)
        reasons = chain(
            implausible_draw(row, StudyPeriod.of([each]).hours, full_kw),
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
    turbines: Sequence[ClassifiedTurbine], whole: Availability
) -> LikelyOutages | None:
    """Sum up the gaps that turbines share and the held records, if there are any."""
    months = _months_of(turbines)
    if not (hours := sum(each.likely_outage_h for each in months)):
        return None
    cost_kwh = max(sum(each.likely_outage_kwh for each in months), 0)
    available_pct = by_energy_pct(whole.energy_kwh, whole.lost_kwh + cost_kwh, whole.excused_kwh)
    return LikelyOutages(hours, cost_kwh, available_pct)
