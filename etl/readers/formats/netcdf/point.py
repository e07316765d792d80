"""Compute the weights for bilinear interpolation from grid nodes to a point."""

import numpy as np

from windyield.etl.files.source import Source
from windyield.etl.readers.formats.netcdf.axes import Grid
from windyield.etl.readers.formats.netcdf.dataset import Floats

# Half of MERRA's widest cell: how far a point may lie from a file's only row or column.
_REACH_DEG = 0.34
# No reanalysis has nodes this far apart, so a wider gap means that the point is outside the file.
_MAX_SPACING_DEG = 5.0


def node_weights(
    source: Source, grid: Grid, lat: float, lon: float, notes: list[str]
) -> dict[tuple[int, int], float]:
    """Return the bilinear weight of each node around a point, by grid row and column.

    Raise if the point is outside the grid.
    """
    north_deg = grid.latitudes - lat
    east_deg = (grid.longitudes - lon + 180) % 360 - 180
    rows, columns = _axis_weights(north_deg), _axis_weights(east_deg)
    if not rows or not columns:
        raise source.error(
            f"latitude {lat:g}, longitude {lon:g} is outside the file, which covers latitudes "
            f"{grid.latitudes.min():g} to {grid.latitudes.max():g} and longitudes "
            f"{grid.longitudes[0]:g} to {grid.longitudes[-1]:g}",
            "Check --lat and --lon (south and west are negative), or download a larger area.",
        )
    for axis, offsets in (("latitude", north_deg), ("longitude", east_deg)):
        if len(offsets) == 1 and abs(offsets[0]) > 1e-3:
            notes.append(
                f"The file has one {axis}, {abs(offsets[0]):.2f}° from the point. "
                "It was used as it is."
            )
    return {(row, column): a * b for row, a in rows.items() for column, b in columns.items()}


def _axis_weights(offsets_deg: Floats) -> dict[int, float]:
    """Return the linear weights along one axis by node index, or {} if the point is outside it.

    `offsets_deg` are the nodes' coordinates minus the point's.
    """
    nearest = int(np.abs(offsets_deg).argmin())
    if abs(offsets_deg[nearest]) <= (_REACH_DEG if len(offsets_deg) == 1 else 1e-4):
        return {nearest: 1.0}
    below = np.where(offsets_deg < 0, -offsets_deg, np.inf)
    above = np.where(offsets_deg > 0, offsets_deg, np.inf)
    spacing = below.min() + above.min()
    if spacing > _MAX_SPACING_DEG:
        return {}
    return {int(below.argmin()): above.min() / spacing, int(above.argmin()): below.min() / spacing}
