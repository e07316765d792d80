"""Brings a warehouse's tables up to this version, and refuses a newer one."""

from pathlib import Path

from windyield import sql
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database, now_utc
from windyield.etl.warehouse.views import rebuild_views, views_are_current


def stored_version(db: Database) -> int:
    """Return the schema version, which is 0 if windyield has not written to the file."""
    has_table = db.value(
        """SELECT count(*) FROM duckdb_tables()
        WHERE schema_name = 'store' AND table_name = 'migrations'"""
    )
    return int(db.value("SELECT max(version) FROM store.migrations")) if has_table else 0


def refuse_newer(db: Database, path: Path) -> None:
    """Raise a `WindyieldError` if a later version of windyield wrote the warehouse."""
    version = stored_version(db)
    if version > sql.schema_version():
        raise WindyieldError(
            f"{path} was written by a newer windyield (schema {version}; this one knows "
            f"{sql.schema_version()}). It was not touched. Upgrade windyield to use it."
        )


def is_current(db: Database) -> bool:
    """Return whether the tables and views are those of this version."""
    return stored_version(db) == sql.schema_version() and views_are_current(db)


def upgrade(db: Database) -> None:
    """Apply the missing migrations and rebuild the views, in one transaction."""
    if is_current(db):
        return
    db.was_upgraded = True
    with db.transaction():
        old_version = stored_version(db)
        for version in range(old_version + 1, sql.schema_version() + 1):
            for statement in sql.statements(f"migrations/{version:03}").values():
                db.execute(statement)
            db.insert_row("store.migrations", version=version, applied_utc=now_utc())
        rebuild_views(db)
        if 0 < old_version < 3:
            _derive_meter_spans(db)


def _derive_meter_spans(db: Database) -> None:
    """Fill the tables of spans, overlaps and month bounds, which schema 3 added.

    Earlier loads are in UTC, so their monthly sums stay as they are.
    """
    db.execute("CREATE TEMP TABLE touched_loads AS SELECT load_id FROM internal.active_loads")
    for folder in ("spans", "calendars"):
        for statement in sql.statements(f"refresh/{folder}").values():
            db.execute(statement)
