"""Learn how a fleet's meters differ from the physical estimate, and predict new farms by that."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.neighbours.farms import farm_means, observe_farms
from windyield.analysis.turbines.neighbours.physics import generic_powers_w_m2, yearly_kwh_m2
from windyield.analysis.turbines.neighbours.positions import points_km
from windyield.analysis.turbines.neighbours.process import (
    FarmPoints,
    GaussianProcess,
    Kriged,
    TrendPrior,
    fit_process,
)

# Before any data, meters are expected to give this share of the physical estimate after wakes.
PRIOR_RATIO = 0.9
# The terms of the trend in ln(ratio), each with the prior standard deviation of its coefficient.
_PRIOR_SD = {"level": 0.15, "windiness": 0.4, "hub": 0.15, "rotor": 0.1, "decades": 0.05}
_WINDINESS = list(_PRIOR_SD).index("windiness")
# However poor the atlas is, more wind must give more energy.
_LOWEST_WINDINESS = -0.9
# Takes speeds to the fleet's usual hub height, so that a tall tower does not pass as a windy place.
_SHEAR_EXPONENT = 0.2
# A usable meter has run for 31 months, so a new farm is at least this much younger than the newest.
_YEARS_AHEAD = 2
# The standard deviation that is added for each unit of ln(rotor diameter) beyond the fleet's tenth
# largest farm; and the most that distance adds, with the distance over which that builds up.
_SD_PER_SIZE, _LARGE_FARMS = 0.2, 10
_SD_FAR_AWAY, _FAR_AWAY_KM = 0.12, 500
# Faults that neighbours share look like a local wind. So the part of ln(correction) beyond the
# first of these is added as a standard deviation. Faults seldom raise a yield, so the second holds
# for a downward correction if an outlier within so many km gives more than the farms around it.
_USUAL_CORRECTION, _CONTRADICTED_CORRECTION, _CONTRADICTING_KM = 0.15, 0.05, 25


@dataclass(frozen=True)
class FarmPrediction:
    """The model's figures for some farms. Logarithms are natural ones, of a factor on energy."""

    # By turbine. The gross energy is free of all wakes.
    physical_kwh_m2: Floats
    gaep_kwh_m2: Floats
    # By farm, in the order of their numbers.
    kriged: Kriged
    # The standard deviation that an unusual size or a remote place adds to the process's own.
    transfer_sd: Floats
    # The standard deviation that a large correction adds: that of the farms nearby, and that of a
    # fleet of few farms.
    local_sd: Floats
    few_farms_sd: Floats

    @property
    def sd(self) -> Floats:
        """The standard deviation of the logarithm of each farm's energy."""
        added = self.transfer_sd**2 + self.local_sd**2 + self.few_farms_sd**2
        return np.sqrt(self.kriged.variance + added)


