"""Compare a vane with one other series of directions, day by day."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.consistency.levels import find_levels
from windyield.analysis.directions import angle_difference, sector_of
from windyield.analysis.timeline import Wind

# A smaller change in the offset can come from the seasons.
MIN_STEP_DEG = 15
MIN_DAYS = 10
# Vanes wander in lighter wind.
MIN_SPEED_MS = 3
MIN_HOURS_A_DAY, _MIN_HOURS_A_SECTOR = 6, 24
_SECTORS = 12
_STEP_PENALTY = 12
# The length of the mean unit vector of the differences, below which two series are unrelated.
_MIN_CONCENTRATION = 0.6
# An offset is taken to hold this long before and after a day on which it was measured.
_REACH_DAYS = 15
Vectors = NDArray[np.complex128]


@dataclass(frozen=True, kw_only=True)
class Offsets:
    """How far a vane reads clockwise of another series, on each day of their timeline.

    If the vane is mirrored, the offset is the sum of the two directions and not their difference.
    """

    is_mirrored: bool
    # Constant between steps. A day without data has the offset of the nearest day with data.
    by_day_deg: Floats
    is_measured: Bools
    # The sum of each day's hourly offsets as unit vectors, before any steps are fitted.
    daily: Vectors
    # The root mean square of what the offset differs by from sector to sector. Terrain causes it.
    sector_spread_deg: float
    # Whether the two follow each other at all, once the offsets are taken away.
    is_related: bool

    @property
    def has_step(self) -> bool:
        """Whether the offset changes."""
        return bool(np.ptp(self.by_day_deg))

    def measured_deg(self, days: range) -> float:
        """Return the mean offset of some days, as measured."""
        return float(np.angle(self.daily[days.start : days.stop].sum(), deg=True))

    def errors_deg(self, natural_limit_deg: float) -> Floats:
        """Return each day's offset, less the part that terrain and height can explain.

        That part is the offset nearest to 0, if it is under the limit.
        """
        if self.is_mirrored:
            return self.by_day_deg
        nearest_deg = self.by_day_deg[np.abs(self.by_day_deg).argmin()]
        natural_deg = nearest_deg if abs(nearest_deg) < natural_limit_deg else 0
        errors_deg = angle_difference(self.by_day_deg, natural_deg)
        return np.where(np.abs(errors_deg) < MIN_STEP_DEG, 0, errors_deg)


def measure_offsets(vane: Wind, other: Wind) -> Offsets | None:
    """Find the offset between two hourly series, and its steps. None if they share too few days."""
    is_used = (vane.speeds_ms >= MIN_SPEED_MS) & (vane.bearings * other.bearings != 0)
    day_of_row = np.arange(is_used.size) // 24
    is_day = np.bincount(day_of_row, is_used) >= MIN_HOURS_A_DAY
    if (days := np.flatnonzero(is_day)).size < MIN_DAYS:
        return None
    rows = np.flatnonzero(is_used & is_day[day_of_row])
    own, others = vane.bearings[rows], other.bearings[rows]
    months, sectors = (
        vane.timeline.month_of_row[rows],
        sector_of(other.directions_deg[rows], _SECTORS),
    )
    plain, mirrored = (
        np.abs(group_sums(months, own * x)).sum() / rows.size for x in (others.conj(), others)
    )
    is_mirrored = bool(mirrored > _MIN_CONCENTRATION and 1 - mirrored < (1 - plain) / 2)
    turns = own * (others if is_mirrored else others.conj())
    by_sector, spread_deg = _sector_pattern(turns, months, sectors)
    turns *= by_sector[sectors].conj()
    daily = group_sums(day_of_row[rows], turns, is_day.size)
    levels_deg = _levels_deg(daily[days])
    every_day = np.arange(is_day.size)
    nearest = np.rint(np.interp(every_day, days, np.arange(days.size))).astype(np.int64)
    left = turns * np.exp(-1j * np.radians(levels_deg[nearest][day_of_row[rows]]))
    return Offsets(
        is_mirrored=is_mirrored,
        by_day_deg=levels_deg[nearest],
        is_measured=np.abs(days[nearest] - every_day) <= _REACH_DAYS,
        daily=daily,
        sector_spread_deg=spread_deg,
        is_related=bool(left.mean().real >= _MIN_CONCENTRATION),
    )


def group_sums(groups: Ints, vectors: Vectors, size: int = 0) -> Vectors:
    """Add up the vectors of each group."""
    real, imaginary = (np.bincount(groups, part, size) for part in (vectors.real, vectors.imag))
    return np.asarray(real + 1j * imaginary)


def _sector_pattern(turns: Vectors, months: Ints, sectors: Ints) -> tuple[Vectors, float]:
    """Return each sector's turn from the mean of all sectors, as a unit vector, and their spread.

    Each month's own mean is taken away first, so that a step does not blur the pattern.
    """
    within_month = turns * np.exp(-1j * np.angle(group_sums(months, turns)))[months]
    is_seen = np.bincount(sectors, minlength=_SECTORS) >= _MIN_HOURS_A_SECTOR
    pattern = np.exp(1j * np.angle(group_sums(sectors, within_month, _SECTORS)))
    pattern = np.where(is_seen, pattern * np.exp(-1j * np.angle(pattern[is_seen].sum())), 1)
    squares = np.angle(pattern, deg=True) ** 2
    return pattern, float(np.sqrt(squares.sum() / max(is_seen.sum(), 1)))


def _levels_deg(daily: Vectors) -> Floats:
    """Return the level of each day's angle. The circle is cut open where the fewest days lie."""
    angles_deg, cuts_deg = np.angle(daily, deg=True), np.arange(0.0, 360, 10)
    crowding = np.exp(8 * np.cos(np.radians(angles_deg - cuts_deg[:, None]))).sum(axis=1)
    cut_deg = cuts_deg[crowding.argmin()]
    found = find_levels(
        (angles_deg - cut_deg) % 360,
        penalty=_STEP_PENALTY,
        min_length=MIN_DAYS,
        min_step=MIN_STEP_DEG,
    )
    return angle_difference(found.fitted + cut_deg, 0)
