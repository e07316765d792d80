"""How often the wind has each speed from each direction: the table that farms are solved on."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.directions import sector_of, spread_over_step

DIRECTIONS_DEG = np.arange(360, dtype=np.float64)
EDGES_MS = np.arange(0, 40.01, 0.25)
SPEEDS_MS = (EDGES_MS[1:] + EDGES_MS[:-1]) / 2
# Long-term directions come from a reference, in steps of up to 10°, and a wake meanders as much.
_SMOOTHING_DEG = 5


@dataclass(frozen=True)
class SectorWind:
    """A sector's share of the time, and its share below each of `EDGES_MS`."""

    centre_deg: float
    frequency: float
    below: Floats

    @property
    def by_speed(self) -> Floats:
        """The share of the sector's time in each speed bin. The last bin is open-ended."""
        return np.diff(np.append(self.below[:-1], 1))

    @property
    def mean_ms(self) -> float:
        """The sector's mean speed."""
        return float(self.by_speed @ SPEEDS_MS)


def from_sectors(sectors: list[SectorWind]) -> Floats:
    """Build the frequency table, by `DIRECTIONS_DEG` and `SPEEDS_MS`, from sector distributions.

    A sector's time is spread evenly over its directions.
    """
    centres_deg = np.array([each.centre_deg for each in sectors])
    # Of two equally near, the one clockwise: a lower edge belongs to its sector.
    nearest = np.abs((DIRECTIONS_DEG[:, None] + 1e-6 - centres_deg + 180) % 360 - 180).argmin(
        axis=1
    )
    shares = np.array([each.frequency * each.by_speed for each in sectors])
    table = shares[nearest] / np.bincount(nearest)[nearest, None]
    return np.asarray(table / table.sum())


def sector_counts(
    speeds_ms: Floats, directions_deg: Floats, sectors: int, edges_ms: Floats
) -> Floats:
    """Count records by sector and speed bin.

    Those with no direction are shared among the sectors like the others of their speed.
    """
    bins = np.clip(np.searchsorted(edges_ms, speeds_ms, "right") - 1, 0, edges_ms.size - 2)
    known, width = np.isfinite(directions_deg), edges_ms.size - 1
    places = sector_of(spread_over_step(directions_deg[known]), sectors) * width + bins[known]
    counts = np.bincount(places, minlength=sectors * width).reshape(sectors, width).astype(float)
    overall = counts.sum(axis=1, keepdims=True) if known.any() else np.ones((sectors, 1))
    like = np.where(counts.any(axis=0), counts, overall)
    return np.asarray(counts + like / like.sum(axis=0) * np.bincount(bins[~known], minlength=width))


def from_records(speeds_ms: Floats, directions_deg: Floats) -> Floats:
    """Build the frequency table, by `DIRECTIONS_DEG` and `SPEEDS_MS`, from a time series."""
    counts = sector_counts(speeds_ms, directions_deg, DIRECTIONS_DEG.size, EDGES_MS)
    return np.asarray(smooth_over_directions(counts) / counts.sum())


def smooth_over_directions(table: Floats) -> Floats:
    """Blur a table whose first axis is `DIRECTIONS_DEG` by the uncertainty of a direction."""
    apart_deg = (DIRECTIONS_DEG[:, None] - DIRECTIONS_DEG + 180) % 360 - 180
    weights = np.exp(-((apart_deg / _SMOOTHING_DEG) ** 2) / 2)
    return np.tensordot(weights / weights[0].sum(), table, 1)
