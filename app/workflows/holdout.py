"""`aep --all --holdout-from`: the hold-out test of every asset."""

from collections.abc import Callable, Sequence
from datetime import date

from threadpoolctl import threadpool_limits

from windyield.analysis.operating import DRAWS_RANGE
from windyield.analysis.operating.holdout import HoldoutOptions, HoldoutResult
from windyield.analysis.operating.holdout_study import study_holdout, trial_from
from windyield.analysis.operating.records import MonthlyIndex
from windyield.common.parallel import process_pool
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import read_indices
from windyield.inputs.meters import read_meters
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.choices import as_list, require_within
from windyield.settings.periods import first_of_month
from windyield.workspace import File, Workspace

# A worker process takes as long to start as it takes to test a few hundred assets.
_ASSETS_PER_PROCESS = 600


def checked_trial(
    holdout_from: str | date, years: int, unknown_wind: bool, draws: int, seed: int
) -> HoldoutOptions:
    """Check the options of the test, and return them as its settings."""
    require_within("--draws", draws, *DRAWS_RANGE)
    require_within("--years", years, 1, 50)
    return trial_from(first_of_month(holdout_from), years, not unknown_wind, draws, seed)


def holdout(
    space: Workspace,
    trial: HoldoutOptions,
    references: str | Sequence[str],
    progress: Callable[[int, int], None] | None,
    output: File,
) -> HoldoutResult:
    """Run the hold-out test on every asset, against `references` or else each one's nearest."""
    check_table_name(output)
    with space.read() as db:
        records = read_meters(db)
        asset_ids = [each.asset_id for each in records]
        by_asset = _read_references(db, asset_ids, as_list(references))
    with process_pool(len(records) // _ASSETS_PER_PROCESS) as pool, threadpool_limits(1):
        result = study_holdout(records, by_asset, trial, pool, progress)
    write_table(result.table, output)
    return result


def _read_references(
    db: Database, asset_ids: Sequence[str], station_ids: Sequence[str]
) -> dict[str, list[MonthlyIndex]]:
    """Return each asset's references: these stations, or with none its nearest."""
    nearest = dict(db.rows("SELECT asset_id, station_id FROM asset_references"))
    indices = read_indices(db, station_ids or sorted(set(nearest.values())))
    return {
        asset_id: [indices[name] for name in station_ids or [nearest.get(asset_id, "")] if name]
        for asset_id in asset_ids
    }
