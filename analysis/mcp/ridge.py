"""Ridge regression of the site on several references, shrunk towards a plain speed ratio."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.statistics import find_runs, group_means
from windyield.analysis.timeline import WEEKS_PER_MONTH, index_power

_QUANTILES = np.linspace(0, 1, 257)
# Energy is scored on every fifth period of a long record; five passes through all 24 hours.
_THINNING, _THIN_ABOVE = 5, 50_000


def relative_speeds(reference: Reference) -> Floats:
    """Return speeds in units of their mean, so that penalties suit any climate.

    Missing speeds are 0.
    """

    def compute() -> Floats:
        speeds = reference.wind.speeds_ms
        return np.nan_to_num(speeds / (float(np.nanmean(speeds)) or 1.0))

    return reference.remember("relative speeds", compute)


def direction_terms(reference: Reference, harmonics: int) -> Floats:
    """Return u·cos nθ and u·sin nθ, which let the slope change smoothly with direction.

    Rows with no direction are 0.
    """

    def compute() -> Floats:
        turn = reference.wind.bearings
        wave = relative_speeds(reference).astype(np.complex128)
        terms = np.empty((2 * harmonics, len(turn)))
        for order in range(harmonics):
            wave *= turn
            terms[2 * order], terms[2 * order + 1] = wave.real, wave.imag
        return terms

    return reference.remember(("direction terms", harmonics), compute)


class Regressors:
    """The regressors by term and row. The references' speeds come first."""

    def __init__(self, references: Sequence[Reference], shapes: Sequence[Floats]) -> None:
        self.terms = np.vstack([*map(relative_speeds, references), *shapes])
        self.size = len(self.terms)
        self.known = np.all([reference.wind.known for reference in references], axis=0)


@dataclass(frozen=True)
class RidgeFit:
    """The regression of each campaign: the site's speed is intercept + slopes @ terms."""

    intercepts: Floats
    slopes: Floats
    weekly_residuals_ms: Floats
    # The fitted and the measured speeds at the same quantiles.
    quantiles_ms: Floats


def fit(
    campaigns: Campaigns,
    design: Regressors,
    penalties: Floats,
    prior_weights: Floats,
    daily_share: float = 0.0,
) -> RidgeFit:
    """Minimise the mean squared residual + Σ penalty·(slope − prior)² in each campaign."""
    timeline, count = campaigns.pair.timeline, len(campaigns.months)
    weeks = len(timeline.months) * WEEKS_PER_MONTH
    result = RidgeFit(
        np.full(count, np.nan),
        np.zeros((count, design.size)),
        np.zeros((count, weeks)),
        np.zeros((count, 2, len(_QUANTILES))),
    )
    for campaign, weights in enumerate(prior_weights):
        rows = campaigns.rows(campaign)
        rows = rows[design.known[rows]]
        terms, site = design.terms.take(rows, axis=1), campaigns.pair.y[rows]
        if not terms[: len(weights)].any():
            continue
        means = terms.mean(axis=1)
        prior = np.zeros(len(terms))
        prior[: len(weights)] = weights * site.mean() / (weights @ means[: len(weights)])
        terms -= means[:, None]
        days = rows // 24 if timeline.period == "hour" else rows
        products, with_site = _mean_products(terms, site - site.mean(), days, daily_share)
        penalised = products + np.diag(penalties[campaign])
        slopes = prior + np.linalg.solve(penalised, with_site - products @ prior)
        fitted = site.mean() + slopes @ terms
        result.intercepts[campaign] = site.mean() - slopes @ means
        result.slopes[campaign] = slopes
        week = timeline.week_of_row[rows]
        result.weekly_residuals_ms[campaign] = np.bincount(week, site - fitted, weeks)
        ranks = np.round(_QUANTILES * (len(rows) - 1)).astype(np.int64)
        result.quantiles_ms[campaign] = np.sort([fitted, site])[:, ranks]
    return result


def _mean_products(
    terms: Floats, site: Floats, days: Ints, daily_share: float
) -> tuple[Floats, Floats]:
    """Return the covariances of the centred terms with each other and with the site.

    Each is a blend of that between single rows and that between daily means.
    """
    day_starts, day_lengths = find_runs(days)
    roots = np.sqrt(day_lengths)
    daily, site_daily = (np.add.reduceat(x, day_starts, axis=-1) / roots for x in (terms, site))
    own, by_day = (1 - daily_share) / site.size, daily_share / site.size
    return (
        own * (terms @ terms.T) + by_day * (daily @ daily.T),
        own * (terms @ site) + by_day * (daily @ site_daily),
    )


def prediction(
    campaigns: Campaigns, design: Regressors, fit: RidgeFit, *, keep_distribution: bool
) -> Prediction:
    """Apply the fits to the long term.

    With `keep_distribution`, fitted speeds are mapped to the campaign's measured quantiles.
    """
    shares = np.repeat(campaigns.weights, campaigns.pair.timeline.month_lengths) * design.known
    shares /= shares.sum()
    rows = np.flatnonzero(shares)
    mean_ms = np.maximum(fit.intercepts + fit.slopes @ (design.terms @ shares), 0)

    def shaped(campaign: int, fitted: Floats) -> Floats:
        if keep_distribution:
            return _match_quantiles(fitted, *fit.quantiles_ms[campaign])
        return np.maximum(fitted, 0)

    def expected(campaign: int) -> Floats:
        fitted = fit.intercepts[campaign] + fit.slopes[campaign] @ design.terms
        return np.where(design.known, fitted, np.nan)

    def series(campaign: int) -> Floats:
        speeds = shaped(campaign, expected(campaign))
        return speeds * _scale_to(mean_ms[campaign], speeds[rows], shares[rows])

    picked = rows[::_THINNING] if len(rows) > _THIN_ABOVE else rows
    if np.ptp(shares[picked]):
        # Drawn in proportion to their shares, the rows can then count alike.
        running = np.cumsum(shares[picked])
        picked = picked[
            np.searchsorted(running, (np.arange(picked.size) + 0.5) * running[-1] / picked.size)
        ]
    terms, power = design.terms.take(picked, axis=1), np.full(len(mean_ms), np.nan)
    for campaign in np.flatnonzero(np.isfinite(mean_ms)).tolist():
        # Sorted speeds interpolate faster, which saves a third of a sliding back-test.
        speeds = shaped(campaign, fit.intercepts[campaign] + np.sort(fit.slopes[campaign] @ terms))
        power[campaign] = index_power(speeds * _scale_to(mean_ms[campaign], speeds)).mean()
    slopes = fit.slopes[:, : len(campaigns.pairs)]
    return Prediction(
        mean_ms=mean_ms,
        power=power,
        series=series,
        weights=divide(slopes, slopes.sum(axis=1, keepdims=True)),
        weekly_residuals_ms=fit.weekly_residuals_ms,
        expected=expected,
    )


def _scale_to(mean_ms: float, speeds_ms: Floats, shares: Floats | None = None) -> float:
    """Return the factor that gives the speeds this mean."""
    return mean_ms / (float(np.average(speeds_ms, weights=shares)) or 1.0)


def _match_quantiles(speeds_ms: Floats, fitted_ms: Floats, measured_ms: Floats) -> Floats:
    """Map fitted speeds to the measured quantiles, undoing the regression's loss of spread.

    Beyond the campaign's range, the shift at its nearest end applies.
    """
    knots, tied = np.unique(fitted_ms, return_inverse=True)
    values = group_means(tied, measured_ms)
    return np.maximum(speeds_ms + np.interp(speeds_ms, knots, values - knots), 0)
