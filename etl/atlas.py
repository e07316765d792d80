"""Look up wind speeds in the loaded atlases at given positions.

This is done in Python because plain DuckDB cannot project coordinates.
"""

from typing import Any

import numpy as np
import polars as pl

from windyield import sql
from windyield.etl.squares import WGS84, transformer
from windyield.etl.warehouse.database import Database

# The largest distance from a point to the nearest cell, in an atlas that lists only some cells.
MAX_CELL_DISTANCE_M = 3000

_PROFILE_SCHEMA = pl.Schema(
    {
        "point_id": pl.String(),
        "cell_id": pl.String(),
        "own_cell": pl.Boolean(),
        "heights_m": pl.List(pl.Float64),
        "speeds_ms": pl.List(pl.Float64),
        "ground_m": pl.Float64(),
        "atlas_id": pl.String(),
        "cell_size_m": pl.Float64(),
    }
)


def profiles_at(db: Database, points: pl.DataFrame) -> pl.DataFrame:
    """Return the atlas's mean wind speed at each height, for each point that an atlas covers.

    `points` has the columns `point_id`, `latitude` and `longitude`. Each point uses the finest
    atlas that has at least two heights there, or failing that one height. Atlases are never mixed.
    """
    atlases = db.records(
        """SELECT atlas_id, min(crs) AS crs, list(grid_id) AS grid_ids, max(cell_width) AS width,
            max(cell_height) AS height, max(cell_size_m) AS cell_size_m,
            max(east_edge) AS east_edge, bool_or(listed_points) AS listed_points
        FROM store.atlas_grids SEMI JOIN internal.active_loads USING (load_id) GROUP BY atlas_id"""
    )
    frames = [pl.DataFrame(schema=_PROFILE_SCHEMA)]
    if len(points):
        frames += [_profiles_in_atlas(db, atlas, points) for atlas in atlases]
    return (
        pl.concat(frames)
        .sort(pl.col("heights_m").list.len() == 1, "cell_size_m", "atlas_id")
        .unique("point_id", keep="first", maintain_order=True)
    )


def _profiles_in_atlas(db: Database, atlas: dict[str, Any], points: pl.DataFrame) -> pl.DataFrame:
    """Project the points into one atlas's coordinate system and look up their speeds."""
    projection = transformer(WGS84, atlas["crs"])
    x, y = np.array(
        projection.transform(points["longitude"].to_list(), points["latitude"].to_list())
    )
    if projection.target_crs and projection.target_crs.is_geographic and atlas["east_edge"] > 180:
        x = x % 360
    projected = pl.DataFrame({"point_id": points["point_id"], "x": x, "y": y}).filter(
        pl.col("x").is_finite(), pl.col("y").is_finite()
    )
    if projected.is_empty():
        return pl.DataFrame(schema=_PROFILE_SCHEMA)
    reach_cells = (
        max(1, MAX_CELL_DISTANCE_M / atlas["cell_size_m"]) if atlas["listed_points"] else 1
    )
    with db.showing("points", projected):
        profiles = db.frame(
            sql.query("atlas_profiles"),
            grid_ids=atlas["grid_ids"],
            reach_x=reach_cells * atlas["width"],
            reach_y=reach_cells * atlas["height"],
            west=projected["x"].min(),
            east=projected["x"].max(),
            south=projected["y"].min(),
            north=projected["y"].max(),
        )
    return profiles.with_columns(
        atlas_id=pl.lit(atlas["atlas_id"]), cell_size_m=pl.lit(atlas["cell_size_m"])
    ).cast(_PROFILE_SCHEMA)
