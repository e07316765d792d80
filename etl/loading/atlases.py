"""Stores atlas grids, and places each cell in its Vindstat square."""

import polars as pl

from windyield.etl import squares
from windyield.etl.reading import AtlasGrid
from windyield.etl.warehouse.database import Database

METRES_PER_DEGREE = 111_200
# A coarser atlas has too few cells in a square to show how even it is.
COARSEST_SQUARE_CELL_M = 5000


class AtlasStore:
    """The writer of atlas grids.

    The heights of an atlas share their cells, so the squares of the last cells are cached.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        self._last: tuple[str, pl.DataFrame, pl.Series] | None = None

    def add(self, grid: AtlasGrid, load_id: int) -> int:
        """Store a grid and return its number of cells."""
        grid_id = self._db.next_id("store.atlas_grids", "grid_id")
        atlas_id, cell_size_m = _identify(grid)
        count, east_edge = 0, float("-inf")
        for part in grid.cells:
            cells = part.cast(pl.Float64).fill_nan(None).drop_nulls("speed_ms")
            if cells.is_empty():
                continue
            if cell_size_m <= COARSEST_SQUARE_CELL_M:
                cells = cells.with_columns(
                    square_no=self._squares(cells.select("x", "y"), grid.crs)
                )
            self._db.insert("store.atlas_cells", cells, grid_id=grid_id)
            count += len(cells)
            east_edge = max(east_edge, cells.select(pl.max("x")).item())
        self._db.insert_row(
            "store.atlas_grids",
            grid_id=grid_id,
            load_id=load_id,
            atlas_id=atlas_id,
            crs=grid.crs,
            height_m=grid.height_m,
            cell_width=grid.cell_width,
            cell_height=grid.cell_height,
            cell_size_m=cell_size_m,
            listed_points=grid.listed_points,
            east_edge=east_edge,
            cells=count,
        )
        return count

    def _squares(self, centres: pl.DataFrame, crs: str) -> pl.Series:
        """Return the number of the Vindstat square that each cell's centre lies in."""
        if self._last is None or self._last[0] != crs or not self._last[1].equals(centres):
            numbers = squares.square_numbers(centres["x"].to_numpy(), centres["y"].to_numpy(), crs)
            self._last = (crs, centres, pl.Series(numbers).replace(squares.NO_SQUARE, None))
        return self._last[2]


def _identify(grid: AtlasGrid) -> tuple[str, float]:
    """Return the name of the atlas that a grid belongs to, and its cell size in metres."""
    from pyproj import CRS

    crs = CRS(grid.crs)
    unit_m = METRES_PER_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    size_m = grid.cell_height * unit_m
    # The spacing of listed points is only inferred, and may differ between their files.
    return f"{crs.name}, " + ("points" if grid.listed_points else f"{size_m:.0f} m"), size_m
