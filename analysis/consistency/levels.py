"""Cuts a series into stretches of one level each, by optimal partitioning."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyield.analysis.arrays import Floats, Ints

MAD_TO_SD = 1.4826
_STOPS_AT_ONCE = 60


@dataclass(frozen=True)
class Levels:
    """`edges` has the first place of each stretch, and last the length of the series."""

    edges: Ints
    levels: Floats

    @property
    def lengths(self) -> Ints:
        return np.diff(self.edges)

    @property
    def fitted(self) -> Floats:
        return np.repeat(self.levels, self.lengths)

    @property
    def has_step(self) -> bool:
        return self.levels.size > 1


def median(values: Floats) -> float:
    """Many times quicker than NumPy's on short series."""
    ordered = values.copy()
    ordered.sort()
    return float(ordered[(values.size - 1) // 2] + ordered[values.size // 2]) / 2


def running_median(values: Floats, reach: int) -> Floats:
    return np.asarray(np.sort(values[_windows(values.size, reach)])[:, reach])


@lru_cache(maxsize=256)
def _windows(size: int, reach: int) -> Ints:
    return sliding_window_view(np.pad(np.arange(size), reach, mode="reflect"), 2 * reach + 1)


def noise_of(values: Floats) -> float:
    """The scatter round the local level, which a few steps or outliers do not raise."""
    return MAD_TO_SD * median(np.abs(values[1:] - values[:-1])) / 2**0.5


def partition(values: Floats, price: float, shortest: int) -> Ints:
    """The edges, both ends included, that minimise squared error + price · stretches."""
    size, centred = values.size, values - values.sum() / values.size
    # No step can pay for itself if all the scatter is worth less than one.
    if centred.dot(centred) < price:
        return np.array([0, size])
    sums, places = np.zeros(size + 1), np.arange(size + 1)
    centred.cumsum(out=sums[1:])
    cost, came_from = np.full(size + 1, np.inf), np.zeros(size + 1, dtype=np.int64)
    cost[0], at_once = 0, shortest * (1 + _STOPS_AT_ONCE // shortest)
    for first in range(shortest, size + 1, at_once):
        end = first + at_once
        lengths = places[first:end, None] - places[:end]
        # By stop and start. The squares sum to the same for any edges, so only the means count.
        options = price - (sums[first:end, None] - sums[:end]) ** 2 / np.maximum(lengths, 1)
        options[lengths < shortest] = np.inf
        # Stops that are less than a stretch apart do not depend on each other.
        for row in range(0, len(options), shortest):
            group = options[row : row + shortest]
            group += cost[:end]
            cost[first + row : first + row + shortest] = group.min(axis=1)
        came_from[first:end] = options.argmin(axis=1)
    edges = [size]
    while edges[-1]:
        edges.append(int(came_from[edges[-1]]))
    return np.array(edges[::-1])


def find_levels(
    values: Floats, noise: float, penalty: float, shortest: int, least_step: float
) -> Levels:
    """Single outliers make no step, and neighbours closer than `least_step` are joined.

    A step must remove `penalty` times ln(length) of squared error, in units of the `noise`.
    """
    edges = [0, values.size]
    if values.size >= 2 * shortest:
        price = penalty * np.log(values.size) * noise**2
        # A value far from the median of its neighbours is moved in.
        local, reach = running_median(values, 2), 2.5 * noise_of(values)
        edges = partition(values.clip(local - reach, local + reach), price, shortest).tolist()
    while True:
        levels = np.array([median(values[start:stop]) for start, stop in pairwise(edges)])
        steps = np.abs(levels[1:] - levels[:-1])
        if not steps.size or steps.min() >= least_step:
            return Levels(np.array(edges), levels)
        del edges[int(steps.argmin()) + 1]
