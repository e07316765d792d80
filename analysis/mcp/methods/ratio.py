"""The speed ratio (Hirai, Honda and Shibata): mean site speed / mean reference speed."""

from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction, apply_transfer


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by the ratio of mean speeds in each sector."""
    sums = campaigns.by_sector(needs_spread=False)
    ratio = sums.ratio
    return apply_transfer(
        campaigns,
        lambda speeds, sector: ratio[:, sector] * speeds,
        sums.borrowed,
        {"slope": ratio, "offset": 0 * ratio},
    )
