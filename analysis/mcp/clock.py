"""Find an offset between two series' clocks from their hourly speeds."""

from collections.abc import Mapping

import numpy as np

from windyield.analysis.mcp.pair import correlation
from windyield.analysis.timeline import PeriodMeans, align

# The time zones reach this far from UTC.
_MAX_SHIFT_H = 14
_MIN_HOURS = 72
# A shift must raise r² by this much, and by this share of what even the best shift leaves
# unexplained. docs/validation/mcp.md gives the basis.
_MIN_R2_GAIN, _MIN_GAIN_SHARE = 0.005, 0.08


def r2_by_shift(site: PeriodMeans, reference: PeriodMeans) -> dict[int, float]:
    """Return r² with each whole number of hours added to the reference's times.

    The smallest shifts come first.
    """
    margin = np.timedelta64(_MAX_SHIFT_H, "h")
    span = np.array([site.times.min() - margin, site.times.max() + margin])
    y, x = align([site, reference], "hour", span)
    rows = np.flatnonzero(y.known)
    found = {}
    for shift in sorted(range(-_MAX_SHIFT_H, _MAX_SHIFT_H + 1), key=abs):
        both = rows[x.known[rows - shift]]
        if len(both) >= _MIN_HOURS:
            r = correlation(x.speeds_ms[both - shift], y.speeds_ms[both])
            # Rounded, so that of equally good shifts the smallest wins.
            found[shift] = round(r**2, 9) if r > 0 else 0.0
    return found


def best_shift_h(r2_by_shift: Mapping[int, float]) -> int | None:
    """Return the shift with the highest r², or None if none could be tried."""
    return max(r2_by_shift, key=r2_by_shift.__getitem__, default=None)


def suggests_clock_offset(r2_now: float, r2_best: float) -> bool:
    """Return whether a shift improves the fit by more than the weather's travel time can.

    Weather takes an hour or so between distant stations, so a shift helps a little there with
    both clocks right. But distant stations also agree less, while a wrong clock costs the most
    between series that agree well.
    """
    return r2_best - r2_now >= max(_MIN_R2_GAIN, _MIN_GAIN_SHARE * (1 - r2_best))
