"""The turn from the reference's direction to the site's."""

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.directions import angle_difference, direction_of
from windyield.analysis.mcp.campaigns import MIN_PAIRS
from windyield.analysis.mcp.methods.matrix import SPEED_BINS, speed_bin
from windyield.analysis.mcp.pair import Pair


def veer_by_sector_deg(pair: Pair, sectors: int) -> Floats:
    """Clockwise, with the all-sector veer last. It is NaN unless both have directions."""
    overall = _mean_veer(pair, pair.reference.sectors(1), 1, least=1)
    own = _mean_veer(pair, pair.reference.columns(sectors), sectors + 1, MIN_PAIRS)
    return np.where(np.isnan(own), overall, own)


def site_directions(pair: Pair, sectors: int, *, by_speed: bool = False) -> Floats:
    """The reference's directions, turned by the veer where that is known."""
    columns = pair.reference.columns(sectors)
    veer = np.nan_to_num(veer_by_sector_deg(pair, sectors))[columns]
    if by_speed:
        cell = columns * SPEED_BINS + speed_bin(pair.x)
        own = _mean_veer(pair, cell, (sectors + 1) * SPEED_BINS, MIN_PAIRS)[cell]
        veer = np.where(np.isnan(own), veer, own)
    return np.round(pair.reference.wind.directions_deg + veer, 6) % 360


def _mean_veer(pair: Pair, groups: Ints, count: int, least: int) -> Floats:
    """A vector mean weighted by speed, since vanes wander in light wind."""
    turns = pair.site.bearings * pair.reference.wind.bearings.conj()
    rows = pair.concurrent & (turns != 0)
    groups, turns, weights = groups[rows], turns[rows], pair.x[rows]
    east, north = np.array(
        [np.bincount(groups, weights * part, count) for part in (turns.imag, turns.real)]
    )
    veer = angle_difference(direction_of(east, north), 0.0)
    return np.where(np.bincount(groups, minlength=count) >= least, veer, np.nan)
