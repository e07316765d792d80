"""Stores the contents of one file under its load's number, and counts them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from datetime import datetime

import polars as pl

from windyield.common.wording import listed
from windyield.etl.loading.atlases import AtlasStore
from windyield.etl.loading.components import joined_winds
from windyield.etl.loading.samples import StoredSeries, store_series
from windyield.etl.reading import Reading, Station
from windyield.etl.warehouse.database import Database

# For each frame of a reading: its table, and what its rows are called.
_FRAMES = {
    "assets": ("store.assets", "assets"),
    "production": ("store.production", "monthly_values"),
    "meter": ("store.meter", "meter_readings"),
    "events": ("store.events", "events"),
    "index": ("store.indices", "index_months"),
    "cleaning": ("store.cleaning", "cleaning_entries"),
    "sensors": ("store.sensors", "sensors"),
    "logger_columns": ("store.logger_columns", "logger_columns"),
    "power_curves": ("store.power_curves", "power_curve_points"),
}
_FLAG_NOTES = {
    "duplicate": "Times with two different values, flagged as duplicate",
    "manual": "Values that the file's status speaks against, flagged as manual",
    "range": "Impossible values, flagged as range",
}


@dataclass
class Contents:
    """What a load has stored: counts by kind of row, notes, stations and times."""

    counts: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    station_ids: set[str] = field(default_factory=set)
    # The other loads whose values went into this one's.
    needs: list[int] = field(default_factory=list)
    # These include the first and the last period that has a value.
    times: list[datetime] = field(default_factory=list)


def store_contents(db: Database, reading: Reading, load_id: int, atlases: AtlasStore) -> Contents:
    """Store every table, grid, series and rejected row of a reading."""
    contents = Contents()
    for attribute, (table, noun) in _FRAMES.items():
        frame: pl.DataFrame | None = getattr(reading, attribute)
        if frame is not None and len(frame):
            db.insert(table, frame.fill_nan(None), load_id=load_id)
            contents.counts[noun] = len(frame)
    if reading.meter_zones is not None:
        db.insert("store.meter_zones", reading.meter_zones, load_id=load_id)
    for grid in reading.atlases:
        contents.counts["atlas_cells"] += atlases.add(grid, load_id)
    series = store_series(db, reading.series, load_id)
    contents.counts["measurements"] = series.values
    contents.times = [*series.times, *_times_of_frames(reading)]
    contents.station_ids = _store_stations(db, reading, series.station_ids, load_id)
    contents.counts["stations"] = len(contents.station_ids)
    # A reader that yields its series may add notes and rejects until the last block.
    contents.notes = [*reading.notes, *_series_notes(series)]
    if series.has_components:
        winds, contents.needs = joined_winds(db, load_id)
        joined = store_series(db, winds, load_id)
        contents.counts["measurements"] += joined.values
        contents.times += joined.times
        contents.notes.insert(0, _components_note(contents.needs))
    if reading.rejects:
        rejects = pl.DataFrame([asdict(reject) for reject in reading.rejects])
        db.insert("store.rejects", rejects, load_id=load_id)
        first = reading.rejects[0]
        contents.counts["rejects"] = len(rejects)
        contents.notes.append(
            f"Not loaded, and kept in the view `rejects`: {len(rejects):,} "
            f"(the first at line {first.line}: {first.reason.rstrip('.')})."
        )
    contents.counts = +contents.counts
    return contents


def _times_of_frames(reading: Reading) -> Iterator[datetime]:
    """Yield the first and last time of the reading's meter, events, production and index.

    A monthly value counts as reaching its month's last day, so that it ranks with finer steps.
    """
    if reading.meter is not None and len(reading.meter):
        yield from reading.meter.select(pl.min("time_utc"), last=pl.max("time_utc")).row(0)
    if reading.events is not None and len(reading.events):
        last = pl.coalesce("end_utc", "start_utc").max()
        yield from reading.events.select(pl.min("start_utc"), last=last).row(0)
    for frame in (reading.production, reading.index):
        if frame is not None and len(frame):
            ends = frame.select(pl.min("month"), last=pl.max("month").dt.month_end())
            yield from ends.cast(pl.Datetime("us")).row(0)


def _components_note(other_ids: list[int]) -> str:
    """Return the ledger's note on a file that has only u or only v."""
    if other_ids:
        return f"Its u or v was joined with the other part, from load {listed(other_ids[:5])}."
    return "It has u or v alone, and so no speed until the other is loaded for the same station."


def _store_stations(db: Database, reading: Reading, measured: set[str], load_id: int) -> set[str]:
    """Store the stations that a reading describes or measures at. Return their ids."""
    stations = {station_id: Station(station_id) for station_id in sorted(measured)}
    if reading.index is not None:
        stations |= {name: Station(name, "index") for name in reading.index["station_id"].unique()}
    stations |= {station.station_id: station for station in reading.stations}
    if stations:
        rows = [vars(station) | {"load_id": load_id} for station in stations.values()]
        db.append("store.stations", pl.DataFrame(rows, infer_schema_length=None))
    return set(stations)


def _series_notes(series: StoredSeries) -> list[str]:
    """Return the ledger's notes on duplicate and flagged values."""
    notes = []
    if series.repeats:
        notes.append(f"Exact duplicates of another value, loaded once: {series.repeats:,}.")
    for flag, channels in series.flags.items():
        worst = ", ".join(f"{name} {count:,}" for name, count in channels.most_common(3))
        more = ", ..." if len(channels) > 3 else ""
        notes.append(f"{_FLAG_NOTES[flag]}: {channels.total():,} ({worst}{more}).")
    return notes
