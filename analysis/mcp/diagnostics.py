"""The tables that go with one long-term correction."""

import numpy as np

from windyield.analysis.arrays import Floats, divide
from windyield.analysis.directions import sector_centres_deg
from windyield.analysis.mcp.campaigns import MIN_PAIRS, Campaigns
from windyield.analysis.mcp.methods.wind_index import monthly_powers
from windyield.analysis.mcp.pair import Moments, Pair, correlation
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.results import ResidualBin, Residuals, SectorFit, SpeedBin, WindIndex
from windyield.analysis.mcp.veer import veer_by_sector_deg
from windyield.analysis.statistics import group_means
from windyield.analysis.timeline import MIN_COVERAGE
from windyield.analysis.weibull import NO_FIT, Weibull, weibull_from_moments

_RESIDUAL_BIN_MS = 2


def row_weights(campaigns: Campaigns) -> Floats:
    """Return each row's weight in the long-term mean."""
    return np.repeat(campaigns.weights, campaigns.pair.timeline.month_lengths)


def long_term_weibull(speeds_ms: Floats, weights: Floats) -> Weibull:
    """Fit a Weibull distribution to the weighted mean and standard deviation of the speeds."""
    if speeds_ms.size < 2 or not np.ptp(speeds_ms):
        return NO_FIT
    mean_ms, variance = np.average(speeds_ms, weights=weights), np.cov(speeds_ms, aweights=weights)
    return weibull_from_moments(float(mean_ms), float(np.sqrt(variance)))


def sector_fits(best: Campaigns, prediction: Prediction, series_ms: Floats) -> list[SectorFit]:
    """Tabulate each sector's fit, and that of the periods with no direction if there are any."""
    pair, sectors = best.pair, best.sectors
    own = Moments(best.own_sums[:, 0])
    known = np.isfinite(series_ms)
    columns, weights = pair.reference.columns(sectors)[known], row_weights(best)[known]
    counts, totals = np.array(
        [np.bincount(columns, x, sectors + 1) for x in (weights, weights * series_ms[known])]
    )
    means = divide(totals, counts)
    veer = veer_by_sector_deg(pair, sectors)
    borrowed = prediction.borrowed
    centres: list[float | None] = [*sector_centres_deg(sectors).tolist(), None]
    return [
        SectorFit(
            centre_deg=centre,
            concurrent_periods=int(own.count[column]),
            long_term_share_pct=float(100 * counts[column] / counts.sum()),
            long_term_mean_ms=float(means[column]),
            r2=float(own.correlation[column] ** 2),
            veer_deg=np.nan if centre is None else float(veer[column]),
            uses_all_sector_fit=sectors > 1 and borrowed is not None and bool(borrowed[0, column]),
            parameters={name: float(one[0, column]) for name, one in prediction.parameters.items()},
        )
        for column, centre in enumerate(centres)
        if centre is not None or counts[column]
    ]


def residuals(measured_ms: Floats, expected_ms: Floats, series_ms: Floats) -> Residuals:
    """Summarise measured minus expected speeds, and the spread that the series keeps.

    All three arrays have a row for every period of the timeline.
    """
    errors = measured_ms - expected_ms
    known = np.isfinite(errors)
    adjacent = known[1:] & known[:-1]
    kept, spread = errors[known], errors[known].std()
    bins = (np.maximum(expected_ms[known], 0) / _RESIDUAL_BIN_MS).astype(np.int64)
    used = np.flatnonzero(np.bincount(bins)).tolist()
    groups = {one * _RESIDUAL_BIN_MS: kept[bins == one] for one in used}
    return Residuals(
        mean_ms=float(kept.mean()),
        sd_ms=float(spread),
        skewness=float(divide(np.mean((kept - kept.mean()) ** 3), spread.round(9) ** 3)),
        autocorrelation=correlation(errors[1:][adjacent], errors[:-1][adjacent]),
        spread_kept_pct=float(100 * divide(series_ms[known].std(), measured_ms[known].std())),
        by_speed=tuple(
            ResidualBin(start, len(one), float(one.mean()), float(one.std()))
            for start, one in groups.items()
        ),
    )


def distribution(
    campaign_ms: Floats, long_term_ms: Floats, weights: Floats
) -> tuple[SpeedBin, ...]:
    """Return the frequency of each 1 m/s bin, in the campaign and in the long term."""
    # Rounded, so that a synthesised 4.9999999 is counted with the measured 5.
    bins = [speeds.round(6).astype(np.int64) for speeds in (campaign_ms, long_term_ms)]
    count = max(int(one.max()) for one in bins) + 1
    campaign = 100 * np.bincount(bins[0], minlength=count) / len(bins[0])
    long_term = 100 * np.bincount(bins[1], weights, count) / weights.sum()
    return tuple(SpeedBin(n, float(campaign[n]), float(long_term[n])) for n in range(count))


def wind_index(best: Campaigns) -> WindIndex:
    """Compute the campaign's wind index: its mean P(u) as a share of the long term's."""
    pair, wind = best.pair, best.pair.reference.wind
    long_term = wind.monthly_powers @ best.weights / (wind.monthly_counts @ best.weights)
    counts, reference, site = monthly_powers(pair)
    concurrent = 100 * reference.sum() / counts.sum() / long_term
    whole = counts >= MIN_COVERAGE * pair.timeline.month_lengths
    monthly = correlation(reference[whole] / counts[whole], site[whole] / counts[whole])
    return WindIndex(
        concurrent_pct=float(concurrent),
        site_pct=float(concurrent * np.nanmean(pair.site.powers) / (site.sum() / counts.sum())),
        monthly_correlation=monthly if whole.sum() > 2 else np.nan,
    )


def with_residuals(series_ms: Floats, pair: Pair, sectors: int, seed: int) -> Floats:
    """Add zero-mean Gaussian noise as large as each sector's residuals, and keep the mean."""
    columns, rows = pair.reference.columns(sectors), pair.concurrent
    squares = (pair.y - series_ms)[rows] ** 2
    counts = np.bincount(columns[rows], minlength=sectors + 1)
    own = group_means(columns[rows], squares, sectors + 1)
    spread = np.sqrt(np.where(counts >= MIN_PAIRS, own, squares.mean()))
    noisy = np.maximum(
        np.random.default_rng(seed).normal(np.nan_to_num(series_ms), spread[columns]), 0
    )
    known = np.isfinite(series_ms)
    return np.where(known, noisy * series_ms[known].sum() / noisy[known].sum(), np.nan)
