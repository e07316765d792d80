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

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.directions import angle_difference, sector_centres_deg, sector_of
from windyield.analysis.statistics import find_runs, group_means

_SECTORS = 72
# What terrain and obstacles do to the ratio: standard deviations, and their widths in degrees.
_TERRAIN = ((0.10, 40), (0.04, 10))
# One of so many hours is independent.
_CORRELATED_HOURS = 8
_LEAST_NOISE, _TINY = 0.005, 1e-9
# How far a real wake's strength lies from the model's, as a standard deviation.
STRENGTH_SD = 0.4
# Logarithms of likelihood ratios: from which a wake is seen, up to which it is absent, and what a
# shorter period, another model or an offset of the vane must add.
_SEEN, _ABSENT, CLEARLY_BETTER = 3.0, -1.5, 6.0
# A vane can be this far off, unnoticed by the references: what is tried, and a standard deviation.
_OFFSETS_DEG, _OFFSET_SD_DEG = range(-25, 26, 5), 15
Verdict = Literal["seen", "absent", "unclear"]


@dataclass(frozen=True)
class WakePeriod:
    """When a wake is in the record. A limit of None is the record's own."""

    start: np.datetime64 | None = None
    end: np.datetime64 | None = None
    # Whether the turbines stood still between the limits, and ran before and after.
    is_pause: bool = False

    def holds(self, times: Times) -> Bools:
        """Mark the times at which the wake is there."""
        is_inside = np.ones(times.size, bool)
        if self.start is not None:
            is_inside &= times >= self.start
        if self.end is not None:
            is_inside &= times < self.end
        return is_inside ^ self.is_pause


@dataclass(frozen=True)
class Strength:
    """A wake's measured strength and its variance, in the period in which it is there."""

    estimate: float = 0
    variance: float = 1e6
    period: WakePeriod = WakePeriod()
    # Whether the record could hold the wake if the vane were off.
    fits_with_offset: bool = False
    # Which of a group's models of the wake was measured.
    model: int = 0

    @property
    def log_odds(self) -> float:
        """The logarithm of the likelihood ratio of a wake like the model's to no wake."""
        return float(_log_odds(np.array(self.estimate), np.array(self.variance)))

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


def _log_odds(estimates: Floats, variances: Floats) -> Floats:
    """Return `Strength.log_odds` for many. A rise in the wind never speaks for a wake."""
    with_wake = variances + STRENGTH_SD**2
    measured, at_most_zero = (
        x**2 / variances - (x - 1) ** 2 / with_wake for x in (estimates, estimates.clip(0))
    )
    return np.asarray(np.minimum(measured, at_most_zero) - np.log(with_wake / variances)) / 2


def evidence_of(strengths: Sequence[Strength]) -> float:
    """Add up the log odds of the wakes that are seen."""
    return sum(each.log_odds for each in strengths if each.verdict == "seen")


def best_offset(measure: Callable[[int], list[Strength]]) -> tuple[int, list[Strength]]:
    """Find how far the vane reads clockwise of the wakes, and return their strengths there.

    `measure` takes that offset in degrees. It is 0 unless another shows wakes clearly better.
    """
    trials = {offset_deg: measure(offset_deg) for offset_deg in _OFFSETS_DEG}
    log_odds = np.array([[each.log_odds for each in trial] for trial in trials.values()])
    offsets_deg = np.array(_OFFSETS_DEG)
    log_priors = -((offsets_deg / _OFFSET_SD_DEG) ** 2) / 2
    evidence = np.array([evidence_of(each) for each in trials.values()])
    scores = evidence + log_priors - CLEARLY_BETTER * (offsets_deg != 0)
    best_deg = _OFFSETS_DEG[scores.argmax()]
    fits = ((log_odds + log_priors[:, None]).max(axis=0) > _ABSENT).tolist()
    pairs = zip(trials[best_deg], fits, strict=True)
    return best_deg, [replace(each, fits_with_offset=is_fit) for each, is_fit in pairs]


