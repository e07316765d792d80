"""Inter-annual variability: how the energy differs between whole calendar years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.months import year_of

ENOUGH_YEARS = 10
YEARLY_WIND_SD = 0.08


@dataclass(frozen=True)
class WholeYears:
    years: Ints
    energy_kwh: Floats


def whole_years(months: Times, energy_kwh: Floats) -> WholeYears:
    """The sums of the calendar years that have all twelve months."""
    years, place, counts = np.unique(year_of(months), return_inverse=True, return_counts=True)
    whole = counts == 12
    return WholeYears(years[whole], np.bincount(place, energy_kwh, years.size)[whole])


@dataclass(frozen=True)
class Variability:
    """How the wind moves the energy, as fractions of the long-term mean."""

    yearly_sd: float
    whole_years: int
    is_default: bool


def variability(series: Sequence[WholeYears]) -> Variability:
    """The references' spread between whole years. Too few years cannot go below a default."""
    count = min(each.years.size for each in series)
    variances = [
        each.energy_kwh.var(ddof=1) / each.energy_kwh.mean() ** 2
        for each in series
        if each.years.size > 1
    ]
    measured = float(np.sqrt(np.mean(variances))) if variances else 0.0
    is_default = count < ENOUGH_YEARS and measured < YEARLY_WIND_SD
    return Variability(YEARLY_WIND_SD if is_default else measured, count, is_default)
