"""Find a turned or mirrored vane from the references and the mast's other vanes, and correct it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import Channel, nearest_in_height
from windyield.analysis.consistency.copies import sources_of
from windyield.analysis.directions import angle_difference, mean_direction
from windyield.analysis.months import as_date
from windyield.analysis.resampling import hourly_wind
from windyield.analysis.sensors.results import VaneComparison, VaneFault, VaneOutcome
from windyield.analysis.sensors.vane_failures import find_failures
from windyield.analysis.sensors.vane_offsets import MIN_DAYS, MIN_STEP_DEG, Offsets, measure_offsets
from windyield.analysis.timeline import PeriodMeans, Wind, align

# Terrain and height can turn the wind this far from a reference's, and from another vane's.
_NATURAL_DEG, _NATURAL_ON_MAST_DEG = 30, 15
# On weaker evidence, a constant offset is corrected only from here.
_BEYOND_TERRAIN_DEG = 45
# Two series give the same offset if they are this close.
_SAME_DEG = 20
# A turned vane is off by the same angle in every sector, and a valley's wind is not.
_MAX_SECTOR_SPREAD_DEG = 15
# A spell of weather can turn the wind against one reference for this long.
_LONGEST_WEATHER_DAYS = 20
# Of the other vanes, so many are used, within this factor of the vane's height.
_OTHER_VANES, _HEIGHT_FACTOR = 3, 2.5


@dataclass(frozen=True)
class _Check:
    """A vane's offsets from one reference or other vane."""

    other: Wind
    offsets: Offsets
    errors_deg: Floats
    is_vane: bool
    # Near copies, such as the nodes of one reanalysis, share a source and count as one.
    source: str
    is_reanalysis: bool = False


@dataclass(frozen=True)
class _Period:
    """Some consecutive days, and the checks that dispute the vane in them."""

    days: range
    outcome: VaneOutcome | None
    against: Sequence[_Check] = ()
    error_deg: float = 0

    @property
    def is_mirrored(self) -> bool:
        return any(each.offsets.is_mirrored for each in self.against[:1])


def compare_vanes(
    speed: Channel, channels: Sequence[Channel], references: Sequence[PeriodMeans]
) -> tuple[list[Channel], VaneComparison]:
    """Check each vane that gives an anemometer its directions. The references are hourly.

    The channels are returned with the corrections that the evidence agrees on.
    """
    if not nearest_in_height(channels, "direction", speed):
        return list(channels), VaneComparison()
    own, others = _hourly(speed, channels, references)
    channels, faults = _without_failures(channels, own, others)
    if faults:
        own, others = _hourly(speed, channels, references)
    vanes = list(own)
    corrected, faulty = {}, dict[str, str]()
    is_open = own[vanes[0]].known
    for vane, wind in own.items():
        is_used = is_open & np.isfinite(wind.directions_deg)
        is_open = is_open & ~is_used
        if is_used.sum() < 24 * MIN_DAYS:
            continue
        checks = list(_checks(wind, [own[each] for each in _vanes_near(vane, vanes)], others))
        periods = _periods(checks)
        used_days = np.flatnonzero(is_used) // 24
        faults += [
            _fault(wind, each) for each in periods if np.isin(used_days, each.days).sum() >= 24
        ]
        corrected[vane] = _corrected(vane, wind, periods)
        faulty |= {each.name: each.label for each in _faulty_references(checks, periods)}
    return [corrected.get(each, each) for each in channels], VaneComparison(tuple(faults), faulty)


def with_disputes_corrected(
    channels: Sequence[Channel], found: VaneComparison, source: str
) -> tuple[list[Channel], VaneComparison]:
    """Correct the disputed vanes, as is right if a further `source` agrees with the others."""
    channels, faults = list(channels), list(found.faults)
    for number, fault in enumerate(found.faults):
        if fault.outcome == "disputed":
            channels = [
                _turned(x, _during(x, fault), fault.offset_deg, fault.is_mirrored)
                if x.name == fault.vane
                else x
                for x in channels
            ]
            faults[number] = replace(fault, outcome="corrected", against=(*fault.against, source))
    return channels, replace(found, faults=tuple(faults))


def _hourly(
    speed: Channel, channels: Sequence[Channel], references: Sequence[PeriodMeans]
) -> tuple[dict[Channel, Wind], Sequence[Wind]]:
    """Put the vanes, the nearest first, and the references on one hourly timeline."""
    vanes = nearest_in_height(channels, "direction", speed)
    hourly = [hourly_wind(speed, each) for each in vanes]
    winds = align([*hourly, *references], "hour", speed.times[[0, -1]])
    return dict(zip(vanes, winds, strict=False)), winds[len(vanes) :]


