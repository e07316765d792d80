"""The frequency table of a WAsP .tab file."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.wind.frequencies import sector_counts

# WindFarmer reads no more.
_MAX_BINS = 50


@dataclass(frozen=True)
class TabTable:
    """The wind's frequency by sector, and by speed within each sector.

    `per_mille` has a row for each of `upper_edges_ms`, and a column for each sector.
    """

    mean_ms: float
    sector_pct: Floats
    upper_edges_ms: Floats
    per_mille: Floats


def tab_table(speeds_ms: Floats, directions_deg: Floats, sectors: int) -> TabTable | None:
    """Count the records by sector and speed, or return None if no record has a direction.

    The first bin is 0 to 0.5 m/s, and the others are 1 m/s wide.
    """
    if not np.isfinite(directions_deg).any():
        return None
    upper_ms = np.arange(min(int(speeds_ms.max() + 1.5), _MAX_BINS), dtype=np.float64) + 0.5
    counts = sector_counts(speeds_ms, directions_deg, sectors, np.append(0, upper_ms))
    totals = counts.sum(axis=1)
    per_mille = 1000 * counts / np.where(totals, totals, 1)[:, None]
    return TabTable(float(speeds_ms.mean()), 100 * totals / totals.sum(), upper_ms, per_mille.T)
