"""Reads what is known of a site's meters besides their whole months."""

from collections.abc import Sequence

from windyield import sql
from windyield.analysis.operating.grid_meter import CommonTime
from windyield.analysis.operating.metering import Metering
from windyield.etl.warehouse.database import Database
from windyield.inputs.accounts import read_accounts

# Steps are compared for these last months alone, so that the cost does not grow with the history.
_COMPARED_MONTHS = 25


def read_metering(db: Database, asset_ids: Sequence[str], grid_meter_id: str | None) -> Metering:
    """Read the accounts of a site's assets, and the time that its grid meter shares with them."""
    common_time = {}
    if grid_meter_id and len(asset_ids) > 1:
        rows = db.rows(
            sql.query("common_time"),
            meter=grid_meter_id,
            assets=list(asset_ids),
            months=_COMPARED_MONTHS,
        )
        common_time = {month: CommonTime(*values) for month, *values in rows}
    return Metering(read_accounts(db, asset_ids), grid_meter_id, common_time)
