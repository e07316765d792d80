"""Read an asset's last-twelve-month (LTM) production beside a station's production index."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windyield.analysis.turbines.gaep import LtmRecord
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known


def read_asset(db: Database, asset_id: str) -> dict[str, Any]:
    """Return an asset's row of the view `assets`, with its nearest reference if it has one."""
    known = db.column("SELECT asset_id FROM internal.asset_facts")
    require_known(asset_id, set(known), "asset", "Load production with `ingest`.")
    (asset,) = db.records(
        "FROM assets LEFT JOIN asset_references USING (asset_id) WHERE asset_id = $id", id=asset_id
    )
    return asset


def read_ltm_record(db: Database, asset: Mapping[str, Any], station_id: str) -> LtmRecord:
    """Read the LTM periods of an asset, given as its row from `read_asset`."""
    periods = db.rows(
        """SELECT month, ltm_index_pct, gross_kwh, unreported_months FROM ltm_production
        LEFT JOIN (FROM production_index WHERE station_id = $station_id) USING (month)
        WHERE asset_id = $asset_id ORDER BY month""",
        station_id=station_id,
        asset_id=asset["asset_id"],
    )
    with_index = [period for period in periods if period[1] is not None]
    values = np.array([period[1:] for period in with_index], dtype=np.float64).reshape(-1, 3)
    index_pct, gross_kwh, unreported_months = values.T
    return LtmRecord(
        asset_id=asset["asset_id"],
        station_id=station_id,
        end_months=[period[0] for period in with_index],
        index_pct=index_pct,
        gross_kwh=gross_kwh,
        unreported_months=unreported_months,
        all_periods=len(periods),
        rotor_area_m2=asset["rotor_area_m2"],
        ground_m=asset["ground_m"],
        icing_loss_pct=asset["icing_loss_pct"],
    )
