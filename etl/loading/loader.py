"""Loads files into an open warehouse, each whole or not at all."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Literal

from windyield import sql
from windyield.common.errors import InputError, NotDataError, WindyieldError
from windyield.common.wording import MIXED_MODELS
from windyield.etl.files.finding import Skipped, find
from windyield.etl.files.source import Source
from windyield.etl.loading import ledger
from windyield.etl.loading.atlases import AtlasStore
from windyield.etl.loading.contents import store_contents
from windyield.etl.loading.held import Knowledge
from windyield.etl.loading.read_ahead import ReadAhead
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


class _SameError(Exception):
    """Ends the transaction of a reading that brings nothing new."""


def _lies_in(path: Path, places: Collection[Path]) -> bool:
    return any(place in places for place in (path, *path.parents))


class Loader:
    """Call `load` for each path, then `finish` once."""

    def __init__(
        self,
        db: Database,
        *,
        rereads: bool = False,
        knowledge: Knowledge | None = None,
        ahead: ReadAhead | None = None,
    ) -> None:
        """With `rereads`, a file that is loaded already is read again if it may be outdated."""
        self._db, self._rereads, self._ahead = db, rereads, ahead
        self._knowledge = knowledge or Knowledge(db)
        self._atlases = AtlasStore(db)
        self._entries = ledger.entries_by_hash(db)
        self._changed_ids: list[int] = []
        # How many loads were read again and came out the same.
        self.confirmed = 0

    def preview(self, paths: Iterable[Path], options: ReadOptions) -> None:
        """Let the descriptions among these count for the files that are loaded before them."""
        loaded = self._hashes()
        for path in paths:
            self._knowledge.preview(path, options, loaded)

    def _hashes(self) -> set[str]:
        return {sha256 for sha256, entries in self._entries.items() if entries}

    def reread(self, path: Path, load_ids: Collection[int]) -> Iterator[tuple[int, FileOutcome]]:
        """Read again those of these loads whose files are here, each with its own options."""
        for source in (each for each in find(path) if isinstance(each, Source)):
            with suppress(InputError):
                for entry in self._entries[source.sha256]:
                    is_wanted = entry.load_id in load_ids and entry.is_unchecked
                    if is_wanted and entry.status == "active" and entry.is_file(source.name):
                        yield (
                            entry.load_id,
                            self._guarded(
                                source, partial(self._store, source, entry.read_options(), entry)
                            ),
                        )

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
                    yield self._guarded(source, partial(self._load_source, source, options, known))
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
        entry = ledger.earlier_load(self._entries[source.sha256], source.name, options, known)
        if entry is None:
            return self._store(source, options)
        is_newly_described = self._rereads and self._is_newly_described(entry)
        if (
            self._rereads
            and entry.status == "active"
            and (entry.is_unchecked or is_newly_described)
        ):
            return self._store(source, entry.read_options(), entry)
        state = "" if entry.status == "active" else f", which is {entry.status}"
        return FileOutcome(
            source.name, "unchanged", f"already load {entry.load_id}{state}", entry.load_id
        )

    def _is_newly_described(self, entry: ledger.Entry) -> bool:
        """By a description in this very command."""
        if not self._knowledge.new_station_ids:
            return False
        query = "SELECT station_id FROM store.series WHERE load_id = $id"
        return not self._knowledge.new_station_ids.isdisjoint(
            self._db.column(query, id=entry.load_id)
        )

    def _guarded(self, source: Source, load: Callable[[], FileOutcome]) -> FileOutcome:
        try:
            return load()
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

    def _store(
        self, source: Source, options: ReadOptions, old: ledger.Entry | None = None
    ) -> FileOutcome:
        """`old` is the load that this reading replaces, unless the two are the same."""
        informed = replace(options, held=self._knowledge.held)
        reading = (
            self._ahead.read(source, informed, self._hashes)
            if self._ahead and not old
            else registry.read(source, informed)
        )
        with suppress(_SameError), self._db.transaction():
            outcome = self._store_reading(source, reading, options, old)
            self._knowledge.learn(source, reading)
            return outcome
        assert old is not None
        self._db.insert_row(
            "store.confirmations",
            load_id=old.load_id,
            write_id=self._db.write_id,
            reader=ledger.READER_VERSION,
            described_by=self._knowledge.description_of(
                each.station_id for each in reading.stations if reading.logger_columns is None
            ),
        )
        entries = self._entries[source.sha256]
        entries[entries.index(old)] = replace(old, is_unchecked=False)
        self.confirmed += 1
        return FileOutcome(
            source.name, "unchanged", f"read again, and the same as load {old.load_id}", old.load_id
        )

    def _is_same(self, load_id: int, old_id: int, notes: list[str]) -> bool:
        digests = {
            self._db.value(sql.query("load_digest"), load_id=each) for each in (load_id, old_id)
        }
        old_notes = self._db.value("SELECT notes FROM store.loads WHERE load_id = $id", id=old_id)
        return len(digests) == 1 and (MIXED_MODELS in notes) == (MIXED_MODELS in old_notes)

    def _store_reading(
        self, source: Source, reading: Reading, options: ReadOptions, old: ledger.Entry | None
    ) -> FileOutcome:
        db = self._db
        load_id = db.next_id("store.loads", "load_id")
        contents = store_contents(db, reading, load_id, self._atlases)
        if not contents.counts.keys() - {"rejects"}:
            raise source.error("it holds no values", "Check that the export is whole.")
        if old and self._is_same(load_id, old.load_id, contents.notes):
            raise _SameError
        replaced = [old] if old else self._replaced_by(source, options, contents.station_ids)
        how = "as it was read before" if old else "read with other options"
        contents.notes += [
            f"Replaces load {entry.load_id}, the same file {how}."
            for entry in replaced
            if entry.status == "active"
        ]
        first_utc, last_utc = min(contents.times, default=None), max(contents.times, default=None)
        entry = ledger.Entry(
            load_id,
            source.name,
            ledger.options_text(options),
            source.name_was_used,
            "active",
            old.ranks_as if old else load_id,
        )
        ledger.record(
            db,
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
            columns=json.dumps([vars(use) for use in reading.columns], ensure_ascii=False),
            clock=reading.clock,
            notes=contents.notes,
            replaces=[each.load_id for each in replaced],
            reader=ledger.READER_VERSION,
            ranks_as=entry.ranks_as,
            described_by=self._knowledge.description_of(contents.station_ids)
            if contents.counts["measurements"]
            else None,
            needs=contents.needs,
        )
        self._entries[source.sha256] = [
            replace(each, status="replaced") if each in replaced else each
            for each in self._entries[source.sha256]
        ] + [entry]
        self._changed_ids += [load_id, *(each.load_id for each in replaced)]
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
