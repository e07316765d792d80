"""Find sensors that have stopped following the weather."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.channels import Channel, concurrent_values, nearest_in_height
from windyield.analysis.directions import angle_difference
from windyield.analysis.qc.runs import Runs, sustained
from windyield.analysis.qc.thresholds import Thresholds

# The resolution at which a sensor may repeat itself for `stuck_coarse_hours`.
_COARSE_STEP = {"speed": 1.0, "direction": 10.0, "temperature": 0.2, "pressure": 0.2}
_SLOW_QUANTITY_HOURS = 24
MIN_RECORDS = 6
_NEARBY_RUNS = 50
# Over a larger span of heights a still night can be calm below and windy above.
_NEIGHBOUR_HEIGHT_RATIO = 1.5
_STANDSTILL_HOURS = 0.5


def flat_line(channel: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    """Mark the spells in which a sensor repeats one value for too long.

    The time allowed is longer at a coarse resolution, and in a calm.
    """
    if channel.quantity not in _COARSE_STEP:
        return np.zeros(channel.values.size, dtype=bool)
    runs = Runs.of(channel, channel.values)
    levels, hours = channel.values[runs.first], runs.hours()
    coarseness = _resolution(levels, channel.quantity) / _COARSE_STEP[channel.quantity]
    allowed = np.maximum(limits.stuck_hours, limits.stuck_coarse_hours * coarseness)
    if channel.quantity == "speed":
        allowed = np.where(levels < limits.calm_ms, np.maximum(allowed, limits.calm_hours), allowed)
    elif channel.quantity == "direction":
        # A vane rests in a calm, so only the hours with wind count.
        hours = runs.hours(~(concurrent_values(channel, channels, "speed") < limits.moving_ms))
    else:
        allowed = np.maximum(allowed, _SLOW_QUANTITY_HOURS)
    return runs.per_record((hours >= allowed) & (runs.records >= MIN_RECORDS))


def _resolution(levels: Floats, quantity: str) -> Floats:
    """Estimate the logger's resolution as the smallest change around each run.

    A long record changes its resolution over the years. A few changes show no resolution, so it is
    never taken as coarser than any logger's.
    """
    steps = np.diff(levels)
    steps = abs(angle_difference(steps, 0) if quantity == "direction" else steps)
    padded = np.pad(np.where(steps > 0, steps, np.inf), _NEARBY_RUNS, constant_values=np.inf)
    smallest = sliding_window_view(padded, 2 * _NEARBY_RUNS).min(axis=1)
    return np.asarray(np.minimum(smallest, 45.0 if quantity == "direction" else 1.0))


def neighbour_speed_ms(
    anemometer: Channel, channels: Sequence[Channel], max_height_ratio: float
) -> Floats:
    """Return the highest reading of the neighbouring anemometers at each record.

    Neighbours are those from two thirds of this one's height up to `max_height_ratio` times it.
    """
    highest = np.full(anemometer.values.size, np.nan)
    for other in nearest_in_height(channels, "speed", anemometer):
        ratio = (
            other.height_m / anemometer.height_m if anemometer.height_m and other.height_m else 0
        )
        if 1 / _NEIGHBOUR_HEIGHT_RATIO <= ratio <= max_height_ratio:
            highest = np.fmax(highest, other.at(anemometer.times))
    return highest


def standstill(anemometer: Channel, channels: Sequence[Channel], limits: Thresholds) -> Bools:
    """Mark the spells in which a cup reads a calm while its neighbours read wind."""
    neighbour_ms = neighbour_speed_ms(anemometer, channels, _NEIGHBOUR_HEIGHT_RATIO)
    still = anemometer.values < limits.calm_ms
    contradicted = still & (neighbour_ms - anemometer.values >= limits.moving_ms)
    runs = Runs.of(anemometer, still)
    shown = sustained(anemometer, contradicted, _STANDSTILL_HOURS)
    # The whole spell goes, unless it is mostly a real calm that one cup was slow to leave.
    return shown | runs.per_record(runs.hours(shown) >= runs.hours() / 2)
