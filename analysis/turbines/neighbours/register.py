"""The turbines of a fleet's register that cause wakes: where they stand, and when."""

import numpy as np
import polars as pl

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.turbines.neighbours.positions import nearest, points_km

# Two sources that put like rotors within this many diameters mean the same turbine.
COPY_SPACING = 2
_LIKE_ROTOR = 0.05
# `first_month` ends a turbine's first twelve months of production.
IS_DATED_TOO_LATE = pl.col("commissioned") > pl.col("first_month")


def without_late_dates(assets: pl.DataFrame) -> pl.DataFrame:
    """Blank each date of commissioning that the turbine's own production contradicts."""
    is_possible = ~IS_DATED_TOO_LATE.fill_null(False)
    return assets.with_columns(commissioned=pl.when(is_possible).then("commissioned"))


def placed_rotors(assets: pl.DataFrame) -> pl.DataFrame:
    """Return the assets whose wakes can be placed, whether or not their meters can be used.

    `is_copy` marks an entry with no production that repeats a turbine which has some.
    """
    rotors = assets.filter("has_coordinates", pl.col("rotor_diameter_m").is_not_null())
    is_metered = rotors["usable_months"].to_numpy() > 0
    is_copy = np.zeros(len(rotors), np.bool_)
    if is_metered.any() and not is_metered.all():
        bare, metered = rotors.filter(~is_metered), rotors.filter(is_metered)
        twins = metered[nearest(points_km(bare), points_km(metered), 1)[1][:, 0]]
        # A turbine that replaced its neighbour, or was replaced by it, is no copy.
        same_end = bare["decommissioned"].eq_missing(twins["decommissioned"]).to_numpy()
        is_copy[~is_metered] = _are_twins(bare, twins) & same_end
    return rotors.with_columns(is_copy=is_copy)


def listed_again(rotors: pl.DataFrame, listed: pl.DataFrame) -> Bools:
    """Mark the rotors that `listed` has too. Each of those stands for its nearest rotor only."""
    is_listed = least_spacings(rotors, listed) < 1
    if len(rotors) and len(listed):
        rows = nearest(points_km(listed), points_km(rotors), 1)[1][:, 0]
        is_listed[rows[_are_twins(listed, rotors[rows])]] = True
    return is_listed


def least_spacings(rotors: pl.DataFrame, others: pl.DataFrame, rank: int = 1) -> Floats:
    """Return each rotor's distance to the nearest of the others, in their mean diameter.

    A `rank` of 2 takes the second nearest, for rotors that are among the others themselves.
    """
    if len(others) < rank:
        return np.full(len(rotors), np.inf)
    rows = nearest(points_km(rotors), points_km(others), rank)[1][:, -1]
    return _pair_spacings(rotors, others[rows])


def _pair_spacings(one: pl.DataFrame, other: pl.DataFrame) -> Floats:
    apart_m = 1000 * np.linalg.norm(points_km(one) - points_km(other), axis=1)
    mean_m = (one["rotor_diameter_m"] + other["rotor_diameter_m"]).to_numpy() / 2
    return np.asarray(apart_m / mean_m)


def _are_twins(one: pl.DataFrame, other: pl.DataFrame) -> Bools:
    ratios = (one["rotor_diameter_m"] / other["rotor_diameter_m"]).to_numpy()
    is_alike = np.abs(np.log(ratios)) < _LIKE_ROTOR
    return np.asarray(is_alike & (_pair_spacings(one, other) < COPY_SPACING))
