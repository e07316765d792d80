"""Measure how much of a modelled wake a mast's record shows, against a series that has none.

The hourly ln(mast / other series) is regressed on the modelled ln(waked / free speed). The slope
is the wake's strength: 1 if the record has the model's wake, and 0 if it has none. Terrain also
makes the ratio depend on the direction, so each sector has a random effect of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.directions import angle_difference, sector_centres_deg, sector_of
from windyield.analysis.statistics import find_runs, group_means

_SECTORS = 72
# What terrain and obstacles do to the ratio: standard deviations, and their widths in degrees.
_TERRAIN = ((0.10, 40), (0.04, 10))
# One of so many hours is independent.
_CORRELATED_HOURS = 8
_LEAST_NOISE = 0.005
# How far a real wake's strength lies from the model's, as a standard deviation.
STRENGTH_SD = 0.4
# Logarithms of likelihood ratios: from which a wake is seen, up to which it is absent, and what a
# later start or an offset of the vane must add. To add back a wake that was not there is worst.
_SEEN, _ABSENT, _LATER_START, _OFFSET = 3.0, -1.5, 6.0, 6.0
# A vane can be this far off, unnoticed by the references: what is tried, and a standard deviation.
_OFFSETS_DEG, _OFFSET_SD_DEG = range(-25, 26, 5), 15
Verdict = Literal["seen", "absent", "unclear"]


@dataclass(frozen=True)
class Strength:
    """A wake's measured strength and its variance, from `start` on. None is the record's start."""

    estimate: float = 0
    variance: float = 1e6
    start: np.datetime64 | None = None
    # Whether the record could hold the wake if the vane were a little off.
    fits_with_offset: bool = False

    @property
    def log_odds(self) -> float:
        """The logarithm of the likelihood ratio of a wake like the model's to no wake."""
        with_wake = self.variance + STRENGTH_SD**2
        squares = self.estimate**2 / self.variance - (self.estimate - 1) ** 2 / with_wake
        return float(squares - np.log(with_wake / self.variance)) / 2

    @property
    def is_plausible(self) -> bool:
        """Whether the record allows the wake where the model puts it."""
        return self.log_odds > _ABSENT

    @property
    def verdict(self) -> Verdict:
        """Whether the record clearly has the wake, clearly lacks it, or cannot tell."""
        if self.log_odds >= _SEEN:
            return "seen"
        return "unclear" if self.is_plausible or self.fits_with_offset else "absent"

    def with_prior(self, expected: float) -> tuple[float, float]:
        """Weigh the estimate with an expected strength, and return their mean and its variance."""
        weight = STRENGTH_SD**2 / (STRENGTH_SD**2 + self.variance)
        return max(expected + weight * (self.estimate - expected), 0), weight * self.variance


@dataclass(frozen=True)
class SpeedRatios:
    """Hours in time order, each with a direction, the mast's speed and that of a free series."""

    hours: Times
    directions_deg: Floats
    mast_ms: Floats
    free_ms: Floats
    # Scales `_TERRAIN`. Two heights of one mast differ far less than a mast and a reference.
    terrain_scale: float = 1


def best_offset(measure: Callable[[int], list[Strength]]) -> tuple[int, list[Strength]]:
    """Find how far the vane reads clockwise of the wakes, and return their strengths there.

    `measure` takes that offset in degrees. It is 0 unless another shows wakes clearly better.
    """
    trials = {offset_deg: measure(offset_deg) for offset_deg in _OFFSETS_DEG}
    log_odds = np.array([[each.log_odds for each in trial] for trial in trials.values()])
    offsets_deg = np.array(_OFFSETS_DEG)
    log_priors = -((offsets_deg / _OFFSET_SD_DEG) ** 2) / 2
    scores = (
        (log_odds * (log_odds >= _SEEN)).sum(axis=1) + log_priors - _OFFSET * (offsets_deg != 0)
    )
    best_deg = _OFFSETS_DEG[scores.argmax()]
    fits = ((log_odds + log_priors[:, None]).max(axis=0) > _ABSENT).tolist()
    pairs = zip(trials[best_deg], fits, strict=True)
    return best_deg, [replace(each, fits_with_offset=is_fit) for each, is_fit in pairs]


def measure_strengths(
    ratios: SpeedRatios, log_shares: Sequence[Floats], *, find_starts: bool = False
) -> list[Strength]:
    """Measure each wake, given its modelled log share in each hour.

    With `find_starts`, a wake may begin in any week of the record.
    """
    if not ratios.hours.size:
        return [Strength() for _ in log_shares]
    y = np.log(np.clip(ratios.mast_ms / ratios.free_ms, 0.25, 4))
    y -= y.mean()
    sectors, log_speeds = sector_of(ratios.directions_deg, _SECTORS), np.log(ratios.free_ms / 8)
    scatter = max(float(np.std(y - group_means(sectors, y)[sectors])), _LEAST_NOISE)
    noise = _CORRELATED_HOURS * scatter**2
    months = np.unique(ratios.hours.astype("datetime64[M]"), return_inverse=True)[1]
    # Each column's coefficient has a prior variance of 1.
    columns = np.column_stack(
        [
            *log_shares,
            ratios.terrain_scale * _terrain_shapes()[sectors],
            np.eye(months.max() + 1)[months],
            log_speeds,
            log_speeds**2,
        ]
    )
    normal, moments = columns.T @ columns + noise * np.eye(columns.shape[1]), columns.T @ y
    weeks = find_runs(ratios.hours.astype("datetime64[W]"))[0] if find_starts else np.array([0])

    def from_each_week(values: Floats) -> Floats:
        return np.cumsum(np.add.reduceat(values, weeks)[::-1], axis=0)[::-1]

    strengths = []
    for number, x in enumerate(log_shares):
        others = np.arange(columns.shape[1]) != number
        shared = from_each_week(x[:, None] * columns)[:, others]
        explained = np.linalg.solve(normal[np.ix_(others, others)], shared.T).T
        squares = np.maximum(from_each_week(x * x) - (explained * shared).sum(axis=1), 1e-12)
        slopes = (from_each_week(x * y) - explained @ moments[others]) / squares
        starts = [None, *ratios.hours[weeks[1:]]]
        whole, *later = map(Strength, slopes.tolist(), (noise / squares).tolist(), starts)
        best = max(later, key=lambda each: each.log_odds, default=whole)
        is_later = best.log_odds > max(whole.log_odds, 0) + _LATER_START
        strengths.append(best if is_later else whole)
    return strengths


@cache
def _terrain_shapes() -> Floats:
    """Return a matrix L with a row for each sector, such that L·Lᵀ is the terrain's covariance."""
    centres_deg = sector_centres_deg(_SECTORS)
    apart_deg = angle_difference(centres_deg[:, None], centres_deg)
    covariance = sum(sd**2 * np.exp(-((apart_deg / width) ** 2) / 2) for sd, width in _TERRAIN)
    variances, shapes = np.linalg.eigh(covariance)
    kept = variances > 1e-6
    return np.asarray(shapes[:, kept] * np.sqrt(variances[kept]))
