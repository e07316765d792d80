"""Rebuilds the derived tables for the stations, months and assets that a change touches."""

from collections.abc import Sequence
from datetime import datetime

from windyield import sql
from windyield.etl.atlas import profiles_at
from windyield.etl.squares import square_centres
from windyield.etl.warehouse.database import Database


def refresh_loads(db: Database, load_ids: Sequence[int]) -> None:
    """Refresh the derived tables after these loads were added, withdrawn or restored."""

    def touches(*tables: str) -> bool:
        query = "SELECT 1 FROM store.{} SEMI JOIN touched_loads USING (load_id) LIMIT 1"
        return any(db.value(query.format(table)) for table in tables)

    _touch_loads(db, load_ids)
    db.execute(
        f"CREATE OR REPLACE TEMP TABLE touched AS\n{sql.query('touched_stations')}",
        load_ids=list(load_ids),
    )
    if db.value("SELECT count(*) FROM touched"):
        _run(db, "series", "months")
    if touches("meter", "production"):
        _refresh_production(db)
    if touches("events"):
        _run(db, "events")
    if touches("atlas_grids"):
        _run(db, "squares")
    if touches("assets", "atlas_grids"):
        _refresh_asset_atlas(db)


def refresh_stations(
    db: Database, station_ids: Sequence[str], from_utc: datetime | None = None
) -> None:
    """Refresh these stations' months, after their flags or the index's curve changed."""
    db.execute(
        """CREATE OR REPLACE TEMP TABLE touched AS
        SELECT DISTINCT unnest($ids::VARCHAR[]) AS station_id,
        date_trunc('month', coalesce($from_utc, TIMESTAMP '1000-01-01'))::TIMESTAMP AS from_utc,
        TIMESTAMP '9000-01-01' AS until_utc""",
        from_utc=from_utc,
        ids=list(station_ids),
    )
    _run(db, "months")


def refresh_asset_settings(db: Database) -> None:
    """Refresh the months and the events after the settings in `store.asset_settings` changed."""
    _touch_loads(db, [])
    _refresh_production(db)
    _touch_loads(db, db.column("SELECT DISTINCT load_id FROM store.events"))
    _run(db, "events")


def _touch_loads(db: Database, load_ids: Sequence[int]) -> None:
    """Fill `touched_loads`, which tells the statements of `sql/refresh/` what to rebuild."""
    db.execute(
        """CREATE OR REPLACE TEMP TABLE touched_loads AS
        SELECT DISTINCT unnest($ids::INTEGER[]) AS load_id""",
        ids=list(load_ids),
    )


def _refresh_production(db: Database) -> None:
    """Rebuild the months that the touched loads reach, and those whose bounds have changed."""
    _run(db, "spans", "calendars")
    db.execute(f"CREATE OR REPLACE TEMP TABLE batches AS\n{sql.query('meter_batches')}")
    for batch, from_utc, until_utc in db.rows(
        """SELECT batch, min(month) - INTERVAL 2 DAY, max(month) + INTERVAL 33 DAY
        FROM batches GROUP BY batch ORDER BY batch"""
    ):
        db.execute(
            """CREATE OR REPLACE TEMP TABLE summed_months AS
            SELECT asset_id, month FROM batches WHERE batch = $batch""",
            batch=batch,
        )
        db.execute("SET VARIABLE summed_from_utc = $time", time=from_utc)
        db.execute("SET VARIABLE summed_until_utc = $time", time=until_utc)
        _run(db, "meters")
    _run(db, "production")


def _run(db: Database, *folders: str) -> None:
    """Run the statements in these folders of `sql/refresh/`."""
    for folder in folders:
        for statement in sql.statements(f"refresh/{folder}").values():
            db.execute(statement)


def _refresh_asset_atlas(db: Database) -> None:
    """Look up each asset's wind profile in the atlases, and store it."""
    uses_squares = db.value(
        """SELECT EXISTS (FROM store.assets WHERE square_id IS NOT NULL)
        OR EXISTS (FROM derived.square_atlas)"""
    )
    if uses_squares and not db.value("SELECT count(*) FROM derived.square_centres"):
        db.insert("derived.square_centres", square_centres())
    points = db.frame(
        """SELECT asset_id AS point_id, latitude, longitude
        FROM internal.asset_facts WHERE latitude IS NOT NULL"""
    )
    profiles = profiles_at(db, points).rename({"point_id": "asset_id"}).drop("cell_size_m")
    db.execute("DELETE FROM derived.asset_atlas")
    db.insert("derived.asset_atlas", profiles)
