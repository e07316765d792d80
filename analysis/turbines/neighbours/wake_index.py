"""Wake losses without wind directions, from the wake index Σ (rotor diameter / distance)²."""

import math

import numpy as np
import polars as pl

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.turbines.neighbours.positions import nearest, points_km

# The loss of speed for each unit of the index, by the wake models in an even wind rose.
_SPEED_LOSS_ON_LAND, _SPEED_LOSS_AT_SEA = 0.2, 0.3
_NEAREST_ROTORS = 64
# In rotor diameters. Nearer than the first is the turbine itself. Rotors that are nearer than the
# second stand across the prevailing wind, and count as if they were that far away.
_SAME_TURBINE, _LEAST_SPACING = 0.5, 2.5
REACH_DIAMETERS = 40
# The spacing of an assumed layout within its rows and between them, in rotor diameters.
ASSUMED_SPACING = (4, 9)


def waked_share(index: Floats, sensitivity: Floats, offshore: Bools | bool) -> Floats:
    """Return the share of a turbine's energy that wakes leave.

    `sensitivity` is % of energy per % of speed, so the same wakes cost less at a windy site.
    """
    speed_loss = np.where(offshore, _SPEED_LOSS_AT_SEA, _SPEED_LOSS_ON_LAND)
    return np.asarray(np.exp(-speed_loss * index * sensitivity))


def wake_index(turbines: pl.DataFrame, rotors: pl.DataFrame) -> Floats:
    """Return each turbine's wake index from these rotors, which may include itself."""
    return _index(_spacings(turbines, rotors)[0])


def recorded_wake_index(turbines: pl.DataFrame, rotors: pl.DataFrame) -> Floats:
    """Return each turbine's wake index from the rotors that stood in the middle of its record.

    It is NaN where rotors overlap, as they do when all have the position of their farm.
    """
    spacings, rows = _spacings(turbines, rotors)
    first, last = (
        turbines[name].cast(pl.Int64).to_numpy() for name in ("first_month", "last_month")
    )
    # Those months end twelve-month periods, whose middles lie half a year earlier.
    middle = ((first + last) / 2 - 182)[:, None]
    built, removed = (
        rotors[name].cast(pl.Int64).cast(pl.Float64).to_numpy()[rows]
        for name in ("commissioned", "decommissioned")
    )
    spacings[(built > middle) | (removed < middle)] = np.inf
    return np.where((spacings < _SAME_TURBINE).sum(axis=1) > 1, np.nan, _index(spacings))


def assumed_wake_index(turbines: int) -> float:
    """Return the mean wake index of so many turbines in rows of ordinary spacing."""
    within, between = ASSUMED_SPACING
    # The farm is about as deep as it is wide.
    in_a_row = math.ceil(math.sqrt(turbines * between / within))
    row, place = np.divmod(np.arange(turbines), in_a_row)
    points = np.column_stack([within * place, between * row]).astype(np.float64)
    return float(_index(nearest(points, points, _NEAREST_ROTORS)[0]).mean())


def _spacings(turbines: pl.DataFrame, rotors: pl.DataFrame) -> tuple[Floats, Ints]:
    """Return each turbine's distances to the nearest rotors in their diameters, and their rows."""
    diameters_km = rotors["rotor_diameter_m"].to_numpy() / 1000
    reach_km = REACH_DIAMETERS * diameters_km.max(initial=0)
    apart_km, rows = nearest(points_km(turbines), points_km(rotors), _NEAREST_ROTORS, reach_km)
    return apart_km / diameters_km[rows], rows


def _index(spacings: Floats) -> Floats:
    counts = (spacings >= _SAME_TURBINE) & (spacings <= REACH_DIAMETERS)
    return np.asarray((counts / np.maximum(spacings, _LEAST_SPACING) ** 2).sum(axis=1))
