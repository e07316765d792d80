"""Finds steps and drift in a run of yearly ratios."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.consistency.levels import noise_of, partition
from windyield.common.wording import listed, month, signed

MIN_SEGMENT_YEARS = 3
MIN_YEARS = 2 * MIN_SEGMENT_YEARS
# A step must remove this many times ln(years) of squared error, in units of the noise.
PENALTY = 5.0
SECOND_PENALTY = 2.0
_LEAST_NOISE = 0.004
# Few years show their noise poorly, so below this many the penalty rises.
_ENOUGH_YEARS = 16


@dataclass(frozen=True)
class Step:
    # The first year at the new level.
    year: int
    size_pct: float
    # Its first month, where months were compared.
    month: date | None = None

    def describe(self) -> str:
        when = month(self.month) if self.month else self.year
        return f"a step of {signed(self.size_pct)}% in {when}"


@dataclass(frozen=True)
class Changes:
    kind: Literal["none", "step", "drift", "too short"]
    # Empty unless the kind is "step".
    steps: tuple[Step, ...]
    # The slope of a straight line through all the years, whatever the kind.
    drift_pct_per_year: float
    # The first year after the last change point.
    since_year: int

    @property
    def found(self) -> bool:
        return self.kind in ("step", "drift")

    def describe(self) -> str:
        if self.kind == "step":
            return listed(step.describe() for step in self.steps)
        if self.kind == "drift":
            return f"a drift of {signed(self.drift_pct_per_year, 2)}% a year"
        return "no step or drift" if self.kind == "none" else f"fewer than {MIN_YEARS} whole years"


def find_changes(years: Ints, ratios: Floats, penalty: float = PENALTY, tests: int = 1) -> Changes:
    """`tests` is how many series are searched together, so that they share the false alarms."""
    count = len(years)
    if count < MIN_YEARS:
        return Changes("too short", (), np.nan, int(years[0]) if count else 0)
    logs = np.log(ratios)
    noise = max(noise_of(logs), _LEAST_NOISE)
    price = penalty * np.log(count * tests) * max(_ENOUGH_YEARS / count, 1) * noise**2
    edges = partition(logs, price, MIN_SEGMENT_YEARS)
    levels = [logs[start:stop].mean() for start, stop in pairwise(edges)]
    stepped = _squares(logs - np.repeat(levels, np.diff(edges))) + price * (len(levels) - 1)
    centred = years - years.mean()
    slope = float(centred @ logs / (centred @ centred))
    since_year = int(years[edges[-2]])
    if _squares(logs - slope * years) + price < stepped:
        return Changes("drift", (), 100 * slope, since_year)
    steps = tuple(
        Step(int(years[edge]), float(100 * np.expm1(change)))
        for edge, change in zip(edges[1:-1], np.diff(levels), strict=True)
    )
    return Changes("step" if steps else "none", steps, 100 * slope, since_year)


def _squares(values: Floats) -> float:
    centred = values - values.sum() / len(values)
    return float(centred @ centred)
