"""One asset's long-term net energy, with the published LTM figure beside it."""

from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.estimate import estimate_energy, explain_published
from windyield.analysis.operating.limitations import with_limitations
from windyield.analysis.operating.months import MIN_MONTHS
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.site.result import Limitation
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed, num
from windyield.etl.warehouse.database import Database
from windyield.studies.gaep import LOAD_AN_INDEX, Gaep, study_gaep
from windyield.studies.names import require_known
from windyield.studies.operating.inputs import read_records, read_references

# For comparison only, the LTM regression is shown with fewer periods than its method asks for.
_LEAST_LTM_PERIODS = 6
_MOST_UNPLACED_REFERENCES = 3
_FAR_REFERENCE_KM = 100


def study_asset(
    db: Database, asset_id: str, station_ids: Sequence[str], draws: int = DRAWS, seed: int = SEED
) -> tuple[OperatingResult, Gaep | None]:
    """The estimate, and the first reference's LTM regression if the record allows one."""
    records = read_records(db, asset_id)
    if not records:
        known = set(db.column("SELECT asset_id FROM assets"))
        require_known(asset_id, known, "asset", "Load production with `windyield ingest`.")
        raise WindyieldError(
            f"Asset {asset_id} has no whole month of production, and {MIN_MONTHS} are needed. "
            "Load its meter with `windyield ingest`."
        )
    said: list[Limitation] = []
    if not station_ids:
        station_ids, said = _default_references(db, asset_id)
    references = list(read_references(db, station_ids).values())
    result = with_limitations(estimate_energy(records[0], references, draws, seed), said)
    try:
        ltm = study_gaep(db, asset_id, station_ids[0], _LEAST_LTM_PERIODS)
    except WindyieldError:
        return result, None
    published = explain_published(result, ltm.gaep_kwh, ltm.ltm_periods, ltm.r2)
    return replace(result, published=published), ltm


def _default_references(db: Database, asset_id: str) -> tuple[list[str], list[Limitation]]:
    """The nearest; or, where positions do not say which that is, the few that there are."""
    nearest = "SELECT station_id, distance_km FROM asset_references WHERE asset_id = $id"
    for station_id, distance_km in db.rows(nearest, id=asset_id):
        far = Limitation(f"The nearest reference, {station_id}, is {num(distance_km)} km away.")
        return [station_id], [far] if (distance_km or 0) > _FAR_REFERENCE_KM else []
    stations = db.column(
        """SELECT DISTINCT station_id FROM production_index JOIN stations USING (station_id)
        WHERE ltm_index_pct IS NOT NULL AND kind NOT IN ('mast', 'lidar') ORDER BY station_id"""
    )
    if not stations:
        raise WindyieldError(f"There is no reference to compare with. {LOAD_AN_INDEX}")
    if len(stations) > _MOST_UNPLACED_REFERENCES:
        raise WindyieldError(
            f"None of the {len(stations)} references is known to be the nearest to asset "
            f"{asset_id}. Name one or more with --reference, such as {stations[0]}."
        )
    text = f"No reference was named or is known to be the nearest, so {listed(stations)} are used."
    return stations, [Limitation(text)]
