"""The height of the ground round a site, on a grid with true north up."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats

Heights = NDArray[np.float32]
# The flow model sees the ground this far beyond the turbines and the mast.
_MARGIN_M = 10_000
# Finer detail does not reach a rotor. A large farm gets larger cells, which limits the work.
_LEAST_CELL_M, _MOST_CELLS = 20, 1500
# A gap of so many cells is sea if this share of its edge is this low. The rest may be cliffs.
_LEAST_SEA_CELLS, _LEAST_SHORE_SHARE, _SHORE_M = 250, 0.1, 10
_SMOOTHING_STEPS = 12


@dataclass(frozen=True)
class GroundGrid:
    """Square cells in a site's metres east and north. The first cell is the south-western one."""

    west_m: float
    south_m: float
    cell_m: float
    rows: int
    columns: int

    @classmethod
    def around(cls, places_m: Floats) -> Self:
        """Lay a grid round places, which are rows of metres east and north."""
        low_m, high_m = places_m.min(axis=0) - _MARGIN_M, places_m.max(axis=0) + _MARGIN_M
        cell_m = float(max(_LEAST_CELL_M, np.ceil((high_m - low_m).max() / _MOST_CELLS)))
        west_m, south_m = (np.floor(low_m / cell_m) * cell_m).tolist()
        columns, rows = (np.ceil((high_m - low_m) / cell_m).astype(int) + 1).tolist()
        return cls(west_m, south_m, cell_m, rows, columns)

    @property
    def easts_m(self) -> Floats:
        """The centre of each column."""
        return self.west_m + self.cell_m * (np.arange(self.columns, dtype=np.float64) + 0.5)

    @property
    def norths_m(self) -> Floats:
        """The centre of each row."""
        return self.south_m + self.cell_m * (np.arange(self.rows, dtype=np.float64) + 0.5)

    def near(self, place_m: Floats, radius_m: float) -> tuple[NDArray[np.intp], ...]:
        """Return the rows and columns of the cells that reach to within a distance of a place."""
        reach_m = radius_m + self.cell_m
        east_m, north_m = self.easts_m - place_m[0], self.norths_m - place_m[1]
        (columns,), (rows,) = (np.nonzero(np.abs(each) < reach_m) for each in (east_m, north_m))
        row, column = np.nonzero(north_m[rows, None] ** 2 + east_m[columns] ** 2 < reach_m**2)
        return rows[row], columns[column]

    def interpolate(self, values: Heights, places_m: Floats) -> Floats:
        """Interpolate the cells' values linearly. The last axis of `places_m` is east and north."""
        x = (places_m[..., 0] - self.west_m) / self.cell_m - 0.5
        y = (places_m[..., 1] - self.south_m) / self.cell_m - 0.5
        column, row = x.astype(int), y.astype(int)
        south, north = (
            values[at, column] * (column + 1 - x) + values[at, column + 1] * (x - column)
            for at in (row, row + 1)
        )
        return np.asarray(south * (row + 1 - y) + north * (y - row), np.float64)


@dataclass(frozen=True)
class ElevationMap:
    """A site's elevation files, resampled on a grid."""

    grid: GroundGrid
    # Above sea level, by row and column. NaN where no file has a height.
    heights_m: Heights = field(repr=False)
    # The cell size of the file that each height comes from. NaN outside every file.
    file_cells_m: Heights = field(repr=False)
    files: tuple[str, ...]
    # Whether the files or the user say what unit the heights are in.
    is_unit_stated: bool = False

    @property
    def is_covered(self) -> Bools:
        """Whether each cell lies within a file."""
        return np.isfinite(self.file_cells_m)


def sea_gaps(heights_m: Heights, is_gap: Bools) -> Bools:
    """Find the gaps in a map's data that are sea: the large ones that reach down to sea level."""
    if not is_gap.any():
        return is_gap
    # Imported late, since it is slow to load and many maps have no gap.
    from scipy import ndimage

    gaps, count = ndimage.label(is_gap)
    beside = ndimage.maximum_filter(gaps, 3)
    is_edge = (beside > 0) & np.isfinite(heights_m)
    edge, shore = (
        np.bincount(beside[each], minlength=count + 1)
        for each in (is_edge, is_edge & (heights_m <= _SHORE_M))
    )
    is_sea = (shore >= _LEAST_SHORE_SHARE * edge) & (np.bincount(gaps.ravel()) >= _LEAST_SEA_CELLS)
    return np.asarray(is_gap & is_sea[gaps])


def filled(heights_m: Heights) -> Heights:
    """Fill unknown heights with a smooth surface that meets the known ones.

    The surface is close to a solution of Laplace's equation, found from coarse cells to fine.
    """
    is_known = np.isfinite(heights_m)
    if is_known.all():
        return heights_m
    rows, columns = heights_m.shape
    even = np.pad(heights_m, ((0, rows % 2), (0, columns % 2)), "edge")
    corners = np.array([even[row::2, column::2] for row in (0, 1) for column in (0, 1)])
    with np.errstate(invalid="ignore"):
        coarse = np.nansum(corners, axis=0) / np.isfinite(corners).sum(axis=0, dtype=np.float32)
    guess = filled(coarse).repeat(2, axis=0).repeat(2, axis=1)[:rows, :columns]
    for _ in range(_SMOOTHING_STEPS):
        framed = np.pad(np.where(is_known, heights_m, guess), 1, "edge")
        guess = (framed[:-2, 1:-1] + framed[2:, 1:-1] + framed[1:-1, :-2] + framed[1:-1, 2:]) / 4
    return np.where(is_known, heights_m, guess)
