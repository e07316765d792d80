"""The three models that give a turbine's gross energy from the atlas's speed."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.fleet import Fleet, extended_design, polynomial_design
from windyield.analysis.turbines.regression import Regression
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num

ModelName = Literal["published", "fitted", "extended"]

# Medin (2013): 325 Swedish turbines against the MIUU atlas.
PUBLISHED_INTERCEPT, PUBLISHED_SLOPE, PUBLISHED_HALF_INTERVAL = -576.96, 209.18, 230.0
PUBLISHED_RANGE_MS = (4.0, 8.5)
# A 90% interval reaches this many standard deviations to each side.
Z_INTERVAL = 1.645
# A smaller fleet says less about a new place than the published model does.
TRUSTED_TURBINES, TRUSTED_PLACES = 10, 3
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

    @property
    def area_m2(self) -> float | None:
        """The area that the rotor sweeps."""
        return self.rotor_diameter_m and math.pi * self.rotor_diameter_m**2 / 4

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
class YieldModel:
    """A model of gross annual energy against mean speed, as it applies to one turbine.

    The published model has no `fleet`. `why_no_fleet` explains why a loaded fleet is not used.
    """

    name: ModelName
    turbine: Turbine
    fleet: Fleet | None = None
    why_no_fleet: str | None = None

    @property
    def regression(self) -> Regression | None:
        """The fleet regression behind the model, or None for the published model."""
        if self.fleet is None:
            return None
        return self.fleet.extended if self.name == "extended" else self.fleet.chosen

    @property
    def speed_range_ms(self) -> tuple[float, float]:
        """The lowest and highest speed that the model was fitted to."""
        return self.fleet.speed_range_ms if self.fleet else PUBLISHED_RANGE_MS

    def predict(self, speeds_ms: Floats) -> tuple[Floats, Floats]:
        """Return GAEP in kWh/m² at each speed, and half the width of its 90% interval."""
        if self.fleet is None or (fit := self.regression) is None:
            gaep = PUBLISHED_INTERCEPT + PUBLISHED_SLOPE * speeds_ms
            return gaep, np.full_like(gaep, PUBLISHED_HALF_INTERVAL)
        if self.name == "fitted":
            design = polynomial_design(speeds_ms, self.fleet.chosen_degree)
            return fit.predict(design), fit.half_interval(design)
        powers, heights = self.designs(self.fleet)
        design = extended_design(speeds_ms, np.median(powers), np.median(heights))
        # Not knowing the turbine adds the spread among the designs that it might have.
        spread = np.std(fit.predict(extended_design(0.0, powers, heights)))
        return fit.predict(design), np.hypot(fit.half_interval(design), Z_INTERVAL * spread)

    def interval(self, speeds_ms: Floats) -> tuple[Floats, Floats, Floats]:
        """Return GAEP in kWh/m² and the low and high ends of its 90% interval, none below zero."""
        gaep, half = self.predict(speeds_ms)
        return np.maximum(gaep, 0), np.maximum(gaep - half, 0), np.maximum(gaep + half, 0)

    def designs(self, fleet: Fleet) -> tuple[Floats, Floats]:
        """Return the specific powers and hub heights that the turbine might have.

        Each is the turbine's own if it is known, and else those of the fleet's nearest in rotor
        size.
        """
        similar = fleet.kept
        if self.turbine.rotor_diameter_m:
            gap = (pl.col("rotor_diameter_m") - self.turbine.rotor_diameter_m).abs()
            similar = similar.filter(gap.rank("min") <= _SIMILAR_TURBINES)
        power, height = self.turbine.specific_power_w_m2, self.turbine.hub_height_m
        return (
            np.array([power]) if power else similar["specific_power_w_m2"].to_numpy(),
            np.array([height]) if height else similar["hub_height_m"].to_numpy(),
        )

    def predict_fleet(self, turbines: pl.DataFrame) -> Floats:
        """Return GAEP in kWh/m² for rows of the fleet, each with its own speed and design."""
        speeds_ms = turbines["atlas_speed_ms"].to_numpy()
        if self.name != "extended" or self.regression is None:
            return self.predict(speeds_ms)[0]
        own_design = turbines["specific_power_w_m2"].to_numpy(), turbines["hub_height_m"].to_numpy()
        return self.regression.predict(extended_design(speeds_ms, *own_design))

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
        """The rated power that the extended model assumes where none was given."""
        area_m2 = self.turbine.area_m2
        if self.name != "extended" or self.turbine.rated_kw or not (self.fleet and area_m2):
            return None
        return float(np.median(self.designs(self.fleet)[0])) * area_m2 / 1000


def select_model(name: ModelName | None, turbine: Turbine, fleet: Fleet) -> YieldModel:
    """Return the named model of a fleet, or the best one if `name` is None."""
    if name is None:
        return best_model(fleet, turbine)
    if name == "extended" and fleet.extended is None:
        raise WindyieldError(
            "The extended model needs 5 turbines that differ in speed, specific power and hub "
            f"height, which the fleet's {num(fleet.turbines)} do not. Use the fitted model."
        )
    return YieldModel(name, turbine, None if name == "published" else fleet)


def best_model(fleet: Fleet, turbine: Turbine) -> YieldModel:
    """Choose the model with the least error at held-out places, of those that the input allows."""
    if fleet.turbines < TRUSTED_TURBINES or fleet.places < TRUSTED_PLACES:
        why = (
            f"It has {fleet.turbines} usable turbines in {count(fleet.places, 'place')}, and "
            f"{TRUSTED_TURBINES} in {TRUSTED_PLACES} are needed."
        )
        return YieldModel("published", turbine, why_no_fleet=why)
    has_dimensions = turbine.hub_height_m and turbine.rotor_diameter_m
    return YieldModel(
        "extended" if has_dimensions and fleet.extension_helps else "fitted", turbine, fleet
    )
