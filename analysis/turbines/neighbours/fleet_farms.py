"""A fleet as the `neighbours` model sees it: its farms, with each kind kept apart."""

from functools import cached_property

import polars as pl

from windyield.analysis.turbines.neighbours.farms import FarmKind, observe_turbines, standing_rotors
from windyield.analysis.turbines.neighbours.model import NeighbourModel
from windyield.analysis.turbines.selection import usable_turbines


class FleetFarms:
    """The farms of a fleet. Each part is worked out once, when it is first needed."""

    def __init__(self, assets: pl.DataFrame | None = None) -> None:
        """Take every asset, as `select_turbines` returns them."""
        self._assets = pl.DataFrame() if assets is None else assets
        self._models: dict[FarmKind, NeighbourModel] = {}

    @cached_property
    def turbines(self) -> pl.DataFrame:
        """The usable turbines, each with its farm, its physical estimate and its wakes."""
        return observe_turbines(usable_turbines(self._assets), standing_rotors(self._assets))

    @property
    def rotors_today(self) -> pl.DataFrame:
        """The turbines that would wake a new farm."""
        return standing_rotors(self._assets).filter(pl.col("decommissioned").is_null())

    @property
    def main_kind(self) -> FarmKind:
        """The kind that most farms are of. It is that of small turbines only if all are."""
        kinds: tuple[FarmKind, ...] = ("on land", "at sea")
        main = max(kinds, key=lambda kind: len(self.model(kind).farms))
        return main if len(self.model(main).farms) else "of small turbines"

    def only(self, turbines: pl.DataFrame) -> "FleetFarms":
        """Return the farms of some of `turbines`, with the wakes that they really had."""
        farms = FleetFarms(self._assets)
        farms.turbines = turbines
        return farms

    def model(self, kind: FarmKind) -> NeighbourModel:
        """Return the model of the farms of one kind."""
        if kind not in self._models:
            self._models[kind] = NeighbourModel(self.turbines.filter(kind=kind))
        return self._models[kind]
