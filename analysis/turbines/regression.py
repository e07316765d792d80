"""Ordinary least squares, with its tests, prediction intervals and a check on unseen places."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtr, stdtrit

from windyield.analysis.arrays import Floats, Ints

INTERVAL_SHARE = 0.9


@dataclass(frozen=True)
class Coefficient:
    name: str
    estimate: float
    standard_error: float
    t: float
    p: float


@dataclass(frozen=True)
class Regression:
    """The `cv_` scores come from leaving out one group at a time; NaN with too few groups."""

    coefficients: tuple[Coefficient, ...]
    r2: float
    adjusted_r2: float
    residual_sd_kwh_m2: float
    cv_rmse_kwh_m2: float
    cv_coverage90_pct: float
    degrees_of_freedom: int = field(repr=False)
    # R⁻¹ of the design's QR: a row times this has the square root of its leverage as its length.
    whitening: Floats = field(repr=False)
    cv_errors_kwh_m2: Floats = field(repr=False)

    def predict(self, design: Floats) -> Floats:
        return np.asarray(design @ np.array([each.estimate for each in self.coefficients]))

    def half_interval(self, design: Floats) -> Floats:
        """Half the 90% prediction interval: t·s·√(1 + x'(X'X)⁻¹x)."""
        leverage = np.sum((design @ self.whitening) ** 2, axis=1)
        reach = _t_quantile(self.degrees_of_freedom) * self.residual_sd_kwh_m2
        return np.asarray(reach * np.sqrt(1 + leverage))


def regress(design: Floats, y: Floats, names: Sequence[str], groups: Ints) -> Regression | None:
    """None if the rows cannot tell the columns apart, or leave no residual to judge them by."""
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
        tuple(Coefficient(name, *row) for name, row in zip(names, tests.tolist(), strict=True)),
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
    return np.asarray(stdtrit(freedom, (1 + INTERVAL_SHARE) / 2))


def _leave_groups_out(basis: Floats, y: Floats, groups: Ints) -> tuple[Floats, float]:
    """Predicted minus real for each row with its group unseen, and how often the interval held.

    Each group's sums are taken off the totals, so nothing is refitted from the rows.
    """

    def of_others(values: Floats) -> Floats:
        sums = np.zeros((groups.max() + 1, *values.shape[1:]))
        np.add.at(sums, groups, values)
        return np.asarray(sums.sum(axis=0) - sums)

    gram, moment = of_others(basis[:, :, None] * basis[:, None, :]), of_others(basis * y[:, None])
    freedom = len(y) - np.bincount(groups) - basis.shape[1]
    # The basis is orthonormal, so only a group that holds much of it can leave the rest singular.
    heavy = gram[np.trace(gram, axis1=1, axis2=2) < basis.shape[1] - 0.5]
    if freedom.min() < 1 or (np.linalg.eigvalsh(heavy) < 1e-10).any():
        return np.full(len(y), np.nan), math.nan
    inverse = np.linalg.inv(gram)
    estimates = np.einsum("gij,gj->gi", inverse, moment)
    variance = np.maximum(of_others(y**2) - np.sum(estimates * moment, axis=1), 0) / freedom
    errors = np.sum(basis * estimates[groups], axis=1) - y
    leverage = np.einsum("ri,rij,rj->r", basis, inverse[groups], basis)
    levels, level_of = np.unique(freedom, return_inverse=True)
    reach = _t_quantile(levels)[level_of[groups]] * np.sqrt(variance[groups] * (1 + leverage))
    return errors, 100 * float(np.mean(np.abs(errors) <= reach))
