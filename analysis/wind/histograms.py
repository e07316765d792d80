"""Histograms of measured wind, and the fitted distributions on the same scale."""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.weibull import Weibull


def speed_shares_pct(speeds_ms: Floats, edges_ms: Floats) -> Floats:
    """Return the share of the records in each bin of speed."""
    return np.asarray(100 * np.histogram(speeds_ms, edges_ms)[0] / speeds_ms.size)


def weibull_shares_pct(weibull: Weibull, centres_ms: Floats) -> Floats:
    """Return a Weibull distribution's share of the time in the 1 m/s around each speed."""
    return 100 * (weibull.cdf(centres_ms + 0.5) - weibull.cdf(np.maximum(centres_ms - 0.5, 0)))


def probability_density(values: Floats, edges: Floats) -> Floats:
    """Return the density in each bin. Values outside the bins count towards the total."""
    return np.asarray(np.histogram(values, edges)[0] / (values.size * np.diff(edges)))


def laplace_density(values: Floats, scale: float) -> Floats:
    """Return the density of a Laplace distribution around zero: exp(−|x|/b) / 2b."""
    return np.asarray(np.exp(-np.abs(values) / scale) / (2 * scale))
