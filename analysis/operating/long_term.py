"""A fitted asset in each past year of a reference: the long-term mean and how it varies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.operating.inputs import Reference, calendar_means, calendar_month, hours_in
from windyield.analysis.turbines.ltm import NORMAL_INDEX_PCT
from windyield.common.errors import WindyieldError

LONG_TERM_YEARS = 15
OTHER_LENGTHS_YEARS = range(10, 21)
ENOUGH_YEARS = 10
YEARLY_WIND_SD = 0.08
# February has 28.25 days, so that the year has 8,766 hours.
USUAL_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def last_years(reference: Reference, years: int) -> Times:
    """The reference's months in its last `years` years, or all there are."""
    months: Times = reference.months[reference.months > reference.months[-1] - 12 * years]
    found = np.unique(calendar_month(months)).size
    if found < 12:
        raise WindyieldError(
            f"Reference {reference.station_id} has {found} of the year's 12 months in its last "
            f"{years} years, and all are needed. Load more of it, or name another reference."
        )
    return months


def at_normal(reference: Reference) -> Reference:
    """A ready-made index too short to be a long term still knows one: it is the index's 100."""
    if not reference.from_ltm or reference.months.size >= 12 * ENOUGH_YEARS:
        return reference
    index_pct = reference.level * hours_in(reference.months)
    short_pct = NORMAL_INDEX_PCT - calendar_means(reference.months, index_pct).mean()
    return replace(reference, level=reference.level + short_pct / USUAL_HOURS.mean())


def mean_year_weights(months: Times) -> Floats:
    """Weights that turn monthly energies into a mean year, however often each month occurs."""
    month = calendar_month(months)
    return USUAL_HOURS[month] / hours_in(months) / np.bincount(month)[month]


@dataclass(frozen=True)
class WholeYears:
    years: Ints
    energy_kwh: Floats


def whole_years(months: Times, energy_kwh: Floats) -> WholeYears:
    """The sums of the calendar years that have all twelve months."""
    years, year_of, counts = np.unique(
        months.astype(np.int64) // 12 + 1970, return_inverse=True, return_counts=True
    )
    whole = counts == 12
    return WholeYears(years[whole], np.bincount(year_of, energy_kwh, years.size)[whole])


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
