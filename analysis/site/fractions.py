"""Recognise percentages that were typed as fractions, such as 0.06 for 6%."""

import math
from collections.abc import Mapping

# Real losses and uncertainties in these categories are never this small, unless they are 0.
_NEVER_BELOW_PCT = 0.3
_NEVER_TINY = ("wake", "availability", "measurement", "historical_wind", "year_to_year")
# As the share that is kept, such as an availability of 0.97.
_KEPT_SHARES = (0.85, 1)


def as_fractions(given_pct: Mapping[str, float]) -> dict[str, float]:
    """Find the figures that look like fractions, each with the percentage probably meant."""
    given = {name: value for name, value in given_pct.items() if value}
    if not given:
        return {}
    low, high = _KEPT_SHARES
    kept = {name: 100 - 100 * value for name, value in given.items() if low <= value < high}
    if (
        kept
        and all(low <= x <= high for x in given.values())
        and ("availability" in kept or len(kept) > 1)
    ):
        return kept
    tiny = {name: 100 * value for name, value in given.items() if value < _NEVER_BELOW_PCT}
    if len(tiny) == len(given) and (len(tiny) > 1 or max(given.values()) < 0.1):
        return tiny
    return {name: meant for name, meant in tiny.items() if name in _NEVER_TINY}


def compound_loss_pct(losses_pct: Mapping[str, float]) -> float:
    """Return the total of losses that each take their share of what the others leave."""
    return 100 - 100 * math.prod(1 - each / 100 for each in losses_pct.values())
