"""The long-term period of a reference, and the weights that average it to a mean year."""

from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.records import MonthlyIndex, calendar_means
from windyield.analysis.site.variability import ENOUGH_YEARS
from windyield.analysis.turbines.ltm import NORMAL_INDEX_PCT
from windyield.common.errors import WindyieldError

LONG_TERM_YEARS = 15
OTHER_LENGTHS_YEARS = range(10, 21)
# February has 28.25 days, so that the year has 8,766 hours.
MEAN_MONTH_HOURS = 24 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def long_term_months(reference: MonthlyIndex, years: int) -> Times:
    """Return the months of the long-term period: the reference's last `years` years.

    A first or last month that the user has set takes precedence. All twelve calendar months must
    occur.
    """
    months: Times = reference.months
    if reference.long_term_to is not None:
        months = months[months <= reference.long_term_to]
    if reference.long_term_from is not None:
        months = months[months >= reference.long_term_from]
    elif months.size:
        months = months[months > months[-1] - 12 * years]
    found = np.unique(calendar_month(months)).size
    if found < 12:
        raise WindyieldError(
            f"Reference {reference.station_id} has {found} of the year's 12 months in the long "
            "term, and all are needed. Load more of it, or name another reference."
        )
    return months


def shifted_to_normal(reference: MonthlyIndex) -> MonthlyIndex:
    """Shift a short LTM-only index so that its mean is 100%. Return any other index unchanged.

    Such an index is too short to be a long-term period itself, but its publisher's 100% is the
    long-term mean.
    """
    if not reference.from_ltm or reference.months.size >= 12 * ENOUGH_YEARS:
        return reference
    index_pct = reference.level * hours_in(reference.months)
    offset_pct = NORMAL_INDEX_PCT - calendar_means(reference.months, index_pct).mean()
    return replace(reference, level=reference.level + offset_pct / MEAN_MONTH_HOURS.mean())


def mean_year_weights(months: Times) -> Floats:
    """Return the weights that sum monthly energies to a mean year of 8,766 hours.

    Each calendar month weighs by its length, however often it occurs.
    """
    month = calendar_month(months)
    return MEAN_MONTH_HOURS[month] / hours_in(months) / np.bincount(month)[month]
