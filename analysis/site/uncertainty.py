"""Combine independent uncertainties into exceedance levels: the P75, P90 and P99."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Literal

from windyield.analysis.statistics import Z

Basis = Literal["calculated", "given", "generic"]
# How one term's errors at two sites correlate: as their yearly winds do, not at all, or fully.
BetweenSites = Literal["as the wind", "independent", "shared"]
HORIZON_YEARS = (1, 10, 20)
# The lower tail of a year whose uncertainty is all from the machines. It is tested in
# docs/validation/operating.md.
TAIL = 3.0


@dataclass(frozen=True, kw_only=True)
class Term:
    """One source of uncertainty, as a standard deviation in % of energy.

    Calculations know a term by its `id`. Its `name` is only for readers.
    """

    id: str
    category: str
    name: str
    sigma_pct: float
    basis: Basis
    note: str = ""
    # An annual term is drawn afresh each year, so it averages out over several.
    annual: bool = False
    # The uncertainty in wind speed that it was converted from, if any.
    speed_pct: float | None = None
    # What it grows by for each year after the first.
    growth_pct: float = 0
    # The share of its variance that has the long lower tail of failing machines.
    tail_share: float = 0
    between_sites: BetweenSites = "shared"
    # Of a user's figure: the terms that it replaces, scaled to its size. A portfolio adds these.
    parts: tuple["Term", ...] = field(default=(), repr=False)

    @property
    def label(self) -> str:
        """The category, in words."""
        return self.category.replace("_", " ")

    def over(self, years: int, after_years: float = 0) -> float:
        """Return the uncertainty of the mean of `years` years that begin `after_years` from now."""
        if self.annual:
            return self.sigma_pct / math.sqrt(years)
        return self.sigma_pct + self.growth_pct * (after_years + (years - 1) / 2)


@dataclass(frozen=True)
class Horizon:
    """The mean yearly energy over some years: its uncertainty and its exceedance levels."""

    sigma_pct: float
    p75_kwh: float
    p90_kwh: float
    p99_kwh: float
    p50_kwh: float = math.nan
    # How far the outcomes below the P90 stretch beyond a normal distribution's.
    tail: float = 0

    @property
    def p99_below_p50_pct(self) -> float:
        """How far the P99 lies below the P50."""
        return 100 - 100 * self.p99_kwh / self.p50_kwh

    def exceedance_curve(self) -> tuple[list[float], list[float]]:
        """Return energies from about the P1 to the P99, and the chance in % of exceeding each."""
        scores = [0.06 * step for step in range(-40, 41)]
        energies_kwh = [exceeded_kwh(self.p50_kwh, self.sigma_pct, z, self.tail) for z in scores]
        return energies_kwh, [100 * NormalDist().cdf(z) for z in scores]


@dataclass(frozen=True)
class ExpectedYear:
    """The P50 and P90 of a single year. Year 1 is the first."""

    year: int
    p50_kwh: float
    p90_kwh: float


def total_sigma_pct(terms: Iterable[Term], years: int, after_years: float = 0) -> float:
    """Add the terms in quadrature, for the mean of N years: σ² = σlasting² + σannual² / N."""
    return math.hypot(*(term.over(years, after_years) for term in terms))


def total_tail_share(terms: Sequence[Term], years: int, after_years: float = 0) -> float:
    """Return the share of the total variance that has the long lower tail."""
    tailed = sum(term.tail_share * term.over(years, after_years) ** 2 for term in terms)
    return tailed / (total_sigma_pct(terms, years, after_years) ** 2 or 1)


def exceeded_kwh(p50_kwh: float, sigma_pct: float, z: float, tail: float = 0) -> float:
    """Return the energy that is exceeded at the normal quantile `z`: P50·(1 − z·σ).

    Below the P90, z grows by tail·(z − 1.282)². The result is never negative.
    """
    stretched = z + tail * max(z - Z[90], 0) ** 2
    return p50_kwh * max(1 - stretched * sigma_pct / 100, 0.0)


def exceedance_levels(
    p50_kwh: float, sigma_pct: float, tail_share: float, years: int, full_tail: float = TAIL
) -> Horizon:
    """Return the P75, P90 and P99 of a mean over `years`, from its P50 and total uncertainty."""
    # The skewness of a mean falls with the square root of what is averaged.
    tail = full_tail * tail_share / math.sqrt(years)
    p75, p90, p99 = (exceeded_kwh(p50_kwh, sigma_pct, Z[level], tail) for level in (75, 90, 99))
    return Horizon(sigma_pct, p75, p90, p99, p50_kwh, tail)


def horizon(
    first_year_kwh: float,
    terms: Sequence[Term],
    rate_pct: float,
    years: int,
    after_years: float = 0,
    full_tail: float = TAIL,
) -> Horizon:
    """Return the exceedance levels of the mean of `years` years that begin `after_years` from now.

    `rate_pct` is the yearly change of output, which degradation makes negative.
    """
    kept = sum((1 + rate_pct / 100) ** (after_years + year) for year in range(years)) / years
    sigma_pct = total_sigma_pct(terms, years, after_years)
    tail_share = total_tail_share(terms, years, after_years)
    return exceedance_levels(first_year_kwh * kept, sigma_pct, tail_share, years, full_tail)


def horizons(p50_kwh: float, terms: Sequence[Term], rate_pct: float = 0) -> dict[int, Horizon]:
    """Return the exceedance levels over 1, 10 and 20 years, from the first year's P50."""
    return {years: horizon(p50_kwh, terms, rate_pct, years) for years in HORIZON_YEARS}


def year_by_year(
    p50_kwh: float, terms: Sequence[Term], rate_pct: float
) -> tuple[ExpectedYear, ...]:
    """Return the P50 and P90 of each single year of the longest horizon."""
    single = (horizon(p50_kwh, terms, rate_pct, 1, year) for year in range(HORIZON_YEARS[-1]))
    return tuple(ExpectedYear(n, each.p50_kwh, each.p90_kwh) for n, each in enumerate(single, 1))
