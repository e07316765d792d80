"""The fleet regression: GAEP per square metre of rotor against the atlas's speed at the hub."""

from dataclasses import dataclass, field, fields

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation
from windyield.analysis.turbines.neighbours.fleet_farms import FleetFarms
from windyield.analysis.turbines.regression import Regression, regress
from windyield.analysis.turbines.scores import ForwardTest
from windyield.analysis.turbines.selection import count_exclusions, usable_turbines
from windyield.common.result import Result

MIN_TURBINES = 3
SIGNIFICANT_P = 0.05
_POLYNOMIAL_TERMS = ("intercept", "speed", "speed²", "speed³")
_EXTENDED_TERMS = ("intercept", "speed", "ln specific power", "ln hub height")


@dataclass(frozen=True)
class Line:
    """The straight-line fit of GAEP in kWh/m² against the atlas's speed in m/s."""

    intercept: float
    slope: float
    r2: float


@dataclass(frozen=True, kw_only=True)
class Polynomial(Regression):
    """A regression of GAEP on the powers of speed up to `degree`."""

    degree: int


@dataclass(frozen=True, repr=False)
class Fleet(Result):
    """The regression of turbines' gross annual energy (GAEP) per m² of rotor on the atlas's speed.

    `turbines` counts those in the regression, and `places` their squares or atlas cells.
    `per_turbine` has every asset, with the reason in `excluded` for those left out.
    `forward_test` scores every yield model on the later farms, if there are enough.
    """

    turbines: int
    places: int
    excluded: dict[str, int]
    linear: Line
    polynomials: tuple[Polynomial, ...]
    chosen_degree: int
    extended: Regression | None
    cv_rmse_kwh_m2: dict[str, float | None]
    speed_range_ms: tuple[float, float]
    min_periods: int
    per_turbine: pl.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    forward_test: ForwardTest | None = None
    farms: FleetFarms = field(default_factory=FleetFarms, repr=False, compare=False)

    @property
    def chosen(self) -> Polynomial:
        """The polynomial that the fitted model uses."""
        return self.polynomials[self.chosen_degree - 1]

    @property
    def kept(self) -> pl.DataFrame:
        """The rows of `per_turbine` that are in the regression."""
        return usable_turbines(self.per_turbine)

    @property
    def extension_helps(self) -> bool:
        """Whether the extended model predicts held-out places better than the chosen polynomial."""
        return self.extended is not None and (
            self.extended.cv_rmse_kwh_m2 < self.chosen.cv_rmse_kwh_m2
        )

    def held_out_predictions(self, fit: Regression) -> Floats:
        """Return each kept turbine's GAEP in kWh/m², as `fit` predicts it without its place."""
        return np.asarray(self.kept["gaep_kwh_m2"].to_numpy() + fit.cv_errors_kwh_m2)

    @property
    def downtime_reported_pct(self) -> float:
        """The share of the usable months that report their downtime."""
        kept = self.kept
        return 100 * float(kept["reported_months"].sum()) / float(kept["usable_months"].sum())

    @property
    def downtime_loss_pct(self) -> float:
        """The mean share of a turbine's gross energy that was lost to reported downtime."""
        return float(np.mean(self.kept["downtime_loss_pct"].to_numpy()))


def polynomial_design(speeds_ms: ArrayLike, degree: int) -> Floats:
    """Return the design matrix with the columns 1, v, v², ... up to `degree`."""
    speeds = np.atleast_1d(np.asarray(speeds_ms, dtype=np.float64))
    return np.asarray(np.vander(speeds, degree + 1, increasing=True))


def extended_design(
    speeds_ms: ArrayLike, specific_power_w_m2: ArrayLike, hub_height_m: ArrayLike
) -> Floats:
    """Return the design matrix with the columns 1, v, ln(specific power) and ln(hub height)."""
    logs = np.log(specific_power_w_m2), np.log(hub_height_m)
    return np.column_stack(np.broadcast_arrays(1.0, np.atleast_1d(speeds_ms), *logs))


def fit_fleet(per_turbine: pl.DataFrame, min_periods: int) -> Fleet | None:
    """Fit polynomials of degree 1 to 3, and the extended model, to the usable turbines.

    `per_turbine` comes from `select_turbines`. Returns None with fewer than three usable turbines,
    or with all of them at one speed.
    """
    kept = usable_turbines(per_turbine)
    if len(kept) < MIN_TURBINES:
        return None
    speeds, gaep, specific_power, hub_height = (
        kept[name].to_numpy()
        for name in ("atlas_speed_ms", "gaep_kwh_m2", "specific_power_w_m2", "hub_height_m")
    )
    places = kept["atlas_cell_id"].rank("dense").cast(pl.Int64).to_numpy() - 1
    polynomials = []
    for degree in (1, 2, 3):
        fit = regress(
            polynomial_design(speeds, degree), gaep, _POLYNOMIAL_TERMS[: degree + 1], places
        )
        if fit is None:
            break
        fitted = {each.name: getattr(fit, each.name) for each in fields(fit)}
        polynomials.append(Polynomial(**fitted, degree=degree))
    if not polynomials:
        return None
    line = polynomials[0]
    extended = regress(
        extended_design(speeds, specific_power, hub_height), gaep, _EXTENDED_TERMS, places
    )
    return Fleet(
        turbines=len(kept),
        places=int(places.max()) + 1,
        excluded=count_exclusions(per_turbine),
        linear=Line(line.coefficients[0].estimate, line.coefficients[1].estimate, line.r2),
        polynomials=tuple(polynomials),
        chosen_degree=_choose_polynomial(polynomials).degree,
        extended=extended,
        cv_rmse_kwh_m2={
            "speed_only": line.cv_rmse_kwh_m2,
            "extended": extended.cv_rmse_kwh_m2 if extended else None,
        },
        speed_range_ms=(float(speeds.min()), float(speeds.max())),
        min_periods=min_periods,
        per_turbine=per_turbine,
        farms=FleetFarms(per_turbine),
    )


def _choose_polynomial(polynomials: list[Polynomial]) -> Polynomial:
    """Choose the highest adjusted R² among the line and the curves with only significant terms.

    Neighbours are not independent, which makes p too small, so a curve must also beat the line on
    held-out places.
    """
    line, *curves = polynomials
    acceptable = [
        curve
        for curve in curves
        if all(term.p < SIGNIFICANT_P for term in curve.coefficients[1:])
        and curve.cv_rmse_kwh_m2 < line.cv_rmse_kwh_m2
    ]
    return max([line, *acceptable], key=lambda each: each.adjusted_r2)
