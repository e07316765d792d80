"""Joins u from one file and v from another into speed and direction, stored with the later load."""

from collections.abc import Iterator

import polars as pl

from windyield import sql
from windyield.etl.readers.assembly.channel_values import speed_and_direction
from windyield.etl.reading import ChannelMetadata, SeriesBlock
from windyield.etl.warehouse.database import Database


def joined_winds(db: Database, load_id: int) -> tuple[list[SeriesBlock], list[int]]:
    """Return the winds that this load completes, and the loads with the other component."""
    parts = db.frame(sql.query("wind_components"), load_id=load_id)
    return list(_blocks(parts)), parts["other_load_id"].unique().sort().to_list()


def _blocks(parts: pl.DataFrame) -> Iterator[SeriesBlock]:
    """Yield the speed and direction for each station, height and time step."""
    speed, direction = speed_and_direction(pl.col("u"), pl.col("v"))
    winds = parts.with_columns(speed=speed.round(4), direction=direction.round(2))
    for wind in winds.partition_by("station_id", "height_m", "interval_s"):
        station_id, height_m, interval_s = wind.row(0)[:3]
        suffix = f"_{height_m:g}m" if height_m else ""
        values = {
            ChannelMetadata(
                station_id=station_id, name=f"speed{suffix}", quantity="speed", height_m=height_m
            ): wind["speed"],
            ChannelMetadata(
                station_id=station_id,
                name=f"direction{suffix}",
                quantity="direction",
                height_m=height_m,
            ): wind["direction"],
        }
        yield SeriesBlock(wind["time_utc"], interval_s, values)
