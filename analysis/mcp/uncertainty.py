"""The standard uncertainty of a prediction, from its campaign and its references alone.

σ² = site² + reference²·Σw² + (scatter·s)²·12/months + g²·(season²·(1 − r²) + (daily·d)²) + m²

The terms are explained in docs/methods/mcp.md.
"""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, divide
from windyield.analysis.consistency.copies import near_copy_matrix
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.methods import ratio
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind

MIN_WEEKS = 3
# The seasonal term is calibrated on hourly 1 − r², which longer means hide. This is a usual one.
_USUAL_UNEXPLAINED = 0.3


@dataclass(frozen=True)
class UncertaintyConstants:
    """The coefficients of the uncertainty formula.

    They are fitted to back-test errors by scripts/calibrate_mcp.py, and tested on stations left
    out.
    """

    # How far a site, and one reference, wander from year to year. One campaign cannot show it.
    site: float = 0.0086
    reference: float = 0.0104
    # Turns the scatter of weekly residuals into the error of a year's mean.
    scatter: float = 0.31
    # The seasonal swing in the relation: of a reference unrelated to the site, and for each
    # unit of difference between their daily cycles.
    season: float = 0.039
    daily: float = 0.21


CONSTANTS = UncertaintyConstants()


@dataclass(frozen=True)
class VarianceTerms:
    """The parts of each campaign's variance, before the constants are applied.

    `factors` has a row for each constant, whose square it multiplies. `method_variance` is added as
    it is.
    """

    factors: Floats
    method_variance: Floats

    def sigma(self, constants: UncertaintyConstants = CONSTANTS) -> Floats:
        """Return each campaign's standard uncertainty, as a share of the predicted speed."""
        return np.sqrt(np.square([*vars(constants).values()]) @ self.factors + self.method_variance)


def variance_terms(campaigns: Campaigns, prediction: Prediction) -> VarianceTerms:
    """Compute the terms of the uncertainty formula for each campaign."""
    timeline, months = campaigns.pair.timeline, campaigns.months
    residuals, departure = prediction.weekly_residuals_ms, np.zeros(len(months))
    # A regression passes through a few monthly means whatever its error, so they are no guide.
    if residuals is None or timeline.period == "month":
        sector_ratio = campaigns.remember("ratio", lambda: ratio.predict(campaigns))
        residuals = campaigns.remember(
            "residuals", lambda: _weekly_residuals(campaigns, sector_ratio)
        )
        departure = divide(prediction.mean_ms, sector_ratio.mean_ms) - 1
    weights = np.ones((len(months), 1)) if prediction.weights is None else prediction.weights
    weights = divide(np.maximum(weights, 0), np.maximum(weights, 0).sum(axis=1, keepdims=True))
    weights = np.nan_to_num(weights, nan=1 / weights.shape[1])

    counts = campaigns.pair.monthly_totals(campaigns.sectors)[0]
    measured = months * counts / timeline.month_lengths
    length = measured.sum(axis=1)
    # 0 when the seasons are evenly covered, and 1 for a single month.
    imbalance = divide(np.abs(measured @ np.exp(1j * np.pi / 6 * timeline.calendar_months)), length)
    correlations = [pair.overall(months, campaigns.sectors).correlation for pair in campaigns.pairs]
    unexplained = 1 - np.nan_to_num(correlations).max(axis=0).clip(0) ** 2
    if timeline.period != "hour":
        unexplained = np.maximum(unexplained, _USUAL_UNEXPLAINED)
    copies = near_copy_matrix([pair.reference.wind for pair in campaigns.pairs])
    factors = [
        np.ones(len(months)),
        ((weights @ copies) * weights).sum(axis=1),
        divide(12 * _weekly_variance(campaigns, residuals), length),
        imbalance**2 * unexplained,
        imbalance**2 * _daily_mismatch(campaigns, weights) ** 2,
    ]
    return VarianceTerms(np.array(factors), departure**2)


def energy_sensitivity(campaigns: Campaigns) -> Floats:
    """Return the % of P(u) that 1% of speed is worth at the site, in each campaign."""
    site = campaigns.pair.site
    return divide(
        campaigns.months @ site.monthly_power_gains, campaigns.months @ site.monthly_powers
    )


def _weekly_residuals(campaigns: Campaigns, sector_ratio: Prediction) -> Floats:
    """Return the weekly sums of the sector ratio's residuals, by campaign."""
    _, x, y, *_ = campaigns.pair.weekly_moments(campaigns.sectors)
    inside = np.repeat(campaigns.months, WEEKS_PER_MONTH, axis=1)
    return np.where(inside, y.sum(axis=-1) - sector_ratio.parameters["slope"] @ x.T, 0)


def _weekly_variance(campaigns: Campaigns, residual_sums_ms: Floats) -> Floats:
    """Return s²: the variance of the weekly mean residuals, relative to the site's mean."""
    counts = campaigns.pair.weekly_moments(campaigns.sectors)[0].sum(axis=-1)
    weeks = campaigns.months @ (counts > 0).reshape(-1, WEEKS_PER_MONTH).sum(axis=1)
    squares = residual_sums_ms**2 @ (1 / np.maximum(counts, 1))
    variance = divide(squares, campaigns.overall.count * campaigns.overall.mean_y**2)
    return divide(variance * weeks, (weeks - 1) * (weeks >= MIN_WEEKS))


def _daily_mismatch(campaigns: Campaigns, weights: Floats) -> Floats:
    """Return d: the difference between the site's and the references' relative daily cycles.

    Places that differ between day and night, as coast and inland do, differ by season too.
    """
    if campaigns.pair.timeline.period != "hour":
        return np.zeros(len(weights))

    def cycle(wind: Wind) -> Floats:
        months = campaigns.months.T
        return 2 * divide(wind.monthly_daily_waves_ms @ months, wind.monthly_totals_ms @ months)

    references = np.nan_to_num([cycle(pair.reference.wind) for pair in campaigns.pairs])
    difference = cycle(campaigns.pair.site) - (references * weights.T[:, None]).sum(axis=0)
    return np.asarray(np.hypot(*difference))
