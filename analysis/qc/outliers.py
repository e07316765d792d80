"""Single values that cannot be right: out of range, or a spike."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import SECOND, Channel, by_closeness
from windyield.analysis.qc.thresholds import Thresholds

# In a storm the speed swings by more than `spike_ms`, but not by this factor.
_SPIKE_FACTOR = 2.5


def out_of_range(channel: Channel, limits: Thresholds) -> Bools:
    values = channel.values
    match channel.quantity:
        case "speed":
            return values > limits.max_speed_ms
        case "temperature":
            return (values < limits.min_temperature_c) | (values > limits.max_temperature_c)
        case "pressure" | "sea_level_pressure":
            off_hpa = values - float(np.median(values))
            lasting_hpa = np.minimum(abs(off_hpa), abs(_fortnight_means(channel, off_hpa)))
            return (abs(off_hpa) > limits.pressure_span_hpa) | (
                lasting_hpa > limits.pressure_drift_hpa
            )
    return np.zeros(values.size, dtype=bool)


def _fortnight_means(channel: Channel, values: Floats) -> Floats:
    """Missing time counts as zero, so that one deep low in a short record is not a fortnight's."""
    week, sums = np.timedelta64(7, "D"), np.append(0, np.cumsum(values * channel.interval_s))
    first, last = (np.searchsorted(channel.times, channel.times + way * week) for way in (-1, 1))
    return np.asarray((sums[last] - sums[first]) / (2 * week / SECOND))


def spikes(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    """Values far from the median of their neighbours. A lasting change is no spike."""
    match channel.quantity:
        case "speed":
            return _speed_spikes(channel, channels, limits)
        case "temperature":
            return abs(channel.values - _local_level(channel)) > limits.spike_c
        case "pressure" | "sea_level_pressure":
            return abs(channel.values - _local_level(channel)) > limits.spike_hpa
    return np.zeros(channel.values.size, dtype=bool)


def _speed_spikes(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    speeds, level = channel.values, _local_level(channel)
    jump = abs(speeds - level)
    found = (jump > limits.spike_ms) & (
        np.maximum(speeds, level) > _SPIKE_FACTOR * np.minimum(speeds, level)
    )
    # A squall reaches the other anemometers too. So does a logger fault, but it goes further.
    for other in by_closeness(channels, "speed", channel):
        confirmed = abs(other.at(channel.times[found]) - speeds[found]) < jump[found] / 2
        found[found] = ~confirmed | (jump[found] > 2 * limits.spike_ms)
    return found


def _local_level(channel: Channel) -> Floats:
    """The running median, or the value itself beside a gap and at steps longer than an hour.

    A fault may last two 10-minute records. Two hourly records are weather.
    """
    reach = 2 if np.median(channel.interval_s) <= 600 else 1
    level = channel.values.copy()
    if level.size > 2 * reach:
        inner = slice(reach, -reach)
        span_s = (channel.times[2 * reach :] - channel.times[: -2 * reach]) / SECOND
        close = span_s <= (2 * reach + 1) * np.minimum(channel.interval_s[inner], 3600)
        medians = np.sort(sliding_window_view(channel.values, 2 * reach + 1))[:, reach]
        level[inner] = np.where(close, medians, level[inner])
    return level