def measure_strengths(
    ratios: SpeedRatios,
    log_shares: Sequence[Floats],
    *,
    find_periods: bool = False,
    each_alone: bool = False,
) -> list[Strength]:
    """Measure each wake, given its modelled log share in each hour.

    With `find_periods`, a wake may begin, end or pause in any week of the record. With
    `each_alone`, the wakes are alternatives, and none is fitted beside another.
    """
    if not ratios.hours.size:
        return [Strength() for _ in log_shares]
    y = np.log(np.clip(ratios.mast_ms / ratios.free_ms, 0.25, 4))
    y -= y.mean()
    sectors, log_speeds = sector_of(ratios.directions_deg, _SECTORS), np.log(ratios.free_ms / 8)
    scatter = max(float(np.std(y - group_means(sectors, y)[sectors])), _LEAST_NOISE)
    noise = _CORRELATED_HOURS * scatter**2
    months = np.unique(ratios.hours.astype("datetime64[M]"), return_inverse=True)[1]
    fitted = () if each_alone else log_shares
    # Each column's coefficient has a prior variance of 1.
    columns = np.column_stack(
        [
            *fitted,
            ratios.terrain_scale * _terrain_shapes()[sectors],
            np.eye(months.max() + 1)[months],
            log_speeds,
            log_speeds**2,
        ]
    )
    normal, moments = columns.T @ columns + noise * np.eye(columns.shape[1]), columns.T @ y
    weeks = find_runs(ratios.hours.astype("datetime64[W]"))[0] if find_periods else np.array([0])
    strengths = []
    for number, x in enumerate(log_shares):
        others = np.arange(columns.shape[1]) != (-1 if each_alone else number)
        shared = np.add.reduceat(x[:, None] * columns, weeks)[:, others]
        explained = np.linalg.solve(normal[np.ix_(others, others)], shared.T).T
        # The normal equations of a strength for each week, with all other columns eliminated.
        squares = np.diag(np.add.reduceat(x * x, weeks)) - explained @ shared.T
        products = np.add.reduceat(x * y, weeks) - explained @ moments[others]
        strengths.append(_best_period(squares / noise, products / noise, ratios.hours[weeks]))
    return strengths


def _best_period(squares: Floats, products: Floats, weeks: Times) -> Strength:
    """Return the strength over the whole record, unless the wake is clearly in only a part."""
    total = max(float(squares.sum()), _TINY)
    whole = Strength(float(products.sum()) / total, 1 / total)
    summed = np.pad(squares.cumsum(axis=0).cumsum(axis=1), (1, 0))
    # Every run of weeks, and the rest of the record round it.
    first, stop = np.triu_indices(weeks.size + 1, 1)
    inside = summed[stop, stop] - 2 * summed[first, stop] + summed[first, first]
    between = summed[-1, stop] - summed[-1, first] - inside
    in_run = np.subtract(*np.pad(products.cumsum(), (1, 0))[[stop, first]])
    weights = np.array([inside, total - inside - 2 * between]).clip(_TINY)
    sums = np.array([in_run, products.sum() - in_run])
    log_odds = _log_odds(sums / weights, 1 / weights)
    has_two_limits = (first > 0) & (stop < weeks.size)
    # There are many such periods, so chance alone gives one of them good odds.
    log_odds -= CLEARLY_BETTER * has_two_limits
    log_odds[1, ~has_two_limits] = -np.inf
    side, at = np.unravel_index(log_odds.argmax(), log_odds.shape)
    if log_odds[side, at] <= max(whole.log_odds, 0) + CLEARLY_BETTER:
        return whole
    # A wake that is only weaker in the rest of the record, as in summer, is there throughout.
    share = between[at] / weights[side, at]
    weight = max(weights[1 - side, at] - share * between[at], _TINY)
    if (
        Strength((sums[1 - side, at] - share * sums[side, at]) / weight, 1 / weight).verdict
        == "seen"
    ):
        return whole
    limits = [None, *weeks[1:], None]
    period = WakePeriod(limits[first[at]], limits[stop[at]], is_pause=bool(side))
    return Strength(float(sums[side, at] / weights[side, at]), float(1 / weights[side, at]), period)


@cache
def _terrain_shapes() -> Floats:
    """Return a matrix L with a row for each sector, such that L·Lᵀ is the terrain's covariance."""
    centres_deg = sector_centres_deg(_SECTORS)
    apart_deg = angle_difference(centres_deg[:, None], centres_deg)
    covariance = sum(sd**2 * np.exp(-((apart_deg / width) ** 2) / 2) for sd, width in _TERRAIN)
    variances, shapes = np.linalg.eigh(covariance)
    kept = variances > 1e-6
    return np.asarray(shapes[:, kept] * np.sqrt(variances[kept]))
