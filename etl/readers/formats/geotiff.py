"""Mean wind speeds as a GeoTIFF, as the Global Wind Atlas serves them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from windyield.common.errors import NotDataError
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import atlas_maps
from windyield.etl.reading import AtlasGrid, Reading

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

CELLS_PER_WINDOW = 2_000_000
MAX_CELLS = 2_000_000_000
# Both byte orders, of TIFF and of BigTIFF.
_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def recognises(source: Source, options: ReadOptions) -> bool:
    return source.head.startswith(_SIGNATURES)


def read(source: Source, options: ReadOptions) -> Reading:
    """One grid for each band. The cells are read later, a window at a time."""
    reading = Reading("GeoTIFF atlas")
    with _opened(source) as raster:
        _check(source, raster)
        atlas_maps.check_layer(source, options)
        stated = raster.crs.to_wkt() if raster.crs else None
        crs = atlas_maps.crs_of(source, options, stated, raster.bounds, reading.notes)
        width, height = raster.res
        for band, height_m in enumerate(_heights(source, options, raster, reading.notes), start=1):
            cells = atlas_maps.checked_speeds(source, _cells(source, band))
            reading.atlases.append(AtlasGrid(crs, height_m, width, height, cells))
    return reading


@contextmanager
def _opened(source: Source) -> Iterator["DatasetReader"]:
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


def _check(source: Source, raster: "DatasetReader") -> None:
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


def _heights(
    source: Source, options: ReadOptions, raster: "DatasetReader", notes: list[str]
) -> list[float]:
    if raster.count == 1:
        return [atlas_maps.height_of(source, options, notes)]
    named = [atlas_maps.height_in(text or "") for text in raster.descriptions]
    heights = [height for height in named if height is not None]
    if len(set(heights)) < raster.count:
        raise source.error(
            f"the grid has {raster.count} bands, and their names do not give a height for each",
            "Save the band of mean speeds on its own, with gdal_translate -b.",
        )
    return heights


def _cells(source: Source, band: int) -> Iterator[pl.DataFrame]:
    with _opened(source) as raster:
        scale, offset = raster.scales[band - 1], raster.offsets[band - 1]
        transform = raster.transform
        step = CELLS_PER_WINDOW // raster.width
        for top in range(0, raster.height, step):
            window = ((top, min(top + step, raster.height)), (0, raster.width))
            values = raster.read(band, window=window, masked=True)
            rows, columns = np.nonzero(~np.ma.getmaskarray(values))
            yield pl.DataFrame(
                {
                    "x": transform.c + transform.a * (columns + 0.5),
                    "y": transform.f + transform.e * (rows + top + 0.5),
                    "speed_ms": values.data[rows, columns].astype(float) * scale + offset,
                }
            )
