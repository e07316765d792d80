"""Classify each SCADA record as normal, stopped or derated, and estimate its lost energy."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.scada.curve import MeasuredCurve, mean_curve, upper_quartile_curve
from windyield.analysis.scada.limits import (
    HIGHEST_CUT_OUT_MS,
    find_ordered_limits_kw,
    find_regular_limits_kw,
    find_storms,
    read_status,
)
from windyield.analysis.scada.records import IDLE_SHARE, TurbineRecords, WindSource
from windyield.analysis.scada.runs import RecordRuns, nearest_marked

# A turbine should run where its curve gives this share of full power, by the source of the wind.
_SHOULD_RUN_SHARES = np.array([0.02, 0.05, 0.15])
_LOWEST_CUT_IN_MS = 3
# Outputs that differ by less than this share of full power are at the same limit.
_SAME_LIMIT_SHARE = 0.015
# A record is derated if it has under 90% of the power that 1.5 m/s less wind would give.
_DERATED_SHARE, _MARGIN_MS = 0.9, 1.5
_MIN_RECORDS = 100
_LONG_STOP_H = 6
# A status may lag behind a stop, but not for this long.
_STATUS_LAG_H = 3


@dataclass(frozen=True, kw_only=True)
class RecordStates:
    """The operating state and the loss of each record, and the power curve of the normal ones.

    `is_known` is false for a record with an unknown energy, or with no output and no known wind.
    """

    is_known: Bools
    is_running: Bools
    should_run: Bools
    normal: Bools
    # These two hold whatever the cause, save a storm or another limit by design.
    stopped: Bools
    derated: Bools
    in_storm: Bools
    # Stopped for long, with the status of a running turbine.
    against_status: Bools
    # What the curve gives within the limits by design; NaN where the wind is not known.
    expected_kw: Floats
    # The loss by the power curve alone, curtailment included.
    estimated_kwh: Floats
    # The file's own loss where it has one, else the estimate less any curtailment.
    lost_kwh: Floats
    # The file's own curtailment where it has one, else `ordered_kwh`.
    curtailed_kwh: Floats
    # The curtailment that the set-point or the status shows.
    ordered_kwh: Floats
    by_design_kwh: Floats
    stopped_h: Floats
    curve: MeasuredCurve


def classify_records(records: TurbineRecords) -> RecordStates | None:
    """Classify a turbine's records, and estimate the energy lost to stops and derating.

    Returns None if the turbine has run too little in a known wind to give a power curve.
    """
    speed_ms, power_kw = records.normalised_speed_ms, records.power_kw
    if (is_recorded := np.isfinite(power_kw)).sum() < _MIN_RECORDS:
        return None
    # The top 1% may be false, and a turbine that mostly stands still has a full power too.
    full_kw = float(np.quantile(power_kw[power_kw > 0], 0.97)) if (power_kw > 0).any() else 0
    is_running = power_kw > IDLE_SHARE * full_kw
    is_idle = is_recorded & ~is_running
    if (fitted := _find_normal(records, is_running, full_kw)) is None:
        return None
    normal, derated = fitted
    curve = mean_curve(speed_ms[normal], power_kw[normal])
    if not curve.records.size:
        return None
    curve_kw = _curve_kw(curve, speed_ms)
    should_run = is_recorded & (curve_kw > _SHOULD_RUN_SHARES[records.wind_source] * full_kw)
    status = read_status(records, is_idle, should_run)
    stopped = _with_calms(is_idle, is_idle & (should_run | status.is_stop), records.hours)
    is_short = stopped | derated

    in_storm = find_storms(records, is_idle, derated) & ~status.is_fault
    design_kw = find_regular_limits_kw(records, curve_kw, is_short & should_run, full_kw)
    # Near the speed at which a regular limit is reached, its records pass for normal.
    if (is_limited := normal & (design_kw > 0) & (curve_kw > design_kw - 0.1 * full_kw)).any():
        normal = normal & ~is_limited
        curve = mean_curve(speed_ms[normal], power_kw[normal])
        curve_kw = _curve_kw(curve, speed_ms)
    by_status = status.is_design & is_short
    design_kw = np.where(in_storm | by_status, power_kw.clip(0), design_kw)
    is_calm = is_idle & (speed_ms < _LOWEST_CUT_IN_MS)
    order_kw = find_ordered_limits_kw(records, is_calm, is_short, full_kw)
    order_kw = np.where(status.is_order & is_short, power_kw.clip(0), order_kw)
    order_kw[status.is_fault] = np.inf

    # The shortfall is split from the top: by design, then by order, and the rest is lost.
    made_kw, margin_kw = power_kw.clip(0), 2 * _SAME_LIMIT_SHARE * full_kw
    at_design, at_order = (made_kw > each - margin_kw for each in (design_kw, order_kw))
    counts = is_short | at_design | at_order
    allowed_kw = np.minimum(curve_kw, np.where(at_design, made_kw, design_kw))
    wanted_kw = np.minimum(allowed_kw, np.where(at_order, made_kw, order_kw))
    by_design_kwh, estimated_kwh, ordered_kwh = (
        np.nan_to_num(each * counts).clip(0) * records.hours
        for each in (curve_kw - allowed_kw, allowed_kw - made_kw, allowed_kw - wanted_kw)
    )
    ordered_kwh = np.where(
        np.isnan(records.curtailed_kwh), ordered_kwh - np.nan_to_num(records.unavailable_kwh), 0
    ).clip(0)
    curtailed_kwh = np.nan_to_num(records.curtailed_kwh) + ordered_kwh
    uncurtailed_kwh = (estimated_kwh - curtailed_kwh).clip(0)
    lost_kwh = np.where(np.isnan(records.unavailable_kwh), uncurtailed_kwh, records.unavailable_kwh)

    stopped &= ~at_design
    # A turbine that is stopped by curtailment counts as available.
    is_down = stopped & ~at_order & ~(np.nan_to_num(records.curtailed_kwh) > lost_kwh)
    stopped_h = np.where(np.isnan(records.downtime_h), is_down * records.hours, records.downtime_h)
    against_status = is_down & status.is_running
    against_status &= RecordRuns.of(against_status).lengths() * records.hours >= _STATUS_LAG_H
    is_told = np.isfinite(speed_ms) | is_running | stopped | np.isfinite(records.downtime_h)
    return RecordStates(
        is_known=is_recorded & is_told,
        is_running=is_running,
        should_run=should_run,
        normal=normal & (by_design_kwh + ordered_kwh == 0),
        stopped=stopped,
        derated=(derated & ~at_design) | (is_running & (ordered_kwh > 0)),
        in_storm=in_storm,
        against_status=against_status,
        expected_kw=np.where(records.speed_ms > HIGHEST_CUT_OUT_MS, 0, allowed_kw),
        estimated_kwh=estimated_kwh,
        lost_kwh=lost_kwh,
        curtailed_kwh=curtailed_kwh,
        ordered_kwh=ordered_kwh,
        by_design_kwh=by_design_kwh,
        stopped_h=stopped_h,
        curve=curve,
    )


def _curve_kw(curve: MeasuredCurve, speed_ms: Floats) -> Floats:
    return np.where(speed_ms < _LOWEST_CUT_IN_MS, 0, curve.power_kw(speed_ms))


def _find_normal(
    records: TurbineRecords, is_running: Bools, full_kw: float
) -> tuple[Bools, Bools] | None:
    """Return the records that make the power curve, and the derated ones. None if too few run."""
    speed_ms, power_kw = records.normalised_speed_ms, records.power_kw
    reported_kwh = np.nan_to_num(records.unavailable_kwh) + np.nan_to_num(records.curtailed_kwh)
    is_free = is_running & np.isfinite(speed_ms) & (records.wind_source == WindSource.OWN)
    # Some files report a small loss in every record, so up to 10% is allowed.
    is_free &= reported_kwh <= 0.1 * records.energy_kwh
    if records.setpoint_kw is not None:
        setpoint_kw = records.setpoint_kw
        is_kept = np.abs(power_kw - setpoint_kw) < _SAME_LIMIT_SHARE * full_kw
        is_lowered = setpoint_kw < 0.95 * full_kw
        is_free &= ~(is_kept & is_lowered & (RecordRuns.of(setpoint_kw).lengths() > 1))
    if is_free.sum() < _MIN_RECORDS:
        return None
    upper = upper_quartile_curve(speed_ms[is_free], power_kw[is_free])
    if not upper.records.size:
        return None
    # A neighbour's wind is less sure, and a reference's too rough to show derating at all.
    margin_ms = np.array([_MARGIN_MS, 1.5 * _MARGIN_MS, np.inf])[records.wind_source]
    least_kw = _DERATED_SHARE * upper.power_kw(speed_ms - margin_ms)
    derated = is_running & (power_kw < least_kw) & (least_kw > _SHOULD_RUN_SHARES[0] * full_kw)
    at_limit = _at_the_same_limit(power_kw, derated, full_kw)
    derated |= is_running & at_limit & (power_kw < upper.power_kw(speed_ms))
    # Beyond its last bin the curve is not known, so nothing there is too high.
    most_kw = upper.power_kw(speed_ms + _MARGIN_MS) / _DERATED_SHARE + 0.02 * full_kw
    is_too_high = (power_kw > most_kw) & (speed_ms + _MARGIN_MS < upper.speeds_ms[-1])
    return is_free & ~derated & ~is_too_high, derated


def _at_the_same_limit(power_kw: Floats, derated: Bools, full_kw: float) -> Bools:
    """Find the records whose output stays at the limit of derated records next to them.

    Just above the speed at which a limit is reached, only the flat output shows that it holds.
    """
    margin_kw = _SAME_LIMIT_SHARE * full_kw
    limits = derated & np.roll(derated, 1) & (np.abs(np.diff(power_kw, prepend=np.inf)) < margin_kw)
    found = np.zeros_like(derated)
    for near in nearest_marked(limits):
        # A limit holds until the output rises above it.
        rises = np.cumsum(power_kw > power_kw[near] + margin_kw)
        found |= (
            limits[near] & (np.abs(power_kw - power_kw[near]) < margin_kw) & (rises == rises[near])
        )
    return found


def _with_calms(idle: Bools, stopped: Bools, record_h: float) -> Bools:
    """Mark the stopped records, and any calm between two of them in the same idle run.

    The stop must be long, or most of that time. Two false gusts do not make a calm a stop.
    """
    runs, (before, after) = RecordRuns.of(idle), nearest_marked(stopped)
    is_between = stopped[before] & stopped[after] & (runs.labels[before] == runs.labels[after])
    needed = np.minimum(runs.sums(is_between) / 2, _LONG_STOP_H / record_h)
    return np.asarray(stopped | (is_between & (runs.sums(stopped) >= needed)))
