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
_LONGEST_BRIDGE = np.timedelta64(3, "h")


@dataclass(frozen=True, eq=False)
class Channel:
    """Records in time order, with no missing value. Each starts at its time."""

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
        return self.times + self.interval_s * SECOND

    def where(self, keep: Bools) -> Self:
        return replace(
            self, times=self.times[keep], values=self.values[keep], interval_s=self.interval_s[keep]
        )

    def at(self, times: Times) -> Floats:
        """The records that start at exactly these times, and NaN where there is none."""
        return self._nearest(times, np.timedelta64(0, "s"))

    def near(self, times: Times) -> Floats:
        """The nearest record within three hours, for what changes slowly, such as temperature."""
        return self._nearest(times, _LONGEST_BRIDGE)

    def _nearest(self, times: Times, reach: np.timedelta64) -> Floats:
        if not self.times.size:
            return np.full(times.size, np.nan)
        after = np.minimum(np.searchsorted(self.times, times), self.times.size - 1)
        before = np.maximum(after - 1, 0)
        index = np.where(times - self.times[before] < self.times[after] - times, before, after)
        return np.where(abs(self.times[index] - times) <= reach, self.values[index], np.nan)


def measuring(channels: Iterable[Channel], quantity: str) -> list[Channel]:
    return [each for each in channels if each.quantity == quantity and each.values.size]


def by_closeness(channels: Iterable[Channel], quantity: str, to: Channel) -> list[Channel]:
    """The other channels of a quantity, the nearest in height first."""

    def distance_m(other: Channel) -> float:
        if other.height_m is None or to.height_m is None:
            return math.inf
        return abs(other.height_m - to.height_m)

    others = (each for each in measuring(channels, quantity) if each.name != to.name)
    return sorted(others, key=distance_m)


def first_known(candidates: Iterable[Floats], size: int) -> Floats:
    """For each record, the first of the candidates that has a value."""
    known = np.full(size, np.nan)
    for values in candidates:
        known = np.where(np.isnan(known), values, known)
        if not np.isnan(known).any():
            break
    return known


def beside(channel: Channel, channels: Iterable[Channel], quantity: str) -> Floats:
    """Another quantity at a channel's times, from the nearest sensor that was working."""
    others = by_closeness(channels, quantity, channel)
    return first_known((other.at(channel.times) for other in others), channel.times.size)


def around(channel: Channel, channels: Iterable[Channel], quantity: str) -> Floats:
    """As `beside`, for a slow quantity that may be logged at other times."""
    others = by_closeness(channels, quantity, channel)
    return first_known((other.near(channel.times) for other in others), channel.times.size)


def companion(channel: Channel, channels: Iterable[Channel], quantity: str) -> Channel | None:
    """A sensor's own standard deviation, maximum or turbulence."""
    owned = (each for each in measuring(channels, quantity) if each.sensor == channel.name)
    return next(owned, None)


def partners(anemometer: Channel, channels: Sequence[Channel]) -> list[Channel]:
    """The other anemometers at the same height."""
    return [
        other
        for other in by_closeness(channels, "speed", anemometer)
        if anemometer.height_m
        and other.height_m
        and abs(other.height_m / anemometer.height_m - 1) <= _SAME_HEIGHT
    ]
