"""The results that an elevation map adds to a site's."""

from dataclasses import dataclass, field
from statistics import fmean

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
    # The model's mean speed here over the known wind's.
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
    grid: GroundGrid = field(repr=False)
    heights_m: Heights = field(repr=False, compare=False)

    @property
    def unplaced_speed_up_pct(self) -> float:
        """The turbines' mean speed-up if the wind was measured at an unknown place, else 0."""
        is_placed = self.origin or self.is_wind_over_flat_ground
        return 0.0 if is_placed else fmean(each.speed_up_pct for each in self.turbines)

    @property
    def ruggedness_pct(self) -> float:
        """The highest ruggedness index of the turbines and the origin."""
        return max(each.ruggedness_pct for each in (*self.turbines, self.origin) if each)
