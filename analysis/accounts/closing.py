"""Work out a turbine's months for the account, with hashes of the records behind each.

A month's losses depend a little on the other months that its power curve comes from. So a closed
month keeps its figures for as long as these hashes show the same records.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.scada.findings import Kind
from windyield.analysis.scada.fleet import CheckedTurbine, ScadaFleet
from windyield.analysis.scada.monthly import TurbineMonth, sum_months
from windyield.analysis.scada.records import TurbineRecords, WindSource

# Raise this when a correction of the method is to reach the months that are closed.
METHOD_VERSION = 1
# Records that end within this time of the month's end are all there.
_MOST_TAIL_H = 1
# A power curve must reach full power, or come within 1 m/s of all but this share of the winds.
_FULL_POWER_MS, _BEYOND_CURVE_SHARE = 13, 0.01
_FOUND_ALONE = (Kind.OWN_GAP, Kind.ABOVE_RATING, Kind.HELD, Kind.IMPOSSIBLE_LOSS)


@dataclass(frozen=True)
class MonthBasis:
    """Hashes of one month's records, and whether its figures depend on those of others."""

    own_hash: str
    neighbours_hash: str
    references_hash: str
    uses_neighbours: bool
    uses_references: bool

    def is_same_as(self, other: "MonthBasis") -> bool:
        """Return whether the two differ only in records that neither has used."""
        neighbours_count = self.uses_neighbours or other.uses_neighbours
        references_count = self.uses_references or other.uses_references
        return (
            self.own_hash == other.own_hash
            and (self.neighbours_hash == other.neighbours_hash or not neighbours_count)
            and (self.references_hash == other.references_hash or not references_count)
        )


@dataclass(frozen=True)
class WorkedMonth:
    """A turbine's month, as it is stored."""

    sums: TurbineMonth
    basis: MonthBasis
    # The sum of the records before any check, which tells them from another meter's reading.
    logged_kwh: float
    # False while it lacks a power curve, or its last records.
    is_closed: bool
    # The power in the rest of the month over that within its records, by the neighbours' wind.
    outside_ratio: float


def hash_of(*parts: object) -> str:
    """Return a short hash of arrays and plain values, and of the method's version."""
    digest = blake2b(bytes([METHOD_VERSION]), digest_size=8)
    for part in parts:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return digest.hexdigest()


def work_out_months(fleet: ScadaFleet, name: str, months: Iterable[date]) -> Iterator[WorkedMonth]:
    """Yield those of a turbine's `months` that lie within its records."""
    if (turbine := fleet.check(name)) is None:
        return
    logged = fleet.logged(name)
    neighbours = [fleet.logged(each) for each in fleet.neighbours(name)]
    references = fleet.references_of(logged)
    wanted = np.array(list(months), dtype="datetime64[M]")
    for sums in sum_months(turbine, np.isin(logged.months, wanted)):
        month = np.datetime64(sums.month, "M")
        bounds = logged.calendar.starts_utc(np.array([month, month + 1])).astype("datetime64[us]")
        steps = _between(logged.middles, bounds)
        own = _known(logged, bounds)
        facts = (logged.rated_kw, logged.is_density_corrected)
        winds = (each.speed_ms[_between(each.times, bounds)].round(3) for each in references)
        ratio = _outside_ratio(turbine, neighbours, steps, bounds)
        uses_neighbours, uses_references = _uses_others(turbine, steps)
        basis = MonthBasis(
            hash_of(bounds, facts, *own.values(), *_events_within(logged, bounds, sums)),
            hash_of(*(_wind_and_power(each, bounds) for each in neighbours if _has(each, bounds))),
            hash_of(*(each for each in winds if each.size)),
            uses_neighbours or ratio != 1,
            uses_references,
        )
        is_over = sums.tail_h <= _MOST_TAIL_H or logged.months[-1] > month
        is_closed = bool(is_over) and _has_curve(turbine, steps)
        yield WorkedMonth(sums, basis, float(own["energy"].sum()), is_closed, ratio)


def _outside_ratio(
    turbine: CheckedTurbine, neighbours: Sequence[TurbineRecords], steps: slice, bounds: Times
) -> float:
    """Compare the wind outside a month's steps with that in them, as power. It is 1 if unknown."""
    records, ratios = turbine.records, []
    first, end = records.times[steps][0], records.times[steps][-1]
    end += np.timedelta64(records.interval_s, "s")
    outside_h = ((bounds[1] - bounds[0]) - (end - first)) / np.timedelta64(1, "h")
    if turbine.states is None or outside_h <= _MOST_TAIL_H:
        return 1.0
    for each in neighbours:
        at = _between(each.middles, bounds)
        is_within = (each.middles[at] >= first) & (each.middles[at] < end)
        is_known = np.isfinite(each.speed_ms[at])
        power_kw = turbine.states.curve.power_kw(each.speed_ms[at])
        within_kw, outside_kw = power_kw[is_known & is_within], power_kw[is_known & ~is_within]
        if within_kw.sum() > 0 and outside_kw.size:
            # The time that the neighbour lacks too is worth the mean.
            seen = min(outside_kw.size * each.hours / outside_h, 1)
            ratios.append(1 + seen * (outside_kw.mean() / within_kw.mean() - 1))
    return float(np.median(ratios)) if ratios else 1.0


