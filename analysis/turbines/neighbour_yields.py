"""The `neighbours` model as a yield model: its estimates, their intervals and their explanation."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines.adjustment import Adjustment, Neighbour
from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.models import Z_INTERVAL, YieldModel, Yields, nearest_in
from windyield.analysis.turbines.neighbours.model import FarmPrediction, NeighbourModel
from windyield.analysis.turbines.neighbours.physics import with_physics

LISTED_NEIGHBOURS = 8


@dataclass(frozen=True)
class NeighbourYieldModel(YieldModel):
    """The `neighbours` model, for one turbine. Its energy is free of wakes."""

    fleet: Fleet

    @property
    def fitted(self) -> NeighbourModel:
        """The model of the fleet's farms of the turbine's kind."""
        return self.fleet.farms.model(self.turbine.kind)

    @property
    def seen(self) -> pl.DataFrame:
        """The turbines of those farms, or the whole fleet's if there are none."""
        return self.fitted.turbines if len(self.fitted.turbines) else self.fleet.kept

    def similar(self) -> pl.DataFrame:
        """Return the turbines that are nearest in rotor size, or else in hub height."""
        if self.turbine.hub_height_m and not self.turbine.rotor_diameter_m:
            return nearest_in(self.seen, "hub_height_m", self.turbine.hub_height_m)
        return super().similar()

    def predict(self, speeds_ms: Floats) -> tuple[Floats, Floats]:
        """Return GAEP in kWh/m² at each speed in no known place, and half its 90% interval."""
        gaep, low, high = self.interval(speeds_ms)
        return gaep, (high - low) / 2

    def interval(self, speeds_ms: Floats) -> tuple[Floats, Floats, Floats]:
        """Return GAEP in kWh/m² at each speed in no known place, and its 90% interval."""
        found = self.at(points_without_place(speeds_ms))
        return found.gaep_kwh_m2, found.low_kwh_m2, found.high_kwh_m2

    def at(self, points: pl.DataFrame) -> Yields:
        """Return the turbine's yield at each point, with the neighbours' correction there."""
        turbine, similar = self.turbine, self.similar()
        sizes = {
            name: pl.lit(getattr(turbine, name) or similar[name].median(), pl.Float64)
            for name in ("hub_height_m", "rotor_diameter_m")
        }
        power = pl.lit(turbine.specific_power_w_m2, pl.Float64)
        rows = self.with_specific_powers(points.with_columns(**sizes, specific_power_w_m2=power))
        return self.each(rows, [turbine.curve] * len(rows))

    def each(self, turbines: pl.DataFrame, curves: Sequence[PowerCurve | None] = (), /) -> Yields:
        """Return the yields of turbines with their own sizes, and explain the first farm's."""
        found = self.fitted.predict(with_physics(turbines, curves))
        own_farm = turbines["farm"].rank("dense").to_numpy() - 1
        design_sd = turbines.get_column("design_sd", default=pl.zeros(len(turbines), eager=True))
        factor = np.exp(Z_INTERVAL * np.hypot(found.sd[own_farm], design_sd.to_numpy()))
        gaep, is_first = found.gaep_kwh_m2, own_farm == 0
        areas = turbines["rotor_diameter_m"].to_numpy() ** 2 * is_first
        adjustment = self._adjustment(found, areas, float(np.average(design_sd, weights=areas)))
        return Yields(gaep, gaep / factor, gaep * factor, adjustment)

    def _adjustment(self, found: FarmPrediction, areas: Floats, design_sd: float) -> Adjustment:
        """Split the first farm's correction into the fleet's trend and each neighbour's part."""
        physical, gaep = (
            float(np.average(each, weights=areas))
            for each in (found.physical_kwh_m2, found.gaep_kwh_m2)
        )
        kriged = found.kriged
        effects, local = kriged.effects[0], float(kriged.effects[0].sum())
        # Scaled so that they add up to the neighbours' correction in %.
        effects_pct = 100 * effects * (np.expm1(local) / local if local else 1)
        listed = np.argsort(-np.abs(effects), kind="stable")[:LISTED_NEIGHBOURS]
        rows, process = kriged.rows[0, listed], self.fitted.process
        neighbours = self.fitted.farms[rows].with_columns(
            distance_km=kriged.distances_km[0, listed],
            above_model_pct=100 * np.expm1(process.residuals[rows]),
            effect_pct=effects_pct[listed],
            is_outlier=process.outlier_factors[rows] > 1,
        )
        columns = [each.name for each in fields(Neighbour)]
        return Adjustment(
            physical_kwh_m2=physical,
            fleet_pct=100 * (gaep / physical / float(np.exp(local)) - 1),
            neighbours_pct=float(effects_pct.sum()),
            unlisted_pct=float(np.delete(effects_pct, listed).sum()),
            farms=len(self.fitted.farms),
            nearest_km=float(kriged.distances_km[0, 0]) if kriged.rows.size else None,
            scatter_sd=float(np.sqrt(kriged.variance[0])),
            transfer_sd=float(np.hypot(found.transfer_sd[0], design_sd)),
            local_sd=float(found.local_sd[0]),
            few_farms_sd=float(found.few_farms_sd[0]),
            neighbours=tuple(Neighbour(**row) for row in neighbours[columns].to_dicts()),
        )


def points_without_place(speeds_ms: Floats) -> pl.DataFrame:
    """Return points for `YieldModel.at` of which only the speed is known."""
    points = pl.DataFrame({"atlas_speed_ms": speeds_ms}).with_row_index("farm")
    return points.with_columns(latitude=np.nan, longitude=np.nan, blur_km=0.0)
