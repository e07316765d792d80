"""Yield models, which give a turbine's gross energy from the atlas's speed.

The three regressions are here, and `neighbour_yields.py` has the fourth model.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines.adjustment import Adjustment
from windyield.analysis.turbines.fleet import Fleet, extended_design, polynomial_design
from windyield.analysis.turbines.neighbours.farms import FarmKind, farm_kind
from windyield.analysis.turbines.neighbours.physics import (
    curve_ratios,
    generic_powers_w_m2,
    rotor_area_m2,
    yearly_kwh_m2,
)
from windyield.analysis.turbines.regression import Regression
from windyield.analysis.turbines.scores import ModelName

# Medin (2013): 325 Swedish turbines against the MIUU atlas.
PUBLISHED_INTERCEPT, PUBLISHED_SLOPE, PUBLISHED_HALF_INTERVAL = -576.96, 209.18, 230.0
PUBLISHED_RANGE_MS = (4.0, 8.5)
# A 90% interval reaches this many standard deviations to each side.
Z_INTERVAL = 1.645
# For the wakes of a turbine whose rated power neither the user nor a fleet gives.
USUAL_SPECIFIC_POWER_W_M2 = 350.0
_SIMILAR_TURBINES = 25
# Rotors count as similar if their diameters differ by no more than this factor.
_SIMILAR_ROTOR_RATIO = 1.5
_NOTABLE_BIAS_PCT = 5


@dataclass(frozen=True)
class Turbine:
    """The dimensions of a turbine to be screened. Any of them may be unknown."""

    hub_height_m: float | None = None
    rotor_diameter_m: float | None = None
    rated_kw: float | None = None
    # A regression that is named uses neither of these two.
    curve: PowerCurve | None = field(default=None, repr=False, compare=False)
    offshore: bool = False

    @property
    def area_m2(self) -> float | None:
        """The area that the rotor sweeps."""
        return self.rotor_diameter_m and rotor_area_m2(self.rotor_diameter_m)

    @property
    def kind(self) -> FarmKind:
        """The kind of farm that it is compared with."""
        return farm_kind(self.rotor_diameter_m, offshore=self.offshore)

    def is_like(self) -> pl.Expr:
        """Return a filter for turbines with a similar rotor, or for all if it is unknown."""
        if self.rotor_diameter_m is None:
            return pl.lit(True)
        ends_m = (
            self.rotor_diameter_m / _SIMILAR_ROTOR_RATIO,
            self.rotor_diameter_m * _SIMILAR_ROTOR_RATIO,
        )
        return pl.col("rotor_diameter_m").is_between(*ends_m)

    @property
    def specific_power_w_m2(self) -> float | None:
        """The rated power per square metre of rotor."""
        return 1000 * self.rated_kw / self.area_m2 if self.rated_kw and self.area_m2 else None


@dataclass(frozen=True)
class SizeBias:
    """The model's overestimate at held-out places, for onshore turbines of one rotor size."""

    turbines: int
    bias_pct: float


@dataclass(frozen=True)
class Yields:
    """The gross annual energy of some turbines, with the ends of its 90% interval."""

    gaep_kwh_m2: Floats
    low_kwh_m2: Floats
    high_kwh_m2: Floats
    # Of the first farm, from the `neighbours` model.
    adjustment: Adjustment | None = None

    def scaled(self, factor: Floats | float) -> "Yields":
        """Return the yields with each energy multiplied by a factor."""
        energies = self.gaep_kwh_m2, self.low_kwh_m2, self.high_kwh_m2
        gaep, low, high = (each * factor for each in energies)
        return Yields(gaep, low, high, self.adjustment)


def nearest_in(turbines: pl.DataFrame, size: str, value: float) -> pl.DataFrame:
    """Return the 25 turbines, and any that tie with them, whose `size` is nearest to a value."""
    return turbines.filter((pl.col(size) - value).abs().rank("min") <= _SIMILAR_TURBINES)


