"""`gaep`: one asset's long-term gross energy, by the published LTM regression."""

import numpy as np

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.turbines.ltm import MIN_PERIODS, Gaep, ltm_lines
from windyield.analysis.turbines.ltm_checks import check_gaep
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
from windyield.inputs.names import require_known
from windyield.workspace import Workspace

_LEAST_PERIODS = 3


def gaep(space: Workspace, asset_id: str, reference: str | None, min_periods: int) -> Gaep:
    with space.read() as db:
        return study_gaep(db, asset_id, reference, min_periods)


def study_gaep(
    db: Database, asset_id: str, reference: str | None = None, min_periods: int = MIN_PERIODS
) -> Gaep:
    known = db.column("SELECT asset_id FROM internal.asset_facts")
    require_known(asset_id, set(known), "asset", "Load production with `ingest`.")
    check_options(db, reference, min_periods)
    (asset,) = db.records(
        "FROM assets LEFT JOIN asset_references USING (asset_id) WHERE asset_id = $id", id=asset_id
    )
    station_id = reference or asset["station_id"] or _refuse_to_choose(db, asset_id)
    periods = db.rows(
        """SELECT month, ltm_index_pct, gross_kwh, unreported_months FROM ltm_production
        LEFT JOIN (FROM production_index WHERE station_id = $station_id) USING (month)
        WHERE asset_id = $asset_id ORDER BY month""",
        station_id=station_id,
        asset_id=asset_id,
    )
    paired = [period for period in periods if period[1] is not None]
    if len(paired) < min_periods:
        raise WindyieldError(_too_few(asset_id, station_id, len(periods), len(paired), min_periods))
    x, y, unreported = np.array([period[1:] for period in paired], dtype=np.float64).T
    dx, dy = x - x.mean(), y - y.mean()
    line = ltm_lines(*np.array([x.mean(), y.mean(), dx @ dx, dx @ dy, dy @ dy]))
    if np.isnan(line.slope):
        raise WindyieldError(
            f"The index of {station_id} is the same in all {len(paired)} periods, so no line can "
            "be fitted. Name another with --reference."
        )
    area_m2 = asset["rotor_area_m2"]
    result = Gaep(
        asset_id,
        station_id,
        len(paired),
        paired[0][0],
        paired[-1][0],
        slope=float(line.slope),
        intercept=float(line.intercept),
        r2=float(line.r2),
        gaep_kwh=float(line.gaep_kwh),
        gaep_kwh_m2=float(line.gaep_kwh) / area_m2 if area_m2 else None,
        icing_loss_pct=asset["icing_loss_pct"],
        downtime_unreported_pct=100 * float(unreported.mean()) / 12,
        index_pct=x,
        gross_kwh=y,
    )
    doubts = [
        *check_gaep(result),
        *check_indices(db, [station_id]),
        *check_distance(db, station_id, None if reference else asset["distance_km"]),
    ]
    if asset["ground_m"] is None and result.icing_loss_pct:
        doubts.append(limitation("unknown-ground"))
    return with_limitations(result, doubts)


def check_options(db: Database, reference: str | None, min_periods: int) -> None:
    if min_periods < _LEAST_PERIODS:
        raise UsageError(f"A line needs at least {_LEAST_PERIODS} periods; raise --min-periods.")
    if reference is not None:
        require_index(db, reference)


def _refuse_to_choose(db: Database, asset_id: str) -> str:
    if not (indices := ltm_indices(db)):
        raise WindyieldError(f"There is no production index to compare with. {LOAD_AN_INDEX}")
    raise WindyieldError(
        f"No index is known to be the nearest to asset {asset_id}. "
        f"Name one with --reference: {', '.join(indices[:8])}{', ...' if indices[8:] else ''}."
    )


def _too_few(asset_id: str, station_id: str, periods: int, paired: int, needed: int) -> str:
    has = count(periods, "LTM period")
    if paired < periods:
        has += f", {paired} of them with an index from {station_id}"
    remedy = "Load more months" + (", or lower --min-periods" if paired >= _LEAST_PERIODS else "")
    return (
        f"Asset {asset_id} has {has}, and {needed} are needed: that is {needed + 11} usable "
        f"months in a row. {remedy}."
    )
