"""Gross annual energy production (GAEP): LTM energy against the LTM index, read off at 100."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation
from windyield.common.result import Result

MIN_PERIODS = 20
NORMAL_INDEX_PCT = 100
# An index whose squared deviations sum to less than this is constant but for rounding.
_LEAST_SPREAD = 1e-9


class Lines(NamedTuple):
    """One value a turbine; NaN where its index does not vary."""

    slope: Floats
    intercept: Floats
    r2: Floats
    gaep_kwh: Floats


def ltm_lines(
    mean_index_pct: Floats, mean_kwh: Floats, sxx: Floats, sxy: Floats, syy: Floats
) -> Lines:
    """Least squares from each turbine's means and centred sums; x is the index, y the energy."""
    slope = sxy / np.where(sxx > _LEAST_SPREAD, sxx, np.nan)
    intercept = mean_kwh - slope * mean_index_pct
    r2 = slope * sxy / np.where(syy > 0, syy, np.nan)
    return Lines(slope, intercept, np.minimum(r2, 1), intercept + slope * NORMAL_INDEX_PCT)


@dataclass(frozen=True, repr=False)
class Gaep(Result):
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
    limitations: tuple[Limitation, ...] = ()
