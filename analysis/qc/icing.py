"""Find cups and vanes that are slowed or stopped by ice. Cold alone is never a fault."""

from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Bools, Times
from windyield.analysis.channels import Channel, concurrent_values, statistic_channel
from windyield.analysis.qc.runs import Runs, sustained
from windyield.analysis.qc.stuck import MIN_RECORDS, neighbour_speed_ms
from windyield.analysis.qc.thresholds import Thresholds

# A sensor that stays still through warmer weather than this share allows is broken, not frozen.
_COLD_SHARE = 0.8
_MIN_DEFICIT_MS = 1.0
_FROZEN_CUP_HOURS = 3
# A cup higher up proves nothing: cold nights are stable, and their shear is strong.
_MAX_NEIGHBOUR_HEIGHT_RATIO = 1.05


def in_cold_spells(channel: Channel, stopped: Bools, cold: Bools) -> Bools:
    """Mark those of a sensor's stops that were cold for most of their length."""
    runs = Runs.of(channel, stopped)
    return stopped & runs.per_record(runs.hours(cold) >= _COLD_SHARE * runs.hours())


def slowed_cup(
    anemometer: Channel, channels: Sequence[Channel], cold: Bools, limits: Thresholds
) -> Bools:
    """Mark cold spells in which a cup reads far less than one beside or below it."""
    neighbour_ms = neighbour_speed_ms(anemometer, channels, _MAX_NEIGHBOUR_HEIGHT_RATIO)
    deficit_ms = neighbour_ms - anemometer.values
    slow = deficit_ms > np.maximum(neighbour_ms * limits.icing_slowdown_pct / 100, _MIN_DEFICIT_MS)
    return sustained(anemometer, cold & slow, limits.icing_min_hours)


def frozen_cup(anemometer: Channel, cold: Bools, limits: Thresholds) -> Bools:
    """Mark cold spells in which a cup is still for hours, and stops or starts abruptly.

    A real calm sets in gradually. This needs no second anemometer, so it also finds the ice that
    stops them all.
    """
    speeds = anemometer.values
    runs = Runs.of(anemometer, speeds)
    before = speeds[np.maximum(runs.first - 1, 0)]
    after = speeds[np.minimum(runs.first + runs.records, speeds.size - 1)]
    abrupt = np.maximum(before, after) > limits.calm_ms + limits.moving_ms
    return in_cold_spells(anemometer, runs.per_record(_still(runs, limits) & abrupt), cold)


def still_with_others(anemometer: Channel, iced_times: Times, limits: Thresholds) -> Bools:
    """Mark spells in which a cup is still for hours, while another is mostly iced."""
    runs = Runs.of(anemometer, anemometer.values)
    shared_hours = runs.hours(np.isin(anemometer.times, iced_times))
    return runs.per_record(_still(runs, limits) & (shared_hours > runs.hours() / 2))


def _still(runs: Runs, limits: Thresholds) -> Bools:
    """Mark the runs of one calm reading that last for hours."""
    is_long = (runs.hours() >= _FROZEN_CUP_HOURS) & (runs.records >= MIN_RECORDS)
    return is_long & (runs.channel.values[runs.first] < limits.calm_ms)


def frozen_vane(
    vane: Channel, channels: Sequence[Channel], cold: Bools, limits: Thresholds
) -> Bools:
    """Mark cold spells in which a vane does not swing although there is wind."""
    spread = statistic_channel(vane, channels, "direction_sd")
    # A logger that does not sample the spread writes zeros all year.
    if spread is None or np.median(spread.values) < limits.icing_vane_sd_deg:
        return np.zeros(vane.values.size, dtype=bool)
    still = cold & (spread.at(vane.times) < limits.icing_vane_sd_deg)
    windy = concurrent_values(vane, channels, "speed") >= limits.moving_ms
    runs = Runs.of(vane, still)
    shown = sustained(vane, still & windy, limits.icing_min_hours)
    return runs.per_record(runs.hours(shown) > 0)
