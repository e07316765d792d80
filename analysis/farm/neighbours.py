"""Choose which of the listed neighbours can wake a farm, and say what is assumed of them."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from windyield.analysis.farm.layout import LayoutTurbine, distances_m, spacings
from windyield.analysis.farm.results import Wakes
from windyield.analysis.farm.size import check_size
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation
from windyield.common.wording import count, listed

_FARTHEST_WAKE_M = 100_000
# Neighbours that take this much of a farm's energy are near enough to have waked its mast.
_NEAR_LOSS_PCT = 1


def usable_neighbours(
    others: Sequence[LayoutTurbine], own: Sequence[LayoutTurbine]
) -> tuple[list[LayoutTurbine], list[Limitation]]:
    """Leave out, and name, the neighbours that are the farm's own, listed twice or too far off."""
    is_own = spacings(others, own).min(axis=1) < 1
    is_far = distances_m(others, own).min(axis=1) > _FARTHEST_WAKE_M
    # A national list is too long to compare with itself, so only those within reach are.
    is_near = ~(is_own | is_far)
    near = list(compress(others, is_near))
    check_size(len(own), len(near))
    is_repeat = np.zeros_like(is_near)
    is_repeat[is_near] = np.tril(spacings(near, near) < 0.5, -1).any(axis=1)
    limitations = []
    for key, is_left_out in (
        ("neighbours-left-out/overlapping", is_own | is_repeat),
        ("neighbours-left-out/far", is_far),
    ):
        if names := [each.turbine_id for each in compress(others, is_left_out)]:
            facts = {"count": count(len(names), "neighbour"), "names": listed(names[:3])}
            limitations.append(limitation(key, **facts))
    return list(compress(others, ~(is_own | is_repeat | is_far))), limitations


def check_climate_wakes(wakes: Wakes | None, file: str) -> Iterator[Limitation]:
    """Say that a climate, which may have been measured beside the neighbours, is taken as free."""
    if wakes and wakes.external_pct:
        yield limitation("waked-mast/climate", _severity(wakes), file=file)


def check_unplaced_mast(wakes: Wakes | None) -> Iterator[Limitation]:
    """Say that a mast with no position is taken to be free of the neighbours' wakes."""
    if wakes and wakes.external_pct:
        yield limitation("waked-mast/no-position", _severity(wakes))


def _severity(wakes: Wakes) -> int:
    return CAUTION if wakes.external_pct >= _NEAR_LOSS_PCT else NOTE
