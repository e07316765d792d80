"""Finds two meters that changed places, so that one fell by what the other gained."""

from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.limitations import limitation
from windyield.analysis.months import as_date
from windyield.analysis.operating.lumps import relative_wind_energy
from windyield.analysis.operating.meter_faults.findings import CorrectedMeters, MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.output_steps import find_steps
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.statistics import median, upper_median
from windyield.common.wording import month

# The least change in each meter: against other turbines, and against the wind, which is rougher.
_MIN_CHANGE, _MIN_CHANGE_BY_WIND = 0.1, 0.2
# What one lost and the other gained differ by at most this share.
_MAX_MISMATCH = 0.3
_MIN_MONTHS, _RECENT_MONTHS, _NEARBY_MONTHS, _MIN_NOISE = 12, 3, 24, 0.02


def correct_swaps(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
) -> CorrectedMeters:
    """Share the sum of two such meters as it was shared before. The farm's total stays as read."""
    corrected, findings = list(records), []
    for _ in range(len(records) // 2):
        grid = MeterGrid(corrected)
        if not (swap := _find_swap(grid, references)):
            break
        rows, first, levels = swap
        pair_kwh = grid.net_kwh[rows]
        is_shared = (grid.months >= first) & (pair_kwh > 0).all(axis=0)
        restored_kwh = np.where(is_shared, pair_kwh * levels[:, None], 1)
        factors = levels[:, None] * pair_kwh.sum(axis=0) / restored_kwh.sum(axis=0)
        for row, by_month in zip(rows, np.where(is_shared, factors, 1), strict=True):
            corrected[row] = corrected[row].scaled(by_month[grid.is_read[row]])
        fell, rose = (records[row].asset_id for row in rows)
        warning = limitation("meter-swap", fell=fell, rose=rose, month=month(as_date(first)))
        findings.append(MeterFault(warning))
    return corrected, findings


def _find_swap(
    grid: MeterGrid, references: Sequence[MonthlyIndex]
) -> tuple[list[int], np.datetime64, Floats] | None:
    """Return the rows that fell and rose, the first month, and their old levels over their new."""
    logs = np.log(np.where((grid.net_kwh > 0) & ~grid.is_starting, grid.net_kwh, np.nan))
    relative = logs - grid.log_sizes[:, None]
    against_farm = (relative - upper_median(relative)).T
    is_opening = np.isfinite(against_farm).cumsum(axis=0) <= _MIN_MONTHS
    opening = upper_median(np.where(is_opening, against_farm, np.nan))
    changes = np.nan_to_num(upper_median(against_farm[-_RECENT_MONTHS:]) - opening)
    rows = [int(changes.argmin()), int(changes.argmax())]
    known = np.isfinite(logs[rows]).all(axis=0)
    if np.ptp(changes) < _MIN_CHANGE or known.sum() < _MIN_MONTHS:
        return None
    if not (steps := find_steps(grid.months[known], np.subtract(*logs[rows])[known], _MIN_NOISE)):
        return None
    first = np.datetime64(min(steps, key=lambda each: each.size_pct).month, "M")
    is_after = grid.months >= first
    wind = np.log(relative_wind_energy(references, grid.months))
    levels = by_wind = _levels(logs[rows] - wind, is_after)
    least = _MIN_CHANGE_BY_WIND
    if len(grid.records) > 2:
        others = upper_median(np.delete(relative, rows, axis=0))
        levels, least = _levels(logs[rows] - others, is_after), _MIN_CHANGE
    if levels is None or by_wind is None:
        return None
    old, new = levels
    lost, gained = old[0] - new[0], new[1] - old[1]
    is_large = lost > least * old[0] and gained > least * old[1]
    is_even = abs(lost - gained) < _MAX_MISMATCH * max(lost, gained)
    # Both changes must show against the wind too, or else it is the other turbines that moved.
    shown = np.log(by_wind[1] / by_wind[0]) * [-1, 1] > abs(np.log(new / old)) / 2
    return (rows, first, old / new) if is_large and is_even and shown.all() else None


def _levels(log_ratios: Floats, is_after: Bools) -> Floats | None:
    """Return two meters' median ratios, a row before a change and a row after, if known."""
    known = np.isfinite(log_ratios).all(axis=0)
    parts = log_ratios[:, known & ~is_after][:, -_NEARBY_MONTHS:], log_ratios[:, known & is_after]
    if min(each.shape[1] for each in parts) < _RECENT_MONTHS:
        return None
    return np.exp([[median(row) for row in each] for each in parts])
