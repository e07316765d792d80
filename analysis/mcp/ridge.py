"""Ridge regression of the site on several references, shrunk towards a plain speed ratio."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.timeline import WEEKS_PER_MONTH, index_power

_QUANTILES = np.linspace(0, 1, 257)
# Energy is scored on every fifth period of a long record; five passes through all 24 hours.
_THINNING, _THIN_ABOVE = 5, 50_000
# One product for many is quicker, but a sliding split has hundreds, each with its own series.
_CAMPAIGNS_AT_ONCE = 32


def relative_speeds(reference: Reference) -> Floats:
    """Speeds in units of their mean, so that penalties suit any climate. Missing ones are 0."""

    def work_out() -> Floats:
        speeds = reference.wind.speeds_ms
        return np.nan_to_num(speeds / (float(np.nanmean(speeds)) or 1.0))

    return reference.remember("relative speeds", work_out)


def direction_terms(reference: Reference, harmonics: int) -> Floats:
    """u·cos nθ and u·sin nθ: a slope that changes smoothly with direction. No direction is 0."""

    def work_out() -> Floats:
        turn = reference.wind.bearings
        wave = relative_speeds(reference).astype(np.complex128)
        terms = np.empty((2 * harmonics, len(turn)))
        for order in range(harmonics):
            wave *= turn
            terms[2 * order], terms[2 * order + 1] = wave.real, wave.imag
        return terms

    return reference.remember(("direction terms", harmonics), work_out)


class Design:
    """The regressors by term and row. The references' speeds come first."""

    def __init__(self, references: Sequence[Reference], shapes: Sequence[Floats]) -> None:
        # Each belongs to a reference, and joining them whole would take longer than the fit.
        self._blocks = [*(relative_speeds(each)[None] for each in references), *shapes]
        self.size = sum(map(len, self._blocks))
        self.known = np.all([reference.wind.known for reference in references], axis=0)

    def at(self, rows: Ints) -> Floats:
        return np.vstack([block.take(rows, axis=1) for block in self._blocks])

    def combined(self, slopes: Floats) -> Floats:
        parts = np.split(slopes, np.cumsum([len(block) for block in self._blocks[:-1]]))
        return np.asarray(sum(map(np.dot, parts, self._blocks)))

    def means(self, shares: Floats) -> Floats:
        return np.concatenate([block @ shares for block in self._blocks])


@dataclass(frozen=True)
class Fit:
    """By campaign. The site's speed is intercept + slopes @ terms."""

    intercepts: Floats
    slopes: Floats
    weekly_residuals_ms: Floats
    # The fitted and the measured speeds at the same quantiles.
    quantiles_ms: Floats


def fit(
    campaigns: Campaigns,
    design: Design,
    penalties: Floats,
    prior_weights: Floats,
    daily_share: float = 0.0,
) -> Fit:
    """Minimise the mean squared residual + Σ penalty·(slope − prior)² in each campaign."""
    timeline, count = campaigns.pair.timeline, len(campaigns.months)
    weeks = len(timeline.months) * WEEKS_PER_MONTH
    result = Fit(
        np.full(count, np.nan),
        np.zeros((count, design.size)),
        np.zeros((count, weeks)),
        np.zeros((count, 2, len(_QUANTILES))),
    )
    for campaign, weights in enumerate(prior_weights):
        rows = campaigns.rows(campaign)
        rows = rows[design.known[rows]]
        terms, site = design.at(rows), campaigns.pair.y[rows]
        if not terms[: len(weights)].any():
            continue
        means = terms.mean(axis=1)
        prior = np.zeros(len(terms))
        prior[: len(weights)] = weights * site.mean() / (weights @ means[: len(weights)])
        terms -= means[:, None]
        days = rows // 24 if timeline.period == "hour" else rows
        products, with_site = _mean_products(
            terms, site - site.mean(), np.flatnonzero(np.diff(days, prepend=-1)), daily_share
        )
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
    terms: Floats, site: Floats, day_starts: Ints, daily_share: float
) -> tuple[Floats, Floats]:
    """How the centred terms vary with each other and with the site, blended with daily means."""
    roots = np.sqrt(np.diff(day_starts, append=site.size))
    daily, site_daily = (np.add.reduceat(x, day_starts, axis=-1) / roots for x in (terms, site))
    own, by_day = (1 - daily_share) / site.size, daily_share / site.size
    return (
        own * (terms @ terms.T) + by_day * (daily @ daily.T),
        own * (terms @ site) + by_day * (daily @ site_daily),
    )


def prediction(
    campaigns: Campaigns, design: Design, fit: Fit, *, keep_distribution: bool
) -> Prediction:
    shares = np.repeat(campaigns.weights, campaigns.pair.timeline.month_lengths) * design.known
    shares /= shares.sum()
    rows = np.flatnonzero(shares)
    mean_ms = np.maximum(fit.intercepts + fit.slopes @ design.means(shares), 0)

    def shaped(campaign: int, fitted: Floats) -> Floats:
        if keep_distribution:
            return _match_quantiles(fitted, *fit.quantiles_ms[campaign])
        return np.maximum(fitted, 0)

    def expected(campaign: int) -> Floats:
        fitted = fit.intercepts[campaign] + design.combined(fit.slopes[campaign])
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
    terms, power = design.at(picked), np.full(len(mean_ms), np.nan)
    fitted = np.flatnonzero(np.isfinite(mean_ms))
    for batch in np.array_split(fitted, 1 + len(fitted) // _CAMPAIGNS_AT_ONCE):
        for campaign, rise_ms in zip(batch.tolist(), fit.slopes[batch] @ terms, strict=True):
            # Sorted speeds are several times quicker to interpolate.
            speeds = shaped(campaign, fit.intercepts[campaign] + np.sort(rise_ms))
            power[campaign] = index_power(speeds * _scale_to(mean_ms[campaign], speeds)).mean()
    slopes = fit.slopes[:, : len(campaigns.pairs)]
    return Prediction(
        mean_ms,
        power,
        series,
        weights=divide(slopes, slopes.sum(axis=1, keepdims=True)),
        weekly_residuals_ms=fit.weekly_residuals_ms,
        expected=expected,
    )


def _scale_to(mean_ms: float, speeds_ms: Floats, shares: Floats | None = None) -> float:
    return mean_ms / (float(np.average(speeds_ms, weights=shares)) or 1.0)


def _match_quantiles(speeds_ms: Floats, fitted_ms: Floats, measured_ms: Floats) -> Floats:
    """Undo the regression's loss of spread. Beyond the campaign's range, go on in parallel."""
    knots, tied = np.unique(fitted_ms, return_inverse=True)
    values = np.bincount(tied, measured_ms) / np.bincount(tied)
    return np.maximum(speeds_ms + np.interp(speeds_ms, knots, values - knots), 0)
