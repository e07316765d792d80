"""The regression of last-twelve-month (LTM) gross energy on the LTM production index."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation
from windyield.common.result import Result

MONTHS_IN_PERIOD = 12
# The published method asks for this many LTM periods; a line cannot be tested with under three.
MIN_PERIODS, MIN_PERIODS_FOR_A_LINE = 20, 3
NORMAL_INDEX_PCT = 100
# An index whose squared deviations sum to less than this is constant but for rounding.
_MIN_SUM_OF_SQUARES = 1e-9


class LtmLines(NamedTuple):
    """The LTM regression lines of several turbines. A turbine whose index never varies has NaN."""

    slope: Floats
    intercept: Floats
    r2: Floats
    gaep_kwh: Floats


def months_needed(periods: int) -> int:
    """Return how many usable months in a row give this many overlapping LTM periods."""
    return periods + MONTHS_IN_PERIOD - 1


def ltm_lines(
    mean_index_pct: Floats, mean_kwh: Floats, sxx: Floats, sxy: Floats, syy: Floats
) -> LtmLines:
    """Fit each turbine's least-squares line from its means and centred sums of squares.

    x is the index in %, and y the gross energy in kWh.
    """
    slope = sxy / np.where(sxx > _MIN_SUM_OF_SQUARES, sxx, np.nan)
    intercept = mean_kwh - slope * mean_index_pct
    r2 = slope * sxy / np.where(syy > 0, syy, np.nan)
    return LtmLines(slope, intercept, np.minimum(r2, 1), intercept + slope * NORMAL_INDEX_PCT)


@dataclass(frozen=True, repr=False)
class Gaep(Result):
    """Gross annual energy of one asset, from regressing twelve-month energy on the wind index.

    `slope` is in kWh per index point and `intercept` in kWh. `first_month` and `last_month` are the
    ends of the first and the last twelve-month period.
    """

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
