"""The wind index (Svensson 2012): scale the campaign's energy by the reference's.

With W the mean of P(u), the site's long-term W is Wsite,conc · Wref,all / Wref,conc.
The method corrects energy only. The speeds that go with it are the all-sector ratio's.
"""

from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats, divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.prediction import Prediction, apply_transfer


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long-term energy by the reference's wind index."""
    wind, months = campaigns.pair.reference.wind, campaigns.weights
    long_term = wind.monthly_powers @ months / (wind.monthly_counts @ months)
    _, reference_power, site_power = monthly_powers(campaigns.pair) @ campaigns.months.T
    ratio = campaigns.overall.ratio[:, None]
    speeds = apply_transfer(
        campaigns,
        lambda speeds, _: ratio * speeds,
        np.zeros((len(ratio), campaigns.sectors + 1), dtype=np.bool_),
        {},
    )
    return replace(speeds, power=long_term * divide(site_power, reference_power), borrowed=None)


def monthly_powers(pair: Pair) -> Floats:
    """Return by month the concurrent periods, and the sums of P(u) at reference and site."""
    terms = [None, pair.reference.wind.powers, pair.site.powers]
    return pair.remember(
        "powers", lambda: pair.monthly(pair.reference.sectors(1), 1, terms)[..., 0]
    )
