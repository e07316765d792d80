"""Takes a scratch copy of the warehouse back to an earlier state."""

from windyield.etl.loading import ledger
from windyield.etl.loading.refresh import refresh_asset_settings, refresh_loads, refresh_stations
from windyield.etl.warehouse.database import Database

# The tables of `store` whose rows name the write that made them.
_VERSIONED = (
    "withdrawals",
    "confirmations",
    "qc_runs",
    "index_settings",
    "asset_settings",
    "excused_categories",
    "scada_month_keys",
    "scada_months",
    "scada_causes",
    "scada_findings",
)


def writes_while_newest(db: Database, load_id: int) -> tuple[int, int]:
    """Return the first and last write during which a load was the newest.

    That time ends with the next load or withdrawal.
    """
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
    has_later_settings = scratch.value(
        "SELECT count(*) FROM store.asset_settings WHERE write_id > $id", id=write_id
    )
    for table in _VERSIONED:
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
    if has_later_settings:
        refresh_asset_settings(scratch)
