"""Runs of consecutive records, which most rules judge as a whole."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.channels import Channel


@dataclass(frozen=True)
class Runs:
    """A channel cut wherever a label changes. Results have one entry a run."""

    channel: Channel
    first: Ints
    records: Ints

    @classmethod
    def of(cls, channel: Channel, labels: Floats | Bools) -> Self:
        first = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))
        return cls(channel, first, np.diff(first, append=labels.size))

    def hours(self, counted: Bools | bool = True) -> Floats:
        """The time that each run's records cover; a gap adds nothing."""
        return np.add.reduceat(self.channel.interval_s * counted, self.first) / 3600

    def spread(self, chosen: Bools) -> Bools:
        """From one entry a run to one a record."""
        return np.repeat(chosen, self.records)


def lasting(channel: Channel, condition: Bools, hours: float) -> Bools:
    """The records of spells in which a condition holds for that long, and for two records."""
    runs = Runs.of(channel, condition)
    return condition & runs.spread((runs.hours() >= hours) & (runs.records >= 2))


def widened(channel: Channel, marked: Bools, hours: float) -> Bools:
    """The marked records, and all within some hours of one."""
    times, margin = channel.times[marked], np.timedelta64(round(hours * 3600), "s")
    first = np.searchsorted(times, channel.times - margin)
    return np.searchsorted(times, channel.times + margin, side="right") > first
