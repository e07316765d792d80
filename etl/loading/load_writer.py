"""Stores what was read from a file as one load, and enters it in the ledger."""

import json
from dataclasses import replace

from windyield import sql
from windyield.common.wording import MIXED_MODELS
from windyield.etl.files.source import Source
from windyield.etl.loading import ledger
from windyield.etl.loading.atlases import AtlasStore
from windyield.etl.loading.contents import store_contents
from windyield.etl.loading.refresh import refresh_loads
from windyield.etl.loading.station_facts import StationFacts
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import FileOutcome
from windyield.etl.reading import Reading
from windyield.etl.warehouse.database import Database


class _UnchangedError(Exception):
    """Raised to roll back a second reading of a file that gave the same values."""


class LoadWriter:
    """The writer of one command's loads.

    It keeps `entries`, the ledger by hash, in step with what it stores.
    """

    def __init__(
        self, db: Database, entries: dict[str, list[ledger.LedgerEntry]], facts: StationFacts
    ) -> None:
        self._db, self._entries, self._facts = db, entries, facts
        self._atlases = AtlasStore(db)
        self._changed_ids: list[int] = []

    def refresh(self) -> None:
        """Refresh the derived tables for the loads that were stored or replaced."""
        refresh_loads(self._db, self._changed_ids)
        self._changed_ids = []

    def store(
        self, source: Source, reading: Reading, options: ReadOptions, old: ledger.LedgerEntry | None
    ) -> FileOutcome:
        """Store a reading as a new load, whole or not at all.

        `old` is an earlier load of the same file. It is replaced, unless the values are the same.
        """
        try:
            with self._db.transaction():
                outcome = self._store_reading(source, reading, options, old)
                self._facts.add(source, reading)
        except _UnchangedError:
            assert old is not None
            return self._confirm(source, reading, old)
        return outcome

    def _confirm(self, source: Source, reading: Reading, old: ledger.LedgerEntry) -> FileOutcome:
        """Record that today's readers give the same values as this load."""
        self._db.insert_row(
            "store.confirmations",
            load_id=old.load_id,
            write_id=self._db.write_id,
            reader=ledger.READER_VERSION,
            described_by=self._facts.description_of(
                each.station_id for each in reading.stations if reading.logger_columns is None
            ),
        )
        entries = self._entries[source.sha256]
        entries[entries.index(old)] = replace(old, needs_rereading=False)
        return FileOutcome(
            source.name, "unchanged", f"read again, and the same as load {old.load_id}", old.load_id
        )

    def _is_same(self, load_id: int, old_id: int, notes: list[str]) -> bool:
        """Return whether two loads hold the same values and agree on mixed models."""
        digests = {
            self._db.value(sql.query("load_digest"), load_id=each) for each in (load_id, old_id)
        }
        old_notes = self._db.value("SELECT notes FROM store.loads WHERE load_id = $id", id=old_id)
        return len(digests) == 1 and (MIXED_MODELS in notes) == (MIXED_MODELS in old_notes)

    def _store_reading(
        self, source: Source, reading: Reading, options: ReadOptions, old: ledger.LedgerEntry | None
    ) -> FileOutcome:
        """Store the reading and its ledger entry, inside the caller's transaction."""
        db = self._db
        load_id = db.next_id("store.loads", "load_id")
        contents = store_contents(db, reading, load_id, self._atlases)
        if not contents.counts.keys() - {"rejects"}:
            raise source.error("it holds no values", "Check that the export is whole.")
        if old and self._is_same(load_id, old.load_id, contents.notes):
            raise _UnchangedError
        replaced = [old] if old else self._replaced_by(source, options, contents.station_ids)
        how = "as it was read before" if old else "read with other options"
        contents.notes += [
            f"Replaces load {entry.load_id}, the same file {how}."
            for entry in replaced
            if entry.status == "active"
        ]
        first_utc, last_utc = min(contents.times, default=None), max(contents.times, default=None)
        entry = ledger.LedgerEntry(
            load_id=load_id,
            file=source.name,
            options=ledger.options_text(options),
            name_was_used=source.name_was_used,
            status="active",
            ranks_as=old.ranks_as if old else load_id,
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
            described_by=self._facts.description_of(contents.station_ids)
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
    ) -> list[ledger.LedgerEntry]:
        """Return the earlier loads of this file for the same station or asset.

        The new load replaces them, which is how a wrong time zone is corrected.
        """

        def is_same_subject(entry: ledger.LedgerEntry) -> bool:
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
