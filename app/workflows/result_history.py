"""Stores each new version of a site's, portfolio's or fleet's result, and finds past ones."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from windyield.accounts.upkeep import update_accounts
from windyield.etl.loading.ledger import newest_load_id
from windyield.etl.loading.rewind import rewind, writes_while_newest
from windyield.etl.warehouse.access import scratch_copy
from windyield.etl.warehouse.database import Database


@dataclass(frozen=True)
class PastResult:
    """A stored result, with the settings that gave it.

    `is_of_that_load` is true if it was stored while the load that was asked for was the newest.
    Only a site's result has a `curve_id`.
    """

    last_load_id: int
    is_of_that_load: bool
    settings: dict[str, Any]
    result: dict[str, Any]
    curve_id: str | None


@dataclass(frozen=True)
class ResultHistory:
    """The stored versions of one result: the rows of `table` with the values in `key`."""

    table: str
    key: Mapping[str, object] = field(default_factory=dict)

    def last_fingerprint(self, db: Database) -> str | None:
        """Return the fingerprint of the newest version, or None if there is none."""
        query = f"SELECT fingerprint FROM {self._rows} ORDER BY write_id DESC LIMIT 1"
        found: str | None = db.value(query, **self.key)
        return found

    def store_if_changed(self, db: Database, fingerprint: str, **columns: object) -> bool:
        """Add a version unless the newest has this fingerprint. Return whether one was added."""
        if fingerprint == self.last_fingerprint(db):
            return False
        db.insert_row(
            self.table,
            **self.key,
            write_id=db.write_id,
            last_load_id=newest_load_id(db),
            fingerprint=fingerprint,
            **columns,
        )
        return True

    @contextmanager
    def as_of(self, warehouse: Path, load_id: int) -> Iterator[tuple[Database, PastResult | None]]:
        """Yield a copy of the warehouse as it was at a load, and the version for that time.

        That is the first version stored while the load was the newest, or else the last one
        before it, or else the next one after it.
        """
        with scratch_copy(warehouse) as db:
            first_write, last_write = writes_while_newest(db, load_id)
            rows = db.records(
                f"""SELECT *, last_load_id = $load AND write_id <= $last AS is_of_that_load
                FROM {self._rows}
                ORDER BY NOT is_of_that_load, write_id > $last, abs(write_id - $first) LIMIT 1""",
                load=load_id,
                first=first_write,
                last=last_write,
                **self.key,
            )
            past = _past_result(rows[0]) if rows else None
            rewind(
                db, load_id, rows[0]["write_id"] if past and past.is_of_that_load else last_write
            )
            update_accounts(db)
            yield db, past

    @property
    def _rows(self) -> str:
        conditions = " AND ".join(f"{name} = ${name}" for name in self.key)
        return f"{self.table} WHERE {conditions or 'true'}"


def _past_result(row: Mapping[str, Any]) -> PastResult:
    return PastResult(
        row["last_load_id"],
        row["is_of_that_load"],
        json.loads(row["settings"]),
        json.loads(row["result"]),
        row.get("curve_id"),
    )
