"""The ledger of loads: which files are in, and which have been withdrawn or replaced."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal

from windyield.common.errors import WindyieldError
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.database import Database

# Which earlier loads of a file make it unchanged. `ingest` counts the active ones with the same
# options. `run` also counts withdrawn ones, and for the inbox those with any options.
# A site's curve counts with any options too, but only if it is active.
MatchRule = Literal["active", "same options", "any options", "any active"]
# Rises with each release that corrects a reader. sql/queries/outdated_loads.sql says what changed.
READER_VERSION = 3


def options_text(options: ReadOptions) -> str:
    """Return the options that differ from the defaults, as JSON in a fixed order."""
    unset = vars(ReadOptions())
    given = {
        name: value
        for name, value in vars(options).items()
        if name != "held" and value != unset[name]
    }
    return json.dumps(given, sort_keys=True, ensure_ascii=False)


@dataclass(frozen=True, kw_only=True)
class LedgerEntry:
    """One load, with what is needed to recognise its file and read it again."""

    load_id: int
    file: str
    options: str
    name_was_used: bool
    status: str
    ranks_as: int
    # Earlier readers read it, or its station's description has changed since.
    needs_rereading: bool = False

    def read_options(self) -> ReadOptions:
        """Return the options that the file was read with."""
        return ReadOptions(**json.loads(self.options))

    def is_file(self, name: str) -> bool:
        """Return whether a file with the same content and this name is the same file.

        A renamed copy is, unless the name gave its station, height or month.
        """
        return not self.name_was_used or PurePosixPath(self.file).name == PurePosixPath(name).name


def loads_to_reread(db: Database) -> dict[int, str]:
    """Return the file of each active load that reading again might change, by load.

    Such a load was read by an earlier version of the readers, or before its station's description
    changed.
    """
    query = """SELECT load_id, file FROM store.loads
        JOIN internal.load_readers AS last USING (load_id)
        WHERE last.reader < $reader OR is_described_anew ORDER BY load_id"""
    return dict(db.rows(query, reader=READER_VERSION))


def entries_by_hash(db: Database) -> defaultdict[str, list[LedgerEntry]]:
    """Return every load, grouped by the SHA-256 of its file."""
    entries = defaultdict(list)
    to_reread = loads_to_reread(db)
    for row in db.records(
        """SELECT shown.sha256, load_id, shown.file, shown.options, name_was_used, status,
            coalesce(ranks_as, load_id) AS ranks_as
        FROM loads AS shown JOIN store.loads AS stored USING (load_id) ORDER BY load_id"""
    ):
        sha256 = row.pop("sha256")
        entries[sha256].append(LedgerEntry(**row, needs_rereading=row["load_id"] in to_reread))
    return entries


def earlier_load(
    entries: list[LedgerEntry], name: str, options: ReadOptions, match: MatchRule
) -> LedgerEntry | None:
    """Find the load that makes loading a file again needless, among those with its hash."""
    statuses = ("active",) if match.endswith("active") else ("active", "withdrawn")
    text = options_text(options)
    matches = [
        entry
        for entry in entries
        if entry.status in statuses
        and entry.is_file(name)
        and (entry.options == text or match.startswith("any"))
    ]
    return max(matches, key=lambda entry: (entry.status == "active", entry.load_id), default=None)


def active_ids(db: Database) -> set[int]:
    """Return the ids of the loads that are neither withdrawn nor replaced."""
    return set(db.column("SELECT load_id FROM internal.active_loads"))


def newest_load_id(db: Database) -> int:
    """Return the id of the last load, or 0 if there is none."""
    return db.next_id("store.loads", "load_id") - 1


def require_load(db: Database, load_id: int) -> None:
    """Raise a `WindyieldError` unless this load exists."""
    newest = newest_load_id(db)
    if not 1 <= load_id <= newest:
        raise WindyieldError(
            f"There is no load {load_id}: the newest is {newest}. `windyield status` lists them."
        )


def withdraw(db: Database, load_id: int) -> list[int]:
    """Withdraw a load, and return the loads that it had replaced, which become active again.

    The caller must pass all of them to `refresh_loads`.
    """
    require_load(db, load_id)
    if db.value("SELECT status FROM loads WHERE load_id = $id", id=load_id) == "withdrawn":
        raise WindyieldError(f"Load {load_id} is withdrawn already. `ingest` loads its file again.")
    before = active_ids(db)
    needing = db.column(
        "SELECT load_id FROM store.loads WHERE list_contains(needs, $id)", id=load_id
    )
    if later := before.intersection(needing):
        raise WindyieldError(
            f"The speeds of load {max(later)} were worked out with load {load_id}. Undo load "
            f"{max(later)} first."
        )
    db.insert_row("store.withdrawals", load_id=load_id, write_id=db.write_id)
    return sorted(active_ids(db) - before)


def record(db: Database, **load: object) -> None:
    """Add a load to the ledger. The keywords are the columns of `store.loads`."""
    import polars as pl

    lists = {"notes": pl.List(pl.String), "replaces": pl.List(pl.Int32), "needs": pl.List(pl.Int32)}
    db.append(
        "store.loads", pl.DataFrame({name: [x] for name, x in load.items()}, schema_overrides=lists)
    )
