"""Several references at once: ridge regression on their speeds and two direction harmonics."""

import numpy as np

from windyield.analysis.mcp import ridge
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction

_HARMONICS = 2
# Speeds are in units of their means, with a variance near 0.25: this penalty is small.
_PENALTY = 0.01


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a lightly penalised regression on all the references."""
    harmonics = _HARMONICS if campaigns.sectors > 1 else 0
    references = [pair.reference for pair in campaigns.pairs]
    shapes = [ridge.direction_terms(reference, harmonics) for reference in references]
    design = ridge.Regressors(references, shapes)
    count = len(campaigns.months)
    fit = ridge.fit(
        campaigns,
        design,
        penalties=np.full((count, design.size), _PENALTY),
        prior_weights=np.ones((count, len(references))),
    )
    return ridge.prediction(campaigns, design, fit, keep_distribution=False)
