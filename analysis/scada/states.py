"""Classify each SCADA record as normal, stopped or derated, and estimate its lost energy."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.scada.curve import MeasuredCurve, mean_curve, upper_quartile_curve
from windyield.analysis.scada.records import TurbineRecords

# Shares of full power. Below the first a turbine is idle, and where its curve gives more than the
# second it should run. Outputs that differ by less than the third are at the same limit.
_IDLE_SHARE, _SHOULD_RUN_SHARE, _SAME_LIMIT_SHARE = 0.002, 0.02, 0.015
# A record is derated if it has under 90% of the power that 1.5 m/s less wind would give.
_DERATED_SHARE, _MARGIN_MS = 0.9, 1.5
_MIN_CUT_OUT_MS = 20
_MIN_RECORDS = 100


@dataclass(frozen=True, kw_only=True)
class RecordStates:
    """The operating state and the loss of each record, and the power curve of the normal ones.

    `is_known` is false for a record that has neither a wind speed nor any output.
    """

    is_known: Bools
    normal: Bools
    stopped: Bools
    derated: Bools
    # The loss by the power curve alone.
    estimated_kwh: Floats
    # The file's own loss where it has one, else the estimate less any curtailment.
    lost_kwh: Floats
    stopped_h: Floats
    curve: MeasuredCurve


def classify_records(records: TurbineRecords) -> RecordStates | None:
    """Classify a turbine's records, and estimate the energy lost to stops and derating.

    Returns None if the turbine has run too little in a known wind to give a power curve.
    """
    speed_ms, power_kw = records.normalised_speed_ms, records.power_kw
    has_wind = np.isfinite(speed_ms)
    full_kw = float(np.quantile(power_kw, 0.99)) if power_kw.size else 0
    is_running = power_kw > _IDLE_SHARE * max(full_kw, 0)
    reported_loss_kwh = np.nan_to_num(records.unavailable_kwh) + np.nan_to_num(
        records.curtailed_kwh
    )
    # Some files report a small loss in every record, so up to 10% is allowed.
    is_unrestricted = is_running & has_wind & (reported_loss_kwh <= 0.1 * records.energy_kwh)
    if is_unrestricted.sum() < _MIN_RECORDS:
        return None
    upper = upper_quartile_curve(speed_ms[is_unrestricted], power_kw[is_unrestricted])
    threshold_kw = _DERATED_SHARE * upper.power_kw(speed_ms - _MARGIN_MS)
    derated = is_running & (power_kw < threshold_kw) & (threshold_kw > _SHOULD_RUN_SHARE * full_kw)
    derated |= (
        is_running
        & _at_the_same_limit(records, derated, full_kw)
        & (power_kw < upper.power_kw(speed_ms))
    )
    normal = is_unrestricted & ~derated
    curve = mean_curve(speed_ms[normal], power_kw[normal])
    if not curve.records.size:
        return None
    expected_kw = np.where(has_wind, curve.power_kw(speed_ms), 0)
    is_storm = records.speed_ms > max(
        _MIN_CUT_OUT_MS, records.speed_ms[is_running & has_wind].max()
    )
    stopped = _stops_with_calms(
        records, ~is_running, ~is_running & (expected_kw > _SHOULD_RUN_SHARE * full_kw) & ~is_storm
    )
    shortfall_kw = np.where(
        (stopped | derated) & ~is_storm, expected_kw - power_kw.clip(0), 0
    ).clip(0)
    estimated_kwh = shortfall_kw * records.hours
    uncurtailed_kwh = (estimated_kwh - np.nan_to_num(records.curtailed_kwh)).clip(0)
    lost_kwh = np.where(np.isnan(records.unavailable_kwh), uncurtailed_kwh, records.unavailable_kwh)
    # A turbine that is stopped by curtailment counts as available.
    is_down = stopped & ~(records.curtailed_kwh > lost_kwh)
    stopped_h = np.where(np.isnan(records.downtime_h), is_down * records.hours, records.downtime_h)
    is_known = has_wind | is_running | stopped | np.isfinite(records.downtime_h)
    return RecordStates(
        is_known=is_known,
        normal=normal,
        stopped=stopped,
        derated=derated,
        estimated_kwh=estimated_kwh,
        lost_kwh=lost_kwh,
        stopped_h=stopped_h,
        curve=curve,
    )


def _nearest_marked(marked: Bools) -> tuple[Ints, Ints]:
    """Return the position of the last marked record up to each record, and of the next from it.

    Where there is none, the position is that of the first or the last record.
    """
    positions = np.arange(marked.size)
    before = np.maximum.accumulate(np.where(marked, positions, 0))
    return before, np.minimum.accumulate(np.where(marked, positions, marked.size - 1)[::-1])[::-1]


def _at_the_same_limit(records: TurbineRecords, derated: Bools, full_kw: float) -> Bools:
    """Find the records whose output stays at the limit of derated records next to them.

    Just above the speed at which a limit is reached, only the flat output shows that it holds.
    """
    power_kw, margin_kw = records.power_kw, _SAME_LIMIT_SHARE * full_kw
    limits = derated & np.roll(derated, 1) & (np.abs(np.diff(power_kw, prepend=np.inf)) < margin_kw)
    found = np.zeros_like(derated)
    for near in _nearest_marked(limits):
        # A limit holds until the output rises above it.
        rises = np.cumsum(power_kw > power_kw[near] + margin_kw)
        found |= (
            limits[near] & (np.abs(power_kw - power_kw[near]) < margin_kw) & (rises == rises[near])
        )
    return found


def label_runs(records: TurbineRecords, inside: Bools) -> Ints:
    """Give the records of each unbroken run of `inside` one number. A gap in time ends a run."""
    follows = np.diff(records.times, prepend=records.times[0]) <= np.timedelta64(
        records.interval_s, "s"
    )
    return np.asarray(np.cumsum(~(inside & np.roll(inside, 1) & follows)))


def _stops_with_calms(records: TurbineRecords, idle: Bools, idle_in_wind: Bools) -> Bools:
    """Mark the records that are idle in wind, and any calm between two of them in the same run."""
    run_labels, (before, after) = label_runs(records, idle), _nearest_marked(idle_in_wind)
    is_between = idle_in_wind[before] & idle_in_wind[after]
    return np.asarray(is_between & (run_labels[before] == run_labels[after]))
