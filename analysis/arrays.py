"""The array types that the analyses take and return, and the arithmetic that many share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]


def divide(above: Floats, below: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return above / np.where(below == 0, np.nan, below)


def sums_by_cell(cells: Ints, size: int, terms: Sequence[Floats | None]) -> Floats:
    """Unwanted rows are in the spare cell `size`, which is quicker than removing them."""
    sums = np.zeros((len(terms), size + 1))
    for row, term in zip(sums, terms, strict=True):
        np.add.at(row, cells, 1.0 if term is None else term)
    return sums[:, :size]
