"""Turns `STATION` or `STATION:CHANNEL` into channels, and reads their means."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import polars as pl

from windyield import sql
from windyield.analysis.mcp.winds import MIN_COVERAGE, Period
from windyield.analysis.wind.filling import Fill
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.studies.names import require_known
from windyield.studies.periods import EARLIEST, LATEST

_LONGEST_STEP_S: dict[Period, int] = {"hour": 3600, "day": 86_400, "month": 31 * 86_400}
# An anemometer with a smaller share of the fullest one's records has been out of order.
USABLE_SHARE = 0.7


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
    # The paired anemometers that stand in for it in `period_means`.
    fills: tuple[Fill, ...] = ()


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


def passed_over(db: Database, series: Series) -> list[str]:
    """A warning if a station's highest anemometer has far less data than another."""
    if series.name != series.station_id:
        return []
    records = dict(
        db.rows(
            """SELECT channel, records FROM derived.channels
            WHERE station_id = $id AND quantity = 'speed' ORDER BY place""",
            id=series.station_id,
        )
    )
    usable = [
        name for name, count in records.items() if count >= USABLE_SHARE * max(records.values())
    ]
    if series.speed_channel in usable:
        return []
    return [
        f"{series.name}'s highest anemometer, {series.speed_channel}, is used, but it has only "
        f"{records[series.speed_channel]:,} good records. {series.name}:{usable[0]} has "
        f"{records[usable[0]]:,}."
    ]


def shortest_period(interval_s: int) -> Period:
    """The shortest that records with this step give a mean of."""
    return next((one for one, step_s in _LONGEST_STEP_S.items() if interval_s <= step_s), "month")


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
            f"mean by {period}. Use --period {shortest_period(series.interval_s)}."
        )
    chosen = {
        "station_id": series.station_id,
        "direction": series.direction_channel,
        "from_utc": from_utc,
        "until_utc": until_utc,
    }
    if (period, series.interval_s, shift_h) == ("hour", 3600, 0) and not series.fills:
        # Averaging hours that are hours already would take four times as long as reading them.
        samples = db.frame(sql.query("hourly_samples"), **chosen, speed=series.speed_channel)
        if samples["is_hour"].all():
            return _side_by_side(samples)
    return db.frame(
        sql.query("period_means"),
        **chosen,
        speeds=[series.speed_channel, *(fill.channel for fill in series.fills)],
        ratios=[1.0, *(fill.ratio for fill in series.fills)],
        period=period,
        min_coverage=MIN_COVERAGE,
        shift=timedelta(hours=shift_h),
    )


def _side_by_side(samples: pl.DataFrame) -> pl.DataFrame:
    speeds = samples.filter("is_speed").select("time_utc", speed_ms="value")
    vane = samples.filter(is_speed=False).select("time_utc", direction_deg=pl.col("value") % 360)
    return speeds.sort("time_utc").join(vane, "time_utc", "left", maintain_order="left")
