"""Group a fleet's turbines into farms, each of which is one observation of the atlas's error."""

from typing import Literal

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.turbines.neighbours.physics import with_physics
from windyield.analysis.turbines.neighbours.positions import SQUARE_BLUR_KM, nearest, points_km
from windyield.analysis.turbines.neighbours.wake_index import (
    assumed_wake_index,
    recorded_wake_index,
    waked_share,
)

# Each kind has a model of its own. Household turbines follow other rules than commercial ones.
FarmKind = Literal["on land", "at sea", "of small turbines"]
_SMALL_BELOW_M = 20
# Turbines are one farm if they are this near in position, ln(rotor diameter) and year together,
_FARM_KM, _FARM_ROTOR, _FARM_YEARS = 1.2, 0.15, 2
# or if they lie this near and their energies agree to six digits, as a shared meter's do.
_METER_KM, _METER_DIGITS = 10, 1e-6
_LINKS, _CELL = 16, 0.25
# A turbine that makes less than this share of its farm's median is taken to be broken.
_BROKEN_BELOW = 0.7
# No commercial turbine has so much rated power for its rotor, so the asset is probably several.
IS_PLANT = (pl.col("specific_power_w_m2") > 600) & (pl.col("rotor_diameter_m") >= _SMALL_BELOW_M)
_MEANS = (
    "latitude",
    "blur_km",
    "atlas_speed_ms",
    "hub_height_m",
    "rotor_diameter_m",
    "specific_power_w_m2",
)


def farm_kind(rotor_diameter_m: float | None, *, offshore: bool) -> FarmKind:
    """Return the kind of farm that a turbine belongs to. One of unknown size is not small."""
    if offshore:
        return "at sea"
    return "of small turbines" if (rotor_diameter_m or np.inf) < _SMALL_BELOW_M else "on land"


def observe_turbines(turbines: pl.DataFrame, rotors: pl.DataFrame) -> pl.DataFrame:
    """Add each turbine's `farm` and `kind`, its physical estimate, and its meter's `waked_share`.

    `rotors` are all that can wake it. One without an exact position gets an assumed layout's wakes.
    """
    turbines = with_physics(
        turbines.with_columns(
            pl.col("offshore").fill_null(False),
            year=pl.col("commissioned").dt.year().cast(pl.Float64),
            blur_km=SQUARE_BLUR_KM * (~pl.col("has_coordinates")).cast(pl.Float64),
        )
    )
    farms = _farm_numbers(turbines)
    index = recorded_wake_index(turbines, rotors)
    is_unknown = np.isnan(index) | ~turbines["has_coordinates"].to_numpy()
    sizes, rows = np.unique(np.bincount(farms)[farms[is_unknown]], return_inverse=True)
    index[is_unknown] = np.array([assumed_wake_index(size) for size in sizes.tolist()])[rows]
    share = waked_share(index, turbines["sensitivity"].to_numpy(), turbines["offshore"].to_numpy())
    sites = turbines.select("rotor_diameter_m", "offshore").iter_rows()
    kinds = pl.Series([farm_kind(rotor_m, offshore=offshore) for rotor_m, offshore in sites])
    return turbines.with_columns(farm=farms, kind=kinds, waked_share=share)


def farm_means(turbines: pl.DataFrame, **more: pl.Expr) -> pl.DataFrame:
    """Return a row for each `farm`, in order, with its number of turbines and their means."""
    east = pl.col("longitude")
    # From the first turbine, so that a farm on the date line stays there.
    longitude = east.first() + ((east - east.first() + 180) % 360 - 180).mean()
    return (
        turbines.group_by("farm")
        .agg(pl.col(_MEANS).mean(), longitude, turbines=pl.len(), **more)
        .sort("farm")
    )


def observe_farms(turbines: pl.DataFrame) -> pl.DataFrame:
    """Return each farm with `log_ratio`: ln(its meters / its physical estimate after wakes).

    `turbines` come from `observe_turbines`. A farm's broken turbines are left out.
    """
    ratio = pl.col("gaep_kwh_m2") / (pl.col("physical_kwh_m2") * pl.col("waked_share"))
    is_sound = ratio >= _BROKEN_BELOW * ratio.median().over("farm")
    return farm_means(
        turbines.filter(ratio > 0, is_sound),
        log_ratio=ratio.mean().log(),
        asset_id=pl.col("asset_id").first(),
        name=pl.col("name").first(),
        **{name: pl.mean(name) for name in ("year", "rated_kw", "gaep_kwh_m2", "sensitivity")},
    )


def _farm_numbers(turbines: pl.DataFrame) -> Ints:
    """Number the groups of turbines that were built together or share a meter."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    place_km, at_sea = points_km(turbines), 2.0 * turbines["offshore"].to_numpy()
    rotor, energy, capacity_factor = (
        np.log(np.maximum(turbines[name].to_numpy(), 1e-9))
        for name in ("rotor_diameter_m", "gaep_kwh", "capacity_factor_pct")
    )
    years = turbines["year"].fill_null(0).to_numpy()
    spaces = [
        (place_km / _FARM_KM, rotor / _FARM_ROTOR, years / _FARM_YEARS),
        # A meter is shared out evenly, or by rated power.
        (place_km / _METER_KM, energy / _METER_DIGITS),
        (place_km / _METER_KM, capacity_factor / _METER_DIGITS),
    ]
    one, other = np.hstack([_links(np.column_stack([*space, at_sea])) for space in spaces])
    graph = coo_array((np.ones(one.size), (one, other)), shape=(len(turbines),) * 2)
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def _links(points: Floats) -> Ints:
    """Return pairs of rows, as two lists, that together join the points up to about 1 apart."""
    # A tight group would fill its own lists of nearest points, so one in each small cell searches.
    cells = np.round(points / _CELL) * _CELL
    distinct, firsts, copies = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    apart, rows = nearest(distinct, distinct, _LINKS, within=1)
    one, rank = np.nonzero(np.isfinite(apart))
    near = [firsts[one], firsts[rows[one, rank]]]
    return np.hstack([near, [np.arange(len(points)), firsts[copies.ravel()]]])
