"""`aep`: one asset's long-term net energy, with the published LTM figure beside it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.operating import DRAWS, DRAWS_RANGE, SEED
from windyield.analysis.operating.checks import check_rating
from windyield.analysis.operating.estimate import estimate_energy, explain_published
from windyield.analysis.operating.farm import check_farm, farm_record
from windyield.analysis.operating.lumps import spread_lumps
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import MIN_MONTHS
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.site.checks import check_degradation
from windyield.analysis.turbines.ltm import Gaep
from windyield.common.errors import WindyieldError
from windyield.common.wording import months_named
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import default_indices, read_references
from windyield.inputs.meters import read_meters
from windyield.inputs.names import require_known
from windyield.settings.asset_choices import AssetChoices
from windyield.settings.choices import require_within
from windyield.settings.periods import bounds
from windyield.workflows.gaep import study_gaep
from windyield.workspace import Workspace

# For comparison only, the LTM regression is shown with fewer periods than its method asks for.
_LEAST_LTM_PERIODS = 6


def aep(
    space: Workspace, asset_id: str, chosen: AssetChoices, draws: int, seed: int
) -> OperatingResult:
    check_options(chosen, draws)
    with space.read() as db:
        return study_asset(db, asset_id, with_site(space, asset_id, chosen), draws, seed)[0]


def check_options(chosen: AssetChoices, draws: int) -> None:
    require_within("--draws", draws, *DRAWS_RANGE)
    require_within("--degradation", chosen.degradation_pct_per_year, 0, 5)
    bounds(chosen.long_term_from, chosen.long_term_to)
    bounds(chosen.record_from, None)


def with_site(space: Workspace, asset_id: str, chosen: AssetChoices) -> AssetChoices:
    if not (space.path / "windyield.toml").exists():
        return chosen
    sites = (site for site in space.settings.site.values() if site.asset == asset_id)
    return next((chosen.before(site.asset_choices) for site in sites), chosen)


def required_meters(db: Database, asset_ids: Sequence[str]) -> list[MeterRecord]:
    """In the order asked for."""
    found = {each.asset_id: each for each in read_meters(db, asset_ids)}
    for asset_id in asset_ids:
        if asset_id not in found:
            known = set(db.column("SELECT asset_id FROM assets"))
            require_known(asset_id, known, "asset", "Load production with `windyield ingest`.")
            raise WindyieldError(
                f"Asset {asset_id} has no whole month of production, and {MIN_MONTHS} are needed. "
                "Load its meter with `windyield ingest`."
            )
    return [found[name] for name in asset_ids]


def study_farm(
    db: Database, asset_ids: Sequence[str], chosen: AssetChoices
) -> tuple[OperatingResult, MeterGrid]:
    records = required_meters(db, asset_ids)
    names, said = (
        (chosen.references, []) if chosen.references else default_indices(db, asset_ids[0])
    )
    result, grid = estimate_meters(records, read_references(db, names), chosen)
    return with_limitations(result, said), grid


def estimate_meters(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex], chosen: AssetChoices
) -> tuple[OperatingResult, MeterGrid]:
    """One meter, or several as one farm."""
    if len(records) == 1:
        return estimate_chosen(records[0], references, chosen, DRAWS, SEED), MeterGrid(records)
    spread = [spread_lumps(each, references) for each in records]
    grid = MeterGrid([each for each, _ in spread])
    record, doubts = farm_record(grid), list(check_farm(grid))
    if lumped := sorted({month for each, marks in spread for month in each.months[marks].tolist()}):
        doubts.append(limitation("lumped-months", months=months_named(lumped)))
    if record.turbines == grid.is_present.sum():
        # Breakdowns even out as they would among so many equal turbines.
        alike = round(1 / (grid.shares[grid.is_present] ** 2).sum())
        chosen = chosen.before(AssetChoices(turbines=alike))
    return with_limitations(estimate_chosen(record, references, chosen, DRAWS, SEED), doubts), grid


def study_asset(
    db: Database, asset_id: str, chosen: AssetChoices, draws: int = DRAWS, seed: int = SEED
) -> tuple[OperatingResult, Gaep | None]:
    """The estimate, and the first reference's LTM regression if the record allows one."""
    records = required_meters(db, [asset_id])
    station_ids, said = (
        (chosen.references, []) if chosen.references else default_indices(db, asset_id)
    )
    references = read_references(db, station_ids)
    result = estimate_chosen(records[0], references, chosen, draws, seed)
    result = with_limitations(result, said)
    try:
        ltm = study_gaep(db, asset_id, result.references[0].station_id, _LEAST_LTM_PERIODS)
    except WindyieldError:
        return result, None
    published = explain_published(result, ltm.gaep_kwh, ltm.ltm_periods, ltm.r2)
    return replace(result, published=published), ltm


def estimate_chosen(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    chosen: AssetChoices,
    draws: int,
    seed: int,
) -> OperatingResult:
    start, until = bounds(chosen.long_term_from, chosen.long_term_to)
    first = np.datetime64(start, "M") if chosen.long_term_from else None
    last = np.datetime64(until - timedelta(microseconds=1), "M") if chosen.long_term_to else None
    if chosen.long_term_from or chosen.long_term_to:
        references = [replace(x, long_term_from=first, long_term_to=last) for x in references]
    counted = record.where(record.months >= np.datetime64(bounds(chosen.record_from, None)[0], "M"))
    if not counted.months.size:
        raise WindyieldError(
            f"The record of asset {record.asset_id} ends in {record.months[-1]}, before "
            f"record_from ({chosen.record_from}). Choose an earlier month."
        )
    counted = replace(counted, turbines=chosen.turbines or record.turbines)
    result = estimate_energy(counted, references, draws, seed, chosen.degradation_pct_per_year)
    doubts = [
        *check_rating(result, record.rated_kw),
        *check_degradation(chosen.degradation_pct_per_year),
    ]
    if not chosen.turbines and (record.turbines != 1 or not record.rated_kw):
        doubts.append(limitation("turbines-assumed", turbines=record.turbines))
    return with_limitations(result, doubts)
