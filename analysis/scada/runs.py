"""Runs of consecutive SCADA records: their lengths, their sums, and repeated values."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.statistics import find_runs

# A live signal is never taken to be frozen before it has repeated itself this many times.
_MIN_REPEATS = 6
# Weather persists, so real runs are longer than independent repeats would make them.
_PERSISTENCE = 3


@dataclass(frozen=True)
class RecordRuns:
    """A division of records into runs. Each method gives a record the figure of its run."""

    is_start: Bools
    labels: Ints

    @classmethod
    def starting_at(cls, is_start: Bools) -> "RecordRuns":
        """Return the runs that start at the marked records, the first of which must be marked."""
        return cls(is_start, np.cumsum(is_start) - 1)

    @classmethod
    def of(cls, values: Floats | Bools) -> "RecordRuns":
        """Return the runs of equal values. Each NaN is a run of its own."""
        is_start = np.ones(values.size, dtype=bool)
        is_start[1:] = values[1:] != values[:-1]
        return cls.starting_at(is_start)

    def lengths(self) -> Ints:
        """Return the number of records in the run."""
        return np.bincount(self.labels)[self.labels]

    def places(self) -> Ints:
        """Return each record's place in its run, from 0."""
        return np.arange(self.labels.size) - np.flatnonzero(self.is_start)[self.labels]

    def sums(self, values: Floats | Bools) -> Floats:
        """Return the sum of `values` over the run."""
        return np.asarray(np.bincount(self.labels, values)[self.labels], dtype=np.float64)

    def too_long(self, telling: Bools) -> Bools:
        """Mark the runs that are too long to be chance.

        A coarse signal repeats itself often. How often is measured on the `telling` records, with
        each run counted once, so that a frozen stretch cannot excuse itself.
        """
        lengths = self.lengths()
        sample = lengths[self.is_start & telling]
        chance = ((sample > 1).sum() + 1) / (sample.size + 20)
        return np.asarray(
            lengths >= max(_MIN_REPEATS, _PERSISTENCE * np.log(lengths.size + 1) / -np.log(chance))
        )


def nearest_marked(marked: Bools) -> tuple[Ints, Ints]:
    """Return the position of the last marked record up to each record, and of the next from it.

    Where there is none, the position is that of the first or the last record.
    """
    positions = np.arange(marked.size)
    before = np.maximum.accumulate(np.where(marked, positions, 0))
    return before, np.minimum.accumulate(np.where(marked, positions, marked.size - 1)[::-1])[::-1]


def find_straight(values: Floats, tolerance: float, min_records: float) -> Bools:
    """Mark the values that lie on a long, sloping line between two others."""
    with np.errstate(invalid="ignore"):
        is_smooth = np.abs(np.diff(values, 2, prepend=np.nan, append=np.nan)) <= tolerance
    found = np.zeros(values.size, dtype=bool)
    starts, lengths = find_runs(is_smooth)
    is_long = is_smooth[starts] & (lengths >= min_records)
    for start, length in zip(starts[is_long], lengths[is_long], strict=True):
        part = values[start - 1 : start + length + 1]
        off_line = np.abs(part - np.linspace(part[0], part[-1], part.size))
        is_line = abs(part[-1] - part[0]) > tolerance and off_line.max() <= tolerance
        found[start : start + length] = is_line
    return found
