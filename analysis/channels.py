"""A station's measured channels, each on its own times, and how to pair them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times

SECOND = np.timedelta64(1, "s")
# Anemometers this close in height, as a share of it, measure the same wind.
_SAME_HEIGHT = 0.03
_MAX_TIME_DIFFERENCE = np.timedelta64(3, "h")


@dataclass(frozen=True, eq=False)
class Channel:
    """One measured quantity of a station: its records in time order, with no missing value.

    Each time marks the start of its record.
    """

    name: str
    quantity: str
    times: Times = field(repr=False)
    values: Floats = field(repr=False)
    interval_s: Ints = field(repr=False)
    height_m: float | None = None
    boom_deg: float | None = None
    # For a standard deviation, maximum or minimum: the channel that holds the mean.
    sensor: str | None = None

    @property
    def ends(self) -> Times:
        """The time at which each record ends."""
        return self.times + self.interval_s * SECOND

    def where(self, keep: Bools) -> Self:
        """Return the channel with only the records for which `keep` is true."""
        return replace(
            self, times=self.times[keep], values=self.values[keep], interval_s=self.interval_s[keep]
        )

    def at(self, times: Times) -> Floats:
        """Return the values of the records that start at exactly these times, else NaN."""
        return self._nearest(times, np.timedelta64(0, "s"))

    def near(self, times: Times) -> Floats:
        """Return the value of the nearest record within three hours of each time, else NaN.

        This suits quantities that change slowly, such as temperature.
        """
        return self._nearest(times, _MAX_TIME_DIFFERENCE)

    def _nearest(self, times: Times, tolerance: np.timedelta64) -> Floats:
        if not self.times.size:
            return np.full(times.size, np.nan)
        after = np.minimum(np.searchsorted(self.times, times), self.times.size - 1)
        before = np.maximum(after - 1, 0)
        index = np.where(times - self.times[before] < self.times[after] - times, before, after)
        return np.where(abs(self.times[index] - times) <= tolerance, self.values[index], np.nan)


def with_quantity(channels: Iterable[Channel], quantity: str) -> list[Channel]:
    """Return the channels that measure a quantity and have records."""
    return [each for each in channels if each.quantity == quantity and each.values.size]


def nearest_in_height(channels: Iterable[Channel], quantity: str, to: Channel) -> list[Channel]:
    """Return the channels of a quantity other than `to`, the nearest to it in height first."""

    def distance_m(other: Channel) -> float:
        if other.height_m is None or to.height_m is None:
            return math.inf
        return abs(other.height_m - to.height_m)

    others = (each for each in with_quantity(channels, quantity) if each.name != to.name)
    return sorted(others, key=distance_m)


def coalesce(candidates: Iterable[Floats], size: int) -> Floats:
    """Return for each record the first candidate's value that is not NaN."""
    known = np.full(size, np.nan)
    for values in candidates:
        known = np.where(np.isnan(known), values, known)
        if not np.isnan(known).any():
            break
    return known


def concurrent_values(channel: Channel, channels: Iterable[Channel], quantity: str) -> Floats:
    """Return another quantity at a channel's times, from the nearest sensor that was working."""
    others = nearest_in_height(channels, quantity, channel)
    return coalesce((other.at(channel.times) for other in others), channel.times.size)


def directions_at(
    speed: Channel, channels: Iterable[Channel], otherwise_deg: Floats | float = np.nan
) -> Channel:
    """Return an anemometer's directions as one channel, from the nearest vane that was working."""
    own_deg = concurrent_values(speed, channels, "direction")
    values = np.where(np.isnan(own_deg), otherwise_deg, own_deg)
    return replace(speed, quantity="direction", values=values).where(np.isfinite(values))


def nearby_values(channel: Channel, channels: Iterable[Channel], quantity: str) -> Floats:
    """Return a slowly changing quantity near a channel's times, from the nearest working sensor.

    Unlike `concurrent_values`, it accepts records that were logged up to three hours away.
    """
    others = nearest_in_height(channels, quantity, channel)
    return coalesce((other.near(channel.times) for other in others), channel.times.size)


def statistic_channel(
    channel: Channel, channels: Iterable[Channel], quantity: str
) -> Channel | None:
    """Find the channel with a sensor's own standard deviation, maximum or turbulence."""
    owned = (each for each in with_quantity(channels, quantity) if each.sensor == channel.name)
    return next(owned, None)


def paired_anemometers(anemometer: Channel, channels: Sequence[Channel]) -> list[Channel]:
    """Return the other anemometers at the same height, to within 3%."""
    return [
        other
        for other in nearest_in_height(channels, "speed", anemometer)
        if anemometer.height_m
        and other.height_m
        and abs(other.height_m / anemometer.height_m - 1) <= _SAME_HEIGHT
    ]
