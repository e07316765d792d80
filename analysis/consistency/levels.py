"""The search for steps in a series' level, by optimal partitioning. Every step test uses it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.statistics import MAD_TO_SD, median, running_median

# In units of the noise: how far a value may lie from the median of the five around it.
_OUTLIER_LIMIT = 2.5


@dataclass(frozen=True)
class Levels:
    """A series divided into segments, each with a constant level."""

    # The first index of each segment, and last the length of the series.
    edges: Ints
    levels: Floats
    # The standard deviation of the noise that the search assumed.
    noise: float
    # The squared error that each step had to remove.
    step_cost: float

    @property
    def fitted(self) -> Floats:
        """The level at each index of the series."""
        return np.repeat(self.levels, np.diff(self.edges))

    @property
    def has_step(self) -> bool:
        """Whether there is more than one segment."""
        return self.levels.size > 1


def find_levels(
    values: Floats,
    *,
    penalty: float,
    min_length: int,
    min_step: float = 0,
    min_noise: float = 0,
    tests: int = 1,
    robust: bool = True,
) -> Levels:
    """Find the steps in a series, and the level between each two.

    A step is accepted if it removes penalty · ln(length · tests) · noise² of squared error.

    Args:
        values: The series, in time order and without NaN.
        penalty: A higher one gives fewer false steps, and misses more real ones.
        min_length: The fewest values in a segment.
        min_step: Neighbouring segments whose levels differ by less are merged.
        min_noise: A floor under the noise, which is otherwise estimated from the series.
        tests: How many series are searched together, so that they share the false alarms.
        robust: Whether outliers are clipped before the search, and levels are medians.
            Otherwise the search is plain least squares, and levels are means.
    """
    scatter = estimate_noise(values)
    noise = max(scatter, min_noise)
    step_cost = float(penalty * np.log(values.size * tests) * noise**2)
    edges = [0, values.size]
    if values.size >= 2 * min_length:
        searched = _clip_outliers(values, _OUTLIER_LIMIT * scatter) if robust else values
        edges = optimal_partition(searched, step_cost, min_length).tolist()
    while True:
        segments = [values[start:stop] for start, stop in pairwise(edges)]
        levels = np.array([median(each) if robust else each.mean() for each in segments])
        steps = np.abs(np.diff(levels))
        if not steps.size or steps.min() >= min_step:
            return Levels(np.array(edges), levels, noise, step_cost)
        del edges[int(steps.argmin()) + 1]


def estimate_noise(values: Floats) -> float:
    """Estimate the standard deviation about the local level, from successive differences.

    A few steps or outliers do not raise it.
    """
    return MAD_TO_SD * median(np.abs(np.diff(values))) / 2**0.5


def _clip_outliers(values: Floats, limit: float) -> Floats:
    local = running_median(values, 2)
    return values.clip(local - limit, local + limit)


def optimal_partition(values: Floats, step_cost: float, min_length: int) -> Ints:
    """Return the edges, both ends included, that minimise squared error + cost · segments."""
    size, centred = values.size, values - values.mean()
    sums = np.append(0, np.cumsum(centred))
    # For each stop: the least cost of the series before it, and where its last segment starts.
    cost, came_from = np.full(size + 1, np.inf), np.zeros(size + 1, dtype=np.int64)
    cost[0] = 0
    for stop in range(min_length, size + 1):
        starts = slice(stop - min_length + 1)
        lengths = np.arange(stop, min_length - 1, -1)
        # The squares sum to the same for any edges, so only the segments' means count.
        options = cost[starts] + step_cost - (sums[stop] - sums[starts]) ** 2 / lengths
        came_from[stop] = best = options.argmin()
        cost[stop] = options[best]
    edges = [size]
    while edges[-1]:
        edges.append(int(came_from[edges[-1]]))
    return np.array(edges[::-1])
