"""Convert between positions and Vindstat's grid squares.

A square is one ninth of a 50 km map sheet of the Swedish RT90 grid, and has a code such as I5i.
"""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import polars as pl
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pyproj import Transformer

RT90, WGS84 = "EPSG:3021", "EPSG:4326"
WEST_EDGE_M, SOUTH_EDGE_M = 1_200_000, 6_100_000
SIDE_M = 50_000 / 3
# 14 by 32 sheets of three by three squares. A square's number is row * COLUMNS + column.
COLUMNS, ROWS = 42, 96
NO_SQUARE = -1
SQUARE_PATTERN = r"[A-N](?:[1-9]|[12]\d|3[0-2])[a-i]"


@cache
def transformer(source_crs: str, target_crs: str) -> "Transformer":
    """Return a cached coordinate transformer that takes and gives x (or longitude) first."""
    from pyproj import Transformer

    return Transformer.from_crs(source_crs, target_crs, always_xy=True)


def square_code(square_no: int) -> str:
    """Return the code, such as I5i, of the square with this number."""
    row, column = divmod(square_no, COLUMNS)
    return f"{chr(ord('A') + column // 3)}{row // 3 + 1}{'abcdefghi'[row % 3 * 3 + column % 3]}"


def square_numbers(x: NDArray[np.float64], y: NDArray[np.float64], crs: str) -> NDArray[np.int16]:
    """Return the number of the square that contains each point, or NO_SQUARE outside the grid."""
    east_m, north_m = transformer(crs, RT90).transform(x, y)
    column = np.floor((east_m - WEST_EDGE_M) / SIDE_M)
    row = np.floor((north_m - SOUTH_EDGE_M) / SIDE_M)
    inside = (column >= 0) & (column < COLUMNS) & (row >= 0) & (row < ROWS)
    return np.where(inside, row * COLUMNS + column, NO_SQUARE).astype(np.int16)


def square_at(latitude: float, longitude: float) -> str | None:
    """Return the code of the square at a WGS 84 position, or None outside the grid."""
    number = int(
        square_numbers(np.full(2, float(longitude)), np.full(2, float(latitude)), WGS84)[0]
    )
    return None if number == NO_SQUARE else square_code(number)


def square_centres() -> pl.DataFrame:
    """Return each square's `square_no`, `square_id`, and centre `latitude` and `longitude`."""
    numbers = np.arange(COLUMNS * ROWS)
    longitude, latitude = transformer(RT90, WGS84).transform(
        WEST_EDGE_M + (numbers % COLUMNS + 0.5) * SIDE_M,
        SOUTH_EDGE_M + (numbers // COLUMNS + 0.5) * SIDE_M,
    )
    codes = [square_code(number) for number in range(len(numbers))]
    return pl.DataFrame(
        {"square_no": numbers, "square_id": codes, "latitude": latitude, "longitude": longitude}
    )
