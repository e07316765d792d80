"""Weight the months of a long term that has more data in some seasons than in others."""

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.statistics import group_means
from windyield.analysis.timeline import Wind
from windyield.common.wording import MONTHS, listed, pct

# Half a year over on 13 years is this uneven, and moves the mean by under 0.3%.
_EVEN_WITHIN = 0.04
_NOTABLE_SHARE = 0.8
# χ² with 9 degrees of freedom exceeds this once in a hundred.
_MISFIT_LIMIT = 21.7


def season_weights(wind: Wind, long_term: Bools) -> tuple[Floats, list[Limitation]]:
    """Return a weight for each month of the timeline, so that calendar months count alike.

    A month's weight applies to each of its periods. A limitation tells of notably uneven seasons.
    """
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
    if shares.min() >= _NOTABLE_SHARE:
        return plain / shares[calendar], []
    return plain * _thin_month_weights(wind, long_term, shares)[calendar], [note]


def _thin_month_weights(wind: Wind, long_term: Bools, shares: Floats) -> Floats:
    """Return weights by calendar month, for a long term in which some months are rare.

    Months seen in few years are a poor sample, so an annual sine wave is fitted to all of them. The
    mean of a least-squares wave is itself a weighted mean, and these are its weights. If the wave
    fits badly, each month is weighted by the inverse of its share.
    """
    seen = long_term & (wind.monthly_counts > 0)
    calendar = wind.timeline.calendar_months[seen]
    means_ms = wind.monthly_totals_ms[seen] / wind.monthly_counts[seen]
    angles = np.arange(12) * np.pi / 6
    wave = np.column_stack([np.ones(12), np.cos(angles), np.sin(angles)])
    weights = wave @ np.linalg.solve(wave.T * shares @ wave, wave.sum(axis=0))
    fitted_ms = wave[calendar] @ np.linalg.lstsq(wave[calendar], means_ms)[0]
    usual_ms = group_means(calendar, means_ms)[calendar]
    noise = np.sum((means_ms - usual_ms) ** 2) / max(calendar.size - 12, 1)
    fits = np.sum((usual_ms - fitted_ms) ** 2) < _MISFIT_LIMIT * noise
    return np.asarray(weights if fits and weights.min() > 0 else 1 / shares)
