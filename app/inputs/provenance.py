"""List the loads that a result rests on."""

from collections.abc import Iterable
from typing import Any

from windyield import sql
from windyield.etl.warehouse.database import Database


def source_loads(
    db: Database,
    *,
    stations: Iterable[str] = (),
    assets: Iterable[str] = (),
    all_assets: bool = False,
    atlas: bool = False,
    curves: Iterable[str] = (),
) -> list[dict[str, Any]]:
    """Return the active loads that hold these data, as rows of `sql/queries/provenance.sql`."""
    return db.records(
        sql.query("provenance"),
        stations=list(stations),
        assets=list(assets),
        all_assets=all_assets,
        atlas=atlas,
        curves=list(curves),
    )
