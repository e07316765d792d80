"""Open one tile of an elevation map, and read the heights in a window of it."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path, PurePosixPath

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader

from windyield.common.errors import InputError
from windyield.etl.files.source import UNPACKING_ERRORS, unreadable

MAP_SUFFIXES = (".tif", ".tiff", ".asc", ".hgt", ".xyz")
FOOT_M = 0.3048
# Naming the drivers keeps GDAL from formats that point to other files or to URLs.
_DRIVERS = ["GTiff", "AAIGrid", "SRTMHGT", "XYZ"]
# These mean "no data" in many files that do not say so.
_FILL_VALUES = (-32768, -32767, -9999, -999, 9999, 32767, 65535)
# No land lies outside this range. Below it is deep sea, or another fill value.
_LOWEST_LAND_M, _HIGHEST_LAND_M = -450, 9000
# A real coast has heights between sea level and this. Without any, 0 or less is a fill value.
_COASTAL_M = 50
# A file that declares its fill value seldom has another, so its coast may be all cliffs.
_CLIFFS_M = 150
_CELLS_PER_READ = 1_000_000
# The layers that are derived from heights or come with them: ASTER's, ALOS's and Copernicus's.
_OTHER_LAYER = re.compile(
    r"(?<![a-z])(slope|aspect|(hill)?shade|(wind)?speed|roughness|mask)|_(num|msk|stk|edm|flm|hem|wbm)$"
)
_HEIGHT_LAYER = re.compile(r"(?<![a-z])(d[est]m|elev)")
_OTHER_UNIT = re.compile(r"/|deg|°|%|percent|rad|s-1")


def tiles_in(path: Path) -> list[tuple[str, str]]:
    """Return the name and GDAL's path of each map in a file, which may be a .gz or a .zip."""
    if path.suffix.lower() != ".zip":
        return [(path.name, f"/vsigzip/{path}" if path.suffix.lower() == ".gz" else str(path))]
    try:
        with zipfile.ZipFile(path) as archive:
            members = [PurePosixPath(each) for each in sorted(archive.namelist())]
    except UNPACKING_ERRORS as error:
        raise unreadable(path.name, error) from error
    maps = [x for x in members if x.suffix.lower() in MAP_SUFFIXES and not x.name.startswith(".")]
    if not maps:
        raise InputError(
            path.name, "it holds no .tif, .asc, .hgt or .xyz file", "Name another file."
        )
    return [(f"{path.name}/{each}", f"/vsizip/{path}/{each}") for each in maps]


@contextmanager
def open_tile(name: str, location: str) -> Iterator[DatasetReader]:
    """Open a tile. Anything but a grid with a position on the map is refused."""
    options = {"GTIFF_REPORT_COMPD_CS": True, "AAIGRID_DATATYPE": "Float64", "GDAL_CACHEMAX": 2**26}
    try:
        with (
            warnings.catch_warnings(),
            rasterio.Env(CPL_VSIL_GZIP_WRITE_PROPERTIES=False, **options),
        ):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with DatasetReader(location, driver=_DRIVERS) as raster:
                _require_position(name, raster)
                yield raster
    except (RasterioError, CRSError, UnicodeError) as error:
        problem = "it is no GeoTIFF, Esri ASCII grid or regular XYZ grid, or is damaged or cut off"
        remedy = "Download it again, or export it from a GIS as a GeoTIFF."
        raise InputError(name, problem, remedy) from error


def _require_position(name: str, raster: DatasetReader) -> None:
    if raster.transform.is_identity:
        problem = "it has no position on the map"
        raise InputError(name, problem, "Export it as a GeoTIFF, or put its .tfw file beside it.")


class Content(IntEnum):
    """What a tile seems to hold. A lower value is more likely to be heights."""

    HEIGHTS = 0
    NAMED_AS_OTHER = 1
    # Heights up to 255 m, or more often a shaded relief or a mask.
    EIGHT_BITS = 2
    OTHER = 3


def content_of(name: str, raster: DatasetReader) -> Content:
    """Tell a tile of heights from another layer, by its colours, unit, type of number and name."""
    is_picture = raster.colorinterp[0].name in ("red", "palette")
    if is_picture or _OTHER_UNIT.search((raster.units[0] or "").lower()):
        return Content.OTHER
    if raster.dtypes[0] == "uint8" and raster.driver == "GTiff":
        return Content.EIGHT_BITS
    stem = PurePosixPath(name.lower().removesuffix(".gz")).stem
    # The last word decides, as in "dem_slope" and "north_slope_dem".
    other, height = (
        max((each.start() for each in words.finditer(stem)), default=-1)
        for words in (_OTHER_LAYER, _HEIGHT_LAYER)
    )
    return Content.NAMED_AS_OTHER if other > height else Content.HEIGHTS


def stated_height_unit_m(raster: DatasetReader, crs: CRS) -> float | None:
    """Return the metres in a unit of height, if the band or the coordinate system states it."""
    unit = (raster.units[0] or "").lower()
    if any(word in unit for word in ("ft", "foot", "feet")):
        return FOOT_M
    if unit in ("cm", "centimetre", "centimeter"):
        return 0.01
    if unit == "m" or unit.startswith("met"):
        return 1.0
    return next((x.unit_conversion_factor for x in crs.axis_info if x.direction == "up"), None)


def read_blocks(
    raster: DatasetReader, rows: range, columns: range, block: int, unit_m: float
) -> NDArray[np.float32]:
    """Read a window as squares of `block` by `block` cells, a strip at a time.

    The window may reach beyond the tile. The result has three layers: each square's sum of heights
    in metres, its count of heights, and its count of cells within the tile.
    """
    # The last two layers are the sum and count of the heights that are 0 or less.
    found = np.zeros((5, len(rows) // block, len(columns) // block), np.float32)
    left, right = max(columns.start, 0), min(columns.stop, raster.width)
    step, lowest_m = block * max(1, _CELLS_PER_READ // (len(columns) * block)), np.inf
    for start in rows[::step]:
        stop = min(start + step, rows.stop)
        top, bottom = max(start, 0), min(stop, raster.height)
        raw = raster.read(1, window=((top, bottom), (left, right)), masked=True)
        with np.errstate(over="ignore", invalid="ignore"):
            heights_m = (
                raw.data.astype(np.float32) * raster.scales[0] + raster.offsets[0]
            ) * unit_m
        is_height = ~np.ma.getmaskarray(raw) & ~np.isin(raw.data, _FILL_VALUES)
        is_height &= (heights_m > _LOWEST_LAND_M) & (heights_m < _HIGHEST_LAND_M)
        is_low = is_height & (heights_m <= 0)
        lowest_m = min(lowest_m, heights_m.min(where=is_height & ~is_low, initial=np.inf))
        margins = (top - start, stop - bottom), (left - columns.start, columns.stop - right)
        layers = [x for at in (is_height, is_low) for x in (np.where(at, heights_m, 0), at)]
        layers.insert(2, np.ones_like(is_height))
        strip = slice((start - rows.start) // block, (stop - rows.start) // block)
        for sums, layer in zip(found, layers, strict=True):
            by_row = np.pad(layer, margins).reshape(-1, block, len(columns)).sum(1, np.float32)
            sums[strip] = by_row.reshape(len(by_row), -1, block).sum(axis=2)
    if (_COASTAL_M if raster.nodata is None else _CLIFFS_M) < lowest_m < np.inf:
        found[:2] -= found[3:]
    return found[:3]
