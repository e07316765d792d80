"""The Weibull distribution of wind speed, and three ways to fit it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Floats

WeibullMethod = Literal["empirical", "likelihood", "energy"]
# k = (σ/μ)^SHAPE_EXPONENT (Justus and others, 1978).
SHAPE_EXPONENT = -1.086
_SHAPE_RANGE = (0.2, 200.0)


@dataclass(frozen=True)
class Weibull:
    """A Weibull distribution with scale A and shape k. Both are NaN if there is no fit."""

    a_ms: float
    k: float

    @property
    def mean_ms(self) -> float:
        """The mean speed, A·Γ(1 + 1/k)."""
        return self.a_ms * math.gamma(1 + 1 / self.k)

    def cdf(self, speeds_ms: Floats) -> Floats:
        """Return the share of the time below each speed."""
        return -np.expm1(-((speeds_ms / self.a_ms) ** self.k))

    def quantile(self, shares: Floats) -> Floats:
        """Return the speed below which the wind is for each share of the time."""
        return self.a_ms * (-np.log1p(-shares)) ** (1 / self.k)


NO_FIT = Weibull(math.nan, math.nan)


def weibull_with_mean(mean_ms: float, k: float) -> Weibull:
    """Return the distribution with a given mean and shape: A = μ / Γ(1 + 1/k)."""
    return Weibull(mean_ms / math.gamma(1 + 1 / k), k)


def weibull_from_moments(mean_ms: float, sd_ms: float) -> Weibull:
    """Fit by the empirical method, which keeps the mean and takes k = (σ/μ)^−1.086."""
    if not (mean_ms > 0 and sd_ms > 0):
        return NO_FIT
    k = (sd_ms / mean_ms) ** SHAPE_EXPONENT
    return weibull_with_mean(mean_ms, k) if k >= _SHAPE_RANGE[0] else NO_FIT


def fit_weibull(speeds_ms: Floats, method: WeibullMethod = "empirical") -> Weibull:
    """Fit a Weibull distribution to speeds, skipping NaN.

    Calms count, except in the likelihood method, where ln 0 has no value.
    """
    speeds_ms = speeds_ms[np.isfinite(speeds_ms)]
    if speeds_ms.size < 2 or np.ptp(speeds_ms) == 0:
        return NO_FIT
    if method == "empirical":
        return weibull_from_moments(float(speeds_ms.mean()), float(speeds_ms.std(ddof=1)))
    return _fit_likelihood(speeds_ms) if method == "likelihood" else _fit_energy(speeds_ms)


def _fit_likelihood(speeds_ms: Floats) -> Weibull:
    """Fit by maximum likelihood, solving Σ uᵏ ln u / Σ uᵏ − 1/k = mean(ln u)."""
    values, counts = np.unique(speeds_ms[speeds_ms > 0], return_counts=True)
    scaled, shares = values / values[-1], counts / counts.sum()
    logs = np.log(scaled)

    def score(k: float) -> float:
        powers = shares * scaled**k
        return float(powers @ logs / powers.sum() - 1 / k - shares @ logs)

    k = _solve_shape(score)
    return Weibull(float(values[-1] * (shares @ scaled**k) ** (1 / k)), k)


def _fit_energy(speeds_ms: Floats) -> Weibull:
    """Fit to the mean cube and the share of the time above the mean (European Wind Atlas)."""
    mean, cube = float(speeds_ms.mean()), float(np.mean(speeds_ms**3))
    above = _share_above(speeds_ms, mean)

    def scale(k: float) -> float:
        return math.exp((math.log(cube) - math.lgamma(1 + 3 / k)) / 3)

    k = _solve_shape(lambda k: math.log(-math.log(above)) - k * math.log(mean / scale(k)))
    return Weibull(scale(k), k)


def _share_above(speeds_ms: Floats, level_ms: float) -> float:
    """Return the share of the speeds above a level.

    It is interpolated between the distinct values, so that speeds in whole m/s give no jump.
    """
    values, counts = np.unique(speeds_ms, return_counts=True)
    below = (np.cumsum(counts) - counts / 2) / speeds_ms.size
    return 1 - float(np.interp(level_ms, values, below))


def _solve_shape(rising: Callable[[float], float]) -> float:
    """Return the shape k at which a rising function is 0, or NaN if there is none."""
    low, high = _SHAPE_RANGE
    if not rising(low) < 0 < rising(high):
        return math.nan
    # By bisection, since importing SciPy's solver would take a quarter of `wind`.
    while high - low > 1e-8:
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2
