"""`aep`: one asset's long-term net energy, with the published LTM figure beside it."""

from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.limitations import with_limitations
from windyield.analysis.operating import DRAWS, DRAWS_RANGE, SEED
from windyield.analysis.operating.assessment import AssessedFarm, OperatingOptions, assess_farm
from windyield.analysis.operating.farm import check_unread
from windyield.analysis.operating.meter_faults.corrections import RESTATING_CODES
from windyield.analysis.operating.months import MIN_MONTHS
from windyield.analysis.operating.reconciliation import reconcile_with_gaep
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.turbines.ltm import Gaep
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.accounts import read_accounts
from windyield.inputs.indices import choose_references
from windyield.inputs.metering import read_metering
from windyield.inputs.meters import read_meters
from windyield.inputs.names import require_known
from windyield.settings.asset_choices import AssetChoices
from windyield.settings.choices import require_within
from windyield.settings.periods import parse_bounds
from windyield.settings.site import SiteEntry
from windyield.workflows.gaep import study_gaep
from windyield.workspace import Workspace

# For comparison only, the LTM regression is shown with fewer periods than its method asks for.
_MIN_LTM_PERIODS = 6


def aep(
    space: Workspace, asset_id: str, chosen: AssetChoices, draws: int, seed: int
) -> OperatingResult:
    """Estimate one asset's long-term net energy. Its site supplies the options not `chosen`."""
    check_options(chosen, draws)
    with space.read() as db:
        chosen, site = with_site_choices(space, asset_id, chosen), site_of(space, asset_id)
        if site and site.grid_meter == asset_id and site.turbine_ids:
            return study_farm(db, site.asset_ids, asset_id, chosen, draws, seed).result
        is_grid_meter = bool(site and site.grid_meter == asset_id)
        return study_asset(db, asset_id, is_grid_meter, chosen, draws, seed)[0].result


def check_options(chosen: AssetChoices, draws: int) -> None:
    """Raise a UsageError for a number out of range or a date that cannot be read."""
    require_within("--draws", draws, *DRAWS_RANGE)
    require_within("--degradation", chosen.degradation_pct_per_year, 0, 5)
    operating_options(chosen)


def site_of(space: Workspace, asset_id: str) -> SiteEntry | None:
    """Find the site whose whole energy this asset meters."""
    if not (space.path / "windyield.toml").exists():
        return None
    sites = space.settings.site.values()
    return next((site for site in sites if asset_id in (site.asset, site.grid_meter)), None)


def with_site_choices(space: Workspace, asset_id: str, chosen: AssetChoices) -> AssetChoices:
    """Fill the options that are not `chosen` from the asset's site, if it has one."""
    site = site_of(space, asset_id)
    return chosen.with_defaults(site.asset_choices) if site else chosen


def operating_options(
    chosen: AssetChoices, draws: int = DRAWS, seed: int = SEED
) -> OperatingOptions:
    """Parse the user's choices into the options of the analysis."""
    start, until = parse_bounds(chosen.long_term_from, chosen.long_term_to)
    record_start, _ = parse_bounds(chosen.record_from, None)
    return OperatingOptions(
        record_from=record_start if chosen.record_from else None,
        long_term_from=start if chosen.long_term_from else None,
        long_term_until=until if chosen.long_term_to else None,
        degradation_pct_per_year=chosen.degradation_pct_per_year,
        turbines=chosen.turbines,
        draws=draws,
        seed=seed,
    )


def required_meters(db: Database, asset_ids: Sequence[str]) -> list[MeterRecord]:
    """Read the records of those assets that have a whole month, in the order given.

    Raise a WindyieldError if an asset is unknown, or if none has such a month.
    """
    found = {each.asset_id: each for each in read_meters(db, asset_ids)}
    for asset_id in asset_ids:
        if asset_id not in found:
            known = set(db.column("SELECT asset_id FROM assets"))
            require_known(asset_id, known, "asset", "Load production with `windyield ingest`.")
    if not found:
        raise WindyieldError(
            f"Asset {asset_ids[0]} has no whole month of production, and {MIN_MONTHS} are needed. "
            "Load its meter with `windyield ingest`."
        )
    return [found[name] for name in asset_ids if name in found]


def study_asset(
    db: Database,
    asset_id: str,
    is_grid_meter: bool,
    chosen: AssetChoices,
    draws: int = DRAWS,
    seed: int = SEED,
) -> tuple[AssessedFarm, Gaep | None]:
    """Estimate one asset. Also return its LTM regression on the first reference, if it has one."""
    farm = study_farm(db, [asset_id], asset_id if is_grid_meter else None, chosen, draws, seed)
    result = farm.result
    if any(each.code in RESTATING_CODES for each in result.limitations):
        # The LTM regression takes the readings as they were loaded.
        return farm, None
    try:
        ltm = study_gaep(db, asset_id, result.references[0].station_id, _MIN_LTM_PERIODS)
    except WindyieldError:
        # Too few LTM periods, or a constant index. The estimate needs no such comparison.
        return farm, None
    published = reconcile_with_gaep(result, ltm.gaep_kwh, ltm.ltm_periods, ltm.r2)
    return replace(farm, result=replace(result, published=published)), ltm


def study_farm(
    db: Database,
    asset_ids: Sequence[str],
    grid_meter_id: str | None,
    chosen: AssetChoices,
    draws: int = DRAWS,
    seed: int = SEED,
) -> AssessedFarm:
    """Estimate one or more assets as one farm. `grid_meter_id` may name one of them."""
    records = required_meters(db, asset_ids)
    references, warnings = choose_references(db, records[0].asset_id, chosen.references)
    metering = read_metering(db, asset_ids, grid_meter_id, read_accounts(db, asset_ids))
    farm = assess_farm(records, references, operating_options(chosen, draws, seed), metering)
    unread = check_unread([x for x in asset_ids if x != grid_meter_id], records)
    return replace(farm, result=with_limitations(farm.result, [*warnings, *unread]))
