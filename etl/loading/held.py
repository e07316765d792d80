"""What the warehouse and the files of one command know, for the readers of other files."""

from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windyield.common.errors import WindyieldError
from windyield.etl.files.finding import find
from windyield.etl.files.source import Source
from windyield.etl.options import Held, ReadOptions
from windyield.etl.warehouse.database import Database

if TYPE_CHECKING:
    from windyield.etl.reading import Reading


class Knowledge:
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
    def held(self) -> Held:
        return Held(self._columns, self._elevations_m)

    def description_of(self, station_ids: Iterable[str]) -> str | None:
        """The hash of these stations' description."""
        stations = set(station_ids)
        return max(
            (row["sha256"] for row in self._columns if row["station_id"] in stations), default=None
        )

    def learn(self, source: Source, reading: "Reading") -> None:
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
        """Learn the new descriptions in a file or folder, which may come after their data."""
        for file in (
            sorted(path.rglob("*.json")) if path.is_dir() else [path] * (path.suffix == ".json")
        ):
            from windyield.etl.readers.formats import iea_task43

            # A fault is reported when the file's turn comes.
            with suppress(WindyieldError):
                for source in find(file):
                    if (
                        isinstance(source, Source)
                        and iea_task43.recognises(source, options)
                        and source.sha256 not in loaded
                    ):
                        self.learn(source, iea_task43.read(source, options))
