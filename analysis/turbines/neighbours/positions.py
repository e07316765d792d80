"""Positions as points in space, so that near ones can be searched for anywhere on Earth."""

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371.0088
# The root mean square distance from the centre of a Vindstat square to a point in it.
SQUARE_BLUR_KM = 6.8


def points_km(places: pl.DataFrame) -> Floats:
    """Return each row's `latitude` and `longitude` as x, y and z from the centre of the Earth."""
    north, east = (np.radians(places[name].to_numpy()) for name in ("latitude", "longitude"))
    unit = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    return EARTH_RADIUS_KM * np.column_stack(unit)


def nearest(
    points: Floats, among: Floats, count: int, within: float = np.inf
) -> tuple[Floats, Ints]:
    """Return each point's distances to the `count` nearest of `among`, and their row numbers.

    Where fewer lie `within` reach, the distance is infinite and the row number is 0.
    """
    # Imported late, since few commands need it.
    from scipy.spatial import KDTree

    if not (count := min(count, len(among))):
        return np.empty((len(points), 0)), np.empty((len(points), 0), np.int64)
    distances, rows = KDTree(among).query(points, count, distance_upper_bound=within)
    distances, rows = (np.reshape(each, (-1, count)) for each in (distances, rows))
    return distances, np.where(np.isfinite(distances), rows, 0)
