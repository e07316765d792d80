"""A reference series, sorted once into the sectors, weeks and bins that all sites share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windyield.analysis.arrays import Floats, Ints, sums_by_cell
from windyield.analysis.directions import sector_of
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind
from windyield.common.remembering import Remembering

# Each bin stands at its own mean speed, so a straight line is applied without error.
_BINS_PER_MS = 4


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

    def weekly_cells(self, sectors: int) -> tuple[Ints, int]:
        """Each row's place in a table by week and column, and the size of that table."""
        timeline, width = self.wind.timeline, sectors + 1
        size = len(timeline.months) * WEEKS_PER_MONTH * width

        def places() -> Ints:
            return np.where(
                self.wind.known, timeline.week_of_row * width + self.columns(sectors), size
            )

        return self.remember(("weekly cells", sectors), places), size

    def weekly_sums_with(self, y: Floats, sectors: int) -> Sequence[Floats]:
        """Σy, Σxy and Σy² in that table, for a site's speeds y."""
        return list(
            sums_by_cell(*self.weekly_cells(sectors), [y, self.wind.speeds_or_zero_ms * y, y * y])
        )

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


class ReferenceOfMany(Reference):
    """For many sites, sparse products repay the time that SciPy takes to import."""

    def weekly_sums_with(self, y: Floats, sectors: int) -> Sequence[Floats]:
        from scipy.sparse import csc_array

        def matrices() -> list[Any]:
            (cells, size), x = self.weekly_cells(sectors), self.wind.speeds_or_zero_ms
            starts, shape = np.arange(x.size + 1), (size + 1, x.size)
            return [
                csc_array((w, cells, starts), shape).tocsr()[:size] for w in (np.ones(x.size), x)
            ]

        plain, by_x = self.remember(("weekly matrices", sectors), matrices)
        return plain @ y, by_x @ y, plain @ (y * y)
