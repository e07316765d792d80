"""Estimate one asset's gross annual energy production (GAEP) from its twelve-month periods."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.turbines.ltm import (
    MIN_PERIODS,
    MONTHS_IN_PERIOD,
    NORMAL_INDEX_PCT,
    Gaep,
    ltm_lines,
)
from windyield.common.wording import num, pct

_WEAK_R2 = 0.5


@dataclass(frozen=True, kw_only=True)
class LtmRecord:
    """An asset's last-twelve-month (LTM) periods, beside the index of one reference station.

    The arrays have one value for each of `end_months`, the periods that the index covers.
    """

    asset_id: str
    station_id: str
    end_months: list[date]
    index_pct: Floats
    gross_kwh: Floats
    # In each period, the number of months that report no downtime figure.
    unreported_months: Floats
    # With the periods that the index does not cover.
    all_periods: int
    rotor_area_m2: float | None
    ground_m: float | None
    icing_loss_pct: float


def estimate_gaep(record: LtmRecord, index_limitations: Iterable[Limitation] = ()) -> Gaep | None:
    """Regress LTM gross energy on the LTM index, and read the line at an index of 100.

    Returns None if the index is the same in every period.
    """
    x, y = record.index_pct, record.gross_kwh
    dx, dy = x - x.mean(), y - y.mean()
    line = ltm_lines(*np.array([x.mean(), y.mean(), dx @ dx, dx @ dy, dy @ dy]))
    if np.isnan(line.slope):
        return None
    gaep_kwh = float(line.gaep_kwh)
    result = Gaep(
        asset_id=record.asset_id,
        station_id=record.station_id,
        ltm_periods=len(record.end_months),
        first_month=record.end_months[0],
        last_month=record.end_months[-1],
        slope=float(line.slope),
        intercept=float(line.intercept),
        r2=float(line.r2),
        gaep_kwh=gaep_kwh,
        gaep_kwh_m2=gaep_kwh / record.rotor_area_m2 if record.rotor_area_m2 else None,
        icing_loss_pct=record.icing_loss_pct,
        downtime_unreported_pct=100 * float(record.unreported_months.mean()) / MONTHS_IN_PERIOD,
        index_pct=x,
        gross_kwh=y,
    )
    limitations = [*_check_regression(result), *index_limitations]
    if record.ground_m is None and record.icing_loss_pct:
        limitations.append(limitation("unknown-ground"))
    return with_limitations(result, limitations)


def _check_regression(result: Gaep) -> Iterator[Limitation]:
    """Warn of a weak or extrapolated line, of few periods, and of unreported downtime."""
    if result.slope <= 0:
        yield limitation("weak-ltm-line/falling")
    elif result.r2 < _WEAK_R2:
        yield limitation("weak-ltm-line", r2=num(result.r2, 2))
    low_pct, high_pct = result.index_pct.min(), result.index_pct.max()
    if not low_pct <= NORMAL_INDEX_PCT <= high_pct:
        yield limitation("extrapolated-index", low=pct(low_pct), high=pct(high_pct))
    if result.ltm_periods < MIN_PERIODS:
        yield limitation("few-ltm-periods", needed=MIN_PERIODS, periods=result.ltm_periods)
    if result.downtime_unreported_pct > 0:
        yield limitation("unreported-downtime/gross", share=pct(result.downtime_unreported_pct, 0))
