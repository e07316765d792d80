"""Join the tiles of an elevation map, and resample them on a site's own grid.

Only the window that the grid needs is read from each tile.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod
from pyproj.exceptions import CRSError
from rasterio.io import DatasetReader
from rasterio.transform import Affine
from rasterio.warp import Resampling, reproject

from windyield.common.errors import InputError
from windyield.etl.readers.site_files.elevation_joins import (
    LEAST_DISAGREEMENT_M,
    Layer,
    overlap_offset_m,
    partial_gap_m,
    seam_step_m,
)
from windyield.etl.readers.site_files.elevation_tile import (
    FOOT_M,
    Content,
    content_of,
    open_tile,
    read_blocks,
    stated_height_unit_m,
    tiles_in,
)
from windyield.etl.squares import WGS84, transformer

_UNITS_M = {"m": 1.0, "ft": FOOT_M}


@dataclass(frozen=True, kw_only=True)
class WantedGrid:
    """A grid of square cells in metres, whose first row is the southern one."""

    crs: str
    west_m: float
    south_m: float
    cell_m: float
    rows: int
    columns: int

    @property
    def transform(self) -> Affine:
        """From column and row to metres east and north."""
        return Affine(self.cell_m, 0, self.west_m, 0, self.cell_m, self.south_m)

    def points_in(self, crs: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return x and y of nine by nine points across the grid, in another coordinate system."""
        cells = np.meshgrid(np.linspace(0, self.columns, 9), np.linspace(0, self.rows, 9))
        x, y = transformer(self.crs, crs).transform(*(self.transform @ tuple(cells)))
        # Longitudes go on past the date line.
        return (x - _whole_turns_deg(x - x[4, 4]) if CRS(crs).is_geographic else x), y


@dataclass
class ElevationReading:
    """The heights on a grid, the files that reach it, and what was assumed about them."""

    # NaN where no file has a height.
    heights_m: Layer
    # The cell size of the file that each height comes from. NaN outside every file.
    file_cells_m: Layer
    paths: list[Path] = field(default_factory=list)
    taken_as_feet: list[str] = field(default_factory=list)
    # The files that state no coordinate system, by the name of the one that they were read in.
    by_assumed_crs: dict[str, list[str]] = field(default_factory=dict)
    has_stated_crs: bool = False
    is_unit_stated: bool = True
    # Files whose content or name is that of another layer: those left out, and those used.
    skipped: list[str] = field(default_factory=list)
    oddly_named: list[str] = field(default_factory=list)
    # In metres, by file: a step along its edge, a gap to a tile with the same cells, and an offset
    # from a tile with other cells.
    steps_m: dict[str, float] = field(default_factory=dict)
    gaps_m: dict[str, float] = field(default_factory=dict)
    offsets_m: dict[str, float] = field(default_factory=dict)

    def note_tile(self, path: Path, name: str, system: CRS, *, is_stated: bool) -> None:
        """Record that a tile is used, and whether it states its coordinate system."""
        if path not in self.paths:
            self.paths.append(path)
        self.has_stated_crs |= is_stated
        if not is_stated:
            assumed = "the layout’s coordinates" if system.name == "unknown" else system.name
            self.by_assumed_crs.setdefault(assumed, []).append(name)


