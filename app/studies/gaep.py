"""One asset's long-term gross energy, by the published LTM regression."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.ltm import MIN_PERIODS, NORMAL_INDEX_PCT, ltm_lines
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import count, num, pct
from windyield.etl.warehouse.database import Database
from windyield.studies.names import require_known

_LEAST_PERIODS = 3
_WEAK_R2 = 0.5
_FAR_REFERENCE_KM = 100
LOAD_AN_INDEX = "Load a production index, or at least a year of a wind series, with `ingest`."


@dataclass(frozen=True)
class Gaep:
    """The line is in kWh and index points. The months are the ends of the first and last LTM."""

    asset_id: str
    station_id: str
    ltm_periods: int
    first_month: date
    last_month: date
    slope: float
    intercept: float
    r2: float
    gaep_kwh: float
    gaep_kwh_m2: float | None
    icing_loss_pct: float
    downtime_unreported_pct: float
    index_pct: Floats = field(repr=False)
    gross_kwh: Floats = field(repr=False)
    warnings: tuple[str, ...] = ()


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
    distance_km = None if reference else asset["distance_km"]
    return replace(result, warnings=tuple(_warnings(result, distance_km, asset["ground_m"])))


def check_options(db: Database, reference: str | None, min_periods: int) -> None:
    if min_periods < _LEAST_PERIODS:
        raise UsageError(f"A line needs at least {_LEAST_PERIODS} periods; raise --min-periods.")
    if reference is not None:
        check_reference(db, reference)


def check_reference(db: Database, station_id: str) -> None:
    require_known(station_id, _indices(db), "production index", LOAD_AN_INDEX)


def _indices(db: Database) -> list[str]:
    return db.column(
        "SELECT DISTINCT station_id FROM production_index WHERE ltm_index_pct NOTNULL ORDER BY 1"
    )


def _refuse_to_choose(db: Database, asset_id: str) -> str:
    if not (indices := _indices(db)):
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


def _warnings(result: Gaep, distance_km: float | None, ground_m: float | None) -> Iterator[str]:
    if result.slope <= 0:
        yield "Energy does not rise with the index, so the line is no basis for a long-term figure."
    elif result.r2 < _WEAK_R2:
        yield f"The index explains little of the energy (R² {num(result.r2, 2)})."
    low_pct, high_pct = result.index_pct.min(), result.index_pct.max()
    if not low_pct <= NORMAL_INDEX_PCT <= high_pct:
        yield (
            f"The index runs from {pct(low_pct)} to {pct(high_pct)} in these periods, so the "
            "energy at 100% is extrapolated."
        )
    if result.ltm_periods < MIN_PERIODS:
        yield f"The method asks for {MIN_PERIODS} periods, and there are {result.ltm_periods}."
    if result.downtime_unreported_pct > 0:
        yield (
            f"Downtime is unreported in {pct(result.downtime_unreported_pct, 0)} of the months "
            "and counts as none there, so the gross energy may be too low."
        )
    if distance_km and distance_km > _FAR_REFERENCE_KM:
        yield f"The nearest index, {result.station_id}, is {num(distance_km)} km away."
    if ground_m is None and result.icing_loss_pct:
        yield "The ground level is unknown, so the icing loss is that of ground below 100 m."
