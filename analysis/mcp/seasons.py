"""Gives each calendar month its due in a long term that has more of some than of others."""

import numpy as np

from windyield.analysis.arrays import Bools, Floats, divide
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.timeline import Wind
from windyield.common.wording import MONTHS, listed, pct

# Half a year over on 13 years is this uneven, and moves the mean by under 0.3%.
_EVEN_WITHIN = 0.04
_NOTABLE_SHARE = 0.8


def season_weights(wind: Wind, long_term: Bools) -> tuple[Floats, list[Limitation]]:
    """By month of the timeline: what each of its periods counts for."""
    timeline, calendar = wind.timeline, wind.timeline.calendar_months
    years = np.bincount(calendar, long_term * wind.monthly_counts / timeline.month_lengths, 12)
    plain, shares = long_term.astype(np.float64), np.asarray(years / years.mean())
    if not shares.all():
        missing = listed(MONTHS[each] for each in np.flatnonzero(shares == 0))
        return plain, [limitation("uneven-seasons/missing", months=missing)]
    if np.abs(shares - 1).max() <= _EVEN_WITHIN:
        return plain, []
    note = limitation(
        "uneven-seasons", share=pct(100 * shares.min(), 0), month=MONTHS[shares.argmin()]
    )
    return divide(plain, shares[calendar]), [note] if shares.min() < _NOTABLE_SHARE else []
