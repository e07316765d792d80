"""Read mean wind speeds from a GeoTIFF, such as those of the Global Wind Atlas."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from windyield.common.errors import NotDataError
from windyield.etl.cells.units import conversion_factor, known_unit
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import atlas_maps
from windyield.etl.reading import AtlasGrid, Reading
from windyield.etl.words import quote

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

CELLS_PER_WINDOW = 2_000_000
MAX_CELLS = 2_000_000_000
# Both byte orders, of TIFF and of BigTIFF.
_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has a TIFF signature."""
    return source.head.startswith(_SIGNATURES)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read each band as an atlas grid. The cells are read lazily, one window at a time."""
    reading = Reading(format="GeoTIFF atlas")
    with _open_raster(source) as raster:
        _check_raster(source, raster)
        atlas_maps.check_layer(source, options)
        stated = raster.crs.to_wkt() if raster.crs else None
        crs = atlas_maps.atlas_crs(source, options, stated, raster.bounds, reading.notes)
        width, height = raster.res
        for band, height_m in enumerate(
            _band_heights_m(source, options, raster, reading.notes), start=1
        ):
            cells = atlas_maps.checked_speeds(source, _read_cells(source, band))
            reading.atlases.append(AtlasGrid(crs, height_m, width, height, cells))
    return reading


@contextmanager
def _open_raster(source: Source) -> Iterator["DatasetReader"]:
    """Open the file with rasterio, and report the library's errors as a damaged file."""
    import rasterio
    from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            # Naming the driver keeps GDAL from formats that point to other files or to URLs.
            raster = rasterio.open(source.local_path(), driver="GTiff")
        with raster:
            yield raster
    except (RasterioError, CRSError, UnicodeError) as error:
        raise source.error(
            "the grid is damaged or cut off", "Copy or download it again."
        ) from error


def _check_raster(source: Source, raster: "DatasetReader") -> None:
    """Raise unless the raster is a georeferenced, north-up grid of values within the size limit."""
    transform = raster.transform
    if transform.is_identity:
        raise NotDataError(source.name, "this is a picture with no position on the map")
    if raster.colorinterp[0].name in ("red", "palette"):
        raise NotDataError(source.name, "this map holds colours, not wind speeds")
    if transform.b or transform.d:
        raise source.error("the grid is rotated", "Turn it north-up with gdalwarp.")
    if raster.width * raster.height > MAX_CELLS or raster.width > CELLS_PER_WINDOW:
        raise source.error(
            f"the grid has {raster.width:,} × {raster.height:,} cells, "
            f"and the limit is {MAX_CELLS:,} in all",
            "Cut out the region that you need.",
        )


def _band_heights_m(
    source: Source, options: ReadOptions, raster: "DatasetReader", notes: list[str]
) -> list[float]:
    """Return each band's height: from the band names, or for one band from --height or the file."""
    if raster.count == 1:
        return [atlas_maps.atlas_height_m(source, options, notes)]
    named = [atlas_maps.height_in_name(text or "") for text in raster.descriptions]
    heights = [height for height in named if height is not None]
    if len(set(heights)) < raster.count:
        raise source.error(
            f"the grid has {raster.count} bands, and their names do not give a height for each",
            "Save the band of mean speeds on its own, with gdal_translate -b.",
        )
    return heights


def _factor_to_ms(source: Source, stated: str | None) -> float:
    """Return the factor from a band's unit to m/s, and refuse a unit that is no speed."""
    if not (unit := known_unit(stated or "m/s", "speed")):
        problem = f"its values are in {quote(str(stated))}, which is no unit of speed"
        raise source.error(problem, "Check that this is the map of mean wind speeds.")
    return conversion_factor(unit, "speed")


def _read_cells(source: Source, band: int) -> Iterator[pl.DataFrame]:
    """Yield the centres and scaled values of a band's unmasked cells, one window at a time."""
    with _open_raster(source) as raster:
        factor = _factor_to_ms(source, raster.units[band - 1])
        scale, offset = factor * raster.scales[band - 1], factor * raster.offsets[band - 1]
        transform = raster.transform
        rows_per_window = CELLS_PER_WINDOW // raster.width
        for top in range(0, raster.height, rows_per_window):
            window = ((top, min(top + rows_per_window, raster.height)), (0, raster.width))
            values = raster.read(band, window=window, masked=True)
            rows, columns = np.nonzero(~np.ma.getmaskarray(values))
            yield pl.DataFrame(
                {
                    "x": transform.c + transform.a * (columns + 0.5),
                    "y": transform.f + transform.e * (rows + top + 0.5),
                    "speed_ms": values.data[rows, columns].astype(float) * scale + offset,
                }
            )
