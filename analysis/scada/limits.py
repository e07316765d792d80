"""Find why a turbine gave less than its curve: by design, by order, or for a fault."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.months import hour_of_day
from windyield.analysis.scada.events import Reason, category_of_status, reason_in
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.runs import RecordRuns, nearest_marked

# Turbines cut out from 20 m/s, and all by 25. They start again a few m/s lower.
_LOWEST_CUT_OUT_MS, HIGHEST_CUT_OUT_MS, _LOWEST_RESTART_MS = 20, 25, 17
_RESTART_H = 2
# From here on, a turbine with storm control lowers its output.
_RAMP_DOWN_MS = 22
# Shares of full power: how near to a limit the output keeps, and how far above it the curve must
# be for the limit to show.
_AT_LIMIT_SHARE, _SHOWS_SHARE = 0.025, 0.1
# A regular limit holds for most of the time in some hours of the day, and seldom in others.
_MOSTLY, _SELDOM = 0.6, 0.15
_MIN_DAYS, _MIN_DAYS_IN_MONTH, _MIN_FREE_HOURS, _LEVELS_TRIED = 10, 3, 4, 4
# A status stands for stops, or for running, if this share of its records in wind are so.
_STATUS_SHARE = 0.9


@dataclass(frozen=True)
class StatusMeaning:
    """What the status of each record means, by its words or by what the turbine does in it."""

    is_stop: Bools
    is_running: Bools
    is_fault: Bools
    is_order: Bools
    is_design: Bools


def read_status(records: TurbineRecords, is_idle: Bools, should_run: Bools) -> StatusMeaning:
    """Learn what each status means. Makers number their states differently, so no code is known."""
    if records.status is None:
        return StatusMeaning(*np.zeros((5, is_idle.size), dtype=bool))
    texts, codes = np.unique(records.status, return_inverse=True)

    def count(marked: Bools) -> Floats:
        return np.asarray(np.bincount(codes, marked) * (texts != ""), dtype=np.float64)

    in_wind, stopped = count(should_run), count(should_run & is_idle)
    with_speed = count(np.isfinite(records.speed_ms))
    # A status of waiting for wind is idle too, but is seldom seen in wind.
    is_stop = (stopped > _STATUS_SHARE * in_wind) & (stopped > with_speed / 2)
    is_running = (stopped < (1 - _STATUS_SHARE) * in_wind) & is_stop.any()
    kinds = [
        (x, category_of_status(x, records.status_categories.get(x, ""))) for x in texts.tolist()
    ]
    reasons = np.array([reason_in(*each) for each in kinds])[codes]
    return StatusMeaning(
        is_stop[codes],
        is_running[codes],
        reasons == Reason.FAULT,
        reasons == Reason.ORDER,
        reasons == Reason.DESIGN,
    )


def find_storms(records: TurbineRecords, is_idle: Bools, derated: Bools) -> Bools:
    """Mark the records in which a storm stops or slows the turbine, up to its restart."""
    speed_ms = records.speed_ms
    is_waiting = is_idle & (speed_ms >= _LOWEST_RESTART_MS)
    just_stopped = ~np.roll(is_idle, 1) & (
        np.fmax(speed_ms, np.roll(speed_ms, 1)) >= _LOWEST_CUT_OUT_MS
    )
    cuts_out = is_waiting & (just_stopped | (speed_ms >= HIGHEST_CUT_OUT_MS))
    labels, (last, _) = RecordRuns.of(is_waiting).labels, nearest_marked(cuts_out)
    is_stopped = cuts_out[last] & (labels[last] == labels)
    # A standstill that reaches well beyond the storm has another cause.
    beyond_h = RecordRuns.of(is_idle).sums(~is_stopped) * records.hours
    is_stopped &= (beyond_h <= _RESTART_H) | (speed_ms >= HIGHEST_CUT_OUT_MS)
    return np.asarray(is_stopped | (derated & (speed_ms >= _RAMP_DOWN_MS)))


def find_regular_limits_kw(
    records: TurbineRecords, expected_kw: Floats, is_short: Bools, full_kw: float
) -> Floats:
    """Return the limit that each record has by its time of day, or infinity.

    The levels tried are the commonest outputs among the records that are short of the curve.
    """
    power_kw, margin_kw = records.power_kw.clip(0), _AT_LIMIT_SHARE * full_kw
    limits_kw, left_kw = np.full(power_kw.size, np.inf), power_kw[is_short]
    for _ in range(_LEVELS_TRIED):
        if left_kw.size < _MIN_DAYS:
            break
        steps = np.round(left_kw / margin_kw).astype(int)
        level_kw = float(np.median(left_kw[steps == np.bincount(steps).argmax()]))
        left_kw = left_kw[np.abs(left_kw - level_kw) > margin_kw]
        shows = expected_kw > level_kw + _SHOWS_SHARE * full_kw
        shows &= power_kw > level_kw - margin_kw
        applies = _regular_hours(records, shows, shows & (power_kw < level_kw + margin_kw))
        applies &= power_kw < level_kw + margin_kw
        limits_kw[applies] = np.minimum(limits_kw[applies], level_kw)
    return limits_kw


def _regular_hours(records: TurbineRecords, shows: Bools, at_limit: Bools) -> Bools:
    """Mark the hours of the day in which a limit mostly holds, in the months that have it.

    Only the records in which it `shows` can tell.
    """
    nowhere = np.zeros(shows.size, dtype=bool)
    days = np.unique(records.times[at_limit].astype("datetime64[D]"))
    months, counts = np.unique(days.astype("datetime64[M]"), return_counts=True)
    if counts[counts >= _MIN_DAYS_IN_MONTH].sum() < _MIN_DAYS:
        return nowhere
    in_season = np.isin(records.months, months[counts >= _MIN_DAYS_IN_MONTH])
    hours = hour_of_day(records.times)
    limited, told = (np.bincount(hours[x & in_season], minlength=24) for x in (at_limit, shows))
    shares = limited / np.maximum(told, 1)
    is_proven = (shares >= _MOSTLY) & (limited * records.hours >= _MIN_DAYS / 2)
    if not is_proven.any() or ((shares <= _SELDOM) & (told > 0)).sum() < _MIN_FREE_HOURS:
        return nowhere
    # With summer time, the first and the last hour hold it for only a part of the year.
    is_edge = (np.roll(is_proven, 1) | np.roll(is_proven, -1)) & (shares > _SELDOM)
    return np.asarray(np.isin(records.months, months) & (is_proven | is_edge)[hours])


def find_ordered_limits_kw(
    records: TurbineRecords, is_calm: Bools, is_short: Bools, full_kw: float
) -> Floats:
    """Return the set-point of each record that was told to keep under full power, or infinity.

    Some controllers let the set-point follow the output, or drop it to zero whenever the turbine
    rests. That is no order.
    """
    setpoint_kw, power_kw = records.setpoint_kw, records.power_kw
    if setpoint_kw is None:
        return np.full(power_kw.size, np.inf)
    margin_kw = _AT_LIMIT_SHARE * full_kw
    is_lowered = (setpoint_kw >= 0) & (setpoint_kw < full_kw - margin_kw)
    is_steady = RecordRuns.of(setpoint_kw).lengths() > 1
    follows = (is_calm & (setpoint_kw < margin_kw)).sum() > is_calm.sum() / 2
    if follows:
        is_lowered &= (setpoint_kw >= margin_kw) & is_steady
    is_kept = power_kw < setpoint_kw + 2 * margin_kw
    return np.where(is_lowered & is_kept & (is_steady | is_short), setpoint_kw, np.inf)
