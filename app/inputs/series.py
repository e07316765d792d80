"""Resolve a series' name, `STATION` or `STATION:CHANNEL`, to its anemometer and vane."""

import math
from dataclasses import dataclass, replace
from datetime import datetime

from windyield.analysis.channels import Channel
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.wind.filling import Fill
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known, station_names_and_products

# An anemometer with a smaller share of the fullest one's records has been out of order.
USABLE_SHARE = 0.7


@dataclass(frozen=True, kw_only=True)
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
    # What sentences call it.
    label: str
    # The paired anemometers that stand in for it in `period_means`.
    fills: tuple[Fill, ...] = ()
    # Its speeds after the faults of its mast were corrected, if there were any.
    corrected: Channel | None = None
    # Its directions after a turned vane was corrected.
    corrected_vane: Channel | None = None
    # The reanalysis that it comes from, if that is known.
    source: str = ""

    @property
    def interval_h(self) -> float:
        """The time step in hours."""
        return self.interval_s / 3600


def require_station(db: Database, station_id: str) -> None:
    """Refuse a station that is unknown, or has no time series."""
    known = db.column("SELECT DISTINCT station_id FROM channels")
    if station_id not in known and db.value("FROM stations WHERE station_id = $id", id=station_id):
        raise WindyieldError(f"Station {station_id!r} has no time series, which this needs.")
    require_known(station_id, known, "station", "Load measurements with `windyield ingest`.")


def resolve_series(db: Database, name: str) -> Series:
    """Look up the anemometer that a name stands for, and the vane nearest to it in height."""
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
        """SELECT channel FROM derived.channels
        WHERE station_id = $id AND quantity = 'direction' AND records > 0
        ORDER BY is_measured DESC, abs(height_m - $height_m) NULLS LAST, place""",
        id=station_id,
        height_m=speed["height_m"],
    )
    title, source = station_names_and_products(db)[station_id]
    return Series(
        name=name,
        station_id=station_id,
        speed_channel=channel,
        direction_channel=vane,
        height_m=speed["height_m"],
        interval_s=speed["interval_s"],
        first_utc=speed["first_utc"],
        last_utc=speed["last_utc"],
        label=title + name.removeprefix(station_id),
        source=source,
    )


def note_default_anemometer(db: Database, station_id: str) -> list[Limitation]:
    """Return a note on the station's default anemometer, if height alone did not choose it."""
    main, *others = db.records(
        "FROM derived.channels WHERE station_id = $id AND quantity = 'speed' ORDER BY place",
        id=station_id,
    )
    rivals = [
        row["channel"] for row in others if (row["height_m"] or math.inf) >= (main["height_m"] or 0)
    ]
    if not rivals:
        return []
    facts = {"station": station_id, "channel": main["channel"], "other": rivals[0]}
    return [limitation("chosen-anemometer", **facts, others=listed(rivals[:4]))]


def check_default_anemometer(db: Database, series: Series) -> list[Limitation]:
    """Return a note on the default anemometer, or a warning if another has far more data."""
    if series.name != series.station_id:
        return []
    records = dict(
        db.rows(
            """SELECT channel, records FROM derived.channels
            WHERE station_id = $id AND quantity = 'speed' AND (is_measured OR place = 1)
            ORDER BY place""",
            id=series.station_id,
        )
    )
    usable = [
        name for name, count in records.items() if count >= USABLE_SHARE * max(records.values())
    ]
    if series.speed_channel in usable:
        return note_default_anemometer(db, series.station_id)
    own, more = num(records[series.speed_channel]), num(records[usable[0]])
    facts = {"station": series.name, "channel": series.speed_channel, "other": usable[0]}
    return [limitation("sparse-anemometer", **facts, records=own, more=more)]


def choose_anemometer(db: Database, name: str, hub_height_m: float) -> Series:
    """Return the anemometer that was named, else the station's nearest to the hub height.

    The highest is not always best, since a lidar reaches far above the hub.
    """
    series = resolve_series(db, name)
    if name != series.station_id:
        return series
    channel = db.value(
        """SELECT channel FROM derived.channels
        WHERE station_id = $id AND quantity = 'speed' AND is_measured
        QUALIFY records >= $share * max(records) OVER ()
        ORDER BY abs(ln(nullif(height_m, 0) / $hub_m)) NULLS LAST, place""",
        id=name,
        share=USABLE_SHARE,
        hub_m=hub_height_m,
    )
    return replace(resolve_series(db, f"{name}:{channel}"), name=name) if channel else series


def station_position(db: Database, station_id: str) -> tuple[float, float] | None:
    """Return a station's latitude and longitude, or None if they are unknown."""
    query = "SELECT latitude, longitude FROM stations WHERE station_id = $id AND latitude NOTNULL"
    return next(iter(db.rows(query, id=station_id)), None)