class _Mosaic:
    """Tiles whose cells line up. They are joined before resampling, which leaves no seam."""

    def __init__(self, name: str, crs: str, transform: Affine, wanted: WantedGrid) -> None:
        self.name, self.crs = name, crs
        columns, rows = ~transform @ wanted.points_in(crs)
        self.cell_m = max(_cell_sides_m(crs, transform, columns[4, 4], rows[4, 4]))
        # Cells much finer than the grid's are averaged as they are read.
        self._block = max(1, int(wanted.cell_m / self.cell_m + 1e-3))
        left, top = (int(each.min()) - 4 * self._block for each in (columns, rows))
        self._transform = transform @ Affine.translation(left, top)
        shape = (int(np.ptp(each)) // self._block + 9 for each in (rows, columns))
        self._sums = np.zeros((3, *shape), np.float32)

    def corner_of(self, crs: str, transform: Affine) -> tuple[int, int] | None:
        """Return the row and column of a tile's corner, or None if its cells do not line up."""
        relative = ~self._transform @ transform
        row, column = round(relative.f), round(relative.c)
        is_same_size = np.allclose([*relative[:2], *relative[3:5]], [1, 0, 0, 1], 0, 1e-6)
        is_aligned = is_same_size and np.allclose([relative.f, relative.c], [row, column], 0, 0.02)
        return (row, column) if crs == self.crs and is_aligned else None

    def add(
        self, name: str, raster: DatasetReader, corner: tuple[int, int], unit_m: float
    ) -> tuple[float, float]:
        """Read the part of a tile that lies in the mosaic.

        Tiles that overlap are averaged, or the lower is kept where they disagree. Return the size
        of that disagreement, and of a step along the tile's edge. Each is 0 if there is none.
        """
        block = self._block
        rows, columns = (
            slice(max(start // block, 0), min(-(-(start + size) // block), limit))
            for start, size, limit in zip(corner, raster.shape, self._sums.shape[1:], strict=True)
        )
        own_rows, own_columns = (
            range(each.start * block - start, each.stop * block - start)
            for each, start in zip((rows, columns), corner, strict=True)
        )
        if not (own_rows and own_columns):
            return 0, 0
        sums = read_blocks(raster, own_rows, own_columns, block, unit_m)
        before = self._sums[:, rows, columns]
        heights_m = _means(sums)
        framed_m = np.pad(_means(self._sums), 2, constant_values=np.nan)
        around_m = framed_m[rows.start : rows.stop + 4, columns.start : columns.stop + 4]
        others_m = around_m[2:-2, 2:-2]
        overlap_offset_m(name, heights_m, others_m)
        # On a slope, a square that is only partly filled has another mean.
        is_whole = np.minimum(sums[1], before[1]) >= block**2
        gaps_m = np.where(is_whole, np.maximum(heights_m, 0) - np.maximum(others_m, 0), 0)
        if gap_m := partial_gap_m(gaps_m):
            sums[:2, gaps_m >= LEAST_DISAGREEMENT_M] = 0
            before[:2, gaps_m <= -LEAST_DISAGREEMENT_M] = 0
        before += sums
        return gap_m, seam_step_m(name, heights_m, around_m)

    def resampled(self, wanted: WantedGrid) -> tuple[Layer, NDArray[np.bool_]]:
        """Return the heights on the wanted grid, and which of its cells lie within a tile."""

        def on_grid(values: Layer, method: Resampling) -> Layer:
            found = np.full((wanted.rows, wanted.columns), np.nan, np.float32)
            reproject(
                values,
                found,
                src_transform=self._transform @ Affine.scale(self._block),
                src_crs=self.crs,
                src_nodata=np.nan,
                dst_transform=wanted.transform,
                dst_crs=wanted.crs,
                dst_nodata=np.nan,
                resampling=method,
            )
            return found

        heights_m = on_grid(_means(self._sums), Resampling.cubic)
        return heights_m, np.isfinite(heights_m) | (on_grid(self._sums[2], Resampling.nearest) > 0)


def read_elevation(
    paths: Sequence[Path], wanted: WantedGrid, site_crs: str | None, height_unit: str | None
) -> ElevationReading:
    """Read elevation files on a grid. Where they overlap, the finest that has a height is used.

    A file with no coordinate system is in degrees if its numbers look so, else in `site_crs`.
    `height_unit`, "m" or "ft", overrides what the files state.
    """
    found = ElevationReading(*np.full((2, wanted.rows, wanted.columns), np.nan, np.float32))
    mosaics: list[_Mosaic] = []
    for path, name, location in _tiles_of_heights(paths, found, is_unit_given=bool(height_unit)):
        with open_tile(name, location) as raster:
            system = _system_of(name, raster, site_crs)
            crs = system.to_2d().to_wkt()
            if (transform := _placed(raster, crs, wanted)) is None:
                continue
            found.note_tile(path, name, system, is_stated=bool(raster.crs))
            unit_m = _UNITS_M[height_unit] if height_unit else stated_height_unit_m(raster, system)
            found.is_unit_stated &= unit_m is not None
            if unit_m is None and "foot" in system.axis_info[0].unit_name.lower():
                unit_m = FOOT_M
                found.taken_as_feet.append(name)
            if not any(each.corner_of(crs, transform) for each in mosaics):
                mosaics.append(_Mosaic(name, crs, transform, wanted))
            for mosaic in mosaics:
                if corner := mosaic.corner_of(crs, transform):
                    gap_m, step_m = mosaic.add(name, raster, corner, unit_m or 1.0)
                    found.gaps_m |= {name: gap_m} if gap_m else {}
                    found.steps_m |= {name: step_m} if step_m else {}
    for mosaic in sorted(mosaics, key=lambda each: each.cell_m):
        _fill_from(found, mosaic, wanted)
    return found


def _tiles_of_heights(
    paths: Sequence[Path], found: ElevationReading, *, is_unit_given: bool
) -> list[tuple[Path, str, str]]:
    """Return the tiles that are most likely to hold heights, and note the others in `found`.

    A download often has masks and pictures beside its heights.
    """
    contents = {}
    for path in paths:
        for name, location in tiles_in(path):
            with open_tile(name, location) as raster:
                contents[path, name, location] = content_of(name, raster)
    best = min(contents.values())
    tiles = [tile for tile, content in contents.items() if content == best]
    names = [name for _, name, _ in tiles]
    remedy = "Name the elevation model itself in terrain."
    if best == Content.OTHER:
        raise InputError(names[0], "it holds a picture or another quantity, and no heights", remedy)
    if best == Content.EIGHT_BITS and not is_unit_given:
        problem = "it has only values from 0 to 255, as a shaded relief or a mask has"
        remedy += ' If these are heights, add terrain_height_unit = "m" to the site.'
        raise InputError(names[0], problem, remedy)
    found.skipped = [name for (_, name, _), content in contents.items() if content != best]
    found.oddly_named = names if best == Content.NAMED_AS_OTHER else []
    return tiles


def _fill_from(found: ElevationReading, mosaic: _Mosaic, wanted: WantedGrid) -> None:
    """Add a mosaic where the finer ones have no height, at one level with them."""
    heights_m, is_covered = mosaic.resampled(wanted)
    offset_m = overlap_offset_m(mosaic.name, heights_m, found.heights_m)
    is_new = np.isnan(found.heights_m) & np.isfinite(heights_m)
    if offset_m and is_new.any():
        found.offsets_m[mosaic.name] = abs(offset_m)
        # The smaller part is moved, and the sea is not.
        if is_new.sum() > np.isfinite(found.heights_m).sum():
            found.heights_m[found.heights_m > 0] += offset_m
        else:
            heights_m[heights_m > 0] -= offset_m
    found.heights_m[is_new] = heights_m[is_new]
    found.file_cells_m[is_new | (is_covered & np.isnan(found.file_cells_m))] = mosaic.cell_m


def _system_of(name: str, raster: DatasetReader, site_crs: str | None) -> CRS:
    """Return a tile's own coordinate system, or else the one that is assumed for it."""
    looks_like_degrees = max(raster.res) < 0.1 and max(map(abs, raster.bounds)) <= 361
    crs = raster.crs.to_wkt() if raster.crs else WGS84 if looks_like_degrees else site_crs
    if crs is None:
        remedy = 'Put its .prj file beside it, or add crs to the site, such as crs = "EPSG:3006".'
        raise InputError(name, "it names no coordinate system", remedy)
    try:
        system = CRS(crs)
    except CRSError:
        problem = f"the site's crs, {crs!r}, is not known"
        raise InputError(name, problem, "Write a code such as EPSG:3006.") from None
    if not (system.is_geographic or system.is_projected):
        problem = f"its coordinate system, {system.name}, is not tied to the Earth"
        raise InputError(name, problem, "Export it again with an EPSG code.")
    return system


def _placed(raster: DatasetReader, crs: str, wanted: WantedGrid) -> Affine | None:
    """Return a tile's transform, or None if the tile lies outside the box round the wanted grid.

    Longitudes, which may run from 0 to 360, are moved by whole turns to lie near the grid's.
    """
    x, y = wanted.points_in(crs)
    if not np.isfinite([x, y]).all():
        return None
    transform = raster.transform
    if CRS(crs).is_geographic:
        apart_deg = x[4, 4] - (raster.bounds.left + raster.bounds.right) / 2
        transform = Affine.translation(float(_whole_turns_deg(apart_deg)), 0) @ transform
    sides = zip(~transform @ (x, y), (raster.width, raster.height), strict=True)
    return transform if all(at.max() > 0 and at.min() < size for at, size in sides) else None


def _whole_turns_deg(angles_deg: NDArray[np.float64]) -> NDArray[np.float64]:
    return 360 * np.round(angles_deg / 360)


def _cell_sides_m(crs: str, transform: Affine, column: float, row: float) -> list[float]:
    """Return the lengths along the ground of a cell's two sides."""
    corners = transform @ (column + np.array([1, 0, 0]), row + np.array([0, 0, 1]))
    return list(Geod(ellps="WGS84").line_lengths(*transformer(crs, WGS84).transform(*corners)))


def _means(sums: Layer) -> Layer:
    return np.asarray(sums[0] / np.where(sums[1] > 0, sums[1], np.nan))
