"""Generate the demo's wind atlas: the cells of whole Vindstat squares in each region."""

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Floats
from windyield.demo.plan import REGIONS, DemoSize, Region
from windyield.etl.squares import WGS84, square_centres, square_numbers, transformer

SWEREF = "EPSG:3006"
HEIGHTS_M = (50, 80, 110, 140)


def make_cells(rng: Generator, size: DemoSize) -> pl.DataFrame:
    """Generate the atlas, with one row a cell.

    The columns are `region`, `square_no`, `square_id`, `rough`, `north_m`, `east_m`, `ground_m` and
    a `speed_<height>` for each height.
    """
    squares = square_centres()
    regions = REGIONS[: size.regions]
    return pl.concat(
        _region_cells(rng, region, squares, size.atlas_cell_m).with_columns(region=number)
        for number, region in enumerate(regions)
    )


def _region_cells(
    rng: Generator, region: Region, squares: pl.DataFrame, cell_m: int
) -> pl.DataFrame:
    """Generate one region's cells, with smoothly varying ground and wind."""
    to_grid = transformer(WGS84, SWEREF).transform
    middle_east, middle_north = to_grid(region.longitude, region.latitude)
    east, north = to_grid(squares["longitude"].to_numpy(), squares["latitude"].to_numpy())
    near = squares.filter(
        np.hypot(east - middle_east, north - middle_north) < 1000 * region.radius_km
    )

    steps = cell_m * np.arange(-42_000 // cell_m, 42_000 // cell_m)
    east, north = (
        grid.ravel()
        for grid in np.meshgrid(
            steps + middle_east // cell_m * cell_m, steps + middle_north // cell_m * cell_m
        )
    )
    numbers = square_numbers(east, north, SWEREF).astype(np.int64)

    def waves(length_m: float) -> Floats:
        """Return a smooth random surface between -1 and 1, with this wavelength."""
        angles, phases = rng.uniform(0, 2 * np.pi, (2, 4, 1))
        along = east * np.cos(angles) + north * np.sin(angles)
        return np.asarray(np.sin(2 * np.pi * along / length_m + phases).mean(axis=0))

    # The last square of a large region has hills that make it unsuitable.
    rough = (numbers == near["square_no"][-1]) & (near.height > 5)
    hills = waves(11_000)
    ground_m = region.ground_m + np.where(rough, 110 + 110 * hills, 35 * hills)
    speed_80m = region.speed_80m_ms + 0.7 * waves(70_000) + np.where(rough, 1.0, 0.4) * hills
    shear = 0.20 + 0.06 * (7.5 - region.speed_80m_ms)
    speeds = {f"speed_{h}": (speed_80m * (h / 80) ** shear).round(2) for h in HEIGHTS_M}
    cells = pl.DataFrame(
        {"square_no": numbers, "rough": rough, "north_m": north, "east_m": east}
        | {"ground_m": ground_m.round()}
        | speeds
    )
    return cells.join(near["square_no", "square_id"], on="square_no", maintain_order="left")
