"""Prepare a site's elevation map for the flow model, and check that it is good enough."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import CAUTION, SERIOUS, Limitation, limitation
from windyield.analysis.terrain.ground import ElevationMap, GroundGrid, Heights, filled, sea_gaps
from windyield.analysis.terrain.levels import KnownLevels, check_levels
from windyield.analysis.terrain.ruggedness import RADIUS_M
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed, num, pct

_OPEN_FIELDS_M, _WATER_M = 0.03, 2e-4
# A place needs a height this near, so that only a small hole is bridged.
_NEAREST_DATA_M = 100
# Larger cells round off a hill. Past the second size, they miss it.
_COARSE_M, _VERY_COARSE_M = 101, 300
# A map that ends this near misses even the hill that the place stands on.
_VERY_SMALL_M = 1000
_MOST_HOLES_PCT = 1
# A steeper slope is a cliff, or more often a spike or a step between two tiles.
_MOST_SLOPE = 3
# A shore is a wall if it rises this much at once, and by less than this share of that behind.
_LEAST_WALL_M, _RISE_BEHIND_WALL = 20, 1 / 3
_LEAST_SHORE_CELLS = 20


@dataclass(frozen=True)
class MapPlace:
    """A place that the map must cover, with the name that messages give it."""

    name: str
    east_m: float
    north_m: float


def positions_m(places: Sequence[MapPlace]) -> Floats:
    """Return a row of metres east and north for each place."""
    return np.array([(each.east_m, each.north_m) for each in places])


@dataclass(frozen=True, kw_only=True)
class TerrainChoices:
    """The places on a site's map, and what the user has said about its ground."""

    turbines: Sequence[MapPlace]
    # Where the wind was measured, if that is known.
    origin: MapPlace | None = None
    # An atlas or a reanalysis has the wind without the site's hills, and so needs no origin.
    is_wind_over_flat_ground: bool = False
    is_offshore: bool = False
    roughness_m: float | None = None
    levels: KnownLevels = field(default_factory=KnownLevels)

    @property
    def places(self) -> list[MapPlace]:
        """The turbines, and then the origin if there is one."""
        return [*self.turbines, *filter(None, [self.origin])]

    @property
    def grid(self) -> GroundGrid:
        """The grid that the map is read on."""
        return GroundGrid.around(positions_m(self.places))


@dataclass(frozen=True, kw_only=True)
class SiteTerrain:
    """The surface that the wind blows over at a site."""

    choices: TerrainChoices
    files: tuple[str, ...]
    # The largest at the turbines and the origin.
    file_cell_m: float
    roughness_m: float
    grid: GroundGrid
    # With the sea at its level, and NaN where the height is not known.
    known_m: Heights = field(repr=False)
    # The same with a smooth surface in the holes and beyond the map's edge.
    surface_m: Heights = field(repr=False)
    limitations: tuple[Limitation, ...]

    def ground_m(self, places: Sequence[MapPlace]) -> Floats:
        """Return the ground's height above sea level at each place."""
        return self.grid.interpolate(self.surface_m, positions_m(places))

    def is_known_at(self, place: MapPlace) -> bool:
        """Return whether the map has a height at a place."""
        return bool(np.isfinite(self.known_m[self.grid.near(positions_m([place])[0], 0)]).any())

    @property
    def elevation_m(self) -> float:
        """The ground level that the site's air density is for: the origin's, else the mean."""
        origin = self.choices.origin
        return round(float(self.ground_m([origin] if origin else self.choices.turbines).mean()), 1)


def site_terrain(
    found: ElevationMap, choices: TerrainChoices, assumptions: Sequence[Limitation] = ()
) -> SiteTerrain:
    """Put the sea at its level and fill a map's holes. A map that misses a place is an error.

    `assumptions` are those that were made in reading it.
    """
    grid, places_m = found.grid, positions_m(choices.places)
    is_gap = found.is_covered & np.isnan(found.heights_m)
    is_sea = is_gap if choices.is_offshore else sea_gaps(found.heights_m, is_gap)
    with_sea_m = np.where(is_sea, 0, found.heights_m)
    _require_cover(found, with_sea_m if choices.is_offshore else found.heights_m, choices.places)
    # Ground below sea level is under water, unless the site itself stands that low.
    lowest_m = float(np.fmin.reduce(grid.interpolate(with_sea_m, places_m), initial=0))
    water_m = 0 if choices.is_offshore else lowest_m
    known_m = np.maximum(with_sea_m, water_m)
    surface_m = filled(known_m)
    cell_m = max(float(np.nanmax(found.file_cells_m[grid.near(each, 0)])) for each in places_m)
    usual_m = _WATER_M if choices.is_offshore else _OPEN_FIELDS_M
    has_sea = is_sea.any() or (found.heights_m < water_m - 1).any()
    walls = [] if choices.is_offshore else [*_check_shores(grid, known_m, cell_m, choices.places)]
    return SiteTerrain(
        choices=choices,
        files=found.files,
        file_cell_m=round(cell_m, 1),
        roughness_m=max(usual_m if choices.roughness_m is None else choices.roughness_m, _WATER_M),
        grid=grid,
        known_m=known_m,
        surface_m=surface_m,
        limitations=(
            *assumptions,
            *_check_extent(found, known_m, choices.places),
            *(walls or _check_steps(grid, known_m, choices.places)),
            *_check_cell_size(cell_m),
            *check_levels(
                choices.levels,
                [each.name for each in choices.places],
                grid.interpolate(surface_m, places_m),
                is_unit_stated=found.is_unit_stated,
            ),
            *([limitation("terrain-sea")] if has_sea else []),
        ),
    )


