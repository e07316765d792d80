"""Reads a mean speed at any point off a flow model's grid or list of points."""

import numpy as np

from windyield.analysis.arrays import Floats

# A list of single points, as a .rsf for turbines is, holds this far from each.
_LISTED_REACH_M = 100


def speeds_at(x: Floats, y: Floats, speeds_ms: Floats, points: Floats) -> Floats:
    """Bilinear inside a whole grid, else the nearest point's. NaN where there is none near."""
    columns, rows = np.unique(x), np.unique(y)
    is_grid = columns.size * rows.size == x.size and min(columns.size, rows.size) > 1
    reach_m = (
        max(np.diff(columns).max(), np.diff(rows).max()) * 0.71
        if is_grid
        else _listed_reach_m(x, y)
    )
    grid = np.full((columns.size, rows.size) if is_grid else (0, 0), np.nan)
    if is_grid:
        grid[np.searchsorted(columns, x), np.searchsorted(rows, y)] = speeds_ms
    found = []
    for east, north in points:
        apart_m = np.hypot(x - east, y - north)
        speed_ms = speeds_ms[apart_m.argmin()] if apart_m.min() <= reach_m else np.nan
        if is_grid and columns[0] <= east <= columns[-1] and rows[0] <= north <= rows[-1]:
            left = min(int(np.searchsorted(columns, east, "right")) - 1, columns.size - 2)
            sides = [np.interp(north, rows, grid[at]) for at in (left, left + 1)]
            speed_ms = np.interp(east, columns[left : left + 2], sides)
        found.append(speed_ms)
    return np.array(found)


def _listed_reach_m(x: Floats, y: Floats) -> float:
    """A grid with holes reaches as far as its step."""
    steps_m = [np.diff(np.unique(each)) for each in (x, y)]
    return max(
        [
            _LISTED_REACH_M,
            *(float(np.median(each)) for each in steps_m if 0 < each.size < x.size / 3),
        ]
    )
