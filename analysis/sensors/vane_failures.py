"""Find the days on which a vane is stuck or erratic, so that no offset can correct it."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.arrays import Bools, Ints
from windyield.analysis.months import as_date
from windyield.analysis.sensors.results import VaneFault, VaneOutcome
from windyield.analysis.sensors.vane_offsets import (
    MIN_HOURS_A_DAY,
    MIN_SPEED_MS,
    Vectors,
    group_sums,
)
from windyield.analysis.timeline import Wind

# A failure lasts at least so many days with wind, and fewer sound days do not interrupt it.
_MIN_DAYS = 3
# Light summer winds can be erratic for some days.
_MIN_ERRATIC_DAYS = 10
# As standard deviations: a stuck vane stays within the first, while the wind moves by the second.
_STUCK_DEG, _MOVING_DEG = 2, 15
# The mean cosine of the turn from hour to hour: an erratic vane's at most, the wind's at least.
_ERRATIC, _STEADY = 0.5, 0.8


def find_failures(vane: Wind, others: Sequence[Wind]) -> Iterator[VaneFault]:
    """Yield the periods in which a vane has failed, as some other series on its timeline shows."""
    rows = np.flatnonzero((vane.speeds_ms >= MIN_SPEED_MS) & (vane.bearings != 0))
    rows = rows[(np.bincount(rows // 24) >= MIN_HOURS_A_DAY)[rows // 24]]
    if not rows.size:
        return
    _, day_of_row, hours = np.unique(rows // 24, return_inverse=True, return_counts=True)
    own = vane.bearings[rows]
    is_still = np.abs(group_sums(day_of_row, own)) / hours > _concentration(_STUCK_DEG)
    is_erratic = group_sums(day_of_row, own * np.roll(own, 1).conj()).real / hours < _ERRATIC
    for inside in _long_runs(is_still, day_of_row, _MIN_DAYS):
        moving = [x for x in others if _is_moving(x.bearings[rows[inside]])]
        if moving and not _is_moving(own[inside]):
            yield _failure(vane, rows[inside], "stuck", moving)
    for inside in _long_runs(is_erratic, day_of_row, _MIN_ERRATIC_DAYS):
        if steady := [x for x in others if _is_steady(x.bearings[rows[inside]])]:
            yield _failure(vane, rows[inside], "erratic", steady)


def _concentration(sd_deg: float) -> float:
    """Return the length of the mean unit vector of directions with this standard deviation."""
    return float(np.exp(-(np.radians(sd_deg) ** 2) / 2))


def _is_moving(bearings: Vectors) -> bool:
    return bool(abs(bearings.sum()) < _concentration(_MOVING_DEG) * np.count_nonzero(bearings))


def _is_steady(bearings: Vectors) -> bool:
    turns = bearings[1:] * bearings[:-1].conj()
    return bool(turns.real.sum() > _STEADY * np.count_nonzero(turns))


def _long_runs(is_faulty: Bools, day_of_row: Ints, least_days: int) -> Iterator[Bools]:
    """Mark the rows of each run of faulty days."""
    days = np.flatnonzero(is_faulty)
    for run in np.split(days, np.flatnonzero(np.diff(days) > _MIN_DAYS) + 1):
        if run.size >= least_days and 2 * run.size > run[-1] - run[0] + 1:
            yield (day_of_row >= run[0]) & (day_of_row <= run[-1])


def _failure(vane: Wind, rows: Ints, outcome: VaneOutcome, against: Sequence[Wind]) -> VaneFault:
    return VaneFault(
        vane=vane.name,
        outcome=outcome,
        against=tuple(each.label for each in against),
        offset_deg=0,
        is_mirrored=False,
        first_day=as_date(vane.timeline.starts[rows[0]]),
        last_day=as_date(vane.timeline.starts[rows[-1]]),
        mean_offset_deg=0,
    )
