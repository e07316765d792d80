"""Runs of consecutive records, which most rules judge as a whole."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.channels import Channel
from windyield.analysis.statistics import find_runs


@dataclass(frozen=True)
class Runs:
    """A channel divided wherever a label changes: each run's first record and its length."""

    channel: Channel
    first: Ints
    records: Ints

    @classmethod
    def of(cls, channel: Channel, labels: Floats | Bools) -> Self:
        """Find the runs of equal labels, given one label a record."""
        return cls(channel, *find_runs(labels))

    def hours(self, counted: Bools | bool = True) -> Floats:
        """Return the time that each run's `counted` records cover. A gap adds nothing."""
        return np.add.reduceat(self.channel.interval_s * counted, self.first) / 3600

    def per_record(self, chosen: Bools) -> Bools:
        """Expand one entry a run to one a record."""
        return np.repeat(chosen, self.records)


def sustained(channel: Channel, condition: Bools, hours: float) -> Bools:
    """Mark the spells in which a condition holds for that many hours, and two records or more."""
    runs = Runs.of(channel, condition)
    return condition & runs.per_record((runs.hours() >= hours) & (runs.records >= 2))


def with_margin(channel: Channel, marked: Bools, hours: float) -> Bools:
    """Extend the marked records by all those within some hours of one."""
    times, margin = channel.times[marked], np.timedelta64(round(hours * 3600), "s")
    first = np.searchsorted(times, channel.times - margin)
    return np.searchsorted(times, channel.times + margin, side="right") > first
