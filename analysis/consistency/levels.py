"""Cuts a series into stretches of one level each, by optimal partitioning."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyield.analysis.arrays import Floats, Ints

MAD_TO_SD = 1.4826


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
    ordered = np.sort(values)
    return float(ordered[(values.size - 1) // 2] + ordered[values.size // 2]) / 2


def running_median(values: Floats, reach: int) -> Floats:
    windows = sliding_window_view(np.pad(values, reach, mode="reflect"), 2 * reach + 1)
    return np.asarray(np.sort(windows)[:, reach])


def noise_of(values: Floats) -> float:
    """The scatter round the local level, which a few steps or outliers do not raise."""
    return MAD_TO_SD * median(np.abs(np.diff(values))) / 2**0.5


def partition(values: Floats, price: float, shortest: int) -> Ints:
    """The edges, both ends included, that minimise squared error + price · stretches."""
    size = values.size
    sums = np.append(0, np.cumsum(values - values.mean()))
    # The squares sum to the same for any edges, so only what the means explain counts.
    cost, came_from = np.full(size + 1, np.inf), np.zeros(size + 1, dtype=np.int64)
    cost[0], places = 0, np.arange(size + 1)
    # No step can pay for itself if all the scatter is worth less than one.
    if size * values.var() < price:
        return np.array([0, size])
    for stop in range(shortest, size + 1):
        last = stop - shortest + 1
        options = cost[:last] - (sums[stop] - sums[:last]) ** 2 / (stop - places[:last])
        came_from[stop] = options.argmin()
        cost[stop] = options[came_from[stop]] + price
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
        edges = partition(np.clip(values, local - reach, local + reach), price, shortest).tolist()
    while True:
        levels = np.array([median(values[start:stop]) for start, stop in pairwise(edges)])
        steps = np.abs(np.diff(levels))
        if not steps.size or steps.min() >= least_step:
            return Levels(np.array(edges), levels)
        del edges[int(steps.argmin()) + 1]
