"""Choose which of the listed neighbouring turbines can wake a farm."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from windyield.analysis.farm.layout import LayoutTurbine, distances_m, spacings
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.wording import count, listed

_FARTHEST_WAKE_M = 100_000


def usable_neighbours(
    others: Sequence[LayoutTurbine], own: Sequence[LayoutTurbine]
) -> tuple[list[LayoutTurbine], list[Limitation]]:
    """Leave out, and name, the neighbours that are the farm's own, listed twice or too far off."""
    is_own = spacings(others, own).min(axis=1) < 1
    is_repeat = np.tril(spacings(others, others) < 0.5, -1).any(axis=1)
    is_far = distances_m(others, own).min(axis=1) > _FARTHEST_WAKE_M
    limitations = []
    for key, is_left_out in (
        ("neighbours-left-out/overlapping", is_own | is_repeat),
        ("neighbours-left-out/far", is_far),
    ):
        if names := [each.turbine_id for each in compress(others, is_left_out)]:
            facts = {"count": count(len(names), "neighbour"), "names": listed(names[:3])}
            limitations.append(limitation(key, **facts))
    return list(compress(others, ~(is_own | is_repeat | is_far))), limitations
