"""A site and one reference, reduced to sums by month and sector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, divide, sums_by_cell
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.timeline import WEEKS_PER_MONTH, Wind
from windyield.common.remembering import Remembering

# A difference this small beside the numbers it came from is rounding error.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Moments:
    """Sums of concurrent speeds, and the statistics that follow from them.

    The first axis has Σ1, Σx, Σy, Σx², Σxy and Σy². x is the reference and y the site.
    """

    sums: Floats

    @property
    def count(self) -> Floats:
        """The number of concurrent periods."""
        return np.asarray(self.sums[0])

    @cached_property
    def mean_x(self) -> Floats:
        """The reference's mean speed."""
        return divide(self.sums[1], self.count)

    @cached_property
    def mean_y(self) -> Floats:
        """The site's mean speed."""
        return divide(self.sums[2], self.count)

    @cached_property
    def variance_x(self) -> Floats:
        """The population variance of the reference's speed."""
        return self._variance(self.sums[3], self.mean_x)

    @cached_property
    def variance_y(self) -> Floats:
        """The population variance of the site's speed."""
        return self._variance(self.sums[5], self.mean_y)

    @property
    def covariance(self) -> Floats:
        """The population covariance of the two speeds."""
        return divide(self.sums[4], self.count) - self.mean_x * self.mean_y

    @property
    def ratio(self) -> Floats:
        """The site's mean speed over the reference's."""
        return divide(self.sums[2], self.sums[1])

    @cached_property
    def correlation(self) -> Floats:
        """Pearson's r, or NaN if either speed is constant."""
        return np.clip(divide(self.covariance, np.sqrt(self.variance_x * self.variance_y)), -1, 1)

    def _variance(self, squares: Floats, mean: Floats) -> Floats:
        variance = divide(squares, self.count) - mean**2
        return np.where(variance <= _ROUNDING * mean**2, 0.0, variance)


def moment_terms(x: Floats, y: Floats) -> list[Floats | None]:
    """Return the terms whose sums `Moments` holds. None counts rows."""
    return [None, x, y, x * x, x * y, y * y]


def correlation(x: Floats, y: Floats) -> float:
    """Return Pearson's r. It is NaN, without a warning, if either series is constant or empty."""
    sums = [len(x) if term is None else term.sum() for term in moment_terms(x, y)]
    return float(Moments(np.array(sums, dtype=np.float64)).correlation)


class Pair(Remembering):
    """A site and one reference on a common timeline, with their sums by week and month.

    No month's sums depend on another month, so a campaign sees nothing outside itself.
    """

    def __init__(self, site: Wind, reference: Reference) -> None:
        super().__init__()
        self.site = site
        self.reference = reference
        self.timeline = site.timeline
        self.x = reference.wind.speeds_ms
        self.y = site.speeds_ms

    @cached_property
    def concurrent(self) -> Bools:
        """Whether both have a speed in each row."""
        return self.site.known & self.reference.wind.known

    def monthly(self, columns: Ints, width: int, terms: Sequence[Floats | None]) -> Floats:
        """Sum terms over the concurrent rows, by term, month and column."""
        months = len(self.timeline.months)
        cells = np.where(
            self.concurrent, self.timeline.month_of_row * width + columns, months * width
        )
        return sums_by_cell(cells, months * width, terms).reshape(-1, months, width)

    def weekly_moments(self, sectors: int) -> Floats:
        """Return the sums of `Moments` by term, week and sector.

        The last sector is the rows with no direction.
        """
        return self.remember(("weekly", sectors), lambda: self._weekly_moments(sectors))

    def monthly_moments(self, sectors: int) -> Floats:
        """Return the sums of `Moments` by term, month and sector."""

        def add_weeks() -> Floats:
            weekly = self.weekly_moments(sectors)
            return np.ones(WEEKS_PER_MONTH) @ weekly.reshape(6, -1, WEEKS_PER_MONTH, sectors + 1)

        return self.remember(("monthly", sectors), add_weeks)

    def monthly_totals(self, sectors: int) -> Floats:
        """Return the sums of `Moments` by term and month.

        Any `sectors` gives the same result. Pass the number in use, whose sums are already cached.
        """
        return self.remember("totals", lambda: self.monthly_moments(sectors).sum(axis=-1))

    def overall(self, months: Bools, sectors: int) -> Moments:
        """Return the moments of all sectors together, for each row of `months`."""
        key = ("overall", months.shape, months.tobytes())
        return self.remember(key, lambda: Moments(self.monthly_totals(sectors) @ months.T))

    def _weekly_moments(self, sectors: int) -> Floats:
        """Take the reference's own sums, which all sites share, less the rows this site lacks."""
        reference, gaps = self.reference, self.site.gaps
        x, (cells, size) = reference.wind.speeds_or_zero_ms, reference.weekly_cells(sectors)
        own = reference.remember(
            ("weekly", sectors), lambda: sums_by_cell(cells, size, [None, x, x * x])
        )
        if gaps.size:
            left = own - sums_by_cell(cells[gaps], size, [None, x[gaps], x[gaps] ** 2])
            own = left * (left > _ROUNDING * own)
        y = self.site.speeds_or_zero_ms
        sum_y, sum_xy, sum_yy = sums_by_cell(cells, size, [y, x * y, y * y])
        return np.array([own[0], own[1], sum_y, own[2], sum_xy, sum_yy]).reshape(6, -1, sectors + 1)
