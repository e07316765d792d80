"""Score the methods from a table of their predictions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.mcp.pair import correlation
from windyield.analysis.mcp.registry import METHODS

_SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")


@dataclass(frozen=True, kw_only=True)
class ErrorScores:
    """Statistics of a method's error, predicted/measured − 1, in "speed" or "energy"."""

    quantity: str
    predictions: int
    bias_pct: float
    mae_pct: float
    rmse_pct: float
    # The sample standard deviation of predicted/measured.
    cov_pct: float
    coverage80_pct: float
    mean_uncertainty_pct: float
    energy_bias_pct: float
    energy_rmse_pct: float


# The name under which it was released.
Scores = ErrorScores
# By method.
ScoreTable = dict[str, ErrorScores]


def score(predictions: pl.DataFrame) -> ScoreTable:
    """Score each method over its predictions that have a fit."""
    if predictions.is_empty():
        return {}
    error, energy = pl.col("error_pct"), pl.col("energy_error_pct")
    rows = (
        predictions.drop_nulls("error_pct")
        .group_by("method", "quantity")
        .agg(
            predictions=pl.len(),
            bias_pct=error.mean(),
            mae_pct=error.abs().mean(),
            rmse_pct=error.pow(2).mean().sqrt(),
            cov_pct=error.std(),
            coverage80_pct=100 * pl.col("inside_80").mean(),
            mean_uncertainty_pct=pl.col("uncertainty_pct").mean(),
            energy_bias_pct=energy.mean(),
            energy_rmse_pct=energy.pow(2).mean().sqrt(),
        )
        # Rounded, so that the order in which threads add makes no difference.
        .with_columns(pl.col(pl.Float64).round(9).fill_null(np.nan))
        .rows_by_key("method", named=True, unique=True)
    )
    return {name: ErrorScores(**rows[name]) for name in METHODS if name in rows}


def score_by(predictions: pl.DataFrame, column: str) -> dict[Any, ScoreTable]:
    """Score the methods separately for each value of a column."""
    groups = predictions.partition_by(column, as_dict=True)
    return {key: score(group) for (key,), group in sorted(groups.items())}


def score_by_season(predictions: pl.DataFrame) -> dict[str, ScoreTable]:
    """Score the methods separately for each season in which campaigns start."""
    seasons = predictions.with_columns(season=pl.col("first_month").dt.month() % 12 // 3)
    return {_SEASONS[season]: table for season, table in score_by(seasons, "season").items()}


def measured_cov_pct(predictions: pl.DataFrame) -> float:
    """Return the scatter of the campaigns' own means about the long term, with no correction."""
    one_method = predictions.filter(pl.col("method") == pl.col("method").first())
    ratios = (one_method["campaign_mean_ms"] / one_method["measured_ms"]).to_numpy()
    return float(100 * ratios.std(ddof=1)) if len(ratios) > 1 else np.nan


def error_correlation(
    predictions: pl.DataFrame, case: Sequence[str]
) -> dict[str, dict[str, float]]:
    """Correlate the errors of each two methods, over the cases that all of them predicted."""
    wide = predictions.pivot("method", index=list(case), values="error_pct").drop_nulls()
    errors = {name: wide[name].to_numpy() for name in METHODS if name in wide.columns}
    return {a: {b: correlation(x, y) for b, y in errors.items()} for a, x in errors.items()}
