"""The names of the yield models, and how each did in the test on a fleet's later farms."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from windyield.analysis.turbines.neighbours.farms import FarmKind

ModelName = Literal["published", "fitted", "extended", "neighbours"]


@dataclass(frozen=True)
class ModelScore:
    """One model's errors over the tested farms. An error is 100 ln(meter / prediction)."""

    model: ModelName
    median_error_pct: float
    mean_abs_error_pct: float
    # The share of the farms that lay within the 90% interval.
    coverage90_pct: float


@dataclass(frozen=True, kw_only=True)
class ForwardTest:
    """A fleet's later farms, as each model predicts them from its earlier turbines alone.

    `built_from` is the first year of the later farms. It is None if the dates allow no such split,
    and every fourth farm is then predicted from the others.
    """

    built_from: int | None
    # Only the fleet's main kind of farm is tested.
    kind: FarmKind
    known_farms: int
    tested_farms: int
    scores: tuple[ModelScore, ...]
    best: ModelName
    # A row for each tested farm: its `gaep_kwh_m2`, and each model's prediction under its name.
    farms: pl.DataFrame = field(repr=False)

    def score(self, model: ModelName) -> ModelScore | None:
        """Return a model's score, or None if the earlier turbines were too few to fit it."""
        return next((each for each in self.scores if each.model == model), None)
