"""Reads what is known of a site's meters besides their whole months."""

from collections.abc import Mapping, Sequence

from windyield import sql
from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.operating.grid_meter import CommonTime
from windyield.analysis.operating.metering import Metering
from windyield.etl.warehouse.database import Database

# Steps are compared for these last months alone, so that the cost does not grow with the history.
_COMPARED_MONTHS = 25


def read_metering(
    db: Database,
    asset_ids: Sequence[str],
    grid_meter_id: str | None,
    accounts: Mapping[str, AssetAccount],
) -> Metering:
    """Pick a site's accounts, and read the time that its grid meter shares with its turbines."""
    common_time = {}
    if grid_meter_id and len(asset_ids) > 1:
        rows = db.rows(
            sql.query("common_time"),
            meter=grid_meter_id,
            assets=list(asset_ids),
            months=_COMPARED_MONTHS,
        )
        common_time = {month: CommonTime(*values) for month, *values in rows}
    own = {name: accounts[name] for name in asset_ids if name in accounts}
    return Metering(own, grid_meter_id, common_time)