class NeighbourModel:
    """The model of one kind of farm. With no farms it is the prior alone."""

    def __init__(self, turbines: pl.DataFrame) -> None:
        """Take turbines from `observe_turbines`. The fit waits until it is needed."""
        self.turbines = turbines
        self.farms = observe_farms(turbines)

    @cached_property
    def process(self) -> GaussianProcess:
        """The process of ln(meter / physical estimate), less its prior value."""
        values = self.farms["log_ratio"].to_numpy() - math.log(PRIOR_RATIO)
        years = self.farms["year"]
        decades = (years.fill_null(years.median() or 0) - (years.max() or 0)).to_numpy() / 10
        lowest = [_LOWEST_WINDINESS if term == "windiness" else -np.inf for term in _PRIOR_SD]
        prior = TrendPrior(np.array(list(_PRIOR_SD.values())), np.array(lowest))
        return fit_process(self._points(self.farms, decades), values, prior)

    def predict(self, turbines: pl.DataFrame) -> FarmPrediction:
        """Predict new turbines, which come from `with_physics` and have a `farm` number each.

        A farm's turbines share the neighbours' correction, and each has its own trend.
        """
        farms, ahead = farm_means(turbines), _YEARS_AHEAD / 10 * self._knows_years
        kriged = self.process.predict(self._points(farms, ahead))
        own_farm = turbines["farm"].rank("dense").to_numpy() - 1
        trend = self._terms(turbines, ahead) @ self.process.coefficients
        physical_kwh_m2 = turbines["physical_kwh_m2"].to_numpy()
        correction = trend + kriged.effects.sum(axis=1)[own_farm]
        rotors_m = turbines["rotor_diameter_m"].to_numpy()
        energies = physical_kwh_m2 * rotors_m**2
        size_sd, farm_correction = (
            np.bincount(own_farm, energies * each) / np.bincount(own_farm, energies)
            for each in (self._size_sd(rotors_m), correction)
        )
        nearest_km = kriged.distances_km[:, 0] if kriged.rows.size else 0
        unusual = np.maximum(np.abs(farm_correction) - _USUAL_CORRECTION, 0)
        return FarmPrediction(
            physical_kwh_m2,
            physical_kwh_m2 * PRIOR_RATIO * np.exp(correction),
            kriged,
            np.hypot(size_sd, _SD_FAR_AWAY * -np.expm1(-nearest_km / _FAR_AWAY_KM)),
            self._local_sd(kriged),
            # Any one farm may be faulty.
            unusual / max(len(self.farms), 1),
        )

    def atlas_errors_pct(self) -> Floats:
        """Return by how many % the atlas's speed is too high at each farm, against the median farm.

        It is the part of the farm's yield that goes with its place, and not with its turbines.
        """
        process = self.process
        windiness = process.farms.terms[:, _WINDINESS] * process.coefficients[_WINDINESS]
        surplus = process.fields + windiness
        sensitivity = np.maximum(self.farms["sensitivity"].to_numpy(), 1)
        return np.asarray(100 * np.expm1((np.median(surplus) - surplus) / sensitivity))

    @property
    def _knows_years(self) -> bool:
        return self.farms["year"].drop_nulls().n_unique() > 1

    def _points(self, farms: pl.DataFrame, decades: Floats | float) -> FarmPoints:
        sizes = (farms[name].cast(pl.Float64) for name in ("blur_km", "hub_height_m", "turbines"))
        blur_km, hub_m, turbines = (each.to_numpy() for each in sizes)
        return FarmPoints(points_km(farms), blur_km, hub_m, turbines, self._terms(farms, decades))

    def _terms(self, rows: pl.DataFrame, decades: Floats | float) -> Floats:
        """Return the trend's terms. Beyond the fleet's range they stay level, and physics goes on.

        Windiness is ln(energy at this place / energy at the fleet's median place), by the atlas.
        A coefficient of −0.3 for it says that 30% of the atlas's differences are not real.
        """
        level = np.ones(len(rows))
        if self.farms.is_empty():
            return np.outer(level, np.eye(len(_PRIOR_SD))[0])
        usual_hub_m = np.median(self.farms["hub_height_m"].to_numpy())
        speed = pl.col("atlas_speed_ms") * (usual_hub_m / pl.col("hub_height_m")) ** _SHEAR_EXPONENT
        columns = speed, "hub_height_m", "rotor_diameter_m"
        seen, own = (each.select(columns).to_numpy() for each in (self.farms, rows))
        own, usual = np.clip(own, seen.min(axis=0), seen.max(axis=0)), np.median(seen, axis=0)
        powers = generic_powers_w_m2(rows["specific_power_w_m2"].to_numpy())
        lift = (rows["hub_height_m"].to_numpy() / usual_hub_m) ** _SHEAR_EXPONENT
        windiness = yearly_kwh_m2(own[:, 0] * lift, powers) / yearly_kwh_m2(usual[0] * lift, powers)
        return np.column_stack(
            [level, np.log(windiness), np.log(own / usual)[:, 1:], level * decades]
        )

    def _size_sd(self, rotors_m: Floats) -> Floats:
        if self.farms.is_empty():
            return np.zeros(len(rotors_m))
        large_m = self.farms["rotor_diameter_m"].top_k(_LARGE_FARMS).to_numpy().min()
        return np.asarray(_SD_PER_SIZE * np.maximum(np.log(rotors_m / large_m), 0))

    def _local_sd(self, kriged: Kriged) -> Floats:
        process, local = self.process, kriged.effects.sum(axis=1)
        is_high = (process.outlier_factors > 1) & (
            process.residuals > np.maximum(process.fields, 0)
        )
        contradicts = is_high[kriged.rows] & (kriged.distances_km < _CONTRADICTING_KM)
        is_contradicted = (local < 0) & contradicts.any(axis=1)
        usual = np.where(is_contradicted, _CONTRADICTED_CORRECTION, _USUAL_CORRECTION)
        return np.asarray(np.maximum(np.abs(local) - usual, 0))
