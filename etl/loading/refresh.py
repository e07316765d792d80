"""Rebuilds the derived tables for the stations, months and assets that a change touches."""

from collections.abc import Sequence

from windyield import sql
from windyield.etl.atlas import profiles_at
from windyield.etl.squares import square_centres
from windyield.etl.warehouse.database import Database


def refresh_loads(db: Database, load_ids: Sequence[int]) -> None:
    """Refresh the derived tables after these loads were added, withdrawn or restored."""

    def touches(*tables: str) -> bool:
        query = "SELECT 1 FROM store.{} WHERE load_id IN (SELECT unnest($ids::INTEGER[])) LIMIT 1"
        return any(db.value(query.format(table), ids=list(load_ids)) for table in tables)

    db.execute(
        f"CREATE OR REPLACE TEMP TABLE touched AS\n{sql.query('touched_stations')}",
        load_ids=list(load_ids),
    )
    if db.value("SELECT count(*) FROM touched"):
        _run(db, "series", "months")
    if touches("meter"):
        _run(db, "meters")
    if touches("meter", "production"):
        _run(db, "production")
    if touches("atlas_grids"):
        _run(db, "squares")
    if touches("assets", "atlas_grids"):
        _refresh_asset_atlas(db)


def refresh_stations(db: Database, station_ids: Sequence[str]) -> None:
    """Refresh every month of these stations, after their flags or the index's curve changed."""
    db.execute(
        """CREATE OR REPLACE TEMP TABLE touched AS
        SELECT DISTINCT unnest($ids::VARCHAR[]) AS station_id,
        TIMESTAMP '1000-01-01' AS from_utc, TIMESTAMP '9000-01-01' AS until_utc""",
        ids=list(station_ids),
    )
    _run(db, "months")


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
