"""What a turbine's neighbours and a reference show of the wind at that turbine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.signals import CALM_MS, Signals

_MAX_NEIGHBOURS, _MAX_DISTANCE_KM, _KM_PER_DEGREE = 6, 10, 111.2
# Another wind is evidence if its median miss is under this share of the turbine's mean wind.
# Unrelated winds miss by about 0.35.
_NEIGHBOUR_MISS, _REFERENCE_MISS = 0.15, 0.22
_MIN_SHARED, _MAX_SHARED = 100, 5000
# The ends are left out, so that a few wild speeds move nothing.
_QUANTILES = np.linspace(0.03, 0.97, 20)
_SECOND = np.timedelta64(1, "s")

# Latitude and longitude.
Position = tuple[float, float]


@dataclass(frozen=True)
class ReferenceWind:
    """A reanalysis, a mast or a weather station: mean speeds in order of time."""

    times: Times
    interval_s: int
    speed_ms: Floats
    station_id: str = ""


@dataclass(frozen=True)
class Evidence:
    """The wind at each of a turbine's steps as others show it, with NaN where they do not."""

    neighbours_ms: Floats
    reference_ms: Floats
    # Whether it has neighbours in service, and none of them tells anything.
    neighbours_silent: Bools


def likely_neighbours(positions: Mapping[str, Position | None]) -> dict[str, list[str]]:
    """Return the turbines that are nearest to each one, or else have the most similar ids.

    Their records decide later whether they do stand in the same wind.
    """
    names = sorted(positions)
    places = np.array([positions[each] or (np.nan, np.nan) for each in names])
    width = max(map(len, names), default=0)
    letters = np.array([[*map(ord, each.ljust(width, "\0"))] for each in names])
    found = {}
    for at, name in enumerate(names):
        north, east = (places - places[at]).T
        distances_km = _KM_PER_DEGREE * np.hypot(north, east * np.cos(np.radians(places[at, 0])))
        distances_km = np.nan_to_num(distances_km, nan=_MAX_DISTANCE_KM)
        alike = (letters == letters[at]).cumprod(axis=1).sum(axis=1)
        ranked = np.lexsort((np.abs(np.arange(len(names)) - at), -alike, distances_km))
        ranked = ranked[(ranked != at) & (distances_km[ranked] <= _MAX_DISTANCE_KM)]
        found[name] = [names[each] for each in ranked[:_MAX_NEIGHBOURS]]
    return found


def gather_evidence(
    turbine: Signals, neighbours: Sequence[Signals], references: Sequence[ReferenceWind]
) -> Evidence:
    """Bring the neighbours' and the best reference's wind to the turbine's steps and level."""
    records, own_ms = turbine.records, turbine.sure_speed_ms
    winds_ms = []
    in_service, heard = np.zeros((2, own_ms.size), dtype=bool)
    for each in neighbours:
        at, is_there = _steps_in(each.records, records)
        speed_ms, miss = _matched(np.where(is_there, each.sure_speed_ms[at], np.nan), own_ms)
        if miss <= _NEIGHBOUR_MISS:
            winds_ms.append(speed_ms)
            in_service |= is_there
            heard |= is_there & ~each.is_silent[at]
    unknown_ms = np.full(own_ms.size, np.nan)
    matched = [_matched(_interpolated(each, records), own_ms) for each in references]
    reference_ms, _ = min([(unknown_ms, _REFERENCE_MISS), *matched], key=lambda pair: pair[1])
    return Evidence(
        _median(np.column_stack(winds_ms)) if winds_ms else unknown_ms,
        reference_ms,
        in_service & ~heard,
    )


def logged_wind_of(neighbours: Sequence[Signals], records: TurbineRecords) -> Floats:
    """Return the median of the neighbours' winds at a turbine's steps, each on its own scale."""
    winds_ms = [np.full(records.times.size, np.nan)]
    for each in neighbours:
        at, is_there = _steps_in(each.records, records)
        is_known = is_there & each.is_measured[at]
        winds_ms.append(np.where(is_known, each.records.speed_ms[at], np.nan))
    return _median(np.column_stack(winds_ms))


def _steps_in(other: TurbineRecords, records: TurbineRecords) -> tuple[Ints, Bools]:
    """Return the step of `other` that holds the middle of each record, and whether one does."""
    if other.interval_s == records.interval_s and np.array_equal(other.times, records.times):
        return np.arange(records.times.size), np.ones(records.times.size, dtype=bool)
    middles = records.middles
    at = np.searchsorted(other.times, middles, "right") - 1
    return at, (at >= 0) & (middles < other.times[at] + other.interval_s * _SECOND)


def _interpolated(reference: ReferenceWind, records: TurbineRecords) -> Floats:
    """Return the reference's speed in the middle of each record, and NaN in its gaps."""
    if not reference.times.size:
        return np.full(records.times.size, np.nan)
    wanted_s, known_s = (
        (each.times - records.times[0]) / _SECOND + each.interval_s / 2
        for each in (records, reference)
    )
    after = np.searchsorted(known_s, wanted_s).clip(max=known_s.size - 1)
    is_near = np.abs(known_s[after] - wanted_s) <= reference.interval_s
    return np.where(is_near, np.interp(wanted_s, known_s, reference.speed_ms), np.nan)


def _matched(other_ms: Floats, own_ms: Floats) -> tuple[Floats, float]:
    """Give another wind the distribution of the turbine's own, and so the same energy.

    Also return its median miss, as a share of the mean wind; infinite if they share too little.
    """
    # A calm may be a dead anemometer.
    shared = np.flatnonzero((other_ms >= CALM_MS) & (own_ms >= CALM_MS))
    if shared.size < _MIN_SHARED:
        return other_ms, np.inf
    shared = shared[:: 1 + shared.size // _MAX_SHARED]
    at = (_QUANTILES * shared.size).astype(int)
    theirs_ms, ours_ms = (np.sort(each[shared])[at] for each in (other_ms, own_ms))
    # Beyond the quantiles the two are in proportion.
    matched_ms = np.interp(other_ms, *(np.r_[0, x, 10 * x[-1]] for x in (theirs_ms, ours_ms)))
    miss_ms = np.median(np.abs(matched_ms[shared] - own_ms[shared]))
    return matched_ms, float(miss_ms / ours_ms.mean())


def _median(speeds_ms: Floats) -> Floats:
    """Return the median of each row's known values. `np.nanmedian` takes many times as long."""
    ordered, known = np.sort(speeds_ms), np.isfinite(speeds_ms).sum(axis=1)
    rows = np.arange(known.size)
    return np.asarray((ordered[rows, (known - 1) // 2] + ordered[rows, known // 2]) / 2)
