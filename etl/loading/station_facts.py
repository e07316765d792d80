"""Collects the facts about stations that readers need from other files."""

from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windyield.common.errors import WindyieldError
from windyield.etl.files.finding import find_sources
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions, StoredMetadata
from windyield.etl.warehouse.database import Database

if TYPE_CHECKING:
    from windyield.etl.reading import Reading


class StationFacts:
    """The stations' logger descriptions and elevations, from the warehouse and new files."""

    def __init__(self, db: Database) -> None:
        self._columns: list[dict[str, Any]] = db.records("FROM internal.logger_columns")
        # The stations that this command has brought a description for.
        self.new_station_ids: set[str] = set()
        self._elevations_m = dict(
            db.rows(
                """SELECT station_id, arg_min(elevation_m, load_id) FROM store.stations
                SEMI JOIN internal.active_loads USING (load_id)
                WHERE kind = 'reanalysis' AND elevation_m IS NOT NULL GROUP BY ALL"""
            )
        )

    @property
    def held(self) -> StoredMetadata:
        """The facts in the form that readers take them."""
        return StoredMetadata(self._columns, self._elevations_m)

    def description_of(self, station_ids: Iterable[str]) -> str | None:
        """Return the hash of the file that describes these stations, if any."""
        stations = set(station_ids)
        return max(
            (row["sha256"] for row in self._columns if row["station_id"] in stations), default=None
        )

    def add(self, source: Source, reading: "Reading") -> None:
        """Add the descriptions and elevations of a file that has been read."""
        for station in reading.stations:
            if station.kind == "reanalysis" and station.elevation_m is not None:
                self._elevations_m.setdefault(station.station_id, station.elevation_m)
        if reading.logger_columns is not None:
            rows = [row | {"sha256": source.sha256} for row in reading.logger_columns.to_dicts()]
            stations = {row["station_id"] for row in rows}
            self.new_station_ids |= stations
            self._columns = [
                row for row in self._columns if row["station_id"] not in stations
            ] + rows

    def preview(self, path: Path, options: ReadOptions, loaded: Container[str]) -> None:
        """Add the new descriptions in a file or folder, before any data is loaded.

        A description may sort after the data files that need it.
        """
        files = sorted(path.rglob("*.json")) if path.is_dir() else [path]
        for file in (each for each in files if each.suffix == ".json"):
            from windyield.etl.readers.formats import iea_task43

            # The loader reads this file again, and reports the same error then.
            with suppress(WindyieldError):
                for source in find_sources(file):
                    if (
                        isinstance(source, Source)
                        and iea_task43.recognises(source, options)
                        and source.sha256 not in loaded
                    ):
                        self.add(source, iea_task43.read(source, options))
