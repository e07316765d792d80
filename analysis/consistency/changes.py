"""Find steps and drift in a series of yearly ratios."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.consistency.levels import find_levels
from windyield.common.wording import listed, month, signed

MIN_SEGMENT_YEARS = 3
MIN_YEARS = 2 * MIN_SEGMENT_YEARS
# For `find_levels`. The second is for a further search inside the period that the first leaves.
PENALTY = 5.0
SECOND_PENALTY = 2.0
_MIN_NOISE = 0.004
# Few years show their noise poorly, so below this many the penalty rises.
_ENOUGH_YEARS = 16


@dataclass(frozen=True)
class LevelStep:
    """A sudden, lasting change in a series' level."""

    # The first year at the new level.
    year: int
    size_pct: float
    # Its first month, where months were compared.
    month: date | None = None

    def describe(self) -> str:
        """Return a phrase such as "a step of +4.0% in 2015"."""
        when = month(self.month) if self.month else self.year
        return f"a step of {signed(self.size_pct)}% in {when}"


# The name under which it was released.
Step = LevelStep


@dataclass(frozen=True)
class Changes:
    """The outcome of a search for steps and drift."""

    kind: Literal["none", "step", "drift", "too short"]
    # Empty unless the kind is "step".
    steps: tuple[LevelStep, ...]
    # The slope of a straight line through all the years, whatever the kind.
    drift_pct_per_year: float
    # The first year after the last change point.
    since_year: int

    @property
    def found(self) -> bool:
        """Whether there is a step or a drift."""
        return self.kind in ("step", "drift")

    def describe(self) -> str:
        """Return a phrase that says what was found."""
        if self.kind == "step":
            return listed(step.describe() for step in self.steps)
        if self.kind == "drift":
            return f"a drift of {signed(self.drift_pct_per_year, 2)}% a year"
        return "no step or drift" if self.kind == "none" else f"fewer than {MIN_YEARS} whole years"


def find_changes(years: Ints, ratios: Floats, penalty: float = PENALTY, tests: int = 1) -> Changes:
    """Decide whether yearly ratios are steady, or are better fitted by steps or by a drift.

    A drift is penalised as one step. `tests` is how many series are searched together, so that they
    share the false alarms.
    """
    count = len(years)
    if count < MIN_YEARS:
        return Changes("too short", (), np.nan, int(years[0]) if count else 0)
    logs = np.log(ratios)
    found = find_levels(
        logs,
        penalty=penalty * max(_ENOUGH_YEARS / count, 1),
        min_length=MIN_SEGMENT_YEARS,
        min_noise=_MIN_NOISE,
        tests=tests,
        robust=False,
    )
    edges, levels = found.edges, found.levels
    cost_of_steps = _squares(logs - found.fitted) + found.step_cost * (len(levels) - 1)
    centred = years - years.mean()
    slope = float(centred @ logs / (centred @ centred))
    since_year = int(years[edges[-2]])
    if _squares(logs - slope * years) + found.step_cost < cost_of_steps:
        return Changes("drift", (), 100 * slope, since_year)
    steps = tuple(
        LevelStep(int(years[edge]), float(100 * np.expm1(change)))
        for edge, change in zip(edges[1:-1], np.diff(levels), strict=True)
    )
    return Changes("step" if steps else "none", steps, 100 * slope, since_year)


def _squares(values: Floats) -> float:
    """Return the sum of squares about the mean."""
    centred = values - values.sum() / len(values)
    return float(centred @ centred)
