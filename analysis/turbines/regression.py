"""Ordinary least squares, with t-tests, prediction intervals and grouped cross-validation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtr, stdtrit

from windyield.analysis.arrays import Floats, Ints

INTERVAL_SHARE = 0.9


@dataclass(frozen=True)
class Coefficient:
    """One term of a regression, with its two-sided t-test against zero."""

    name: str
    estimate: float
    standard_error: float
    t: float
    p: float


@dataclass(frozen=True, kw_only=True)
class Regression:
    """A least-squares fit of GAEP in kWh/m².

    The `cv_` scores come from leaving out one group at a time, and are NaN with too few groups.
    """

    coefficients: tuple[Coefficient, ...]
    r2: float
    adjusted_r2: float
    residual_sd_kwh_m2: float
    cv_rmse_kwh_m2: float
    cv_coverage90_pct: float
    degrees_of_freedom: int = field(repr=False)
    # R⁻¹ from the QR decomposition of the design. A row x has the leverage |x·R⁻¹|².
    whitening: Floats = field(repr=False)
    # Predicted minus observed, for each row.
    cv_errors_kwh_m2: Floats = field(repr=False)

    @property
    def largest_p(self) -> float:
        """The p-value of the least significant term, leaving out the intercept."""
        return max(term.p for term in self.coefficients[1:])

    def predict(self, design: Floats) -> Floats:
        """Return the fitted value for each row of a design matrix."""
        return np.asarray(design @ np.array([each.estimate for each in self.coefficients]))

    def half_interval(self, design: Floats) -> Floats:
        """Return half the width of the 90% prediction interval: t·s·√(1 + x'(X'X)⁻¹x)."""
        leverage = np.sum((design @ self.whitening) ** 2, axis=1)
        t_times_sd = _t_quantile(self.degrees_of_freedom) * self.residual_sd_kwh_m2
        return np.asarray(t_times_sd * np.sqrt(1 + leverage))


def regress(design: Floats, y: Floats, names: Sequence[str], groups: Ints) -> Regression | None:
    """Fit `y` to the columns of `design`, and cross-validate by leaving out each of `groups`.

    Returns None if the columns are collinear, or if no degree of freedom is left.
    """
    rows, columns = design.shape
    freedom = rows - columns
    lengths = np.linalg.norm(design, axis=0)
    if freedom < 1 or np.linalg.matrix_rank(design / lengths, tol=1e-9) < columns:
        return None
    basis, triangle = np.linalg.qr(design)
    whitening = np.asarray(np.linalg.inv(triangle), dtype=np.float64)
    estimates = whitening @ (basis.T @ y)
    residual_sd = math.sqrt(np.sum((y - design @ estimates) ** 2) / freedom)
    standard_errors = residual_sd * np.linalg.norm(whitening, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = estimates / standard_errors
        unexplained = float(residual_sd**2 / np.var(y, ddof=1))
    tests = np.column_stack([estimates, standard_errors, t, 2 * stdtr(freedom, -np.abs(t))])
    errors, coverage_pct = _leave_groups_out(basis, y, groups)
    return Regression(
        coefficients=tuple(
            Coefficient(name, *row) for name, row in zip(names, tests.tolist(), strict=True)
        ),
        r2=1 - unexplained * freedom / (rows - 1),
        adjusted_r2=1 - unexplained,
        residual_sd_kwh_m2=residual_sd,
        cv_rmse_kwh_m2=math.sqrt(np.mean(errors**2)),
        cv_coverage90_pct=coverage_pct,
        degrees_of_freedom=freedom,
        whitening=whitening,
        cv_errors_kwh_m2=errors,
    )


def _t_quantile(freedom: int | Ints) -> Floats:
    """Return the quantile of Student's t that bounds a two-sided 90% interval."""
    return np.asarray(stdtrit(freedom, (1 + INTERVAL_SHARE) / 2))


def _leave_groups_out(basis: Floats, y: Floats, groups: Ints) -> tuple[Floats, float]:
    """Return each row's error with its group held out, and the coverage of the 90% interval in %.

    The error is predicted minus observed. Each group's sums are taken off the totals, so nothing is
    refitted from the rows.
    """

    def sum_without_group(values: Floats) -> Floats:
        sums = np.zeros((groups.max() + 1, *values.shape[1:]))
        np.add.at(sums, groups, values)
        return np.asarray(sums.sum(axis=0) - sums)

    gram, moment = (
        sum_without_group(basis[:, :, None] * basis[:, None, :]),
        sum_without_group(basis * y[:, None]),
    )
    freedom = len(y) - np.bincount(groups) - basis.shape[1]
    # The basis is orthonormal, so only a group that holds much of it can leave the rest singular.
    at_risk = gram[np.trace(gram, axis1=1, axis2=2) < basis.shape[1] - 0.5]
    if freedom.min() < 1 or (np.linalg.eigvalsh(at_risk) < 1e-10).any():
        return np.full(len(y), np.nan), math.nan
    inverse = np.linalg.inv(gram)
    estimates = np.einsum("gij,gj->gi", inverse, moment)
    variance = np.maximum(sum_without_group(y**2) - np.sum(estimates * moment, axis=1), 0) / freedom
    errors = np.sum(basis * estimates[groups], axis=1) - y
    leverage = np.einsum("ri,rij,rj->r", basis, inverse[groups], basis)
    levels, level_of = np.unique(freedom, return_inverse=True)
    half_interval = _t_quantile(levels)[level_of[groups]] * np.sqrt(
        variance[groups] * (1 + leverage)
    )
    return errors, 100 * float(np.mean(np.abs(errors) <= half_interval))
