"""A portfolio's P-values: each uncertainty term is added over the sites by its own correlation."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.portfolio.results import CombinedTerm
from windyield.analysis.site.result import SiteResult
from windyield.analysis.site.uncertainty import HORIZON_YEARS, Horizon, Term, exceedance_levels


@dataclass(frozen=True)
class OwnedEstimate:
    """The owner's share of a site's P-values, by horizon, and the site's uncertainty terms."""

    horizons: dict[int, Horizon]
    terms: Sequence[Term]

    @classmethod
    def of_site(cls, estimate: SiteResult, share: float) -> Self:
        """Scale a site's estimate to the owner's share, from 0 to 1."""
        energies = ("p50_kwh", "p75_kwh", "p90_kwh", "p99_kwh")
        horizons = {
            years: replace(each, **{name: getattr(each, name) * share for name in energies})
            for years, each in estimate.horizons.items()
        }
        return cls(horizons, estimate.uncertainty)


@dataclass(frozen=True)
class TermSizes:
    """One term's standard deviation at each site of a portfolio."""

    term: Term
    sizes_kwh: Floats

    def total_kwh(self, wind_correlation: Floats) -> float:
        """Return the standard deviation of the sites' sum."""
        correlation = {
            "as the wind": wind_correlation,
            "independent": np.eye(len(wind_correlation)),
            "shared": np.ones_like(wind_correlation),
        }[self.term.between_sites]
        return math.sqrt(self.sizes_kwh @ correlation @ self.sizes_kwh)


def sizes_by_term(
    terms: Sequence[Iterable[Term]], size_kwh: Callable[[int, Term], float]
) -> list[TermSizes]:
    """Group the sites' terms by id. `size_kwh` sizes a term at the site of that index.

    A user's own figure counts as the terms that it replaces, so it still correlates with those at
    other sites.
    """
    by_id: dict[str, TermSizes] = {}
    for site, own in enumerate(terms):
        for term in (part for each in own for part in each.parts or (each,)):
            row = by_id.setdefault(term.id, TermSizes(term, np.zeros(len(terms)))).sizes_kwh
            row[site] = math.hypot(row[site], size_kwh(site, term))
    return list(by_id.values())


def total_sd_kwh(terms: Iterable[TermSizes], wind_correlation: Floats) -> float:
    """Add each term over the sites, and then the terms in quadrature."""
    return math.hypot(*(each.total_kwh(wind_correlation) for each in terms))


def _sizes(sites: Sequence[OwnedEstimate], years: int, tail_only: bool = False) -> list[TermSizes]:
    """Size the terms for a mean over `years`: whole, or only their parts with a long lower tail."""

    def size_kwh(site: int, term: Term) -> float:
        part = math.sqrt(term.tail_share) if tail_only else 1
        return sites[site].horizons[years].p50_kwh * term.over(years) / 100 * part

    return sizes_by_term([each.terms for each in sites], size_kwh)


def combined_horizons(
    sites: Sequence[OwnedEstimate], wind_correlation: Floats
) -> dict[int, Horizon]:
    """Return the P-values of the sites' total, by horizon. With no site there are none."""
    horizons = {}
    for years in HORIZON_YEARS if sites else ():
        p50_kwh = math.fsum(each.horizons[years].p50_kwh for each in sites)
        sd_kwh = total_sd_kwh(_sizes(sites, years), wind_correlation)
        tail_sd_kwh = total_sd_kwh(_sizes(sites, years, tail_only=True), wind_correlation)
        tail_share = (tail_sd_kwh / sd_kwh) ** 2 if sd_kwh else 0
        horizons[years] = exceedance_levels(p50_kwh, 100 * sd_kwh / p50_kwh, tail_share, years)
    return horizons


def plain_sum(sites: Sequence[OwnedEstimate]) -> dict[int, Horizon]:
    """Sum the sites' own P-values, as if all their errors were fully correlated."""
    horizons = {}
    for years in HORIZON_YEARS if sites else ():
        levels = [each.horizons[years] for each in sites]
        rows = [(x.p75_kwh, x.p90_kwh, x.p99_kwh, x.p50_kwh) for x in levels]
        p75, p90, p99, p50 = np.sum(rows, axis=0).tolist()
        sigma_pct = sum(each.sigma_pct * each.p50_kwh for each in levels) / p50
        horizons[years] = Horizon(sigma_pct, p75, p90, p99, p50)
    return horizons


def combined_terms(
    sites: Sequence[OwnedEstimate], wind_correlation: Floats
) -> tuple[CombinedTerm, ...]:
    """Return the portfolio's uncertainty terms over ten years, the largest first."""
    one_pct_kwh = sum(each.horizons[10].p50_kwh for each in sites) / 100
    terms = (
        CombinedTerm(
            each.term.name,
            each.term.between_sites,
            each.total_kwh(wind_correlation) / one_pct_kwh,
            float(each.sizes_kwh.sum()) / one_pct_kwh,
            each.term.id,
        )
        for each in _sizes(sites, 10)
    )
    return tuple(sorted(terms, key=lambda each: -each.sigma_pct))
