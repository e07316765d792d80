"""An asset's degradation: its own trend, weighed against what fleets show."""

import math

from windyield.analysis.operating.model import AssetModel
from windyield.analysis.operating.results import DriftResult
from windyield.analysis.site.fleet_experience import EXPERIENCE, Experience


def degradation_of(model: AssetModel, fleets: Experience = EXPERIENCE) -> DriftResult:
    """Each rate weighs by its precision. A rise is not carried forward."""
    history = model.history
    yearly_pct = math.hypot(100 * model.scatter.yearly, fleets.wander_pct)
    own, usual = (history.leverage / yearly_pct) ** 2, fleets.rate_sd_pct**-2
    rate_pct = (own * 100 * history.trend + usual * fleets.rate_pct) / (own + usual)
    trend_pct, sd_pct = (100 * history.trend, own**-0.5) if own else (math.nan, math.nan)
    return DriftResult(
        trend_pct, sd_pct, min(rate_pct, 0.0), (own + usual) ** -0.5, model.years_ahead
    )


def kept_share(degradation: DriftResult) -> float:
    """Of the record's output, in the year after it."""
    return float((1 + degradation.rate_pct / 100) ** degradation.years)
