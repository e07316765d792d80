"""Adds the sites' uncertainties, each term by how far it goes together between sites."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.portfolio.results import CombinedTerm
from windyield.analysis.site.uncertainty import (
    HORIZON_YEARS,
    Horizon,
    Term,
    exceedance_levels,
)


@dataclass(frozen=True)
class Stake:
    """A site's part in the total: the owner's share of its levels, and its terms."""

    horizons: dict[int, Horizon]
    terms: Sequence[Term]


def scaled(level: Horizon, share: float) -> Horizon:
    energies = ("p50_kwh", "p75_kwh", "p90_kwh", "p99_kwh")
    return replace(level, **{name: getattr(level, name) * share for name in energies})


@dataclass(frozen=True)
class TermSizes:
    """One term's standard deviation at each site of a portfolio."""

    term: Term
    sizes_kwh: Floats

    def total_kwh(self, wind: Floats) -> float:
        """Return the standard deviation of the sites' sum. `wind` is their correlation."""
        correlation = {
            "as the wind": wind,
            "independent": np.eye(len(wind)),
            "shared": np.ones_like(wind),
        }[self.term.between_sites]
        return math.sqrt(self.sizes_kwh @ correlation @ self.sizes_kwh)


def sizes_by_term(
    terms: Sequence[Iterable[Term]], size_kwh: Callable[[int, Term], float]
) -> list[TermSizes]:
    """Group the sites' terms by id. `size_kwh` sizes a term at the site of that index."""
    by_id: dict[str, TermSizes] = {}
    for site, own in enumerate(terms):
        for term in own:
            row = by_id.setdefault(term.id, TermSizes(term, np.zeros(len(terms)))).sizes_kwh
            row[site] = math.hypot(row[site], size_kwh(site, term))
    return list(by_id.values())


def _sizes(stakes: Sequence[Stake], years: int, tailed: bool = False) -> list[TermSizes]:
    def size_kwh(site: int, term: Term) -> float:
        part = math.sqrt(term.tail_share) if tailed else 1
        return stakes[site].horizons[years].p50_kwh * term.over(years) / 100 * part

    return sizes_by_term([each.terms for each in stakes], size_kwh)


def combined(stakes: Sequence[Stake], wind: Floats) -> dict[int, Horizon]:
    found = {}
    for years in HORIZON_YEARS if stakes else ():
        p50_kwh = math.fsum(each.horizons[years].p50_kwh for each in stakes)
        every, tailed = (
            math.hypot(*(each.total_kwh(wind) for each in _sizes(stakes, years, only)))
            for only in (False, True)
        )
        tail_share = (tailed / (every or 1)) ** 2
        found[years] = exceedance_levels(p50_kwh, 100 * every / p50_kwh, tail_share, years)
    return found


def plain_sum(stakes: Sequence[Stake]) -> dict[int, Horizon]:
    found = {}
    for years in HORIZON_YEARS if stakes else ():
        levels = (each.horizons[years] for each in stakes)
        rows = [
            (x.sigma_pct * x.p50_kwh, x.p75_kwh, x.p90_kwh, x.p99_kwh, x.p50_kwh) for x in levels
        ]
        spread, p75, p90, p99, p50 = np.sum(rows, axis=0).tolist()
        found[years] = Horizon(spread / p50, p75, p90, p99, p50)
    return found


def combined_terms(stakes: Sequence[Stake], wind: Floats) -> tuple[CombinedTerm, ...]:
    """Over ten years, the largest first."""
    one_pct_kwh = sum(each.horizons[10].p50_kwh for each in stakes) / 100
    terms = (
        CombinedTerm(
            each.term.name,
            each.term.between_sites,
            each.total_kwh(wind) / one_pct_kwh,
            float(each.sizes_kwh.sum()) / one_pct_kwh,
            each.term.id,
        )
        for each in _sizes(stakes, 10)
    )
    return tuple(sorted(terms, key=lambda each: -each.sigma_pct))
