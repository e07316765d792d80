"""What every method is given: a site, its references, and any number of campaigns at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.mcp.pair import Moments, Pair
from windyield.analysis.mcp.reference import Cells
from windyield.common.errors import UsageError
from windyield.common.remembering import Remembering

# A sector or bin with fewer concurrent periods than this borrows a wider fit.
MIN_PAIRS = 10
MAX_SECTORS = 72


@dataclass(frozen=True)
class FitOptions:
    sectors: int = 12
    # Of the polynomial that `linear` fits.
    order: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.sectors <= MAX_SECTORS:
            raise UsageError(f"--sectors is {self.sectors}; give 1 to {MAX_SECTORS}.")
        if self.order not in (1, 2):
            raise UsageError(f"--order is {self.order}; give 1 or 2.")


@dataclass(frozen=True)
class SectorSums(Moments):
    """Sums by term, campaign and sector. The last sector holds the all-sector sums."""

    # By campaign and sector: those that were given the all-sector sums.
    borrowed: Bools


class Campaigns(Remembering):
    """`mcp` passes one campaign and a back-test many, to the same code."""

    def __init__(
        self,
        pairs: tuple[Pair, ...],
        months: Bools,
        long_term: Bools,
        options: FitOptions,
        weights: Floats | None = None,
    ) -> None:
        super().__init__()
        # Methods that take one reference are given one pair.
        self.pairs = pairs
        # By campaign and month: the months it was measuring.
        self.months = months
        # By month: those whose mean is to be predicted.
        self.long_term = long_term
        self.options = options
        # By month: what each of its periods counts for in that mean.
        self.weights = long_term.astype(np.float64) if weights is None else weights

    @property
    def pair(self) -> Pair:
        return self.pairs[0]

    @property
    def sectors(self) -> int:
        return self.options.sectors

    @cached_property
    def own_sums(self) -> Floats:
        """By term, campaign and sector, before any sector borrows."""
        return self.total(self.pair.monthly_moments(self.sectors))

    @cached_property
    def overall(self) -> Moments:
        return Moments(self.own_sums.sum(axis=2))

    def total(self, monthly: Floats) -> Floats:
        """Turns the month axis, which is the last but one, into a campaign axis."""
        return self.months.astype(np.float64) @ monthly

    def by_sector(self, *, needs_spread: bool = True) -> SectorSums:
        return borrow(self.own_sums, self.overall.sums, needs_spread=needs_spread)

    def cells(self, sectors: int | None = None) -> Cells:
        return self.pair.reference.cells(sectors or self.sectors, self.weights)

    def rows(self, campaign: int) -> Ints:
        """The campaign's concurrent rows."""
        inside = self.pair.timeline.rows_of(self.months[campaign])
        return np.flatnonzero(inside & self.pair.concurrent)


def borrow(by_sector: Floats, overall: Floats, *, needs_spread: bool = True) -> SectorSums:
    """Gives the all-sector sums to sectors that cannot be fitted, and to no direction."""
    own = Moments(by_sector)
    usable = own.variance_x > 0 if needs_spread else own.mean_x > 0
    borrowed = ~(usable & (own.count >= MIN_PAIRS))
    borrowed[:, -1] = True
    return SectorSums(np.where(borrowed, overall[..., None], by_sector), borrowed)
