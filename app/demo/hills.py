"""Write the demo's elevation map: a low ridge under the planned farm, among rolling hills."""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine

from windyield.demo.plan import REGIONS
from windyield.demo.terrain import SWEREF
from windyield.etl.squares import WGS84, transformer

_CELL_M, _CELLS = 30, 400
# Each hill's metres east and north of the region's centre, its height, its length and width, and
# the direction of its long axis in degrees.
_HILLS = (
    (0, -100, 55, 1900, 750, 340),
    (900, 350, 22, 600, 450, 20),
    (-2600, -1900, 35, 1300, 900, 300),
    (3200, -2400, 45, 1600, 1000, 10),
    (-2300, 3000, 40, 1500, 1100, 60),
)


def write_elevation_map(path: Path) -> None:
    """Write a GeoTIFF of 12 by 12 km round the mast, in the Swedish national grid."""
    region, half_m = REGIONS[0], _CELL_M * _CELLS / 2
    centres_m = _CELL_M * (np.arange(_CELLS) + 0.5) - half_m
    places_m = centres_m - 1j * centres_m[:, None]
    ground_m = region.ground_m - 30 + 4 * np.sin(places_m.real / 410) * np.cos(places_m.imag / 530)
    for east_m, north_m, height_m, length_m, width_m, axis_deg in _HILLS:
        turned_m = (places_m - complex(east_m, north_m)) * np.exp(1j * np.radians(axis_deg))
        ground_m += height_m * np.exp(
            -((turned_m.imag / length_m) ** 2) - (turned_m.real / width_m) ** 2
        )
    east_m, north_m = transformer(WGS84, SWEREF).transform(region.longitude, region.latitude)
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=_CELLS,
        height=_CELLS,
        count=1,
        dtype="float32",
        crs=SWEREF,
        transform=Affine(_CELL_M, 0, round(east_m - half_m), 0, -_CELL_M, round(north_m + half_m)),
        compress="deflate",
    ) as file:
        file.write(ground_m.round(1).astype(np.float32), 1)
