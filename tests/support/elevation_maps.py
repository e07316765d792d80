"""Elevation files of a known ground, which is a function of true metres east and north."""

import numpy as np
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

# Here the north of EPSG:3006 is 7° from true north.
LATITUDE, LONGITUDE = 60.0, 23.0
CENTRED = f"+proj=aeqd +lat_0={LATITUDE} +lon_0={LONGITUDE} +datum=WGS84"


def ridge(east_m, north_m):
    """100 m high on a plain at 200 m, and longest from south to north."""
    return 200 + 100 * np.exp(-((east_m / 600) ** 2) - (north_m / 1500) ** 2)


def place(east_m, north_m, crs="EPSG:4326", centred=CENTRED):
    """x and y in a coordinate system."""
    return Transformer.from_crs(centred, crs, always_xy=True).transform(east_m, north_m)


def sampled(ground=ridge, crs="EPSG:3006", cell=30, cells=160, centred=CENTRED):
    """The ground's heights in a square round the centre, and the square's transform."""
    x, y = place(0, 0, crs, centred)
    transform = Affine(cell, 0, x - cell * cells / 2, 0, -cell, y + cell * cells / 2)
    centres = transform @ tuple(np.meshgrid(*[np.arange(cells) + 0.5] * 2))
    east_m, north_m = Transformer.from_crs(crs, centred, always_xy=True).transform(*centres)
    return ground(east_m, north_m) + 0 * east_m, transform


def write_map(path, heights, transform, crs="EPSG:3006", dtype="float32", nodata=None, **tags):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows, columns = heights.shape
    driver = "AAIGrid" if path.suffix == ".asc" else "GTiff"
    with rasterio.open(path, "w", driver, columns, rows, 1, crs, transform, dtype, nodata) as file:
        file.write(heights.astype(dtype), 1)
        for name, value in tags.items():
            setattr(file, name, [value])
    return path
