"""Loads files into an open warehouse, each whole or not at all."""

import json
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Literal

from windyield import sql
from windyield.common.errors import InputError, NotDataError, WindyieldError
from windyield.etl.files.finding import Skipped, find
from windyield.etl.files.source import Source
from windyield.etl.loading import ledger
from windyield.etl.loading.atlases import AtlasStore
from windyield.etl.loading.contents import store_contents
from windyield.etl.loading.refresh import refresh_loads
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry
from windyield.etl.reading import ColumnUse, Reading
from windyield.etl.warehouse.access import STORAGE_ERRORS
from windyield.etl.warehouse.database import Database


@dataclass(frozen=True)
class FileOutcome:
    """What became of one file. `message` says why it was not loaded, or else warns."""

    file: str
    status: Literal["loaded", "unchanged", "skipped", "failed"]
    message: str | None = None
    load_id: int | None = None
    format: str | None = None
    first_utc: datetime | None = None
    last_utc: datetime | None = None
    clock: str | None = None
    stations: tuple[str, ...] = ()
    counts: dict[str, int] = field(default_factory=dict)
    columns: tuple[ColumnUse, ...] = ()
    notes: tuple[str, ...] = ()
    # An earlier file whose name gave the same id.
    namesake: str | None = field(default=None, repr=False)


def _lies_in(path: Path, places: Collection[Path]) -> bool:
    return any(place in places for place in (path, *path.parents))


class Loader:
    """Call `load` for each path, then `finish` once."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._atlases = AtlasStore(db)
        self._entries = ledger.entries_by_hash(db)
        self._changed_ids: list[int] = []

    def load(
        self,
        path: Path,
        options: ReadOptions,
        known: ledger.Known = "active",
        *,
        leave_out: Collection[Path] = (),
        from_pattern: bool = False,
    ) -> Iterator[FileOutcome]:
        """Load a file or folder, less the files and folders in `leave_out`.

        What a pattern matched is treated like a file in a folder: if it is no data, it is skipped.
        """
        try:
            for source in find(path):
                if isinstance(source, Skipped):
                    yield FileOutcome(source.name, "skipped", source.reason)
                elif not _lies_in(source.path.resolve(), leave_out):
                    source.named_directly &= not from_pattern
                    yield self._load_source(source, options, known)
        except InputError as error:
            yield FileOutcome(error.file, "failed", str(error))

    def finish(self) -> None:
        """Bring the views up to date with what was loaded."""
        if self._changed_ids:
            refresh_loads(self._db, self._changed_ids)
        self._changed_ids = []

    def _load_source(
        self, source: Source, options: ReadOptions, known: ledger.Known
    ) -> FileOutcome:
        try:
            entries = self._entries[source.sha256]
            if entry := ledger.earlier_load(entries, source.name, options, known):
                message = f"already load {entry.load_id}"
                if entry.status != "active":
                    message += f", which is {entry.status}"
                return FileOutcome(source.name, "unchanged", message, entry.load_id)
            with self._db.transaction():
                return self._store(source, registry.read(source, options), options)
        except NotDataError as error:
            status: Literal["failed", "skipped"] = "failed" if source.named_directly else "skipped"
            return FileOutcome(source.name, status, str(error))
        except WindyieldError as error:
            return FileOutcome(source.name, "failed", str(error))
        except STORAGE_ERRORS:
            raise
        except Exception as error:
            # A fault of ours in one file must not stop the monthly job's other files.
            cause = f"{type(error).__name__}: {error}".partition("\n")[0]
            fault = source.error(f"it could not be read ({cause})", "Check that it is whole.")
            return FileOutcome(source.name, "failed", str(fault))

    def _store(self, source: Source, reading: Reading, options: ReadOptions) -> FileOutcome:
        db = self._db
        load_id = db.next_id("store.loads", "load_id")
        contents = store_contents(db, reading, load_id, self._atlases)
        if not contents.counts.keys() - {"rejects"}:
            raise source.error("it holds no values", "Check that the export is whole.")
        replaced = self._replaced_by(source, options, contents.station_ids)
        contents.notes += [
            f"Replaces load {entry.load_id}, the same file read with other options."
            for entry in replaced
            if entry.status == "active"
        ]
        first_utc, last_utc = db.rows(sql.query("load_period"), load_id=load_id)[0]
        entry = ledger.Entry(
            load_id, source.name, ledger.options_text(options), source.name_was_used, "active"
        )
        db.insert_row(
            "store.loads",
            load_id=load_id,
            write_id=db.write_id,
            file=source.name,
            sha256=source.sha256,
            options=entry.options,
            name_was_used=entry.name_was_used,
            synthetic=options.synthetic,
            format=reading.format,
            first_utc=first_utc,
            last_utc=last_utc,
            counts=json.dumps(contents.counts),
            columns=json.dumps([asdict(use) for use in reading.columns], ensure_ascii=False),
            clock=reading.clock,
            notes=contents.notes,
            replaces=[old.load_id for old in replaced],
        )
        self._entries[source.sha256] = [
            replace(old, status="replaced") if old in replaced else old
            for old in self._entries[source.sha256]
        ] + [entry]
        self._changed_ids += [load_id, *(old.load_id for old in replaced)]
        namesake = source.name_was_used and db.value(sql.query("namesakes"), load_id=load_id)
        return FileOutcome(
            source.name,
            "loaded",
            load_id=load_id,
            format=reading.format,
            first_utc=first_utc,
            last_utc=last_utc,
            clock=reading.clock,
            stations=tuple(sorted(contents.station_ids)),
            counts=dict(contents.counts),
            columns=tuple(reading.columns),
            notes=tuple(contents.notes),
            namesake=namesake or None,
        )

    def _replaced_by(
        self, source: Source, options: ReadOptions, station_ids: set[str]
    ) -> list[ledger.Entry]:
        """Earlier readings of this file for the same station or asset, as in a wrong zone."""

        def is_same_subject(entry: ledger.Entry) -> bool:
            if station_ids:
                query = "SELECT station_id FROM store.stations WHERE load_id = $id"
                return not station_ids.isdisjoint(self._db.column(query, id=entry.load_id))
            earlier = json.loads(entry.options)
            return entry.is_file(source.name) and all(
                earlier.get(key) == getattr(options, key) for key in ("station", "asset", "kind")
            )

        return [
            entry
            for entry in self._entries[source.sha256]
            if entry.status != "withdrawn"
            and is_same_subject(entry)
            and json.loads(entry.options).get("sheet") == options.sheet
        ]
