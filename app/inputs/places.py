"""Read the wind atlas at a place, at a layout's turbines or in the map squares."""

import polars as pl

from windyield.analysis.turbines.screening import Place, Square
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num, position
from windyield.etl.atlas import profiles_at
from windyield.etl.squares import square_at
from windyield.etl.warehouse.database import Database

_LOAD_AN_ATLAS = "Load a wind atlas with `ingest`: MIUU grids, or GeoTIFFs with --height."


def find_place(
    db: Database,
    latitude: float,
    longitude: float,
    hub_height_m: float,
    ground_m: float | None = None,
) -> Place:
    """Read the atlas's wind, ground level and icing at a point.

    `ground_m`, if given, replaces the atlas's ground level.
    """
    point = {"point_id": ["site"], "latitude": [float(latitude)], "longitude": [float(longitude)]}
    profiles = profiles_at(db, pl.DataFrame(point))
    if profiles.is_empty():
        loaded = db.value("SELECT count(*) FROM atlas_grids")
        remedy = "Check the position, or load one that does." if loaded else _LOAD_AN_ATLAS
        raise WindyieldError(f"No wind atlas covers {position(latitude, longitude)}. {remedy}")
    profile = profiles.drop("point_id", "cell_id", "atlas_id").row(0, named=True)
    if ground_m is not None:
        profile["ground_m"] = ground_m
    ((speed_ms, icing_pct, in_sweden),) = db.rows(
        """SELECT speed_at_height($heights::DOUBLE[], $speeds::DOUBLE[], $hub::DOUBLE),
            icing_loss_pct($ground::DOUBLE, $latitude::DOUBLE),
            in_sweden($latitude::DOUBLE, $longitude::DOUBLE)""",
        heights=profile["heights_m"],
        speeds=profile["speeds_ms"],
        hub=hub_height_m,
        ground=profile["ground_m"],
        latitude=latitude,
        longitude=longitude,
    )
    if speed_ms is None:
        raise WindyieldError(
            f"The atlas has only the height {num(profile['heights_m'][0])} m at "
            f"{position(latitude, longitude)}, and the hub is at {num(hub_height_m)} m. "
            "Load a second height."
        )
    squares = db.rows(
        """SELECT square_id, suitable, reason, ground_min_m, ground_max_m, speed_span_ms
        FROM grid_squares WHERE square_id = $id::VARCHAR AND cells > 1""",
        id=square_at(latitude, longitude),
    )
    square = Square(*squares[0]) if squares else None
    return Place(
        latitude=latitude,
        longitude=longitude,
        speed_ms=speed_ms,
        **profile,
        icing_loss_pct=icing_pct if in_sweden else 0.0,
        square=square,
        in_sweden=in_sweden,
    )


def with_hub_speeds(db: Database, turbines: pl.DataFrame) -> pl.DataFrame:
    """Add the `atlas_speed_ms` at each turbine's hub. It is null where the atlas gives none."""
    points = turbines.select("latitude", "longitude", "hub_height_m", point_id="turbine_id")
    with db.showing("hubs", points.join(profiles_at(db, points), on="point_id")):
        speeds = db.frame(
            """SELECT point_id AS turbine_id,
                speed_at_height(heights_m, speeds_ms, hub_height_m) AS atlas_speed_ms
            FROM hubs"""
        )
    return turbines.join(speeds, on="turbine_id", how="left", maintain_order="left")


def read_suitable_squares(db: Database, hub_height_m: float) -> pl.DataFrame:
    """Read the map squares with even ground and wind, each with the atlas's speed at the hub."""
    squares = db.frame(
        """SELECT square_id, latitude, longitude, ground_mean_m, icing_loss_pct, heights_m,
            speed_at_height(heights_m, speeds_ms, $hub::DOUBLE) AS speed_ms
        FROM grid_squares WHERE suitable AND speed_ms NOTNULL""",
        hub=hub_height_m,
    )
    if squares.is_empty():
        raise WindyieldError(_why_no_squares(db))
    return squares


def _why_no_squares(db: Database) -> str:
    ((covered, suitable),) = db.rows(
        "SELECT count(suitable), count(*) FILTER (suitable) FROM grid_squares"
    )
    if not covered:
        return (
            "Squares are ninths of Sweden's map sheets, and no loaded atlas covers any in detail. "
            "Load MIUU grids or a fine GeoTIFF, or screen points with --lat and --lon."
        )
    if suitable:
        return "The atlas has one height only, and the hub is at another. Load a second height."
    return (
        f"None of the {count(covered, 'square')} with atlas values is suitable. "
        "The view grid_squares gives the reasons."
    )
