"""Inter-annual variability: how the energy differs between whole calendar years.

Every kind of site, and the owner's forecast, uses this one model.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.months import year_of
from windyield.analysis.site.terms import INTER_ANNUAL, make_term, speed_to_energy_pct
from windyield.analysis.site.uncertainty import Basis, Term
from windyield.common.wording import count

ENOUGH_YEARS = 10
# The standard deviation of a year's mean wind speed. docs/methods/energy.md gives its basis.
GENERIC_SPEED_SD_PCT = 4.0
# The % of energy that 1% of speed is worth, where no power curve tells.
USUAL_SENSITIVITY = 2.0


@dataclass(frozen=True)
class WholeYears:
    """The energy of each calendar year that a series covers in full."""

    years: Ints
    energy_kwh: Floats


def whole_years(months: Times, energy_kwh: Floats) -> WholeYears:
    """Sum monthly energy by calendar year, for the years that have all twelve months."""
    years, place, counts = np.unique(year_of(months), return_inverse=True, return_counts=True)
    whole = counts == 12
    return WholeYears(years[whole], np.bincount(place, energy_kwh, years.size)[whole])


def relative_sd(energy_kwh: Floats) -> float | None:
    """Return the sample standard deviation over the mean, or None if the years cannot show it."""
    if energy_kwh.size < 2 or not energy_kwh.any():
        return None
    return float(energy_kwh.std(ddof=1) / energy_kwh.mean())


@dataclass(frozen=True)
class Variability:
    """The standard deviation of one year's energy, as a fraction of the long-term mean."""

    yearly_sd: float
    whole_years: int
    # Whether the generic figure stands in for a measured one.
    is_default: bool


def variability(
    series: Sequence[WholeYears], sensitivity: float = USUAL_SENSITIVITY
) -> Variability:
    """Estimate the inter-annual variability from the references' whole years.

    A few years can be alike by chance, so with fewer than ten it is at least the generic figure.
    """
    years = min((each.years.size for each in series), default=0)
    spreads = [sd for each in series if (sd := relative_sd(each.energy_kwh)) is not None]
    measured = math.hypot(*spreads) / math.sqrt(len(spreads)) if spreads else 0.0
    generic = speed_to_energy_pct(GENERIC_SPEED_SD_PCT, sensitivity) / 100
    is_default = years < ENOUGH_YEARS and measured < generic
    return Variability(generic if is_default else measured, years, is_default)


def yearly_wind_terms(wind: Variability, note: str, long_term_years: float) -> tuple[Term, Term]:
    """Return the uncertainty of one year's wind, and that of its mean over the long term."""
    basis: Basis = "generic" if wind.is_default else "calculated"

    def averaged(term_id: str, years: float, note: str) -> Term:
        speed_pct = GENERIC_SPEED_SD_PCT / math.sqrt(years) if wind.is_default else None
        sigma_pct = 100 * wind.yearly_sd / math.sqrt(years)
        return make_term(term_id, sigma_pct, basis, note, speed_pct=speed_pct)

    mean_note = f"Inter-annual variability, averaged over {count(round(long_term_years), 'year')}."
    return averaged(INTER_ANNUAL, 1, note), averaged("long-term-mean", long_term_years, mean_note)