@dataclass(frozen=True)
class YieldModel:
    """A model of gross annual energy against mean speed, as it applies to one turbine.

    The published model has no `fleet`. `why_no_fleet` explains why a loaded fleet is not used.
    A regression that `is_default` follows a given power curve, and counts no loss twice.
    """

    name: ModelName
    turbine: Turbine
    fleet: Fleet | None = None
    why_no_fleet: str | None = None
    is_default: bool = False

    @property
    def follows_site(self) -> bool:
        """Whether the model allows for a site's power curve and for the losses that it gives."""
        return self.is_default or self.name == "neighbours"

    @property
    def regression(self) -> Regression | None:
        """The fleet regression behind the model, if it has one."""
        if self.fleet is None:
            return None
        return {"fitted": self.fleet.chosen, "extended": self.fleet.extended}.get(self.name)

    @property
    def seen(self) -> pl.DataFrame:
        """The turbines that the model was fitted to. The published model has none at hand."""
        return self.fleet.kept if self.fleet else pl.DataFrame()

    @property
    def speed_range_ms(self) -> tuple[float, float]:
        """The lowest and highest speed that the model was fitted to."""
        if self.fleet is None:
            return PUBLISHED_RANGE_MS
        speeds_ms = self.seen["atlas_speed_ms"].to_numpy()
        return float(speeds_ms.min()), float(speeds_ms.max())

    @property
    def uses_design(self) -> bool:
        """Whether the energy per m² depends on the turbine's specific power and hub height."""
        return self.name in ("extended", "neighbours")

    def predict(self, speeds_ms: Floats) -> tuple[Floats, Floats]:
        """Return GAEP in kWh/m² at each speed, and half the width of its 90% interval."""
        if self.fleet is None or (fit := self.regression) is None:
            gaep = PUBLISHED_INTERCEPT + PUBLISHED_SLOPE * speeds_ms
            return gaep, np.full_like(gaep, PUBLISHED_HALF_INTERVAL)
        if self.name == "fitted":
            design = polynomial_design(speeds_ms, self.fleet.chosen_degree)
            return fit.predict(design), fit.half_interval(design)
        powers, heights = self.designs()
        design = extended_design(speeds_ms, np.median(powers), np.median(heights))
        # Not knowing the turbine adds the spread among the designs that it might have.
        spread = np.std(fit.predict(extended_design(0.0, powers, heights)))
        return fit.predict(design), np.hypot(fit.half_interval(design), Z_INTERVAL * spread)

    def interval(self, speeds_ms: Floats) -> tuple[Floats, Floats, Floats]:
        """Return GAEP in kWh/m² and the low and high ends of its 90% interval, none below zero."""
        gaep, half = self.predict(speeds_ms)
        return np.maximum(gaep, 0), np.maximum(gaep - half, 0), np.maximum(gaep + half, 0)

    def at(self, points: pl.DataFrame) -> Yields:
        """Return the turbine's yield at each point.

        A point has `atlas_speed_ms`, a position with its `blur_km`, and the number of its `farm`.
        """
        yields = Yields(*self.interval(points["atlas_speed_ms"].to_numpy()))
        turbine = self.turbine
        if not (turbine.curve and turbine.specific_power_w_m2):
            return yields
        rows = points.with_columns(
            rotor_diameter_m=turbine.rotor_diameter_m,
            specific_power_w_m2=turbine.specific_power_w_m2,
        )
        return self._by_curves(yields, rows, [turbine.curve] * len(rows))

    def each(self, turbines: pl.DataFrame, curves: Sequence[PowerCurve | None] = (), /) -> Yields:
        """Return the yields of turbines that are points with their own sizes and specific power."""
        if self.name != "extended" or self.regression is None:
            yields = Yields(*self.interval(turbines["atlas_speed_ms"].to_numpy()))
        else:
            columns = "atlas_speed_ms", "specific_power_w_m2", "hub_height_m"
            design = extended_design(*(turbines[name].to_numpy() for name in columns))
            gaep, half = self.regression.predict(design), self.regression.half_interval(design)
            gaep, low, high = (np.maximum(x, 0) for x in (gaep, gaep - half, gaep + half))
            yields = Yields(gaep, low, high)
        return self._by_curves(yields, turbines, curves)

    def _by_curves(
        self, yields: Yields, turbines: pl.DataFrame, curves: Sequence[PowerCurve | None]
    ) -> Yields:
        """Scale a default regression's yields by what each curve gives over the generic one."""
        return yields.scaled(curve_ratios(turbines, curves)) if self.is_default else yields

    def similar(self) -> pl.DataFrame:
        """Return the fleet's turbines that are nearest in rotor size, or all if it is unknown."""
        rotor_m = self.turbine.rotor_diameter_m
        return nearest_in(self.seen, "rotor_diameter_m", rotor_m) if rotor_m else self.seen

    def designs(self, fleet: Fleet | None = None) -> tuple[Floats, Floats]:
        """Return the specific powers and hub heights that the turbine might have.

        Each is the turbine's own if it is known, and else those of the fleet's similar turbines.
        """
        similar = replace(self, fleet=fleet or self.fleet).similar()
        power, height = self.turbine.specific_power_w_m2, self.turbine.hub_height_m
        return (
            np.array([power]) if power else similar["specific_power_w_m2"].to_numpy(),
            np.array([height]) if height else similar["hub_height_m"].to_numpy(),
        )

    def with_specific_powers(self, turbines: pl.DataFrame) -> pl.DataFrame:
        """Give turbines with no specific power the median of the fleet's similar ones.

        Their `design_sd` is the standard deviation of ln(energy) over those turbines' designs.
        """
        powers = turbines["specific_power_w_m2"].to_numpy(writable=True)
        rotors_m, speeds_ms = (
            turbines[x].to_numpy() for x in ("rotor_diameter_m", "atlas_speed_ms")
        )
        is_unknown, design_sd = np.isnan(powers), np.zeros(len(turbines))
        for rotor_m in np.unique(rotors_m[is_unknown]).tolist():
            known_m = rotor_m if self.turbine.rotor_diameter_m else None
            like = replace(
                self, turbine=replace(self.turbine, rotor_diameter_m=known_m, rated_kw=None)
            )
            possible = like.designs()[0] if self.fleet else np.array([USUAL_SPECIFIC_POWER_W_M2])
            rows = is_unknown & (rotors_m == rotor_m)
            energies = yearly_kwh_m2(
                speeds_ms[rows].mean(keepdims=True), generic_powers_w_m2(possible)
            )
            powers[rows], design_sd[rows] = np.median(possible), np.log(energies).std()
        return turbines.with_columns(specific_power_w_m2=powers, design_sd=design_sd)

    def predict_fleet(self, turbines: pl.DataFrame) -> Floats:
        """Return GAEP in kWh/m² for rows of the fleet, each with its own speed and design."""
        return self.each(turbines).gaep_kwh_m2

    def errors_for_size(self) -> pl.DataFrame | None:
        """Return the fleet's turbines of similar size, each with its cross-validation `error`.

        Returns None if there are fewer than 25, or if the model could not be cross-validated.
        """
        if not (self.fleet and (fit := self.regression) and fit.cv_rmse_kwh_m2 >= 0):
            return None
        similar = self.fleet.kept.with_columns(error=fit.cv_errors_kwh_m2).filter(
            self.turbine.is_like()
        )
        return similar if len(similar) >= _SIMILAR_TURBINES else None

    def bias_for_size(self) -> SizeBias | None:
        """Return the model's bias for onshore turbines of similar size.

        Returns None if it is within 5%, or if fewer than 25 turbines show it.
        """
        if (similar := self.errors_for_size()) is None:
            return None
        on_land = similar.filter(~pl.col("offshore").fill_null(False))
        if len(on_land) < _SIMILAR_TURBINES:
            return None
        bias_pct = 100 * float(on_land["error"].sum()) / float(on_land["gaep_kwh_m2"].sum())
        return SizeBias(len(on_land), bias_pct) if abs(bias_pct) > _NOTABLE_BIAS_PCT else None

    @property
    def assumed_rated_kw(self) -> float | None:
        """The rated power that the model assumes where it needs one and none was given."""
        area_m2 = self.turbine.area_m2
        if not self.uses_design or self.turbine.rated_kw or not area_m2:
            return None
        return float(np.median(self.designs()[0])) * area_m2 / 1000
