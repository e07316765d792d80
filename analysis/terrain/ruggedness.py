"""The ruggedness index (RIX), which shows where a linear flow model fails."""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.terrain.ground import GroundGrid, Heights

# WAsP's usual settings (Mortensen, Bowen and Antoniou 2006). The flow separates near this slope.
RADIUS_M, _STEEP_SLOPE, _RADII = 3500, 0.3, 72
_STEP_M = 25


def ruggedness_pct(grid: GroundGrid, heights_m: Heights, place_m: Floats) -> float:
    """Return the share of 72 lines of 3.5 km from a place that rises or falls by more than 0.3.

    Ground of unknown height is not counted.
    """
    angles = np.linspace(0, 2 * np.pi, _RADII, endpoint=False)
    headings = np.column_stack([np.sin(angles), np.cos(angles)])
    distances_m = np.arange(0, RADIUS_M + 1, _STEP_M)[:, None, None]
    profiles_m = grid.interpolate(heights_m, place_m + distances_m * headings)
    slopes = np.abs(np.diff(profiles_m, axis=0)) / _STEP_M
    return 100 * int((slopes > _STEEP_SLOPE).sum()) / max(int(np.isfinite(slopes).sum()), 1)
