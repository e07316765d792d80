"""The variance ratio: a line of slope σy/σx through the means, which keeps the site's spread."""

import numpy as np

from windyield.analysis.arrays import divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction, lines_through_means


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a line of slope σy/σx in each sector."""
    sums = campaigns.by_sector()
    return lines_through_means(campaigns, sums, np.sqrt(divide(sums.variance_y, sums.variance_x)))
