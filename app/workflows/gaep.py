"""The `gaep` command: one asset's long-term gross energy, by the published LTM regression."""

from windyield.analysis.turbines.gaep import LtmRecord, estimate_gaep
from windyield.analysis.turbines.ltm import MIN_PERIODS, MIN_PERIODS_FOR_A_LINE, Gaep, months_needed
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import count
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import (
    LOAD_AN_INDEX,
    check_distance,
    check_indices,
    ltm_indices,
    require_index,
)
from windyield.inputs.ltm_records import read_asset, read_ltm_record
from windyield.workspace import Workspace


def gaep(space: Workspace, asset_id: str, reference: str | None, min_periods: int) -> Gaep:
    """Open the project's warehouse, and estimate an asset's gross annual energy."""
    with space.read() as db:
        return study_gaep(db, asset_id, reference, min_periods)


def study_gaep(
    db: Database, asset_id: str, reference: str | None = None, min_periods: int = MIN_PERIODS
) -> Gaep:
    """Estimate an asset's gross annual energy against `reference`, or against the nearest index."""
    asset = read_asset(db, asset_id)
    check_options(db, reference, min_periods)
    station_id = reference or asset["station_id"]
    if not station_id:
        raise WindyieldError(_why_no_reference(db, asset_id))
    record = read_ltm_record(db, asset, station_id)
    if len(record.end_months) < min_periods:
        raise WindyieldError(_why_too_few_periods(record, min_periods))
    index_limitations = [
        *check_indices(db, [station_id]),
        *check_distance(db, station_id, None if reference else asset["distance_km"]),
    ]
    result = estimate_gaep(record, index_limitations)
    if result is None:
        raise WindyieldError(
            f"The index of {station_id} is the same in all {len(record.end_months)} periods, so no "
            "line can be fitted. Name another with --reference."
        )
    return result


def check_options(db: Database, reference: str | None, min_periods: int) -> None:
    """Refuse too low a number of periods, and a reference that has no production index."""
    if min_periods < MIN_PERIODS_FOR_A_LINE:
        raise UsageError(
            f"A line needs at least {MIN_PERIODS_FOR_A_LINE} periods; raise --min-periods."
        )
    if reference is not None:
        require_index(db, reference)


def _why_no_reference(db: Database, asset_id: str) -> str:
    if not (indices := ltm_indices(db)):
        return f"There is no production index to compare with. {LOAD_AN_INDEX}"
    return (
        f"No index is known to be the nearest to asset {asset_id}. "
        f"Name one with --reference: {', '.join(indices[:8])}{', ...' if indices[8:] else ''}."
    )


def _why_too_few_periods(record: LtmRecord, needed: int) -> str:
    with_index = len(record.end_months)
    has = count(record.all_periods, "LTM period")
    if with_index < record.all_periods:
        has = f"{has}, {with_index} of them with an index from {record.station_id}"
    or_lower = ", or lower --min-periods" if with_index >= MIN_PERIODS_FOR_A_LINE else ""
    return (
        f"Asset {record.asset_id} has {has}, and {needed} are needed: that is "
        f"{months_needed(needed)} usable months in a row. Load more months{or_lower}."
    )
