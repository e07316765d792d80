"""An asset's degradation rate, from its own trend and the rate that fleets show."""

import math

from windyield.analysis.operating.model import AssetModel
from windyield.analysis.operating.results import DriftResult
from windyield.analysis.site.fleet_experience import EXPERIENCE, FleetExperience


def estimate_degradation(model: AssetModel, fleets: FleetExperience = EXPERIENCE) -> DriftResult:
    """Estimate the yearly change of output at equal wind.

    It is the inverse-variance weighted mean of the asset's own trend and the fleets' rate.
    A rise is not carried forward, so the rate is never above zero.
    """
    trend_pct = 100 * model.history.trend
    yearly_sd_pct = math.hypot(100 * model.scatter.yearly, fleets.wander_pct)
    own_weight = (model.history.leverage / yearly_sd_pct) ** 2
    fleet_weight = fleets.rate_sd_pct**-2
    total_weight = own_weight + fleet_weight
    rate_pct = (own_weight * trend_pct + fleet_weight * fleets.rate_pct) / total_weight
    return DriftResult(
        measured_pct=trend_pct if own_weight else math.nan,
        measured_sd_pct=own_weight**-0.5 if own_weight else math.nan,
        rate_pct=min(rate_pct, 0.0),
        rate_sd_pct=total_weight**-0.5,
        years=model.years_ahead,
    )


def remaining_share(degradation: DriftResult) -> float:
    """Return the share of the record's mean output that is left in the year after the record."""
    return float((1 + degradation.rate_pct / 100) ** degradation.years)
