"""Decide which months of SCADA to work out again, and from which stretch of the records."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from statistics import median

# The first and the last month of a stretch of records.
Window = tuple[date, date]
# The stretches to read, each with the turbines and months to work out from it.
Plan = dict[Window, dict[str, list[date]]]

_MOST_MONTHS_TOGETHER = 24
# A stretch has a year beside the month itself, so that it shows every season's wind.
_YEAR, _LEAST_MONTHS = 12, 13
# It grows by up to this many years, until it has this many months in which the turbine ran.
_MOST_YEARS_ADDED, _LEAST_RUNNING_MONTHS = 4, 10
_RUNNING_SHARE = 0.1


@dataclass(frozen=True)
class TurbineHistory:
    """What is known of a turbine's months without reading its records."""

    # Of each month with records.
    energy_kwh: Mapping[date, float]
    # The months whose inputs have changed, and those that are not closed.
    changed: Collection[date]
    not_closed: Collection[date]


def plan_updates(turbines: Mapping[str, TurbineHistory]) -> Plan:
    """Return the stretches to read, each with the turbines and months to work out from it.

    A month that is not closed is tried again when one within a year of it has changed.
    """
    plan: Plan = defaultdict(lambda: defaultdict(list))
    for name, turbine in turbines.items():
        changed = [_number(each) for each in turbine.changed]
        not_closed = (_number(each) for each in turbine.not_closed)
        retried = (x for x in not_closed if any(abs(x - y) <= _YEAR for y in changed))
        energy_kwh = {_number(month): kwh for month, kwh in turbine.energy_kwh.items()}
        for months in _batches(sorted({*changed, *retried})):
            first, last = _window(months[0], months[-1], energy_kwh)
            plan[_month(first), _month(last)][name] += map(_month, months)
    return dict(plan)


def _number(month: date) -> int:
    return _YEAR * month.year + month.month - 1


def _month(number: int) -> date:
    return date(number // _YEAR, number % _YEAR + 1, 1)


def _batches(months: list[int]) -> Iterator[list[int]]:
    while months:
        size = bisect_left(months, months[0] + _MOST_MONTHS_TOGETHER)
        yield months[:size]
        months = months[size:]


def _window(first: int, last: int, energy_kwh: Mapping[int, float]) -> tuple[int, int]:
    """Return the stretch around these months that gives them a power curve.

    It reaches the records on either side, since a gap shows only between two records.
    """
    recorded = sorted(energy_kwh)
    before, after = (
        recorded[: bisect_left(recorded, first)],
        recorded[bisect_right(recorded, last) :],
    )
    last = after[0] if after else last
    first = min(before[-1] if before else first, last - _LEAST_MONTHS + 1)
    usual_kwh = median([kwh for kwh in energy_kwh.values() if kwh > 0] or [0])
    running = [month for month in recorded if energy_kwh[month] > _RUNNING_SHARE * usual_kwh]
    for _ in range(_MOST_YEARS_ADDED):
        begin, end = bisect_left(running, first), bisect_right(running, last)
        if end - begin >= min(_LEAST_RUNNING_MONTHS, len(running)):
            break
        first, last = (first - _YEAR, last) if begin else (first, last + _YEAR)
    return first, last
