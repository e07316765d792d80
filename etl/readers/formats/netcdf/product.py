"""Identify the reanalysis product of a file, and what its timestamps mean."""

import re

import netCDF4
import numpy as np
import polars as pl

from windyield.etl.cells.times.periods import SHARE_BEFORE_STAMP
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.formats.netcdf.axes import Grid
from windyield.etl.readers.formats.netcdf.dataset import attribute
from windyield.etl.readers.formats.netcdf.fields import ReanalysisField


def product_name(
    source: Source, dataset: netCDF4.Dataset, grid: Grid, fields: list[ReanalysisField]
) -> str:
    """Identify the product as MERRA, MERRA-2, ERA5 or ERA5-Land.

    Subsetting tools drop attributes, so the variable names and the grid spacing are used too.
    """
    if not fields[0].variables[0].lower().endswith("m"):
        return "ERA5-Land" if _is_era5_land(source, dataset, grid, fields) else "ERA5"
    text = " ".join(str(value) for value in dataset.__dict__.values())
    if re.search(r"MERRA-?2(?!\d)|\bM2[TI]", text):
        return "MERRA-2"
    # Longitudes are 2/3° apart in MERRA, and 5/8° apart in MERRA-2.
    on_merra_grid, on_merra2_grid = (
        np.allclose(cells, cells.round(), atol=0.01)
        for cells in (grid.longitudes * 1.5, grid.longitudes * 1.6)
    )
    named = re.search(r"MERRA\d00|\bMA[TI]\d", text)
    return "MERRA" if named or (on_merra_grid and not on_merra2_grid) else "MERRA-2"


def _is_era5_land(
    source: Source, dataset: netCDF4.Dataset, grid: Grid, fields: list[ReanalysisField]
) -> bool:
    """Return whether the file is ERA5-Land, which has wind only at 10 m, on a 0.1° grid.

    A single row of nodes has no spacing, so its position, the attributes and the file's name
    decide.
    """
    if any(field.height_m != 10 for field in fields if field.is_wind):
        return False
    if len(grid.latitudes) > 1:
        return bool(np.isclose(abs(grid.latitudes[1] - grid.latitudes[0]), 0.1, atol=1e-3))
    step = attribute(dataset[fields[0].variables[0]], "GRIB_iDirectionIncrementInDegrees")
    position = np.array([grid.latitudes[0], grid.longitudes[0]])
    is_on_grid = {
        cells: np.allclose(position * cells, (position * cells).round(), atol=0.01)
        for cells in (4, 10)
    }
    text = " ".join([source.name, *map(str, dataset.__dict__.values())])
    return (
        step == "0.1"
        or (is_on_grid[10] and not is_on_grid[4])
        or bool(re.search(r"(?i)era.?5.?land", text))
    )


def period_starts(
    source: Source,
    options: ReadOptions,
    dataset: netCDF4.Dataset,
    grid: Grid,
    wind: ReanalysisField,
) -> tuple[pl.Series, int, str]:
    """Return the interval starts, the interval in seconds, and how the timestamps were read."""
    steps = grid.stamps.unique().sort().diff().drop_nulls().dt.total_seconds()
    step_s = options.interval_s or (steps.mode().sort()[0] if len(steps) else 3600)
    kind = attribute(dataset, "LongName") + attribute(dataset[wind.variables[0]], "GRIB_stepType")
    if step_s >= DAY_S or re.search("Monthly|Diurnal|avg[aiu]", kind):
        raise source.error(
            "it holds daily or monthly values, and means of u and v understate the speed",
            "Download the hourly data.",
        )
    # MERRA stamps its means at half past. Values on the hour are instantaneous.
    is_half_past = (grid.stamps.dt.minute() == 30).all()
    stamp = options.stamp or ("middle" if is_half_past else "start")
    shift_s = int(step_s * SHARE_BEFORE_STAMP[stamp])
    meaning = f"stamps at the {stamp}" if options.stamp or is_half_past else "instantaneous values"
    return grid.stamps.dt.offset_by(f"-{shift_s}s"), step_s, f"UTC (from the file), {meaning}"
