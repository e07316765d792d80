"""Small statistics that many analyses share: normal quantiles, medians, group means and runs."""

import statistics
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from windyield.analysis.arrays import Floats, Ints

# Standard normal quantiles by exceedance level: the P90 lies Z[90] standard deviations below the
# P50, and ±Z[90] holds the central 80%. They have the three decimals that yield reports state.
Z = {75: 0.674, 90: 1.282, 99: 2.326}
# The standard deviation of a normal distribution over its median absolute deviation.
MAD_TO_SD = 1.4826


def median(values: Floats) -> float:
    """Return the median of a short series, which is not empty and has no NaN."""
    return float(statistics.median(values.tolist()))


def upper_median(values: NDArray[Any]) -> NDArray[Any]:
    """Return the median along the first axis, ignoring NaN. Of two middle values, the higher."""
    middle = np.isfinite(values).sum(axis=0, keepdims=True) // 2
    return np.asarray(np.take_along_axis(np.sort(values, axis=0), middle, axis=0)[0])


def running_median(values: Floats, half_width: int) -> Floats:
    """Return the median of each value and `half_width` neighbours on either side.

    The series is mirrored at its ends.
    """
    windows = sliding_window_view(np.pad(values, half_width, mode="reflect"), 2 * half_width + 1)
    return np.asarray(np.sort(windows)[:, half_width])


def group_means(groups: Ints, values: Floats, size: int = 0) -> Floats:
    """Return the mean of each group, numbered from 0, or NaN for an empty group.

    The result has at least `size` entries.
    """
    counts = np.bincount(groups, minlength=size)
    return np.bincount(groups, values, size) / np.where(counts, counts, np.nan)


def group_medians(groups: NDArray[Any], values: Floats) -> tuple[NDArray[Any], Floats, Ints]:
    """Return the distinct labels in `groups` in rising order, and each one's median and count."""
    order = np.lexsort((values, groups))
    labels, ordered = groups[order], values[order]
    starts, counts = find_runs(labels)
    medians = (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
    return labels[starts], medians, counts


def find_runs(labels: NDArray[Any]) -> tuple[Ints, Ints]:
    """Return the first index and the length of each run of equal consecutive labels."""
    is_start = np.ones(labels.size, dtype=np.bool_)
    is_start[1:] = labels[1:] != labels[:-1]
    starts = np.flatnonzero(is_start)
    return starts, np.diff(starts, append=labels.size)