def _without_failures(
    channels: Sequence[Channel], own: dict[Channel, Wind], references: Sequence[Wind]
) -> tuple[list[Channel], list[VaneFault]]:
    """Leave out the days on which a vane is stuck or erratic, if enough directions are left."""
    kept, faults, hours_left = {}, [], 0
    for vane, wind in own.items():
        others = [*references, *(each for each in own.values() if each is not wind)]
        kept[vane] = vane
        for each in find_failures(wind, others):
            kept[vane] = kept[vane].where(~_during(kept[vane], each))
            faults.append(each)
        hours_left = max(hours_left, int(kept[vane].interval_s.sum()) // 3600)
    if hours_left < 24 * MIN_DAYS:
        return list(channels), []
    return [kept.get(each, each) for each in channels], faults


def _during(vane: Channel, fault: VaneFault) -> Bools:
    days = vane.times.astype("datetime64[D]")
    return (days >= np.datetime64(fault.first_day)) & (days <= np.datetime64(fault.last_day))


def _faulty_references(checks: Sequence[_Check], periods: Sequence[_Period]) -> Iterator[Wind]:
    """Yield the references whose directions would mislead the long term, if another can serve.

    A constant offset does no harm, since the long-term correction learns it.
    """
    references = [each for each in checks if not each.is_vane]
    outvoted = [x.other for each in periods if each.outcome == "confirmed" for x in each.against]
    if any(each.offsets.is_related for each in references):
        for each in references:
            is_unsteady = each.offsets.has_step or each.offsets.is_mirrored
            if not each.offsets.is_related or (is_unsteady and each.other in outvoted):
                yield each.other


def _vanes_near(vane: Channel, vanes: Sequence[Channel]) -> list[Channel]:
    """Choose the other vanes that are near enough in height to see the same direction."""
    return [
        each
        for each in nearest_in_height(vanes, "direction", vane)
        if not (each.height_m and vane.height_m)
        or 1 / _HEIGHT_FACTOR <= each.height_m / vane.height_m <= _HEIGHT_FACTOR
    ][:_OTHER_VANES]


def _checks(vane: Wind, vanes: Sequence[Wind], references: Sequence[Wind]) -> Iterator[_Check]:
    """Compare a vane with each other series that shares enough days with it."""
    for each in vanes:
        if offsets := measure_offsets(vane, each):
            yield _Check(each, offsets, offsets.errors_deg(_NATURAL_ON_MAST_DEG), True, each.name)
    sources = sources_of(references) if references else {}
    for each in references:
        if offsets := measure_offsets(vane, each):
            source, errors_deg = sources[each.name], offsets.errors_deg(_NATURAL_DEG)
            is_reanalysis = bool(each.source) or list(sources.values()).count(source) > 1
            yield _Check(each, offsets, errors_deg, False, source, is_reanalysis)


def _periods(checks: Sequence[_Check]) -> list[_Period]:
    """Divide the record wherever an offset changes, and return the periods with a disagreement."""
    related = [each for each in checks if each.offsets.is_related]
    # The long term's directions come from a reference, so no other vane can make up for these.
    deciding = [each for each in checks if not each.is_vane] or checks
    if not any(each.offsets.is_related for each in deciding):
        return [_Period(range(x.errors_deg.size), "unrelated", deciding) for x in deciding[:1]]
    is_present = _presence(related)
    states = np.where(is_present, [each.offsets.by_day_deg for each in related], np.inf)
    changes = np.flatnonzero((states[:, 1:] != states[:, :-1]).any(axis=0)) + 1
    parts = [
        _weigh(
            range(start, stop), [x for x, on in zip(related, is_present, strict=True) if on[start]]
        )
        for start, stop in pairwise([0, *changes.tolist(), states.shape[1]])
    ]
    periods: list[_Period] = []
    for part in parts:
        if periods and _continues(periods[-1], part):
            last = periods.pop()
            longer = max(last, part, key=lambda each: len(each.days))
            part = replace(longer, days=range(last.days.start, part.days.stop))
        periods.append(part)
    return [each for each in periods if each.outcome and len(each.days) >= _least_days(each)]


def _least_days(period: _Period) -> int:
    """Return how long a disagreement must last. Two series can date one step some days apart."""
    is_one_reference = (
        len({x.source for x in period.against}) == 1 and not period.against[0].is_vane
    )
    return _LONGEST_WEATHER_DAYS + 1 if is_one_reference else MIN_DAYS


def _presence(checks: Sequence[_Check]) -> Bools:
    """Mark the days on which each check counts. Where all references end, their offsets go on."""
    is_present = np.array([each.offsets.is_measured for each in checks])
    is_reference = np.array([not each.is_vane for each in checks])
    is_present[is_reference] |= ~is_present[is_reference].any(axis=0)
    return is_present


def _continues(one: _Period, other: _Period) -> bool:
    is_same_kind = (one.outcome, one.is_mirrored) == (other.outcome, other.is_mirrored)
    return is_same_kind and _apart_deg(one.error_deg, other.error_deg) < MIN_STEP_DEG


def _apart_deg(one_deg: float, other_deg: float) -> float:
    return abs(float(angle_difference(one_deg, other_deg)))


def _weigh(days: range, checks: Sequence[_Check]) -> _Period:
    """Decide from the offsets of some days whether the vane or the others are turned."""

    def offset_deg(check: _Check) -> float:
        return float(check.offsets.by_day_deg[days.start])

    def are_alike(one: _Check, other: _Check) -> bool:
        is_same_way = one.offsets.is_mirrored == other.offsets.is_mirrored
        return is_same_way and _apart_deg(offset_deg(one), offset_deg(other)) <= _SAME_DEG

    def drift_together(one: _Check, other: _Check) -> bool:
        # A drift is fitted as steps, which two series can place months apart.
        apart_deg = _apart_deg(one.offsets.measured_deg(days), other.offsets.measured_deg(days))
        return one.offsets.has_step and other.offsets.has_step and apart_deg < MIN_STEP_DEG

    disputing = [x for x in checks if x.offsets.is_mirrored or x.errors_deg[days.start]]
    if not disputing:
        return _Period(days, None)
    leader = max(disputing, key=lambda one: sum(are_alike(one, other) for other in disputing))
    alike = [each for each in disputing if are_alike(leader, each)]
    # An offset just under the limit does not speak for the vane, if it is nearer to theirs.
    rest = [each for each in checks if all(each is not other for other in disputing)]
    is_nearer = [
        (
            are_alike(leader, x)
            and _apart_deg(offset_deg(x), offset_deg(leader)) < abs(offset_deg(x))
        )
        or drift_together(leader, x)
        for x in rest
    ]
    agreeing = [each for each, nearer in zip(rest, is_nearer, strict=True) if not nearer]
    against = alike + [each for each, nearer in zip(rest, is_nearer, strict=True) if nearer]
    # Another vane sees the same terrain, so it gives the more exact offset.
    nearest = [each for each in alike if each.is_vane] or alike
    error_deg = mean_direction(np.array([each.errors_deg[days.start] for each in nearest]))
    # A mast's vanes are often aligned together, so one confirms another only against a third.
    has_reference = any(not each.is_vane for each in against)
    confirming = {each.source for each in agreeing if not (each.is_vane and has_reference)}
    outcome: VaneOutcome = "disputed"
    if len(confirming) >= len({each.source for each in against}):
        outcome = "confirmed"
    elif not confirming and 2 * len(alike) > len(disputing):
        outcome = "corrected" if _is_conclusive(against, agreeing, error_deg) else outcome
    return _Period(days, outcome, against, float(angle_difference(error_deg, 0)))


def _is_conclusive(against: Sequence[_Check], agreeing: Sequence[_Check], error_deg: float) -> bool:
    """Return whether series that agree on an error show that it is the vane's."""
    if min(each.offsets.sector_spread_deg for each in against) > _MAX_SECTOR_SPREAD_DEG:
        return False
    is_mirrored = against[0].offsets.is_mirrored
    has_two_sources = len({each.source for each in against}) > 1
    # A reanalysis has no vane to turn, but its file can follow another convention.
    is_convention = is_mirrored or _apart_deg(error_deg, 180) < _NATURAL_DEG
    if not (has_two_sources or (against[0].is_reanalysis and not is_convention)):
        return False
    if is_mirrored or all(each.offsets.has_step for each in against):
        return True
    least_deg = _NATURAL_DEG if has_two_sources and not agreeing else _BEYOND_TERRAIN_DEG
    return _apart_deg(error_deg, 0) >= least_deg


def _fault(vane: Wind, period: _Period) -> VaneFault:
    """Describe a period's disagreement, between the vane's first and last day in it."""
    rows = np.flatnonzero(np.isfinite(vane.directions_deg))
    inside = vane.timeline.starts[rows[np.isin(rows // 24, period.days)]]
    first = period.against[0].offsets
    return VaneFault(
        vane=vane.name,
        outcome=period.outcome or "disputed",
        against=tuple(each.other.label for each in period.against),
        offset_deg=period.error_deg,
        is_mirrored=period.is_mirrored,
        first_day=as_date(inside[0]),
        last_day=as_date(inside[-1]),
        mean_offset_deg=mean_direction(first.by_day_deg[rows // 24]),
    )


def _corrected(vane: Channel, wind: Wind, periods: Sequence[_Period]) -> Channel:
    """Turn a vane's records back in the periods in which it is known to be off."""
    days = (vane.times - wind.timeline.starts[0]) // np.timedelta64(1, "D")
    for each in periods:
        if each.outcome == "corrected":
            inside = (days >= each.days.start) & (days < each.days.stop)
            vane = _turned(vane, inside, each.error_deg, each.is_mirrored)
    return vane


def _turned(vane: Channel, rows: Bools, error_deg: float, is_mirrored: bool) -> Channel:
    turned_deg = (vane.values - error_deg) * (-1 if is_mirrored else 1) % 360
    return replace(vane, values=np.where(rows, turned_deg, vane.values))
