"""Regression of monthly gross energy on a reference, and the block bootstrap of its residuals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.records import MonthlyIndex, calendar_means
from windyield.analysis.statistics import MAD_TO_SD, median

HUBER_LIMIT = 1.345  # 95% efficient when residuals are normal
SEASONAL_MIN_MONTHS = 20
BLOCK_MONTHS = 3
_CACHED_REFERENCES = 64
# Singular values under this share of the largest count as zero.
_RANK_TOLERANCE = 1e-13
# Reweighting stops when no weight changes by this share.
_WEIGHT_TOLERANCE, _MAX_ROUNDS = 0.02, 30


@dataclass(frozen=True, eq=False)
class RegressionDesign:
    """The terms of the regression: energy = hours × (a + b × level + annual harmonics).

    The harmonics absorb seasonal effects that a reference misses, such as atmospheric stability.
    """

    harmonics: int
    # Subtracted from the level in each calendar month.
    offsets: Floats

    @classmethod
    def of(cls, reference: MonthlyIndex, usable_months: int) -> "RegressionDesign":
        """Choose the terms: one harmonic from 20 usable months on, one more for an LTM index."""
        return _design(reference, int(usable_months >= SEASONAL_MIN_MONTHS))

    def matrix(self, reference: MonthlyIndex, months: Times) -> Floats:
        """Return the design matrix of `months`. Times the coefficients, it gives energy in kWh."""
        return _full_matrix(self, reference).take(reference.months.searchsorted(months), axis=0)


# A fleet's assets share a few references, so what depends only on those is cached.
@lru_cache(maxsize=_CACHED_REFERENCES)
def _design(reference: MonthlyIndex, harmonics: int) -> RegressionDesign:
    if reference.from_ltm:
        return RegressionDesign(harmonics + 1, calendar_means(reference.months, reference.level))
    return RegressionDesign(harmonics, np.zeros(12))


@lru_cache(maxsize=_CACHED_REFERENCES)
def _full_matrix(design: RegressionDesign, reference: MonthlyIndex) -> Floats:
    """Return the design matrix of every month of the reference."""
    month = calendar_month(reference.months)
    angle = np.outer(month, np.arange(1, design.harmonics + 1)) * np.pi / 6
    level = reference.level - design.offsets[month]
    columns = np.column_stack([np.ones(month.size), level, np.cos(angle), np.sin(angle)])
    return columns * hours_in(reference.months)[:, None]


def robust_scale(residuals: Floats, parameters: int) -> float:
    """Estimate the residuals' standard deviation from their median absolute value.

    It is corrected for the number of fitted `parameters`.
    """
    count = residuals.size
    return MAD_TO_SD * median(abs(residuals)) * math.sqrt(count / (count - parameters))


def least_squares_matrix(matrix: Floats, weights: Floats) -> Floats:
    """Return the matrix that turns observations into weighted least-squares coefficients."""
    root = np.sqrt(weights)
    return np.asarray(np.linalg.pinv(matrix * root[:, None], _RANK_TOLERANCE) * root)


def huber_coefficients(matrix: Floats, energy_kwh: Floats) -> Floats:
    """Fit Huber's robust regression by iteratively reweighted least squares."""
    # An exact fit has no scatter, so the limit needs a floor.
    min_limit_kwh, weights = 1e-9 * energy_kwh.mean(), np.ones(energy_kwh.size)
    for _ in range(_MAX_ROUNDS):
        root = np.sqrt(weights)
        fit = np.linalg.lstsq(matrix * root[:, None], energy_kwh * root, _RANK_TOLERANCE)[0]
        residuals = abs(energy_kwh - matrix @ fit)
        limit = HUBER_LIMIT * robust_scale(residuals, matrix.shape[1]) + min_limit_kwh
        previous, weights = weights, limit / np.maximum(residuals, limit)
        if (abs(weights - previous) < _WEIGHT_TOLERANCE * previous).all():
            break
    return np.asarray(fit, dtype=np.float64)


def robust_expectation(
    matrices: Sequence[Floats], energy_kwh: Floats, rows: Bools | slice = slice(None)
) -> Floats:
    """Predict every row by the mean of one Huber fit for each matrix, made on `rows`.

    No fit predicts below zero.
    """
    fits = (each.dot(huber_coefficients(each[rows], energy_kwh[rows])) for each in matrices)
    return np.asarray(sum(np.maximum(fit, 0) for fit in fits) / len(matrices))


def bootstrap_sd(residuals: Floats, weights: Floats, draws: int, seed: int) -> float:
    """Estimate the standard deviation of Σ weight × residual by a circular block bootstrap.

    Blocks preserve the correlation of adjacent months. Centring the residuals removes one block's
    share of the variance, which is put back. The result is at least that for independent months,
    so that residuals which cancel by chance do not lower it.
    """
    count, centred = residuals.size, residuals - residuals.mean()
    block_weights = np.append(weights, np.zeros(-count % BLOCK_MONTHS)).reshape(-1, BLOCK_MONTHS)
    runs = centred[(np.arange(count) + np.arange(BLOCK_MONTHS)[:, None]) % count]
    # What each block (row) adds to the sum, by the month that it starts in (column).
    block_sums = block_weights @ runs
    variance = block_sums.take(_block_draws(count, draws, seed)).sum(axis=0).var()
    independent = (centred @ centred) / count * (weights @ weights)
    return math.sqrt(max(variance / (1 - BLOCK_MONTHS / count), independent))


# Cached, since drawing takes longer than the rest of an asset's fit.
@lru_cache(maxsize=64)
def _block_draws(count: int, draws: int, seed: int) -> Ints:
    """Draw each block's first month. Return flat indices into `block_sums`, by block and draw."""
    blocks = math.ceil(count / BLOCK_MONTHS)
    starts = np.random.default_rng(seed).integers(count, size=(draws, blocks))
    return np.ascontiguousarray((starts + count * np.arange(blocks)).T)
