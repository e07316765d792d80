"""A reference series, with everything about it that does not depend on the site."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.directions import sector_of
from windyield.analysis.timeline import Wind

T = TypeVar("T")
# Each bin stands at its own mean speed, so a straight line is applied without error.
_BINS_PER_MS = 4


class Remembering:
    """Keeps what has been worked out, for the thousands of fits that share it."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def remember(self, key: Hashable, work_out: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = work_out()
        value: T = self._known[key]
        return value


@dataclass(frozen=True)
class Cells:
    """The long term binned by sector and speed. Sector −1 holds the periods with no direction."""

    sectors: Ints
    speeds_ms: Floats
    shares: Floats


class Reference(Remembering):
    def __init__(self, wind: Wind) -> None:
        super().__init__()
        self.wind = wind

    def sectors(self, count: int) -> Ints:
        """Each row's sector. A single sector takes in the rows with no direction too."""
        if count == 1:
            return np.zeros(len(self.wind.speeds_ms), dtype=np.int64)
        return self.remember(("sectors", count), lambda: sector_of(self.wind.directions_deg, count))

    def columns(self, count: int) -> Ints:
        """The same as columns of a table, in which no direction comes last."""
        return self.remember(("columns", count), lambda: self.sectors(count) % (count + 1))

    def cells(self, count: int, weights: Floats) -> Cells:
        """`weights` are by month."""
        return self.remember(("cells", count, weights.tobytes()), lambda: self._bin(count, weights))

    def _bin(self, count: int, by_month: Floats) -> Cells:
        by_row = np.repeat(by_month, self.wind.timeline.month_lengths)
        rows = (by_row > 0) & self.wind.known
        speeds, weights = self.wind.speeds_ms[rows], by_row[rows]
        cell = (speeds * _BINS_PER_MS).astype(np.int64) * (count + 1) + self.columns(count)[rows]
        counts = np.bincount(cell, weights)
        used = np.flatnonzero(counts)
        return Cells(
            sectors=(used + 1) % (count + 1) - 1,
            speeds_ms=np.bincount(cell, speeds * weights)[used] / counts[used],
            shares=counts[used] / weights.sum(),
        )
