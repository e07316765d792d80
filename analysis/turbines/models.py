"""The three models that give a turbine's gross energy from the atlas's speed."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.fleet import Fleet, extended_design, polynomial_design
from windyield.analysis.turbines.regression import Regression
from windyield.common.wording import count

ModelName = Literal["published", "fitted", "extended"]

# Medin (2013): 325 Swedish turbines against the MIUU atlas.
PUBLISHED_INTERCEPT, PUBLISHED_SLOPE, PUBLISHED_HALF_INTERVAL = -576.96, 209.18, 230.0
PUBLISHED_RANGE_MS = (4.0, 8.5)
# A 90% interval reaches this many standard deviations to each side.
Z_INTERVAL = 1.645
# A smaller fleet says less about a new place than the published model does.
TRUSTED_TURBINES, TRUSTED_PLACES = 10, 3
_SIMILAR_TURBINES = 25
_LIKE_RATIO = 1.5
_NOTABLE_BIAS_PCT = 5


@dataclass(frozen=True)
class Turbine:
    hub_height_m: float | None = None
    rotor_diameter_m: float | None = None
    rated_kw: float | None = None

    @property
    def area_m2(self) -> float | None:
        return self.rotor_diameter_m and math.pi * self.rotor_diameter_m**2 / 4

    def is_like(self) -> pl.Expr:
        """True for the fleet's turbines with about this rotor; for all if it is unknown."""
        if self.rotor_diameter_m is None:
            return pl.lit(True)
        ends_m = self.rotor_diameter_m / _LIKE_RATIO, self.rotor_diameter_m * _LIKE_RATIO
        return pl.col("rotor_diameter_m").is_between(*ends_m)

    @property
    def specific_power_w_m2(self) -> float | None:
        return 1000 * self.rated_kw / self.area_m2 if self.rated_kw and self.area_m2 else None


@dataclass(frozen=True)
class SizeBias:
    """How much too high the model is, at unseen places, for turbines of one size on land."""

    turbines: int
    bias_pct: float


@dataclass(frozen=True)
class YieldModel:
    """A model as it applies to one turbine. The published one has no fleet."""

    name: ModelName
    turbine: Turbine
    fleet: Fleet | None = None
    why_no_fleet: str | None = None

    @property
    def regression(self) -> Regression | None:
        if self.fleet is None:
            return None
        return self.fleet.extended if self.name == "extended" else self.fleet.chosen

    @property
    def speed_range_ms(self) -> tuple[float, float]:
        return self.fleet.speed_range_ms if self.fleet else PUBLISHED_RANGE_MS

    def predict(self, speeds_ms: Floats) -> tuple[Floats, Floats]:
        """GAEP in kWh/m², and half its 90% prediction interval."""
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
        """GAEP in kWh/m² and the ends of its interval, none below zero."""
        gaep, half = self.predict(speeds_ms)
        return np.maximum(gaep, 0), np.maximum(gaep - half, 0), np.maximum(gaep + half, 0)

    def designs(self, fleet: Fleet) -> tuple[Floats, Floats]:
        """Specific powers and hub heights: the turbine's own, or those of turbines of its size."""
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
        """GAEP in kWh/m² for rows of the fleet, each with its own speed and design."""
        speeds_ms = turbines["atlas_speed_ms"].to_numpy()
        if self.name != "extended" or self.regression is None:
            return self.predict(speeds_ms)[0]
        own = turbines["specific_power_w_m2"].to_numpy(), turbines["hub_height_m"].to_numpy()
        return self.regression.predict(extended_design(speeds_ms, *own))

    def errors_for_size(self) -> pl.DataFrame | None:
        """The turbines of this size with their `error` at unseen places; None if they are few."""
        if not (self.fleet and (fit := self.regression) and fit.cv_rmse_kwh_m2 >= 0):
            return None
        alike = self.fleet.kept.with_columns(error=fit.cv_errors_kwh_m2).filter(
            self.turbine.is_like()
        )
        return alike if len(alike) >= _SIMILAR_TURBINES else None

    def bias_for_size(self) -> SizeBias | None:
        """None if it is small, or if too few turbines show it."""
        if (alike := self.errors_for_size()) is None:
            return None
        on_land = alike.filter(~pl.col("offshore").fill_null(False))
        if len(on_land) < _SIMILAR_TURBINES:
            return None
        bias_pct = 100 * float(on_land["error"].sum()) / float(on_land["gaep_kwh_m2"].sum())
        return SizeBias(len(on_land), bias_pct) if abs(bias_pct) > _NOTABLE_BIAS_PCT else None

    @property
    def assumed_rated_kw(self) -> float | None:
        """The rated power that the extended model works with where none was given."""
        area_m2 = self.turbine.area_m2
        if self.name != "extended" or self.turbine.rated_kw or not (self.fleet and area_m2):
            return None
        return float(np.median(self.designs(self.fleet)[0])) * area_m2 / 1000


def best_model(fleet: Fleet, turbine: Turbine) -> YieldModel:
    """The model with the least error on unseen places, of those that the input allows."""
    if fleet.turbines < TRUSTED_TURBINES or fleet.places < TRUSTED_PLACES:
        why = (
            f"It has {fleet.turbines} usable turbines in {count(fleet.places, 'place')}, and "
            f"{TRUSTED_TURBINES} in {TRUSTED_PLACES} are needed."
        )
        return YieldModel("published", turbine, why_no_fleet=why)
    described = turbine.hub_height_m and turbine.rotor_diameter_m
    return YieldModel(
        "extended" if described and fleet.extension_helps else "fitted", turbine, fleet
    )
