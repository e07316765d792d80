"""Adds the sites' uncertainties, each term by how far it goes together between sites."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.portfolio.results import CombinedTerm
from windyield.analysis.site.uncertainty import (
    HORIZON_YEARS,
    INTER_ANNUAL,
    TAIL,
    Horizon,
    Term,
    Z,
    exceeded_kwh,
)

AS_THE_WIND, INDEPENDENT, SHARED = "as the wind", "independent", "shared"
# Sites in the same weather also miss their references in the same months. A term that is not
# named here is an error of method, such as a default, and does not average out.
_BETWEEN_SITES = dict.fromkeys(
    (
        INTER_ANNUAL,
        "Long-term mean",
        "Length of the long term",
        "Regression",
        "Yearly scatter round the reference",
    ),
    AS_THE_WIND,
) | dict.fromkeys(("Breakdowns", "Level of losses", "Step in output"), INDEPENDENT)


@dataclass(frozen=True)
class Stake:
    """A site's part in the total: the owner's share of its levels, and its terms."""

    horizons: dict[int, Horizon]
    terms: Sequence[Term]


def scaled(level: Horizon, share: float) -> Horizon:
    energies = ("p50_kwh", "p75_kwh", "p90_kwh", "p99_kwh")
    return replace(level, **{name: getattr(level, name) * share for name in energies})


def sizes_by_term(
    terms: Sequence[Iterable[Term]], size_kwh: Callable[[int, Term], float]
) -> dict[str, Floats]:
    """By the term's name, its standard deviation at each site."""
    sizes: dict[str, Floats] = {}
    for site, own in enumerate(terms):
        for term in own:
            row = sizes.setdefault(term.name, np.zeros(len(terms)))
            row[site] = math.hypot(row[site], size_kwh(site, term))
    return sizes


def together_kwh(name: str, sizes_kwh: Floats, wind: Floats) -> float:
    """The standard deviation of the sites' sum. `wind` is their correlation."""
    matrices = {AS_THE_WIND: wind, INDEPENDENT: np.eye(len(wind)), SHARED: np.ones_like(wind)}
    return math.sqrt(sizes_kwh @ matrices[_BETWEEN_SITES.get(name, SHARED)] @ sizes_kwh)


def _sizes(stakes: Sequence[Stake], years: int, tailed: bool = False) -> dict[str, Floats]:
    def size_kwh(site: int, term: Term) -> float:
        part = math.sqrt(term.tail_share) if tailed else 1
        return stakes[site].horizons[years].p50_kwh * term.over(years) / 100 * part

    return sizes_by_term([each.terms for each in stakes], size_kwh)


def combined(stakes: Sequence[Stake], wind: Floats) -> dict[int, Horizon]:
    found = {}
    for years in HORIZON_YEARS if stakes else ():
        p50_kwh = math.fsum(each.horizons[years].p50_kwh for each in stakes)
        every, tailed = (
            math.hypot(*(together_kwh(*each, wind) for each in _sizes(stakes, years, only).items()))
            for only in (False, True)
        )
        sigma_pct, tail = (
            100 * every / p50_kwh,
            TAIL * (tailed / (every or 1)) ** 2 / math.sqrt(years),
        )
        p75, p90, p99 = (exceeded_kwh(p50_kwh, sigma_pct, z, tail) for z in Z.values())
        found[years] = Horizon(sigma_pct, p75, p90, p99, p50_kwh, tail)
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
            name,
            _BETWEEN_SITES.get(name, SHARED),
            together_kwh(name, sizes, wind) / one_pct_kwh,
            float(sizes.sum()) / one_pct_kwh,
        )
        for name, sizes in _sizes(stakes, 10).items()
    )
    return tuple(sorted(terms, key=lambda each: -each.sigma_pct))
