"""Joins u from one file and v from another into speed and direction, which the later load holds."""

from collections.abc import Iterator

import polars as pl

from windyield import sql
from windyield.etl.readers.assembly.channel_values import speed_and_direction
from windyield.etl.reading import Channel, SeriesBlock
from windyield.etl.warehouse.database import Database


def joined_winds(db: Database, load_id: int) -> tuple[list[SeriesBlock], list[int]]:
    """The winds that this load's parts complete, and the loads that had the other parts."""
    parts = db.frame(sql.query("wind_components"), load_id=load_id)
    return list(_blocks(parts)), parts["other_load_id"].unique().sort().to_list()


def _blocks(parts: pl.DataFrame) -> Iterator[SeriesBlock]:
    speed, direction = speed_and_direction(pl.col("u"), pl.col("v"))
    winds = parts.with_columns(speed=speed.round(4), direction=direction.round(2))
    for wind in winds.partition_by("station_id", "height_m", "interval_s"):
        station_id, height_m, interval_s = wind.row(0)[:3]
        suffix = f"_{height_m:g}m" if height_m else ""
        values = {
            Channel(station_id, f"speed{suffix}", "speed", height_m): wind["speed"],
            Channel(station_id, f"direction{suffix}", "direction", height_m): wind["direction"],
        }
        yield SeriesBlock(wind["time_utc"], interval_s, values)
