"""Takes a scratch copy of the warehouse back to an earlier state."""

from typing import Any

from windyield.etl.loading import ledger
from windyield.etl.loading.refresh import refresh_loads, refresh_stations
from windyield.etl.warehouse.database import Database


def writes_while_newest(db: Database, load_id: int) -> tuple[int, int]:
    """The first and last write before a further load or a withdrawal followed this load."""
    ledger.require_load(db, load_id)
    first = db.value("SELECT write_id FROM store.loads WHERE load_id = $id", id=load_id)
    next_change = db.value(
        """SELECT min(write_id) FROM (
            SELECT write_id FROM store.loads WHERE load_id > $id
            UNION ALL SELECT write_id FROM store.withdrawals WHERE write_id > $first
        )""",
        id=load_id,
        first=first,
    )
    return first, db.write_id if next_change is None else max(first, next_change - 1)


def rewind(scratch: Database, load_id: int, write_id: int) -> None:
    """Keep the loads up to `load_id`, and the withdrawals, flags and settings up to `write_id`."""
    before = ledger.active_ids(scratch)
    stale_stations = scratch.column(
        """SELECT station_id FROM store.qc_runs WHERE write_id > $id
        UNION SELECT station_id FROM stations
        WHERE EXISTS (FROM store.index_settings WHERE write_id > $id)""",
        id=write_id,
    )
    for table in ("withdrawals", "confirmations", "qc_runs", "index_settings"):
        scratch.execute(f"DELETE FROM store.{table} WHERE write_id > $id", id=write_id)
    scratch.execute(
        "DELETE FROM store.qc_flags WHERE qc_run_id NOT IN (SELECT qc_run_id FROM store.qc_runs)"
    )
    scratch.execute(
        """INSERT INTO store.withdrawals
        SELECT load_id, write_id FROM store.loads WHERE load_id > $id""",
        id=load_id,
    )
    refresh_loads(scratch, sorted(before ^ ledger.active_ids(scratch)))
    refresh_stations(scratch, stale_stations)


def rewind_to_result(
    scratch: Database, load_id: int, table: str, **key: object
) -> dict[str, Any] | None:
    """Go back to a load, and return the stored result whose settings stand for that time.

    That is the first one stored for the load, and then `is_of_then` is true; else the last one
    before it; else the next after it.
    """
    first_write, last_write = writes_while_newest(scratch, load_id)
    stored = scratch.records(
        f"""SELECT *, last_load_id = $load AND write_id <= $last AS is_of_then
        FROM {table} WHERE {" AND ".join(f"{name} = ${name}" for name in key)}
        ORDER BY NOT is_of_then, write_id > $last, abs(write_id - $first) LIMIT 1""",
        load=load_id,
        first=first_write,
        last=last_write,
        **key,
    )
    then = stored[0] if stored else None
    rewind(scratch, load_id, then["write_id"] if then and then["is_of_then"] else last_write)
    return then
