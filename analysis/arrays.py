"""The array types that the analyses take and return, and the arithmetic that many share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]


def divide(numerator: Floats, denominator: Floats) -> Floats:
    """Divide element by element, giving NaN and no warning where the denominator is 0."""
    return numerator / np.where(denominator == 0, np.nan, denominator)


def sums_by_cell(cells: Ints, size: int, terms: Sequence[Floats | None]) -> Floats:
    """Sum each term by cell number, giving one row a term. A term of None counts the rows.

    Rows to leave out are given the cell number `size`.
    """
    return np.array([np.bincount(cells, term, size + 1)[:size] for term in terms], dtype=np.float64)
