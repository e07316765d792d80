"""Diagnostics of one method's errors in a study: their distribution, and its stated intervals."""

from statistics import NormalDist

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.error_studies.study import Study
from windyield.analysis.statistics import Z


def method_predictions(study: Study, method: str) -> pl.DataFrame:
    """Return one method's predictions at the study's main campaign length, in order of time.

    Three columns are added, all in % of the measured long-term mean: `speed_error_pct`,
    `uncorrected_error_pct` of the campaign's own mean, and `half_interval80_pct`.
    """
    rows = study.table.filter(months=study.months, method=method).drop_nulls("error_pct")
    return rows.sort("first_month", maintain_order=True).with_columns(
        speed_error_pct=100 * (pl.col("predicted_ms") / pl.col("measured_ms") - 1),
        uncorrected_error_pct=100 * (pl.col("campaign_mean_ms") / pl.col("measured_ms") - 1),
        half_interval80_pct=Z[90] * pl.col("uncertainty_pct") * (1 + pl.col("error_pct") / 100),
    )


def normal_quantiles(errors_pct: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the points of a Q-Q plot: normal scores, the sorted errors, and their normal fit."""
    ordered, normal = np.sort(errors_pct), NormalDist()
    z = np.array([normal.inv_cdf((rank + 0.5) / ordered.size) for rank in range(ordered.size)])
    return z, ordered, ordered.mean() + ordered.std() * z


def interval_coverage_pct(predictions: pl.DataFrame, levels_pct: range) -> list[float]:
    """Return how often the method's central interval of each level held the measured mean."""
    rows = predictions.drop_nulls("uncertainty_pct")
    # The stated uncertainty is a share of the prediction, so the miss is taken as one too.
    misses = (1e4 / (100 + rows["error_pct"]) - 100).abs() / rows["uncertainty_pct"]
    limits = [NormalDist().inv_cdf(0.5 + level / 200) for level in levels_pct]
    return [100 * int((misses <= limit).sum()) / max(len(misses), 1) for limit in limits]
