"""Arithmetic on wind directions, in degrees clockwise from north. NaN is no direction."""

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Floats, Ints

NO_SECTOR = -1
# From the eight points of the compass to steps of 5°.
_MIN_LEVELS, _MAX_LEVELS = 8, 72


def direction_of(east: Floats, north: Floats) -> Floats:
    """Return the bearing of a vector, in [0, 360). For wind components pass −u and −v."""
    # Rounding first keeps −1e-15 from becoming 360.
    return np.asarray(np.round(np.degrees(np.arctan2(east, north)), 9) % 360, dtype=np.float64)


def unit_vectors(directions_deg: Floats) -> NDArray[np.complex128]:
    """Return directions as complex unit vectors, north + i·east, and 0 for no direction."""
    return np.where(np.isfinite(directions_deg), np.exp(1j * np.radians(directions_deg)), 0)


def mean_direction(directions_deg: Floats) -> float:
    """Return the direction of the mean unit vector, in (−180, 180]."""
    return float(np.angle(unit_vectors(directions_deg).sum(), deg=True))


def angle_difference(to_deg: Floats | float, from_deg: Floats | float) -> Floats:
    """Return the shortest turn between two directions, in [−180, 180). Clockwise is positive."""
    return (np.asarray(to_deg, dtype=np.float64) - from_deg + 180) % 360 - 180


def sector_of(directions_deg: Floats, sectors: int) -> Ints:
    """Return each direction's sector number, or NO_SECTOR for NaN.

    Sector 0 is centred on north. A lower edge belongs to its sector.
    """
    position = np.floor((directions_deg * sectors + 180) / 360) % sectors
    return np.where(np.isnan(position), NO_SECTOR, position).astype(np.int64)


def sector_centres_deg(sectors: int) -> Floats:
    """Return the centre of each of a number of equal sectors, from north."""
    return np.arange(sectors, dtype=np.float64) * 360 / sectors


def spread_over_step(directions_deg: Floats) -> Floats:
    """Spread directions that were logged in coarse steps evenly over their step.

    Otherwise a wind rose is jagged: with steps of 10°, some of 16 sectors get two steps and others
    three. Finer directions are returned unchanged.
    """
    levels, level_of, counts = np.unique(
        directions_deg % 360, return_inverse=True, return_counts=True
    )
    if not _MIN_LEVELS <= levels.size <= _MAX_LEVELS:
        return directions_deg
    step_deg = float(np.diff(levels).min())
    if not np.allclose(levels / step_deg, np.round(levels / step_deg)):
        return directions_deg
    # A golden-ratio sequence shuffles each level's records evenly, and repeatably.
    order = np.lexsort((np.arange(level_of.size) * 0.6180339887498949 % 1, level_of))
    rank = np.empty_like(order)
    rank[order] = np.arange(order.size) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.asarray(directions_deg + step_deg * ((rank + 0.5) / counts[level_of] - 0.5))
