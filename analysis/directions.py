"""Arithmetic on wind directions, in degrees clockwise from north. NaN is no direction."""

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Floats, Ints

NO_SECTOR = -1
# From the eight points of the compass to steps of 5°.
_FEWEST_LEVELS, _MOST_LEVELS = 8, 72


def direction_of(east: Floats, north: Floats) -> Floats:
    """The bearing of a vector, in [0, 360). For wind components pass −u and −v."""
    # Rounding first keeps −1e-15 from becoming 360.
    return np.asarray(np.round(np.degrees(np.arctan2(east, north)), 9) % 360, dtype=np.float64)


def unit_vectors(directions_deg: Floats) -> NDArray[np.complex128]:
    known, vectors = np.isfinite(directions_deg), np.zeros(directions_deg.shape, np.complex128)
    angles = np.radians(directions_deg)
    np.cos(angles, out=vectors.real, where=known)
    np.sin(angles, out=vectors.imag, where=known)
    return vectors


def angle_difference(to_deg: Floats | float, from_deg: Floats | float) -> Floats:
    """The shortest turn between two directions, in [−180, 180). Clockwise is positive."""
    return (np.asarray(to_deg, dtype=np.float64) - from_deg + 180) % 360 - 180


def sector_of(directions_deg: Floats, sectors: int) -> Ints:
    """Sector numbers from 0, which is centred on north. A lower edge belongs to its sector."""
    position = np.floor((directions_deg * sectors + 180) / 360)
    position -= sectors * np.floor(position / sectors)
    return np.where(np.isnan(position), NO_SECTOR, position).astype(np.int64)


def sector_centres_deg(sectors: int) -> Floats:
    return np.arange(sectors, dtype=np.float64) * 360 / sectors


def spread_over_step(directions_deg: Floats) -> Floats:
    """Directions logged in coarse steps, spread evenly over their step.

    Else a rose combs: in steps of 10°, some of 16 sectors get two steps and others three.
    """
    levels, level_of, counts = np.unique(
        directions_deg % 360, return_inverse=True, return_counts=True
    )
    if not _FEWEST_LEVELS <= levels.size <= _MOST_LEVELS:
        return directions_deg
    step_deg = float(np.diff(levels).min())
    if not np.allclose(levels / step_deg, np.round(levels / step_deg)):
        return directions_deg
    # The golden ratio deals each level's records out with no regard to their time.
    order = np.lexsort((np.arange(level_of.size) * 0.6180339887498949 % 1, level_of))
    rank = np.empty_like(order)
    rank[order] = np.arange(order.size) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.asarray(directions_deg + step_deg * ((rank + 0.5) / counts[level_of] - 0.5))
