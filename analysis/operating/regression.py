"""Monthly gross power against one reference, and the block bootstrap of its residuals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.consistency.levels import MAD_TO_SD, median
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.records import MonthlyIndex, calendar_means

HUBER_LIMIT = 1.345  # 95% efficient when residuals are normal
SEASONAL_MIN_MONTHS = 20
BLOCK_MONTHS = 3


@dataclass(frozen=True)
class Design:
    """Energy = hours × (a + b × level + seasonal sines and cosines).

    The seasonal terms take up what a reference misses through the year, such as stability.
    """

    harmonics: int
    # Subtracted from the level in each calendar month.
    offsets: Floats

    @classmethod
    def of(cls, reference: MonthlyIndex, usable_months: int) -> "Design":
        harmonics = int(usable_months >= SEASONAL_MIN_MONTHS)
        if reference.from_ltm:
            return cls(harmonics + 1, calendar_means(reference.months, reference.level))
        return cls(harmonics, np.zeros(12))

    def matrix(self, reference: MonthlyIndex, months: Times) -> Floats:
        """One row a month. Times the coefficients, it gives the month's energy in kWh."""
        month = calendar_month(months)
        columns = _by_calendar_month(self.harmonics)[month]
        columns[:, 1] = reference.at(months) - self.offsets[month]
        return columns * hours_in(months)[:, None]


@cache
def _by_calendar_month(harmonics: int) -> Floats:
    angle = np.outer(np.arange(12), np.arange(1, harmonics + 1)) * np.pi / 6
    return np.column_stack([np.ones((12, 2)), np.cos(angle), np.sin(angle)])


def robust_scale(residuals: Floats, parameters: int) -> float:
    """The standard deviation by the median absolute residual, allowing for the fit."""
    spare = residuals.size / (residuals.size - parameters)
    return float(MAD_TO_SD * median(np.abs(residuals)) * np.sqrt(spare))


def solver(matrix: Floats, weights: Floats) -> Floats:
    """The matrix that turns energies into weighted least-squares coefficients."""
    root = np.sqrt(weights)
    return np.asarray(np.linalg.pinv(matrix * root[:, None]) * root)


def huber_coefficients(matrix: Floats, energy_kwh: Floats) -> Floats:
    """Huber's M-estimate, by reweighted least squares."""
    # In an orthonormal basis each round is a small, well-conditioned system.
    basis, sizes, turn = np.linalg.svd(matrix, full_matrices=False)
    rank = int((sizes > 1e-13 * sizes[0]).sum())
    basis, least_kwh = basis[:, :rank], 1e-9 * energy_kwh.sum() / energy_kwh.size
    weights, along = np.ones(energy_kwh.size), energy_kwh @ basis
    for done in range(30):
        if done:
            weighted = basis.T * weights
            along = np.linalg.solve(weighted @ basis, weighted @ energy_kwh)
        residuals = np.abs(energy_kwh - basis @ along)
        limit = HUBER_LIMIT * robust_scale(residuals, matrix.shape[1]) + least_kwh
        previous, weights = weights, limit / np.maximum(residuals, limit)
        if np.abs(weights / previous - 1).max() < 0.02:
            break
    return np.asarray(along / sizes[:rank] @ turn[:rank])


def robust_expectation(
    matrices: Sequence[Floats], energy_kwh: Floats, rows: Bools | slice = slice(None)
) -> Floats:
    """The mean of the references' Huber fits to these `rows`, for every row."""
    fits = [each @ huber_coefficients(each[rows], energy_kwh[rows]) for each in matrices]
    return np.asarray(np.maximum(fits, 0).sum(axis=0) / len(fits))


def bootstrap_sd(residuals: Floats, weights: Floats, draws: int, seed: int) -> float:
    """The standard deviation of Σ weight × residual, drawing residuals in blocks of months.

    Blocks keep the likeness of adjacent months. Centring the residuals costs one block's
    share of the variance, which is put back. Months that cancel by chance earn no credit:
    the result is at least that for independent months.
    """
    count, centred = residuals.size, residuals - residuals.sum() / residuals.size
    places, by_month = _block_draws(count, draws, seed)
    if (weights == weights[0]).all():
        variance = weights[0] ** 2 * (centred @ by_month @ centred)
    else:
        # What each block adds from each month that it may start in.
        blocks = np.append(weights, np.zeros(-count % BLOCK_MONTHS)).reshape(-1, BLOCK_MONTHS)
        runs = centred[(np.arange(count) + np.arange(BLOCK_MONTHS)[:, None]) % count]
        variance = (blocks @ runs).take(places).sum(axis=0).var()
    independent = (centred @ centred) / count * (weights @ weights)
    return math.sqrt(max(variance / (1 - BLOCK_MONTHS / count), independent))


@lru_cache(maxsize=64)
def _block_draws(count: int, draws: int, seed: int) -> tuple[Ints, Floats]:
    """Each block's place in a table by block and start, and how the months' counts covary."""
    blocks = -(-count // BLOCK_MONTHS)
    starts = np.random.default_rng(seed).integers(count, size=(draws, blocks, 1))
    months = ((starts + np.arange(BLOCK_MONTHS)) % count).reshape(draws, -1)[:, :count]
    counts = np.bincount(
        (months + count * np.arange(draws)[:, None]).ravel(), minlength=draws * count
    )
    places = np.ascontiguousarray((starts[:, :, 0] + count * np.arange(blocks)).T)
    return places, np.cov(counts.reshape(draws, count).T, bias=True)
