"""The results that an elevation map adds to a site's."""

from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.terrain.ground import GroundGrid, Heights


@dataclass(frozen=True, kw_only=True)
class TerrainPlace:
    """The ground at a turbine or where the wind was measured, and its effect on the wind."""

    name: str
    east_m: float
    north_m: float
    ground_m: float
    ruggedness_pct: float
    # The speed-ups are at this height above the ground, against flat ground.
    height_m: float
    speed_up_pct: float
    # For wind from twelve sectors, of which the first is centred on north.
    speed_up_by_sector_pct: tuple[float, ...]
    # The factor on the known wind that gives the same energy as the model's wind here.
    speed_ratio: float


@dataclass(frozen=True, kw_only=True)
class TerrainEffects:
    """What a site's elevation map says of its turbines, and of where its wind was measured.

    A site with no layout has one entry in `turbines`, for its position.
    """

    files: tuple[str, ...]
    cell_m: float
    roughness_m: float
    is_wind_over_flat_ground: bool
    origin: TerrainPlace | None
    turbines: tuple[TerrainPlace, ...]
    # Whether the model gives the mean of a resource grid's ratios, as the grid misses the origin.
    ties_resource_grid: bool = False
    grid: GroundGrid = field(repr=False)
    heights_m: Heights = field(repr=False, compare=False)

    @property
    def unplaced_speed_up_pct(self) -> float:
        """The turbines' mean speed-up if the wind was measured at an unknown place, else 0."""
        is_placed = self.origin or self.is_wind_over_flat_ground
        return 0.0 if is_placed else fmean(each.speed_up_pct for each in self.turbines)

    @property
    def ratios_by_sector(self) -> Floats:
        """The turbines' mean speed over the known wind's, in each of the twelve sectors."""
        own_pct = np.mean([each.speed_up_by_sector_pct for each in self.turbines], axis=0)
        known_pct = 0 * own_pct if self.is_wind_over_flat_ground else own_pct
        if self.origin:
            known_pct = np.array(self.origin.speed_up_by_sector_pct)
        return np.asarray((100 + own_pct) / (100 + known_pct))

    @property
    def ruggedness_pct(self) -> float:
        """The highest ruggedness index of the turbines and the origin."""
        return max(each.ruggedness_pct for each in (*self.turbines, self.origin) if each)
