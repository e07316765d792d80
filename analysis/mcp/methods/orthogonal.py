"""Total least squares: the line that is nearest to the points, measured at right angles."""

import numpy as np

from windyield.analysis.arrays import divide
from windyield.analysis.mcp.campaigns import Campaigns, with_all_sector_fallback
from windyield.analysis.mcp.pair import Moments
from windyield.analysis.mcp.prediction import Prediction, lines_through_means

# In a sector whose speeds hardly rise together, the nearest line can be all but vertical.
_MIN_CORRELATION = 0.3
_NO_RELATION = 1e-6


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a total-least-squares line in each sector."""
    rising = Moments(campaigns.own_sums).correlation >= _MIN_CORRELATION
    sums = with_all_sector_fallback(campaigns.own_sums * rising, campaigns.overall.sums)
    excess = sums.variance_y - sums.variance_x
    slope = divide(excess + np.hypot(excess, 2 * sums.covariance), 2 * sums.covariance)
    return lines_through_means(
        campaigns, sums, np.where(sums.correlation > _NO_RELATION, slope, np.nan)
    )
