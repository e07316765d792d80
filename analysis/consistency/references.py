"""Decide which months of which references may be used for the long term."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.consistency.breaks import BreakSearch, DetectedBreak, log_anomalies
from windyield.analysis.consistency.stations import Break
from windyield.analysis.limitations import Limitation, limitation, severity_for
from windyield.analysis.statistics import running_median, upper_median
from windyield.common.wording import listed, months_named, num, pct

# A month below this share of the median month comes from a dead sensor, not a change of unit.
_DEAD_SHARE = 0.15
# No month's wind is this far from that of the months around it, in log speed.
_MAX_LOG_DEPARTURE = 0.7
# Levels closer than this, in log speed, count as the same.
_SAME_LEVEL = 0.015
# The years that a cut must leave: beside a sound reference, and where the blame is unsure.
_ENOUGH_YEARS, _UNSURE_YEARS = 10, 6
# In log speed. A step this large in a series alone is a fault for certain.
_CERTAIN_STEP = 0.3


@dataclass(frozen=True)
class MonthlyWind:
    """A reference's monthly mean speeds, or values proportional to them. NaN is missing."""

    name: str
    label: str
    source: str
    speeds: Floats


@dataclass(frozen=True)
class ReferenceCheck:
    """The outcome of checking the references: what to leave out, and the error that remains."""

    # By name: the months that are not to be used. A reference that is left out has no entry.
    dropped: dict[str, Bools]
    breaks: tuple[Break, ...]
    # Whether two sources were compared.
    tested: bool
    # The standard uncertainty of the long-term speed from the breaks that are still in it.
    unresolved_pct: float
    limitations: tuple[Limitation, ...]


def check_references(
    months: Times, winds: Sequence[MonthlyWind], campaign: Bools
) -> ReferenceCheck:
    """Find implausible months and breaks in the references, and decide what to leave out.

    `months` is an unbroken run. The level that counts is the one of the `campaign` months.
    """
    labels = {wind.name: wind.label for wind in winds}
    dropped = {wind.name: _implausible_months(months, wind.speeds) for wind in winds}
    speeds = {x.name: np.where(dropped[x.name], np.nan, x.speeds) for x in winds}
    search = BreakSearch(months, speeds, {wind.name: wind.source for wind in winds}, labels)
    found, limitations = list(search.breaks()), []
    for name in speeds:
        if dropped[name].any():
            which = months_named(months[dropped[name]].tolist())
            limitations.append(limitation("reference-fault", reference=labels[name], months=which))
    usable = {name: np.isfinite(each) & ~dropped[name] for name, each in speeds.items()}
    sound = [usable[name] for name in speeds if name not in {x.change.station for x in found}]
    unresolved = []
    for one in found:
        outcome, sigma_pct = _handle_break(
            one, dropped, usable[one.change.station], sound, campaign
        )
        limitations.append(outcome)
        unresolved.append(sigma_pct / len(winds))
    tested = any(map(search.has_independent_source, speeds))
    limitations += _check_independence(winds, search, tested)
    return ReferenceCheck(
        dropped, tuple(x.change for x in found), tested, math.hypot(*unresolved), tuple(limitations)
    )


def _implausible_months(months: Times, speeds: Floats) -> Bools:
    """Mark the months with almost no wind, or far from the months around them."""
    alive = speeds > 0
    if alive.any():
        alive = speeds > _DEAD_SHARE * np.median(speeds[alive])
    faulty = np.isfinite(speeds) & ~alive
    if alive.any():
        logs = log_anomalies(months[alive], speeds[alive])
        faulty[alive] = np.abs(logs - running_median(logs, 5)) > _MAX_LOG_DEPARTURE
    return np.asarray(faulty)


def _handle_break(
    found: DetectedBreak,
    dropped: dict[str, Bools],
    usable_months: Bools,
    sound: Sequence[Bools],
    campaign: Bools,
) -> tuple[Limitation, float]:
    """Drop the reference, drop its months at other levels, or keep it. Update `dropped`.

    Return the limitation that says which, and the error in % that may remain in that reference.
    """
    change, levels = found.change, found.levels
    recent = np.flatnonzero(
        campaign & usable_months if (campaign & usable_months).any() else usable_months
    )[-12:]
    departures = levels - upper_median(levels[recent])
    changed = np.abs(departures) > _SAME_LEVEL
    remaining, text = usable_months & ~changed, change.describe()
    years = remaining.sum() / 12
    is_replaceable = any(
        x.sum() >= remaining.sum() and (x & campaign).sum() >= (remaining & campaign).sum()
        for x in sound
    )
    if (
        change.named
        and is_replaceable
        and (years < _ENOUGH_YEARS or (changed & usable_months & campaign).any())
    ):
        del dropped[change.station]
        return limitation("reference-step/left-out", change=text), 0.0
    is_certain = change.named and (bool(change.against) or np.ptp(levels) > _CERTAIN_STEP)
    if years >= (1 if is_certain else _UNSURE_YEARS) and (change.named or change.changes.steps):
        suspects = [change.station] if change.named else [change.station, *change.against]
        for name in set(suspects) & set(dropped):
            dropped[name] |= changed
        return limitation("reference-step/cut", change=text, years=num(years, 1)), 0.0
    bias_pct = 100 * abs(float(departures[usable_months].mean()))
    return limitation(
        "reference-step/kept", severity_for(bias_pct, 0, 3), change=text, bias=pct(bias_pct)
    ), bias_pct


def _check_independence(
    winds: Sequence[MonthlyWind], search: BreakSearch, tested: bool
) -> Iterator[Limitation]:
    """Yield a limitation if no two independent sources could be compared."""
    if len(winds) > 1 and len(set(search.source_groups.values())) == 1:
        yield limitation("reference-unchecked/copies", references=listed(x.label for x in winds))
    elif not tested:
        yield limitation("reference-unchecked")
