"""Decides which months of which references may stand for the long term."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.consistency.breaks import BreakSearch, Found, anomalies
from windyield.analysis.consistency.levels import running_median
from windyield.analysis.consistency.stations import Break
from windyield.analysis.limitations import Limitation, graded, limitation
from windyield.common.wording import listed, months_named, num, pct

# Of the median month. Less is a dead sensor, and no change of unit.
_DEAD_SHARE = 0.15
# No month's wind is this far from that of the months around it, in log speed.
_WILD = 0.7
_SAME_LEVEL = 0.015
# The years that a cut must leave: beside a sound reference, and where the blame is unsure.
_ENOUGH_YEARS, _UNSURE_YEARS = 10, 6
# In log speed. A step this large in a series alone is a fault beyond doubt.
_CERTAIN_STEP = 0.3


@dataclass(frozen=True)
class MonthlyWind:
    """A reference's mean speeds, or what goes with them. NaN is a missing month."""

    name: str
    label: str
    source: str
    speeds: Floats


@dataclass(frozen=True)
class Verdict:
    # By name: the months that are not to be used. A reference that is left out has no entry.
    dropped: dict[str, Bools]
    breaks: tuple[Break, ...]
    # Whether two sources were compared.
    tested: bool
    # The standard uncertainty of the long-term speed from the breaks that are still in it.
    unresolved_pct: float
    limitations: tuple[Limitation, ...]


def judge_references(months: Times, winds: Sequence[MonthlyWind], campaign: Bools) -> Verdict:
    """`months` is an unbroken run. The level that counts is the one of the `campaign` months."""
    labels = {wind.name: wind.label for wind in winds}
    dropped = {wind.name: _incredible(months, wind.speeds) for wind in winds}
    speeds = {x.name: np.where(dropped[x.name], np.nan, x.speeds) for x in winds}
    search = BreakSearch(months, speeds, {wind.name: wind.source for wind in winds}, labels)
    found, said = list(search.breaks()), []
    for name in speeds:
        if dropped[name].any():
            which = months_named(months[dropped[name]].tolist())
            said.append(limitation("reference-fault", reference=labels[name], months=which))
    usable = {name: np.isfinite(each) & ~dropped[name] for name, each in speeds.items()}
    sound = [usable[name] for name in speeds if name not in {x.change.station for x in found}]
    unresolved = []
    for one in found:
        outcome, sigma_pct = _remedy(one, dropped, usable[one.change.station], sound, campaign)
        said.append(outcome)
        unresolved.append(sigma_pct / len(winds))
    tested = any(map(search.is_witnessed, speeds))
    said += _unchecked(winds, search, tested)
    return Verdict(
        dropped, tuple(x.change for x in found), tested, math.hypot(*unresolved), tuple(said)
    )


def _incredible(months: Times, speeds: Floats) -> Bools:
    alive = (
        speeds > _DEAD_SHARE * np.median(speeds[speeds > 0]) if (speeds > 0).any() else speeds > 0
    )
    faulty = np.isfinite(speeds) & ~alive
    if alive.any():
        logs = anomalies(months[alive], speeds[alive])
        faulty[alive] = np.abs(logs - running_median(logs, 5)) > _WILD
    return np.asarray(faulty)


def _remedy(
    found: Found, dropped: dict[str, Bools], own: Bools, sound: Sequence[Bools], campaign: Bools
) -> tuple[Limitation, float]:
    """Updates `dropped`. Gives what was done, and the error that may remain in that reference."""
    change, levels = found.change, found.levels
    recent = np.flatnonzero(campaign & own if (campaign & own).any() else own)[-12:]
    departures = levels - np.sort(levels[recent])[recent.size // 2]
    changed = np.abs(departures) > _SAME_LEVEL
    left, text = own & ~changed, change.describe()
    years = left.sum() / 12
    can_spare = any(
        x.sum() >= left.sum() and (x & campaign).sum() >= (left & campaign).sum() for x in sound
    )
    if change.named and can_spare and (years < _ENOUGH_YEARS or (changed & own & campaign).any()):
        del dropped[change.station]
        return limitation("reference-step/left-out", change=text), 0.0
    is_certain = change.named and (bool(change.against) or np.ptp(levels) > _CERTAIN_STEP)
    if years >= (1 if is_certain else _UNSURE_YEARS) and (change.named or change.changes.steps):
        suspects = [change.station] if change.named else [change.station, *change.against]
        for name in set(suspects) & set(dropped):
            dropped[name] |= changed
        return limitation("reference-step/cut", change=text, years=num(years, 1)), 0.0
    bias_pct = 100 * abs(float(departures[own].mean()))
    return limitation(
        "reference-step/kept", graded(bias_pct, 0, 3), change=text, bias=pct(bias_pct)
    ), bias_pct


def _unchecked(
    winds: Sequence[MonthlyWind], search: BreakSearch, tested: bool
) -> Iterator[Limitation]:
    if len(winds) > 1 and len(set(search.families.values())) == 1:
        yield limitation("reference-unchecked/copies", references=listed(x.label for x in winds))
    elif not tested:
        yield limitation("reference-unchecked")
