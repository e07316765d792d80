"""The two formulas of availability.

Curtailment and the excused categories lower neither. By time they count as available, and by
energy they are left out of both the loss and the divisor.
"""

from math import nan


def by_time_pct(stopped_h: float, excused_h: float, known_h: float) -> float:
    """Return 1 - stopped / known, without the excused stops; NaN if no time is known."""
    return _available_pct(stopped_h - excused_h, known_h)


def by_energy_pct(energy_kwh: float, lost_kwh: float, excused_kwh: float) -> float:
    """Return 1 - lost / (actual + lost), without the excused loss; NaN if both are nothing."""
    counted_kwh = lost_kwh - excused_kwh
    return _available_pct(counted_kwh, energy_kwh + counted_kwh)


def _available_pct(lost: float, possible: float) -> float:
    # A turbine that stands still draws power, so it can lose more than was possible.
    return 100 * max(1 - lost / possible, 0) if possible > 0 else nan
