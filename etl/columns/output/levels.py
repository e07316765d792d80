"""Find the levels that a turbine's output keeps to, and the fill values that lie outside them."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Rows of nines or eights and the limits of integer types, wherever the decimal mark is.
_CODE_DIGITS = re.compile(
    r"9{3,}|9{3,}8|8{4,}|3276[78]|6553[56]|214748364[78]|429496729[56]|340282[34]\d*"
)
# Real output has values all the way up to its highest, so gaps of these ratios set a value apart.
_CODE_GAP, _ANY_GAP, _OTHER_UNIT_GAP = 1.5, 3.0, 100.0
# A turbine at a standstill draws a few per cent of its rating at most.
_MAX_DRAWN_SHARE = 0.15
_MIN_RECORDS, _MIN_DISTINCT, _MIN_REPEATS = 12, 50, 5


def highest_level(values: Values, gap: float = _ANY_GAP) -> float:
    """Return the highest value that no gap of this ratio parts from the rest, or 0 without any.

    Each distinct value counts once, so a fill value has no weight however often it is repeated.
    """
    distinct = np.unique(values[values > 0])
    upper = distinct[int(0.9 * (len(distinct) - 1)) :]
    gaps = np.flatnonzero(upper[1:] > gap * upper[:-1])
    return float(upper[gaps[0] if len(gaps) else -1]) if len(upper) else 0.0


def reaches_rating(values: Values, level: float) -> bool:
    """Return whether the output flattens out at this level, as it does at rated power."""
    shares = values[values > 0] / level if level else values[:0]
    at_level = np.count_nonzero((shares > 0.95) & (shares <= 1))
    just_below = np.count_nonzero((shares > 0.8) & (shares <= 0.85))
    is_varied = len(np.unique(shares)) >= _MIN_DISTINCT
    return is_varied and bool(at_level >= max(_MIN_RECORDS, len(shares) / 100, 1.2 * just_below))


def fill_values(values: Values, rating: float | None = None, only_codes: bool = False) -> Values:
    """Return the values that stand for a missing record in one asset's power or energy.

    `values` are in the file's unit, as is `rating`, the output at rated power. A value that looks
    like a code must stand apart from the others, or be far more common than those next to it. Any
    other must be out of reach of the rating, which the values show if it is not given.
    """
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_code = _are_codes(distinct)
    if counts.sum() < _MIN_RECORDS or (only_codes and not is_code.any()):
        return distinct[:0]
    others = distinct[~is_code]
    level = highest_level(others)
    drawn = highest_level(-others)
    is_fill = is_code & (distinct > _CODE_GAP * level) & (level > 0 or not only_codes)
    is_large_draw = -distinct >= min(99, _MAX_DRAWN_SHARE * level or 99)
    is_fill |= is_code & is_large_draw & (-distinct > _CODE_GAP * drawn)
    for at in np.flatnonzero(is_code & (counts >= _MIN_REPEATS) & (len(others) >= _MIN_DISTINCT)):
        nearby = np.delete(counts, at)[max(at - 10, 0) : at + 10]
        # Some turbines are limited to 999 kW, and some draw a steady 9.99 kW.
        is_usual = abs(distinct[at] - level) < 0.03 * level or abs(distinct[at]) < 99
        is_fill[at] |= not is_usual and counts[at] > 20 * np.median(nearby)
    if not only_codes:
        level, is_rated = _rated_level(values[~np.isin(values, distinct[is_fill])], level)
        # A rating that most of the output exceeds is itself wrong.
        if rating and np.median(others[others > 0] if level else 0) <= rating:
            is_fill |= (distinct > _CODE_GAP * rating) & (distinct > highest_level(others, 1.2))
            level, is_rated = max(level, rating), True
        if is_rated:
            is_drawn = distinct < -_MAX_DRAWN_SHARE * level
            # A meter with a load behind it is often far below zero, and by ever different amounts.
            has_load = is_drawn.sum() > max(_MIN_DISTINCT, len(distinct) / 50)
            is_fill |= (distinct > _ANY_GAP * level) | (is_drawn & (not has_load))
    return distinct[is_fill]


def _rated_level(values: Values, highest: float) -> tuple[float, bool]:
    """Return the top of the real output, and whether it flattens out there.

    That is `highest`, unless most of the output has a rating of its own far below it. The rest is
    then noise, or a spell in another unit.
    """
    output = values[values > 0]
    for level in np.quantile(output, [0.99, 0.95, 0.9, 0.8, 0.7]) if len(output) else ():
        is_far_below = highest > _OTHER_UNIT_GAP * level and np.mean(output < level / 2) > 0.1
        if is_far_below and reaches_rating(output, level):
            return float(level), True
    return highest, reaches_rating(output, highest)


def _are_codes(distinct: Values) -> Mask:
    """Return which values have the digits of a code, such as -99.99, 9999 or 6553.5."""
    size = np.abs(distinct)
    lead = size / 10 ** np.floor(np.log10(np.where(size > 0, size, 1)))
    starts = np.isin(np.floor(lead * 100 + 1e-6), (999, 888, 327, 655, 214, 429, 340))
    is_code = distinct == -99
    for at in np.flatnonzero(starts):
        is_code[at] = _has_code_digits(float(size[at]))
    return np.asarray(is_code)


@lru_cache(maxsize=10_000)
def _has_code_digits(size: float) -> bool:
    """Return whether a number is spelt like a code, even after rounding to single precision."""
    spellings = (f"{size:.{digits}e}".partition("e")[0] for digits in (9, 6))
    return any(_CODE_DIGITS.fullmatch(text.replace(".", "").rstrip("0")) for text in spellings)
