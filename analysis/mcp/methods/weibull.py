"""The Weibull method (Svensson 2012): carry the reference's change in A and k over to the site.

With x and y the concurrent reference and site, L the long-term reference and α = kx/ky, each
sector gets k = kL/α and A = Ay·(AL/Ax)^α. Sectors count by their long-term frequency.
"""

import numpy as np
from scipy.special import gamma

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.pair import Moments, moment_terms
from windyield.analysis.mcp.prediction import Prediction, apply_transfer
from windyield.analysis.weibull import SHAPE_EXPONENT


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by scaling the site's Weibull parameters in each sector."""
    sums, cells, width = campaigns.by_sector(), campaigns.cells(), campaigns.sectors + 1
    a_x, k_x = _fit(sums.mean_x, sums.variance_x)
    a_y, k_y = _fit(sums.mean_y, sums.variance_y)
    alpha = k_x / k_y
    columns = cells.sectors % width
    terms = moment_terms(cells.speeds_ms, cells.speeds_ms)
    weighted = [cells.shares if term is None else cells.shares * term for term in terms]
    long_term = Moments(np.array([np.bincount(columns, term, width) for term in weighted]))
    a_long, k_long = _fit(long_term.mean_x, long_term.variance_x)
    a, k = a_y * (a_long / a_x) ** alpha, k_long / alpha

    def power_law(speeds: Floats, sector: Ints) -> Floats:
        """Map the reference's Weibull distribution onto the site's."""
        return a_y[:, sector] * (speeds / a_x[:, sector]) ** alpha[:, sector]

    # Real speeds are not quite Weibull, so each sector is scaled to the mean that A and k give.
    mapped = (power_law(cells.speeds_ms, cells.sectors) * cells.shares) @ np.eye(width)[columns]
    scale = divide(a * _mean_over_scale(k) * long_term.count, mapped)
    scale = np.where(np.isfinite(scale), scale, 1.0)
    return apply_transfer(
        campaigns,
        lambda speeds, sector: scale[:, sector] * power_law(speeds, sector),
        sums.borrowed,
        {"a_ms": a, "k": k},
    )


def _fit(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Fit A and k by the empirical method, for many samples at once."""
    k = np.where(variance > 0, divide(np.sqrt(variance), mean), np.nan) ** SHAPE_EXPONENT
    return mean / _mean_over_scale(k), k


def _mean_over_scale(k: Floats) -> Floats:
    """Return Γ(1 + 1/k), or NaN for a shape so small that it means a sector of calms."""
    return np.asarray(gamma(1 + 1 / np.where(k > 0.05, k, np.nan)))
