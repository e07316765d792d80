"""A fleet as the `neighbours` model sees it: its farms, with each kind kept apart."""

from functools import cached_property

import polars as pl

from windyield.analysis.turbines.neighbours.farms import IS_PLANT, FarmKind, observe_turbines
from windyield.analysis.turbines.neighbours.model import NeighbourModel
from windyield.analysis.turbines.neighbours.register import placed_rotors, without_late_dates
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
        usable = without_late_dates(usable_turbines(self._assets))
        return observe_turbines(usable, self.rotors.filter(~pl.col("is_copy")))

    @cached_property
    def rotors(self) -> pl.DataFrame:
        """Every asset with a position and a rotor, as `placed_rotors` returns them."""
        return placed_rotors(without_late_dates(self._assets))

    @property
    def rotors_today(self) -> pl.DataFrame:
        """The turbines that would wake a new farm, since they outlast the fleet's last month."""
        end = self._assets.select(pl.col("last_month").max().dt.month_end()).item()
        stands = (pl.col("decommissioned") > end).fill_null(True)
        return self.rotors.filter(stands, ~pl.col("is_copy"))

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
            self._models[kind] = NeighbourModel(self.turbines.filter(~IS_PLANT, kind=kind))
        return self._models[kind]
