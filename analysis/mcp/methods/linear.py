"""Least squares by sector, of first or second order (Siddabathini 2008)."""

import numpy as np

from windyield.analysis.arrays import divide
from windyield.analysis.mcp.campaigns import Campaigns, with_all_sector_fallback
from windyield.analysis.mcp.prediction import Prediction, apply_transfer, lines_through_means

# A reference with only two distinct speeds leaves x² nothing of its own, but for rounding.
_NO_CURVATURE = 1e-9


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a least-squares line or parabola in each sector."""
    if campaigns.options.order == 2:
        return _parabolas(campaigns)
    sums = campaigns.by_sector()
    return lines_through_means(campaigns, sums, divide(sums.covariance, sums.variance_x))


def _parabolas(campaigns: Campaigns) -> Prediction:
    """Regress on x and q = x², solving from their covariances."""
    pair, sectors = campaigns.pair, campaigns.sectors
    q = pair.x**2
    higher = pair.monthly(
        pair.reference.columns(sectors), sectors + 1, [q * pair.x, q * q, q * pair.y]
    )
    own = np.concatenate([campaigns.own_sums, campaigns.total(higher)])
    sums = with_all_sector_fallback(own, own.sum(axis=2))
    _, x, y, q, _, _, qx, qq, qy = divide(sums.sums, sums.count)
    q_on_x = divide(qx - q * x, sums.variance_x)
    own_variance = qq - q * q - q_on_x * (qx - q * x)
    own_variance = np.where(own_variance > _NO_CURVATURE * qq, own_variance, np.inf)
    curvature = (qy - q * y - q_on_x * sums.covariance) / own_variance
    slope = divide(sums.covariance, sums.variance_x) - curvature * q_on_x
    offset = y - slope * x - curvature * q
    return apply_transfer(
        campaigns,
        lambda u, sector: (curvature[:, sector] * u + slope[:, sector]) * u + offset[:, sector],
        sums.borrowed,
        {"slope": slope, "offset": offset, "curvature": curvature},
    )
