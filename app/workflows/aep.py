"""`aep`: one asset's long-term net energy, with the published LTM figure beside it."""

from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.limitations import (
    Limitation,
    with_limitations,
)
from windyield.analysis.operating import DRAWS, DRAWS_RANGE, SEED
from windyield.analysis.operating.estimate import estimate_energy, explain_published
from windyield.analysis.operating.months import MIN_MONTHS
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.turbines.ltm import Gaep
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import default_indices, read_indices
from windyield.inputs.meters import read_meters
from windyield.inputs.names import require_known
from windyield.settings.choices import one_or_several, require_within
from windyield.workflows.gaep import study_gaep
from windyield.workspace import Workspace

# For comparison only, the LTM regression is shown with fewer periods than its method asks for.
_LEAST_LTM_PERIODS = 6


def aep(
    space: Workspace, asset_id: str, references: str | Sequence[str], draws: int, seed: int
) -> OperatingResult:
    require_within("--draws", draws, *DRAWS_RANGE)
    stations = one_or_several(references)
    if not stations and (space.path / "windyield.toml").exists():
        sites = space.settings.site.values()
        stations = next((site.references for site in sites if site.asset == asset_id), [])
    with space.read() as db:
        return study_asset(db, asset_id, stations, draws, seed)[0]


def study_asset(
    db: Database, asset_id: str, station_ids: Sequence[str], draws: int = DRAWS, seed: int = SEED
) -> tuple[OperatingResult, Gaep | None]:
    """The estimate, and the first reference's LTM regression if the record allows one."""
    records = read_meters(db, asset_id)
    if not records:
        known = set(db.column("SELECT asset_id FROM assets"))
        require_known(asset_id, known, "asset", "Load production with `windyield ingest`.")
        raise WindyieldError(
            f"Asset {asset_id} has no whole month of production, and {MIN_MONTHS} are needed. "
            "Load its meter with `windyield ingest`."
        )
    said: list[Limitation] = []
    if not station_ids:
        station_ids, said = default_indices(db, asset_id)
    references = list(read_indices(db, station_ids).values())
    result = with_limitations(estimate_energy(records[0], references, draws, seed), said)
    try:
        ltm = study_gaep(db, asset_id, station_ids[0], _LEAST_LTM_PERIODS)
    except WindyieldError:
        return result, None
    published = explain_published(result, ltm.gaep_kwh, ltm.ltm_periods, ltm.r2)
    return replace(result, published=published), ltm
