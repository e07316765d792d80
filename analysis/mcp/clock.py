"""Finds an offset between two clocks from the hourly speeds."""

from collections.abc import Mapping

import numpy as np

from windyield.analysis.mcp.pair import correlation
from windyield.analysis.timeline import PeriodMeans, align

# The time zones reach this far from UTC.
_LONGEST_SHIFT_H = 14
_LEAST_HOURS = 72


def r2_by_shift(site: PeriodMeans, reference: PeriodMeans) -> dict[int, float]:
    """r² with each whole number of hours added to the reference's times, the smallest first."""
    margin = np.timedelta64(_LONGEST_SHIFT_H, "h")
    span = np.array([site.times.min() - margin, site.times.max() + margin])
    y, x = align([site, reference], "hour", span)
    rows = np.flatnonzero(y.known)
    found = {}
    for shift in sorted(range(-_LONGEST_SHIFT_H, _LONGEST_SHIFT_H + 1), key=abs):
        both = rows[x.known[rows - shift]]
        if len(both) >= _LEAST_HOURS:
            r = correlation(x.speeds_ms[both - shift], y.speeds_ms[both])
            # Rounded, so that of equally good shifts the smallest wins.
            found[shift] = round(r**2, 9) if r > 0 else 0.0
    return found


def best_shift_h(r2_by_shift: Mapping[int, float]) -> int | None:
    return max(r2_by_shift, key=r2_by_shift.__getitem__, default=None)