def _between(times: Times, bounds: Times) -> slice:
    return slice(*times.searchsorted(bounds))


def _has(records: TurbineRecords, bounds: Times) -> bool:
    return bool(np.isfinite(records.energy_kwh[_between(records.middles, bounds)]).any())


def _wind_and_power(records: TurbineRecords, bounds: Times) -> Floats:
    records = records.unaveraged or records
    steps = _between(records.middles, bounds)
    values = np.array([records.energy_kwh[steps], records.speed_ms[steps]])
    return np.asarray(np.nan_to_num(values[:, np.isfinite(values[0])], nan=-1))


def _known(records: TurbineRecords, bounds: Times) -> dict[str, NDArray[Any]]:
    """Return the records within `bounds` by column, alike whichever other months were read."""
    records = records.unaveraged or records
    steps = _between(records.middles, bounds)
    at = steps.start + np.flatnonzero(np.isfinite(records.energy_kwh[steps]))
    air, losses = records.air, (records.unavailable_kwh, records.curtailed_kwh, records.downtime_h)
    others = (records.speed_ms, air.density_kg_m3, air.temperature_c, air.pressure_hpa, *losses)
    setpoint_kw = (
        np.full(at.size, np.nan) if records.setpoint_kw is None else records.setpoint_kw[at]
    )
    status: Sequence[str] = [] if records.status is None else records.status[at].tolist()
    categories = records.status_categories
    return {
        "times": records.middles[at].astype("datetime64[us]"),
        "energy": records.energy_kwh[at],
        "others": np.nan_to_num(np.array([*(each[at] for each in others), setpoint_kw]), nan=-1e9),
        "status": np.array("\n".join(status).rstrip()),
        "categories": np.array(repr([(x, categories.get(x)) for x in sorted(set(status) - {""})])),
    }


def _events_within(records: TurbineRecords, bounds: Times, sums: TurbineMonth) -> list[object]:
    """Return the month's events, and those from before it that are among its causes.

    Each ends with the month at the latest, so it is no change when a later log closes an open one.
    That does not hold for one that may be the cause of a last stop or gap, and has not got it all.
    """
    if (events := records.events) is None:
        return []
    ends = np.fmin(events.ends, bounds[1])
    kept = (events.starts < bounds[1]) & (ends > bounds[0]) & events.can_explain
    kept &= (events.starts >= bounds[0]) | np.isin(events.messages, [x.cause for x in sums.causes])
    if sums.standing_h or sums.tail_h > _MOST_TAIL_H:
        for at in np.flatnonzero(kept & events.may_stop & np.isnat(events.ends)):
            held_h = sum(x.hours for x in sums.causes if x.cause == events.messages[at])
            lasted_h = (bounds[1] - max(events.starts[at], bounds[0])) / np.timedelta64(1, "h")
            if held_h < lasted_h - records.hours:
                ends[at] = events.ends[at]
    columns = (events.starts, ends, events.messages, events.categories, events.severities)
    return [each[kept].tolist() for each in columns if kept.any()]


def _uses_others(turbine: CheckedTurbine, steps: slice) -> tuple[bool, bool]:
    """Return whether the neighbours, and whether a reference, had a part in these steps."""
    records, faults = turbine.records, turbine.cleaned.faults
    sources = np.asarray(records.wind_source)[steps][np.isfinite(records.speed_ms[steps])]
    is_faulty = any(faults[kind][steps].any() for kind in faults if kind not in _FOUND_ALONE)
    return is_faulty or WindSource.NEIGHBOURS in sources, WindSource.REFERENCE in sources


def _has_curve(turbine: CheckedTurbine, steps: slice) -> bool:
    """Return whether the power curve covers the wind of these steps."""
    if turbine.states is None:
        return False
    top_ms = turbine.states.curve.speeds_ms[-1]
    beyond = turbine.records.normalised_speed_ms[steps] > top_ms + 1
    return bool(top_ms >= _FULL_POWER_MS or beyond.mean() <= _BEYOND_CURVE_SHARE)
