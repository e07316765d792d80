"""What the study of one site and the study of a network have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.consistency.stations import Consistency
from windyield.analysis.error_studies import scores
from windyield.analysis.error_studies.energy_map import EnergyMap
from windyield.analysis.error_studies.scores import ScoreTable
from windyield.analysis.error_studies.trials import StudyPlan
from windyield.analysis.limitations import Limitation
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.statistics import upper_median
from windyield.common.errors import WindyieldError
from windyield.common.result import Result


@dataclass(frozen=True, repr=False)
class Study(Result):
    """The scores of an error study.

    The tables are for the first campaign length and the chosen sectors, unless keyed by them.
    """

    months: int
    split: str
    sectors: int
    period: str
    first_month: date
    last_month: date
    measured_cov_pct: float
    methods: ScoreTable
    by_length: dict[int, ScoreTable]
    # Where the first length starts in one season only, these are of the shortest length.
    season_months: int
    by_season: dict[str, ScoreTable]
    by_sectors: dict[int, ScoreTable]
    error_correlation: dict[str, dict[str, float]]
    energy_map: EnergyMap
    consistency: Consistency
    warnings: tuple[str, ...]
    # One row a prediction, for the campaign lengths that were asked for.
    table: pl.DataFrame = field(repr=False)
    limitations: tuple[Limitation, ...] = field(default=(), kw_only=True)

    @property
    def ranking(self) -> list[str]:
        """The methods from the least error in speed to the most. Errors in energy come last."""
        order = {
            name: (one.quantity != "speed", one.rmse_pct) for name, one in self.methods.items()
        }
        return sorted(order, key=order.__getitem__)

    @property
    def featured(self) -> str:
        """The method that reports highlight: the default if it was run, else the best.

        The winner in hindsight would flatter a small study.
        """
        return "auto" if "auto" in self.methods else self.ranking[0]

    @property
    def median_error_correlation(self) -> float | None:
        """The median correlation between two methods' errors, or None if none is known."""
        rows = self.error_correlation.items()
        values = np.array([r for name, row in rows for other, r in row.items() if other != name])
        return float(upper_median(values)) if np.isfinite(values).any() else None


def plan_variations(
    plan: StudyPlan, lengths: Sequence[int], *, other_sectors: bool
) -> list[StudyPlan]:
    """Return the plan, then the same with each other length, and with or without sectors."""
    plans = [replace(plan, months=months) for months in dict.fromkeys([plan.months, *lengths])]
    if other_sectors:
        sectors = FitOptions().sectors if plan.options.sectors == 1 else 1
        plans.append(replace(plan, options=replace(plan.options, sectors=sectors)))
    return plans


def main_predictions(predictions: pl.DataFrame, plan: StudyPlan) -> pl.DataFrame:
    """Select the predictions with the plan's own campaign length and sectors."""
    if predictions.is_empty():
        return predictions
    return predictions.filter(months=plan.months, sectors=plan.options.sectors)


def common_fields(
    predictions: pl.DataFrame, plan: StudyPlan, lengths: Sequence[int], case: Sequence[str]
) -> dict[str, Any]:
    """Compute the fields of `Study` that follow from the predictions.

    `case` lists the columns that identify one campaign.
    """
    main = main_predictions(predictions, plan)
    if main["error_pct"].is_null().all():
        raise WindyieldError(
            "No method could be fitted to any campaign, which happens when a series never varies. "
            "Check the series with `windyield wind`."
        )
    chosen_sectors = predictions.filter(sectors=plan.options.sectors)
    asked = chosen_sectors.filter(pl.col("months").is_in([plan.months, *lengths]))
    seasonal = main
    if len(scores.score_by_season(main)) == 1:
        seasonal = chosen_sectors.filter(pl.col("months") == pl.col("months").min())
    return {
        "warnings": (),
        "months": plan.months,
        "split": plan.split,
        "sectors": plan.options.sectors,
        "measured_cov_pct": scores.measured_cov_pct(main),
        "methods": scores.score(main),
        "by_length": scores.score_by(chosen_sectors, "months"),
        "season_months": seasonal["months"][0],
        "by_season": scores.score_by_season(seasonal),
        "by_sectors": scores.score_by(predictions.filter(months=plan.months), "sectors"),
        "error_correlation": scores.error_correlation(main, case),
        "table": asked.sort("months", "site", "method", "campaign", "references"),
    }
