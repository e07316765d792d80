"""A fleet as the `neighbours` model sees it: its farms on land and at sea, kept apart."""

from functools import cached_property

import polars as pl

from windyield.analysis.turbines.neighbours.farms import observe_turbines, standing_rotors
from windyield.analysis.turbines.neighbours.model import NeighbourModel
from windyield.analysis.turbines.selection import usable_turbines


class FleetFarms:
    """The farms of a fleet. Each part is worked out once, when it is first needed."""

    def __init__(self, assets: pl.DataFrame | None = None) -> None:
        """Take every asset, as `select_turbines` returns them."""
        self._assets = pl.DataFrame() if assets is None else assets
        self._models: dict[bool, NeighbourModel] = {}

    @cached_property
    def turbines(self) -> pl.DataFrame:
        """The usable turbines, each with its farm, its physical estimate and its wakes."""
        return observe_turbines(usable_turbines(self._assets), standing_rotors(self._assets))

    @property
    def rotors_today(self) -> pl.DataFrame:
        """The turbines that would wake a new farm."""
        return standing_rotors(self._assets).filter(pl.col("decommissioned").is_null())

    @property
    def is_mostly_at_sea(self) -> bool:
        """Whether more of the farms stand at sea than on land."""
        return len(self.model(offshore=True).farms) > len(self.model(offshore=False).farms)

    def only(self, turbines: pl.DataFrame) -> "FleetFarms":
        """Return the farms of some of `turbines`, with the wakes that they really had."""
        farms = FleetFarms(self._assets)
        farms.turbines = turbines
        return farms

    def model(self, *, offshore: bool) -> NeighbourModel:
        """Return the model of the farms at sea, or of those on land."""
        if offshore not in self._models:
            self._models[offshore] = NeighbourModel(self.turbines.filter(offshore=offshore))
        return self._models[offshore]
