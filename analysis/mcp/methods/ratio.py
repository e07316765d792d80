"""The speed ratio (Hirai, Honda and Shibata): mean site speed / mean reference speed."""

from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction, through


def predict(campaigns: Campaigns) -> Prediction:
    sums = campaigns.by_sector(needs_spread=False)
    ratio = sums.ratio
    return through(
        campaigns,
        lambda speeds, sector: ratio[:, sector] * speeds,
        sums.borrowed,
        {"slope": ratio, "offset": 0 * ratio},
    )
