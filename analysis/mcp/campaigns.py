"""The input of every MCP method: a site, its references, and any number of campaigns at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.mcp.pair import Moments, Pair
from windyield.analysis.mcp.reference import BinnedWind
from windyield.common.remembering import Remembering

# A sector or bin with fewer concurrent periods than this borrows a wider fit.
MIN_PAIRS = 10
MAX_SECTORS = 72


@dataclass(frozen=True)
class FitOptions:
    """The settings that the methods share."""

    sectors: int = 12
    # Of the polynomial that `linear` fits.
    order: int = 1


@dataclass(frozen=True)
class SectorSums(Moments):
    """Sums by term, campaign and sector. The last sector holds the all-sector sums."""

    # By campaign and sector: those that were given the all-sector sums.
    borrowed: Bools


class Campaigns(Remembering):
    """Sets of months in which a site was measured, each to be corrected to one long term.

    `mcp` passes one campaign and a back-test many, to the same code.
    """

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
        """The site with its first reference."""
        return self.pairs[0]

    @property
    def sectors(self) -> int:
        """The number of direction sectors."""
        return self.options.sectors

    @cached_property
    def own_sums(self) -> Floats:
        """The sums by term, campaign and sector, before thin sectors get the all-sector sums."""
        return self.total(self.pair.monthly_moments(self.sectors))

    @cached_property
    def overall(self) -> Moments:
        """Each campaign's moments over all sectors."""
        return Moments(self.own_sums.sum(axis=2))

    def total(self, monthly: Floats) -> Floats:
        """Add up monthly sums by campaign. The month axis is the last but one."""
        return self.months.astype(np.float64) @ monthly

    def by_sector(self, *, needs_spread: bool = True) -> SectorSums:
        """Return the sums to fit each sector to. See `with_all_sector_fallback`."""
        return with_all_sector_fallback(self.own_sums, self.overall.sums, needs_spread=needs_spread)

    def cells(self, sectors: int | None = None) -> BinnedWind:
        """Return the reference's long term, binned by sector and speed."""
        return self.pair.reference.cells(sectors or self.sectors, self.weights)

    def rows(self, campaign: int) -> Ints:
        """Return the indices of a campaign's concurrent rows."""
        inside = self.pair.timeline.rows_of(self.months[campaign])
        return np.flatnonzero(inside & self.pair.concurrent)


def with_all_sector_fallback(
    by_sector: Floats, overall: Floats, *, needs_spread: bool = True
) -> SectorSums:
    """Give the all-sector sums to sectors that cannot be fitted, and to rows with no direction.

    A sector needs MIN_PAIRS periods, in which the reference varies or, without `needs_spread`, is
    not always calm.
    """
    own = Moments(by_sector)
    usable = own.variance_x > 0 if needs_spread else own.mean_x > 0
    borrowed = ~(usable & (own.count >= MIN_PAIRS))
    borrowed[:, -1] = True
    return SectorSums(np.where(borrowed, overall[..., None], by_sector), borrowed)
