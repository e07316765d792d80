"""Decides which files are new, and loads each of those whole or not at all."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from windyield.common.errors import InputError, NotDataError, WindyieldError
from windyield.etl.files.finding import Skipped, find_sources
from windyield.etl.files.source import Source
from windyield.etl.loading import ledger
from windyield.etl.loading.station_facts import StationFacts
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import FileOutcome
from windyield.etl.warehouse.access import STORAGE_ERRORS
from windyield.etl.warehouse.database import Database

if TYPE_CHECKING:
    from windyield.etl.loading.load_writer import LoadWriter
    from windyield.etl.loading.read_ahead import ReadAhead

log = logging.getLogger("windyield")


def _lies_in(path: Path, places: Collection[Path]) -> bool:
    """Return whether a path is one of these, or inside one of them."""
    return any(place in places for place in (path, *path.parents))


class Loader:
    """The loader of one command's files. Call `load` for each path, then `finish` once.

    With `rereads`, a file that is loaded already is read again if its load may be outdated.
    """

    def __init__(
        self,
        db: Database,
        *,
        rereads: bool = False,
        facts: StationFacts | None = None,
        ahead: "ReadAhead | None" = None,
    ) -> None:
        self._db, self._rereads, self._ahead = db, rereads, ahead
        self._facts = facts or StationFacts(db)
        self._entries = ledger.entries_by_hash(db)
        self._has_loaded = False
        # How many loads were read again and came out the same.
        self.confirmed = 0

    def preview(self, paths: Iterable[Path], options: ReadOptions) -> None:
        """Read the station descriptions in these paths first, so they apply to all files."""
        loaded = self._hashes()
        for path in paths:
            self._facts.preview(path, options, loaded)

    def _hashes(self) -> set[str]:
        """Return the hashes of all files in the ledger."""
        return {sha256 for sha256, entries in self._entries.items() if entries}

    def reread(self, path: Path, load_ids: Collection[int]) -> Iterator[tuple[int, FileOutcome]]:
        """Read these loads' files again if they are in `path`, each with its own options.

        Yields the id of the old load, and the outcome.
        """
        for source in (each for each in find_sources(path) if isinstance(each, Source)):
            try:
                entries = self._entries[source.sha256]
            except InputError as error:
                log.warning("A file was not read again. %s", error)
                continue
            for entry in entries:
                is_wanted = entry.load_id in load_ids and entry.needs_rereading
                if is_wanted and entry.status == "active" and entry.is_file(source.name):
                    store = partial(self._store, source, entry.read_options(), entry)
                    yield entry.load_id, self._outcome_of(source, store)

    def load(
        self,
        path: Path,
        options: ReadOptions,
        match: ledger.MatchRule = "active",
        *,
        leave_out: Collection[Path] = (),
        from_pattern: bool = False,
    ) -> Iterator[FileOutcome]:
        """Load a file or folder, except for `leave_out`, and yield the outcome of each file.

        A file that a pattern matched is treated like one in a folder: it is skipped if it holds no
        data.
        """
        try:
            for source in find_sources(path):
                if isinstance(source, Skipped):
                    yield FileOutcome(source.name, "skipped", source.reason)
                elif not _lies_in(source.path.resolve(), leave_out):
                    source.named_directly &= not from_pattern
                    yield self._outcome_of(
                        source, partial(self._load_source, source, options, match)
                    )
        except InputError as error:
            yield FileOutcome(error.file, "failed", str(error))

    def finish(self) -> None:
        """Bring the views up to date with what was loaded."""
        if self._has_loaded:
            self._writer.refresh()
        self._has_loaded = False

    def _load_source(
        self, source: Source, options: ReadOptions, match: ledger.MatchRule
    ) -> FileOutcome:
        """Load one file, unless the ledger shows that it is unchanged."""
        entry = ledger.earlier_load(self._entries[source.sha256], source.name, options, match)
        if entry is None:
            return self._store(source, options)
        is_newly_described = self._rereads and self._is_newly_described(entry)
        if (
            self._rereads
            and entry.status == "active"
            and (entry.needs_rereading or is_newly_described)
        ):
            return self._store(source, entry.read_options(), entry)
        state = "" if entry.status == "active" else f", which is {entry.status}"
        return FileOutcome(
            source.name, "unchanged", f"already load {entry.load_id}{state}", entry.load_id
        )

    def _is_newly_described(self, entry: ledger.LedgerEntry) -> bool:
        """Return whether this command brings a description of the load's station."""
        if not self._facts.new_station_ids:
            return False
        query = "SELECT station_id FROM store.series WHERE load_id = $id"
        return not self._facts.new_station_ids.isdisjoint(self._db.column(query, id=entry.load_id))

    def _outcome_of(self, source: Source, load: Callable[[], FileOutcome]) -> FileOutcome:
        """Call `load`, and turn any error but one of storage into the file's outcome."""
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
            log.info("%s met a fault.", source.name, exc_info=True)
            cause = f"{type(error).__name__}: {error}".partition("\n")[0]
            fault = source.error(f"it could not be read ({cause})", "Check that it is whole.")
            return FileOutcome(source.name, "failed", str(fault))

    @cached_property
    def _writer(self) -> "LoadWriter":
        # Imported late, since a run with no new file needs no reader.
        from windyield.etl.loading.load_writer import LoadWriter

        return LoadWriter(self._db, self._entries, self._facts)

    def _store(
        self, source: Source, options: ReadOptions, old: ledger.LedgerEntry | None = None
    ) -> FileOutcome:
        """Read a file and store it, in place of the load `old` if that is given."""
        from windyield.etl.readers import registry

        informed = replace(options, held=self._facts.held)
        reading = (
            self._ahead.read(source, informed, self._hashes)
            if self._ahead and not old
            else registry.read(source, informed)
        )
        outcome = self._writer.store(source, reading, options, old)
        self.confirmed += outcome.status == "unchanged"
        self._has_loaded |= outcome.status == "loaded"
        return outcome
