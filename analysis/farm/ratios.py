"""Each turbine's speed ratio: from a resource grid or an atlas, where the layout gives none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed

# A list of single points, as a .rsf for turbines is, holds this far from each.
_LISTED_REACH_M = 100


@dataclass(frozen=True)
class ResourceGrid:
    """A flow model's mean speeds, and the `places` to read them at, in the same coordinates."""

    source: ClassVar[str] = "resource grid"
    x: Floats
    y: Floats
    heights_m: Floats
    speeds_ms: Floats
    places: Floats

    def nearest_height_m(self, hub_height_m: float) -> float:
        """Return the grid's height that is nearest to the hub."""
        heights_m = np.unique(self.heights_m)
        return float(heights_m[np.abs(heights_m - hub_height_m).argmin()])

    def at_height(self, hub_height_m: float) -> Floats:
        """Return the mean speed at each place, at the grid's height nearest to the hub."""
        level = self.heights_m == self.nearest_height_m(hub_height_m)
        return speeds_at(self.x[level], self.y[level], self.speeds_ms[level], self.places)


@dataclass(frozen=True)
class AtlasProfiles:
    """An atlas's heights and mean speeds at each place. None where it has no cell."""

    source: ClassVar[str] = "atlas"
    profiles: Sequence[tuple[Sequence[float], Sequence[float]] | None]

    def at_height(self, hub_height_m: float) -> Floats:
        """Return the mean speed at each place, interpolated in the logarithm of height."""
        hub = np.log(hub_height_m)
        return np.array(
            [np.interp(hub, np.log(x[0]), x[1]) if x else np.nan for x in self.profiles]
        )


# Its places are the turbines in order, and then where the wind is known.
WindMap = ResourceGrid | AtlasProfiles


def with_speed_ratios(
    turbines: Sequence[LayoutTurbine],
    wind_map: WindMap | None,
    hub_height_m: float,
    *,
    is_origin_known: bool,
    flat_ground_ms: Callable[[float], float] | None = None,
) -> tuple[list[LayoutTurbine], list[Limitation]]:
    """Give the turbines that have no speed ratio one from the map.

    A ratio is to the place where the wind is known. Without that, it is to the turbines' mean.
    If the known wind is that over flat ground, `flat_ground_ms` gives its mean at a height. It is
    then the wind at no place on the map, and the turbines get a resource grid's own speeds.
    """
    if wind_map is None:
        return list(turbines), []
    speeds_ms = wind_map.at_height(hub_height_m)
    own_ms, origin_ms = speeds_ms[:-1], speeds_ms[-1]
    lacking = [at for at, each in enumerate(turbines) if each.ratio_source == "none"]
    if outside := [turbines[at].turbine_id for at in lacking if np.isnan(own_ms[at])]:
        if isinstance(wind_map, ResourceGrid):
            raise WindyieldError(
                f"The resource grid does not cover turbine {listed(outside[:5])}. Check that it is "
                "in the site's crs, or give such turbines a speed ratio in the layout."
            )
        some = [limitation("speed-ratios/some", turbines=listed(outside[:5]))]
        return list(turbines), some if len(lacking) < len(turbines) else []
    is_tied = is_origin_known and bool(np.isfinite(origin_ms))
    untied = limitation("speed-ratios/untied", source=wind_map.source)
    if flat_ground_ms and isinstance(wind_map, ResourceGrid):
        is_tied, origin_ms = True, flat_ground_ms(wind_map.nearest_height_m(hub_height_m))
    elif flat_ground_ms:
        is_tied, untied = False, limitation("speed-ratios/flat-ground")
    ratios = own_ms / (origin_ms if is_tied else np.nanmean(own_ms))
    found = list(turbines)
    for at in lacking:
        ratio = round(float(ratios[at]), 4)
        found[at] = replace(found[at], speed_ratio=ratio, ratio_source=wind_map.source)
    return found, [] if is_tied else [untied]


def speeds_at(x: Floats, y: Floats, speeds_ms: Floats, points: Floats) -> Floats:
    """Return the mean speed at each point: bilinear inside a whole grid, else the nearest one's.

    It is NaN where the grid has no point near.
    """
    columns, rows = np.unique(x), np.unique(y)
    is_grid = columns.size * rows.size == x.size and min(columns.size, rows.size) > 1
    reach_m = (
        max(np.diff(columns).max(), np.diff(rows).max()) * 0.71
        if is_grid
        else _listed_reach_m(x, y)
    )
    grid = np.full((columns.size, rows.size) if is_grid else (0, 0), np.nan)
    if is_grid:
        grid[np.searchsorted(columns, x), np.searchsorted(rows, y)] = speeds_ms
    found = []
    for east, north in points:
        apart_m = np.hypot(x - east, y - north)
        speed_ms = speeds_ms[apart_m.argmin()] if apart_m.min() <= reach_m else np.nan
        if is_grid and columns[0] <= east <= columns[-1] and rows[0] <= north <= rows[-1]:
            left = min(int(np.searchsorted(columns, east, "right")) - 1, columns.size - 2)
            sides = [np.interp(north, rows, grid[at]) for at in (left, left + 1)]
            speed_ms = np.interp(east, columns[left : left + 2], sides)
        found.append(speed_ms)
    return np.array(found)


def _listed_reach_m(x: Floats, y: Floats) -> float:
    """Return how far a listed point's speed holds. In a grid with holes, that is one step."""
    steps_m = [np.diff(np.unique(each)) for each in (x, y)]
    return max(
        [
            _LISTED_REACH_M,
            *(float(np.median(each)) for each in steps_m if 0 < each.size < x.size / 3),
        ]
    )