def _require_cover(found: ElevationMap, heights_m: Heights, places: Sequence[MapPlace]) -> None:
    """Refuse a map that does not reach a place, or has no height near it."""
    grid, is_covered = found.grid, found.is_covered
    outside, in_gap = [], []
    for each, place_m in zip(places, positions_m(places), strict=True):
        if not is_covered[grid.near(place_m, 0)].any():
            outside.append(each.name)
        elif np.isnan(heights_m[grid.near(place_m, _NEAREST_DATA_M)]).all():
            in_gap.append(each.name)
    if outside:
        raise WindyieldError(
            f"The elevation map does not cover {_first_names(outside)}. Check the positions and "
            "their coordinate system, or add the missing tiles to terrain."
        )
    if in_gap:
        raise WindyieldError(
            f"The elevation map has no height at {_first_names(in_gap)}. Check the positions, or "
            "add a map that fills the gap to terrain. At sea, add offshore = true."
        )


def _first_names(names: Sequence[str]) -> str:
    return listed([*names[:4], f"{len(names) - 4} more"] if names[5:] else names)


def _check_extent(
    found: ElevationMap, known_m: Heights, places: Sequence[MapPlace]
) -> Iterator[Limitation]:
    """Warn of a map that ends, or has holes, within the radius of the ruggedness index."""
    grid, is_covered = found.grid, found.is_covered
    edges_m, holes_pct = [], []
    for place_m in positions_m(places):
        rows, columns = near = grid.near(place_m, RADIUS_M)
        is_inside = is_covered[near]
        east_m, north_m = grid.easts_m[columns[~is_inside]], grid.norths_m[rows[~is_inside]]
        edges_m.append(np.hypot(east_m - place_m[0], north_m - place_m[1]).min(initial=np.inf))
        holes_pct.append(100 * float(np.mean(np.isnan(known_m[near]) & is_inside)))
    if (edge_m := min(edges_m)) < RADIUS_M:
        severity = SERIOUS if edge_m < _VERY_SMALL_M else CAUTION
        name = places[int(np.argmin(edges_m))].name
        yield limitation("small-terrain-map", severity, distance=num(edge_m / 1000, 1), place=name)
    if (share_pct := max(holes_pct)) >= _MOST_HOLES_PCT:
        name = places[int(np.argmax(holes_pct))].name
        yield limitation("terrain-holes", share=pct(share_pct, 0), place=name)


def _check_steps(
    grid: GroundGrid, known_m: Heights, places: Sequence[MapPlace]
) -> Iterator[Limitation]:
    """Warn of the first place that has a wall in the map near it."""
    for place, place_m in zip(places, positions_m(places), strict=True):
        rows, columns = near = grid.near(place_m, RADIUS_M)
        beside_m = np.array([known_m[rows - 1, columns], known_m[rows, columns - 1]])
        step_m = float(np.fmax.reduce(np.abs(beside_m - known_m[near]), axis=None, initial=0))
        if step_m > _MOST_SLOPE * grid.cell_m:
            yield limitation(
                "terrain-step", step=num(step_m), run=num(grid.cell_m), place=place.name
            )
            return


def _check_shores(
    grid: GroundGrid, known_m: Heights, file_cell_m: float, places: Sequence[MapPlace]
) -> Iterator[Limitation]:
    """Warn of the first place near which level ground drops straight to 0 along most of a shore.

    A map cannot show whether that is a cliff, or an area with no data.
    """
    # Resampling spreads a wall over this many cells.
    width = int(np.ceil(3 * max(file_cell_m / grid.cell_m, 1)))
    for place, place_m in zip(places, positions_m(places), strict=True):
        cells = np.array(grid.near(place_m, RADIUS_M))
        water = cells[:, known_m[tuple(cells)] <= 0]
        ahead = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)]).T[:, :, None]
        last = np.array(known_m.shape)[:, None, None] - 1
        first_m, top_m, behind_m = (
            known_m[tuple(np.clip(water[:, None] + steps * ahead, 0, last))]
            for steps in (1, width, 2 * width)
        )
        top_m, behind_m = top_m[first_m > 0], behind_m[first_m > 0]
        is_wall = (top_m >= _LEAST_WALL_M) & (behind_m - top_m < _RISE_BEHIND_WALL * top_m)
        if top_m.size >= _LEAST_SHORE_CELLS and is_wall.mean() > 0.5:
            step = num(float(np.median(top_m[is_wall])))
            yield limitation("terrain-step/shore", step=step, place=place.name)
            return


def _check_cell_size(cell_m: float) -> Iterator[Limitation]:
    if cell_m > _COARSE_M:
        severity = SERIOUS if cell_m > _VERY_COARSE_M else CAUTION
        yield limitation("coarse-terrain-map", severity, size=num(cell_m))
