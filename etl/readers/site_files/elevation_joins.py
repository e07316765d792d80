"""Compare the tiles of an elevation map where they meet or overlap."""

import numpy as np
from numpy.typing import NDArray

from windyield.common.errors import InputError
from windyield.common.wording import num

Layer = NDArray[np.float32]
# Copies of one survey agree better than this.
LEAST_DISAGREEMENT_M = 4
# Two surveys differ by the height of trees, and of the geoid. More is another unit or quantity.
_MOST_DISAGREEMENT_M = 60
_LEAST_CELLS = 25


def overlap_offset_m(name: str, heights_m: Layer, others_m: Layer) -> float:
    """Return by how much a tile's land lies above that of the tiles which it overlaps.

    An offset that is too small to matter is 0, and one that no datum explains is an error.
    """
    is_land = (heights_m > 0) & (others_m > 0)
    gaps_m = (heights_m - others_m)[is_land]
    if gaps_m.size < _LEAST_CELLS:
        return 0.0
    _require_agreement(name, float(np.median(np.abs(gaps_m))))
    offset_m = float(np.median(gaps_m))
    return offset_m if abs(offset_m) >= LEAST_DISAGREEMENT_M else 0.0


def partial_gap_m(gaps_m: Layer) -> float:
    """Return the usual size of the gaps that matter between two tiles, or 0 if there are few."""
    large_m = np.abs(gaps_m[np.abs(gaps_m) >= LEAST_DISAGREEMENT_M])
    return float(np.median(large_m)) if large_m.size >= _LEAST_CELLS else 0.0


def seam_step_m(name: str, heights_m: Layer, around_m: Layer) -> float:
    """Return the height of a step that runs along one of a tile's edges, or 0 if there is none.

    `around_m` has the other tiles' heights, and reaches two cells further on every side.
    """
    steps_m = [0.0]
    for turns in range(4):
        own_m, other_m = np.rot90(heights_m, turns), np.rot90(around_m, turns)[:2, 2:-2]
        if len(own_m) < 3:
            continue
        # The outermost row may be only partly filled. The slopes on both sides bridge it.
        across_m = np.array([*other_m, *own_m[1:3]])
        far_m, near_m, first_m, second_m = across_m[:, (across_m > 0).all(axis=0)]
        jumps_m = (first_m - near_m) - (second_m - first_m) - (near_m - far_m)
        if jumps_m.size >= _LEAST_CELLS:
            # Rough ground jumps both ways, and a step one way along most of the edge.
            low_m, middle_m, high_m = np.percentile(jumps_m, [20, 50, 80])
            steps_m.append(abs(float(middle_m)) if low_m * high_m > 0 else 0)
    _require_agreement(name, step_m := max(steps_m))
    return step_m if step_m >= LEAST_DISAGREEMENT_M else 0.0


def _require_agreement(name: str, gap_m: float) -> None:
    if gap_m > _MOST_DISAGREEMENT_M:
        problem = f"its heights differ by about {num(gap_m)} m from another file's where they meet"
        raise InputError(name, problem, "Name only files of heights, all in one unit, in terrain.")
