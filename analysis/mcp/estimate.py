"""Choose references and run a method: the steps that `mcp` and the back-tests share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.mcp import uncertainty
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.registry import Method


@dataclass(frozen=True)
class MethodEstimate:
    """A method's prediction for each campaign, with its uncertainty."""

    prediction: Prediction
    # By campaign: one standard deviation, of speed or of energy as the method's quantity is.
    uncertainty_pct: Floats


def estimate(method: Method, campaigns: Campaigns) -> MethodEstimate:
    """Run a method on the campaigns, and estimate the uncertainty of each prediction."""
    prediction = method.predict(campaigns)
    sigma = uncertainty.variance_terms(campaigns, prediction).sigma()
    if method.quantity == "energy":
        sigma = sigma * uncertainty.energy_sensitivity(campaigns)
    return MethodEstimate(prediction, 100 * sigma)


def best_references(
    pairs: Sequence[Pair], months: Bools, eligible: Bools, count: int, sectors: int
) -> dict[tuple[int, ...], list[int]]:
    """Group the campaigns by the `count` references that correlate best within each.

    Keys are indices into `pairs`, and values are campaign numbers. `eligible` is by pair and
    campaign. A campaign with no eligible pair is left out.
    """
    correlations = [pair.overall(months, sectors).correlation for pair in pairs]
    ranking = np.argsort(-np.nan_to_num(correlations, nan=-1), axis=0, kind="stable")
    groups = defaultdict(list)
    for campaign, order in enumerate(ranking.T):
        if chosen := order[eligible[order, campaign]][:count].tolist():
            groups[tuple(sorted(chosen))].append(campaign)
    return groups
