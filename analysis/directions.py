"""Arithmetic on wind directions, in degrees clockwise from north. NaN is no direction."""

import numpy as np

from windyield.analysis.arrays import Floats, Ints

NO_SECTOR = -1


def direction_of(east: Floats, north: Floats) -> Floats:
    """The bearing of a vector, in [0, 360). For wind components pass −u and −v."""
    # Rounding first keeps −1e-15 from becoming 360.
    return np.asarray(np.round(np.degrees(np.arctan2(east, north)), 9) % 360, dtype=np.float64)


def angle_difference(to_deg: Floats | float, from_deg: Floats | float) -> Floats:
    """The shortest turn between two directions, in [−180, 180). Clockwise is positive."""
    return (np.asarray(to_deg, dtype=np.float64) - from_deg + 180) % 360 - 180


def sector_of(directions_deg: Floats, sectors: int) -> Ints:
    """Sector numbers from 0, which is centred on north. A lower edge belongs to its sector."""
    position = np.floor((directions_deg * sectors + 180) / 360) % sectors
    return np.where(np.isfinite(position), position, NO_SECTOR).astype(np.int64)


def sector_centres_deg(sectors: int) -> Floats:
    return np.arange(sectors, dtype=np.float64) * 360 / sectors
