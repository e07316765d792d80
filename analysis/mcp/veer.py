"""The turn from the reference's direction to the site's."""

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.directions import angle_difference, direction_of
from windyield.analysis.mcp.campaigns import MIN_PAIRS
from windyield.analysis.mcp.methods.matrix import SPEED_BINS, speed_bin
from windyield.analysis.mcp.pair import Pair


def veer_by_sector_deg(pair: Pair, sectors: int) -> Floats:
    """Return each sector's mean veer, clockwise, with the all-sector veer last.

    It is NaN unless both series have directions.
    """
    sums = _turn_sums(pair, pair.reference.columns(sectors), sectors + 1)
    own, overall = _mean_veer(sums, MIN_PAIRS), _mean_veer(sums.sum(axis=1, keepdims=True), 1)
    return np.where(np.isnan(own), overall, own)


def site_directions(
    pair: Pair, sectors: int, *, by_speed: bool = False, rows: Ints | slice = slice(None)
) -> Floats:
    """Predict the site's directions: the reference's, plus the veer where that is known."""
    columns = pair.reference.columns(sectors)
    veer = np.nan_to_num(veer_by_sector_deg(pair, sectors))[columns[rows]]
    if by_speed:
        cell = columns * SPEED_BINS + speed_bin(pair.x)
        own = _mean_veer(_turn_sums(pair, cell, (sectors + 1) * SPEED_BINS), MIN_PAIRS)[cell[rows]]
        veer = np.where(np.isnan(own), veer, own)
    return np.round(pair.reference.wind.directions_deg[rows] + veer, 6) % 360


def _turn_sums(pair: Pair, groups: Ints, count: int) -> Floats:
    """Return each group's number of rows, and the sum of its veers as vectors.

    They are weighted by speed, since vanes wander in light wind.
    """
    turns = pair.site.bearings * pair.reference.wind.bearings.conj()
    rows = pair.concurrent & (turns != 0)
    turns *= rows * pair.reference.wind.speeds_or_zero_ms
    return np.array([np.bincount(groups, part, count) for part in (rows, turns.imag, turns.real)])


def _mean_veer(sums: Floats, min_periods: int) -> Floats:
    """Return each group's mean veer from its sums, or NaN if it has too few periods."""
    rows, east, north = sums
    return np.where(rows >= min_periods, angle_difference(direction_of(east, north), 0.0), np.nan)
