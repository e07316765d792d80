"""Judges each record: running normally, stopped or derated; and prices what it lacks."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.scada.curve import MeasuredCurve, mean_curve, upper_curve
from windyield.analysis.scada.records import TurbineRecords

# As shares of full power: no output, enough wind to run, and one level of output.
_IDLE, _ENOUGH_WIND, _SAME_LEVEL = 0.002, 0.02, 0.015
# A record is derated under this share of what so much less wind would give.
_DERATED_SHARE, _MARGIN_MS = 0.9, 1.5
_LEAST_CUT_OUT_MS = 20
_LEAST_RECORDS = 100


@dataclass(frozen=True)
class States:
    """One entry a record. With no wind speed and no output, a record is not `judged`."""

    judged: Bools
    normal: Bools
    stopped: Bools
    derated: Bools
    # By the curve, before and after what the file reports.
    estimated_kwh: Floats
    lost_kwh: Floats
    stopped_h: Floats
    curve: MeasuredCurve


def judge(records: TurbineRecords) -> States | None:
    """None if the turbine has hardly run in a known wind."""
    speed, power = records.standard_ms, records.power_kw
    has_wind = np.isfinite(speed)
    full_kw = float(np.quantile(power, 0.99)) if power.size else 0
    runs = power > _IDLE * max(full_kw, 0)
    told_kwh = np.nan_to_num(records.unavailable_kwh) + np.nan_to_num(records.curtailed_kwh)
    # A file may book a trifle of loss in every record.
    is_free = runs & has_wind & (told_kwh <= 0.1 * records.energy_kwh)
    if is_free.sum() < _LEAST_RECORDS:
        return None
    upper = upper_curve(speed[is_free], power[is_free])
    least_kw = _DERATED_SHARE * upper.power_kw(speed - _MARGIN_MS)
    derated = runs & (power < least_kw) & (least_kw > _ENOUGH_WIND * full_kw)
    derated |= (
        runs & _at_the_same_limit(records, derated, full_kw) & (power < upper.power_kw(speed))
    )
    normal = is_free & ~derated
    curve = mean_curve(speed[normal], power[normal])
    if not curve.records.size:
        return None
    expected_kw = np.where(has_wind, curve.power_kw(speed), 0)
    is_storm = records.speed_ms > max(_LEAST_CUT_OUT_MS, records.speed_ms[runs & has_wind].max())
    stopped = _whole_stops(
        records, ~runs, ~runs & (expected_kw > _ENOUGH_WIND * full_kw) & ~is_storm
    )
    lacking_kw = np.where((stopped | derated) & ~is_storm, expected_kw - power.clip(0), 0).clip(0)
    estimated_kwh = lacking_kw * records.hours
    uncurtailed_kwh = (estimated_kwh - np.nan_to_num(records.curtailed_kwh)).clip(0)
    lost_kwh = np.where(np.isnan(records.unavailable_kwh), uncurtailed_kwh, records.unavailable_kwh)
    # A turbine that is told to stand still is available.
    is_down = stopped & ~(records.curtailed_kwh > lost_kwh)
    stopped_h = np.where(np.isnan(records.downtime_h), is_down * records.hours, records.downtime_h)
    judged = has_wind | runs | stopped | np.isfinite(records.downtime_h)
    return States(judged, normal, stopped, derated, estimated_kwh, lost_kwh, stopped_h, curve)


def _nearest(marked: Bools) -> tuple[Ints, Ints]:
    """For each record, the places of the marked ones at or before and after it; else an end."""
    places = np.arange(marked.size)
    before = np.maximum.accumulate(np.where(marked, places, 0))
    return before, np.minimum.accumulate(np.where(marked, places, marked.size - 1)[::-1])[::-1]


def _at_the_same_limit(records: TurbineRecords, derated: Bools, full_kw: float) -> Bools:
    """Just above a limit's own wind speed, only the flat output shows that it still holds."""
    power, margin_kw = records.power_kw, _SAME_LEVEL * full_kw
    limits = derated & np.roll(derated, 1) & (np.abs(np.diff(power, prepend=np.inf)) < margin_kw)
    found = np.zeros_like(derated)
    for near in _nearest(limits):
        # A limit holds until the output rises above it.
        rises = np.cumsum(power > power[near] + margin_kw)
        found |= limits[near] & (np.abs(power - power[near]) < margin_kw) & (rises == rises[near])
    return found


def spell_numbers(records: TurbineRecords, inside: Bools) -> Ints:
    """The same number for each record of an unbroken spell. A gap in the records ends one."""
    follows = np.diff(records.times, prepend=records.times[0]) <= np.timedelta64(
        records.interval_s, "s"
    )
    return np.asarray(np.cumsum(~(inside & np.roll(inside, 1) & follows)))


def _whole_stops(records: TurbineRecords, idle: Bools, stands_in_wind: Bools) -> Bools:
    """A calm in the middle of a stop is part of it."""
    spells, (before, after) = spell_numbers(records, idle), _nearest(stands_in_wind)
    is_between = stands_in_wind[before] & stands_in_wind[after]
    return np.asarray(is_between & (spells[before] == spells[after]))
