"""Find single values that cannot be right: out of range, or a spike."""

from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import SECOND, Channel, nearest_in_height
from windyield.analysis.qc.thresholds import Thresholds
from windyield.analysis.statistics import running_median

# In a storm the speed swings by more than `spike_ms`, but not by this factor.
_SPIKE_FACTOR = 2.5


def out_of_range(channel: Channel, limits: Thresholds) -> Bools:
    """Mark the values outside the plausible range. A barometer's is about its own median."""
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
    """Return the running mean over two weeks.

    Missing time counts as zero, so that one deep low in a short record is not taken for a
    fortnight's.
    """
    week, sums = np.timedelta64(7, "D"), np.append(0, np.cumsum(values * channel.interval_s))
    first, last = (np.searchsorted(channel.times, channel.times + way * week) for way in (-1, 1))
    return np.asarray((sums[last] - sums[first]) / (2 * week / SECOND))


def spikes(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    """Mark the values far from the median of their neighbours. A lasting change is no spike."""
    match channel.quantity:
        case "speed":
            return _speed_spikes(channel, channels, limits)
        case "temperature":
            return abs(channel.values - _local_level(channel)) > limits.spike_c
        case "pressure" | "sea_level_pressure":
            return abs(channel.values - _local_level(channel)) > limits.spike_hpa
    return np.zeros(channel.values.size, dtype=bool)


def _speed_spikes(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    """Mark the jumps in speed that no other anemometer confirms, and all extreme ones."""
    speeds, level = channel.values, _local_level(channel)
    jump = abs(speeds - level)
    found = (jump > limits.spike_ms) & (
        np.maximum(speeds, level) > _SPIKE_FACTOR * np.minimum(speeds, level)
    )
    # A squall reaches the other anemometers too. So does a logger fault, but it goes further.
    for other in nearest_in_height(channels, "speed", channel):
        confirmed = abs(other.at(channel.times[found]) - speeds[found]) < jump[found] / 2
        found[found] = ~confirmed | (jump[found] > 2 * limits.spike_ms)
    return found


def _local_level(channel: Channel) -> Floats:
    """Return the running median, or the value itself beside a gap and at steps over an hour.

    A fault may last two 10-minute records. Two hourly records are weather.
    """
    half_width = 2 if np.median(channel.interval_s) <= 600 else 1
    level = channel.values.copy()
    if level.size > 2 * half_width:
        inner = slice(half_width, -half_width)
        span_s = (channel.times[2 * half_width :] - channel.times[: -2 * half_width]) / SECOND
        close = span_s <= (2 * half_width + 1) * np.minimum(channel.interval_s[inner], 3600)
        medians = running_median(channel.values, half_width)[inner]
        level[inner] = np.where(close, medians, level[inner])
    return level
