"""Turns `STATION` or `STATION:CHANNEL` into channels, and reads their means."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import polars as pl

from windyield import sql
from windyield.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.studies.names import require_known
from windyield.studies.periods import EARLIEST, LATEST

Period = Literal["hour", "day", "month"]
MIN_COVERAGE = 0.9
_LONGEST_STEP_S = {"hour": 3600, "day": 86_400, "month": 31 * 86_400}


@dataclass(frozen=True)
class Series:
    """An anemometer with its nearest vane. `name` is what the user called it."""

    name: str
    station_id: str
    speed_channel: str
    direction_channel: str | None
    height_m: float | None
    interval_s: int
    first_utc: datetime
    last_utc: datetime


def require_station(db: Database, station_id: str) -> None:
    known = db.column("SELECT DISTINCT station_id FROM channels")
    if station_id not in known and db.value("FROM stations WHERE station_id = $id", id=station_id):
        raise WindyieldError(f"Station {station_id!r} has no time series, which this needs.")
    require_known(station_id, known, "station", "Load measurements with `windyield ingest`.")


def resolve_series(db: Database, name: str) -> Series:
    is_station = db.value("FROM channels WHERE station_id = $id", id=name)
    station_id, _, channel = (name, "", "") if is_station else name.partition(":")
    require_station(db, station_id)
    anemometers = {
        row["channel"]: row
        for row in db.records(
            "FROM derived.channels WHERE station_id = $id AND quantity = 'speed' ORDER BY place",
            id=station_id,
        )
    }
    if not anemometers:
        held = db.column(
            "SELECT DISTINCT quantity FROM channels WHERE station_id = $id", id=station_id
        )
        raise WindyieldError(
            f"Station {station_id!r} has no wind speed, only {', '.join(sorted(held))}. "
            "Load its file with --column speed=HEADER."
        )
    channel = channel or next(iter(anemometers))
    require_known(channel, anemometers, f"anemometer of {station_id} named", "")
    speed = anemometers[channel]
    vane = db.value(
        """SELECT channel FROM channels
        WHERE station_id = $id AND quantity = 'direction' AND records > 0
        ORDER BY abs(height_m - $height_m) NULLS LAST, records DESC, channel""",
        id=station_id,
        height_m=speed["height_m"],
    )
    return Series(
        name,
        station_id,
        channel,
        vane,
        speed["height_m"],
        speed["interval_s"],
        speed["first_utc"],
        speed["last_utc"],
    )


def period_means(
    db: Database,
    series: Series,
    period: Period = "hour",
    from_utc: datetime = EARLIEST,
    until_utc: datetime = LATEST,
    shift_h: float = 0,
) -> pl.DataFrame:
    """`time_utc`, `speed_ms` and `direction_deg` (may be null) of periods at least 90% covered.

    `shift_h` is added to the records' times first.
    """
    if series.interval_s > _LONGEST_STEP_S[period]:
        raise WindyieldError(
            f"{series.name} has one value every {series.interval_s / 3600:g} hours, which gives no "
            f"mean by {period}. Use a longer --period."
        )
    chosen = {
        "station_id": series.station_id,
        "speed": series.speed_channel,
        "direction": series.direction_channel,
        "from_utc": from_utc,
        "until_utc": until_utc,
    }
    if (period, series.interval_s, shift_h) == ("hour", 3600, 0):
        # Averaging hours that are hours already would take four times as long as reading them.
        samples = db.frame(sql.query("hourly_samples"), **chosen)
        if samples["is_hour"].all():
            return _side_by_side(samples)
    shift = timedelta(hours=shift_h)
    return db.frame(
        sql.query("period_means"), **chosen, period=period, min_coverage=MIN_COVERAGE, shift=shift
    )


def _side_by_side(samples: pl.DataFrame) -> pl.DataFrame:
    speeds = samples.filter("is_speed").select("time_utc", speed_ms="value")
    vane = samples.filter(is_speed=False).select("time_utc", direction_deg=pl.col("value") % 360)
    return speeds.sort("time_utc").join(vane, "time_utc", "left", maintain_order="left")


def good_values(
    db: Database,
    station_id: str,
    channel: str,
    from_utc: datetime = EARLIEST,
    until_utc: datetime = LATEST,
) -> pl.DataFrame:
    """`time_utc` and `value` of a channel's unflagged records, in order of time."""
    return db.frame(
        """SELECT time_utc, value FROM measurements
        WHERE station_id = $id AND channel = $channel AND flag IS NULL
            AND time_utc >= $from_utc AND time_utc < $until_utc ORDER BY time_utc""",
        id=station_id,
        channel=channel,
        from_utc=from_utc,
        until_utc=until_utc,
    )
