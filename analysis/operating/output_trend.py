"""An asset's monthly output against what its wind should give, and a degradation rate's line."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.operating.months import COUNTED
from windyield.analysis.operating.results import OperatingResult


@dataclass(frozen=True)
class OutputTrend:
    """The net energy of each counted month, in % of the expected."""

    months: list[date]
    output_pct: Floats
    # From the middle of the record, with the months weighted by their expected energy.
    years: Floats

    def line_pct(self, rate_pct: float) -> Floats:
        """Return the output that a yearly rate gives, if it is 100% in the record's middle."""
        return 100 + rate_pct * self.years


def output_trend(result: OperatingResult) -> OutputTrend:
    """Compare each counted month's net energy with what the estimate expects of its wind."""
    counted = [each for each in result.months if each.use in COUNTED and each.expected_net_kwh > 0]
    months = [each.month for each in counted]
    net_kwh = np.array([each.adjusted_kwh for each in counted])
    expected_kwh = np.array([each.expected_net_kwh for each in counted])
    years = np.array(months, "datetime64[D]").astype(float) / 365.25
    middle = np.average(years, weights=expected_kwh)
    return OutputTrend(months, 100 * net_kwh / expected_kwh, years - middle)
