"""Read a station's records into the channels that the analyses take."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
import polars as pl

from windyield import sql
from windyield.analysis.channels import SECOND, Channel
from windyield.analysis.qc.summary import ChannelFlags
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.statistics import Measurements
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.series import Series, resolve_series
from windyield.settings.periods import EARLIEST, LATEST

_FOR_DENSITY = ("temperature", "pressure", "sea_level_pressure", "humidity", "density")


def channels_from(db: Database, station_id: str, records: pl.DataFrame) -> list[Channel]:
    """Split a station's records into channels, the one with the most records first.

    `records` has `channel`, `time_utc`, `value` and `interval_s`.
    """
    parts = records.partition_by("channel", as_dict=True)
    described = db.records(
        """SELECT channel AS name, quantity, height_m, boom_deg, sensor FROM channels
        WHERE station_id = $id ORDER BY records DESC, channel""",
        id=station_id,
    )
    channels = []
    for facts in described:
        if (part := parts.get((facts["name"],))) is not None:
            part = part.sort("time_utc")
            times, values = part["time_utc"].to_numpy(), part["value"].to_numpy()
            interval_s = part["interval_s"].cast(pl.Int64).to_numpy()
            channels.append(Channel(**facts, times=times, values=values, interval_s=interval_s))
    return channels


def read_channels_and_flags(
    db: Database, station_id: str, from_utc: datetime, until_utc: datetime
) -> tuple[list[Channel], dict[str, dict[str, Channel]]]:
    """Read all of a station's records, and separately the flagged ones by channel and flag.

    Speeds come first, and within a quantity the highest sensor.
    """
    records = db.frame(
        """SELECT channel, time_utc, value, interval_s, flag FROM measurements
        WHERE station_id = $id AND time_utc >= $from_utc AND time_utc < $until_utc""",
        id=station_id,
        from_utc=from_utc,
        until_utc=until_utc,
    )
    if records.is_empty():
        raise WindyieldError(
            f"{station_id} has no records in this period. `windyield status` shows what it has: "
            "change --from or --to."
        )
    channels = sorted(
        channels_from(db, station_id, records),
        key=lambda x: (x.quantity != "speed", x.quantity, -(x.height_m or 0), x.name),
    )
    flagged: dict[str, dict[str, Channel]] = {each.name: {} for each in channels}
    by_flag = records.drop_nulls("flag").partition_by("flag", as_dict=True)
    for (flag,), part in sorted(by_flag.items()):
        for each in channels_from(db, station_id, part):
            flagged[each.name][flag] = each
    return channels, flagged


def read_measurements(
    db: Database,
    series: Series,
    from_utc: datetime = EARLIEST,
    until_utc: datetime = LATEST,
    *,
    speeds_only: bool = False,
) -> Measurements:
    """Read the good records of an anemometer and of the channels that its statistics need."""
    records = db.frame(
        """SELECT channel, time_utc, value, interval_s, flag FROM measurements
        WHERE station_id = $id AND time_utc >= $from_utc AND time_utc < $until_utc
            AND channel IN (
                SELECT channel FROM channels
                WHERE station_id = $id AND (list_contains($quantities, quantity) OR sensor = $speed)
            )""",
        id=series.station_id,
        speed=series.speed_channel,
        quantities=["speed"] if speeds_only else ["speed", "direction", *_FOR_DENSITY],
        from_utc=from_utc,
        until_utc=until_utc,
    )
    own = records.filter(pl.col("channel") == series.speed_channel).sort("time_utc")
    flags = dict(own.drop_nulls("flag").group_by("flag").len().sort("flag").iter_rows())
    if not own["flag"].null_count():
        raise _no_good_records_error(series, flags)
    channels = channels_from(db, series.station_id, records.filter(pl.col("flag").is_null()))
    elevation_m, latitude, kind = db.rows(
        """SELECT any_value(elevation_m), any_value(latitude), any_value(kind)
        FROM stations WHERE station_id = $id""",
        id=series.station_id,
    )[0]
    return Measurements(
        series=series.name,
        speed=next(each for each in channels if each.name == series.speed_channel),
        channels=channels,
        start=np.datetime64(own["time_utc"][0]),
        end=np.datetime64(own["time_utc"][-1]) + own["interval_s"][-1] * SECOND,
        flags=flags,
        elevation_m=elevation_m,
        southern=(latitude or 0) < 0,
        has_cups=kind not in ("lidar", "reanalysis", "turbine"),
    )


def resolve_with_fills(db: Database, name: str) -> Series:
    """Resolve a series' name, with the paired cups that fill its gaps from tower shadow."""
    series = resolve_series(db, name)
    own = "station_id = $id AND channel = $channel"
    chosen = {"id": series.station_id, "channel": series.speed_channel}
    if not (
        db.value(f"SELECT flagged > 0 AND records > 0 FROM channels WHERE {own}", **chosen)
        and db.rows(f"FROM measurements WHERE {own} AND flag = 'tower-shadow' LIMIT 1", **chosen)
    ):
        return series
    measured = read_measurements(db, series)
    return replace(series, fills=fill_gaps(measured.speed, measured.channels)[1])


def _no_good_records_error(series: Series, flags: Collection[str]) -> WindyieldError:
    if flags:
        return WindyieldError(
            f"Every record of {series.name} in this period is flagged ({', '.join(flags)}). "
            "Choose another anemometer as STATION:CHANNEL, or another period."
        )
    return WindyieldError(
        f"{series.name} has no records in this period. They run from {series.first_utc:%Y-%m-%d} "
        f"to {series.last_utc:%Y-%m-%d}: change --from or --to."
    )


def flags_by_channel(db: Database, station_id: str) -> tuple[ChannelFlags, ...]:
    """Read the counts of records and flags of each of a station's channels."""
    rows = db.records(sql.query("flags_by_channel"), station_id=station_id)
    return tuple(ChannelFlags(**row) for row in rows)


def resolve_all(db: Database, site: str, references: Sequence[str]) -> list[Series]:
    """Resolve the names of a site and then of each of its references, once each."""
    if not references:
        raise UsageError("Name at least one reference series.")
    return [resolve_with_fills(db, name) for name in (site, *dict.fromkeys(references))]
