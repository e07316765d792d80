"""A reference series, sorted once into the sectors, weeks and bins that all sites share."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.directions import sector_of
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind
from windyield.common.remembering import Remembering

# Each bin stands at its own mean speed, so a straight line is applied without error.
_BINS_PER_MS = 4


@dataclass(frozen=True)
class BinnedWind:
    """The long term binned by sector and speed. Sector −1 holds the periods with no direction."""

    sectors: Ints
    speeds_ms: Floats
    shares: Floats


class Reference(Remembering):
    """A long-term series, with its division into sectors and bins cached."""

    def __init__(self, wind: Wind) -> None:
        super().__init__()
        self.wind = wind

    def sectors(self, count: int) -> Ints:
        """Return each row's sector, of `count`. A lone sector also takes rows with no direction."""
        if count == 1:
            return np.zeros(len(self.wind.speeds_ms), dtype=np.int64)
        return self.remember(("sectors", count), lambda: sector_of(self.wind.directions_deg, count))

    def columns(self, count: int) -> Ints:
        """Return each row's sector as a table column, in which no direction comes last."""
        return self.remember(("columns", count), lambda: self.sectors(count) % (count + 1))

    def weekly_cells(self, sectors: int) -> tuple[Ints, int]:
        """Return each row's cell in a table by week and column, and the size of that table."""
        timeline, width = self.wind.timeline, sectors + 1
        size = len(timeline.months) * WEEKS_PER_MONTH * width

        def places() -> Ints:
            return np.where(
                self.wind.known, timeline.week_of_row * width + self.columns(sectors), size
            )

        return self.remember(("weekly cells", sectors), places), size

    def cells(self, count: int, weights: Floats) -> BinnedWind:
        """Bin the long term into `count` sectors and 0.25 m/s. `weights` are by month."""
        return self.remember(("cells", count, weights.tobytes()), lambda: self._bin(count, weights))

    def _bin(self, count: int, by_month: Floats) -> BinnedWind:
        by_row = np.repeat(by_month, self.wind.timeline.month_lengths)
        rows = (by_row > 0) & self.wind.known
        speeds, weights = self.wind.speeds_ms[rows], by_row[rows]
        cell = (speeds * _BINS_PER_MS).astype(np.int64) * (count + 1) + self.columns(count)[rows]
        counts = np.bincount(cell, weights)
        used = np.flatnonzero(counts)
        return BinnedWind(
            sectors=(used + 1) % (count + 1) - 1,
            speeds_ms=np.bincount(cell, speeds * weights)[used] / counts[used],
            shares=counts[used] / weights.sum(),
        )
