"""From independent uncertainties to the energy that is exceeded with a given probability."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from windyield.common.wording import count

Basis = Literal["calculated", "given", "generic"]
CATEGORIES = (
    "measurement",
    "historical_wind",
    "future_variability",
    "vertical_extrapolation",
    "horizontal_extrapolation",
    "plant_performance",
)
YEAR_TO_YEAR = "year_to_year"
INTER_ANNUAL = "Inter-annual variability"
HORIZON_YEARS = (1, 10, 20)
# The tail of a year that depends on machines alone. docs/validation/operating.md tests it.
TAIL = 3.0
Z = {75: 0.674, 90: 1.282, 99: 2.326}


@dataclass(frozen=True)
class Term:
    """One standard uncertainty, in % of energy. An annual term is drawn afresh each year."""

    category: str
    name: str
    sigma_pct: float
    basis: Basis
    note: str = ""
    annual: bool = False
    # The uncertainty in wind speed behind it, where it began as one.
    speed_pct: float | None = None
    # What it grows by for each year after the first.
    growth_pct: float = 0
    # The share of its variance that has the long lower tail of failing machines.
    tail_share: float = 0

    @property
    def label(self) -> str:
        return self.category.replace("_", " ")

    def over(self, years: int, after_years: float = 0) -> float:
        """For the mean of a period that begins `after_years` from now."""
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


@dataclass(frozen=True)
class ExpectedYear:
    """One year on its own. Year 1 is the first."""

    year: int
    p50_kwh: float
    p90_kwh: float


def yearly_wind_terms(
    sigma_pct: float, note: str, base_years: float, *, is_generic: bool
) -> tuple[Term, Term]:
    """The wind of one year, and what it leaves unknown about the mean of `base_years`."""
    basis: Basis = "generic" if is_generic else "calculated"
    averaged = f"Inter-annual variability, averaged over {count(round(base_years), 'year')}."
    mean_pct = sigma_pct / math.sqrt(base_years)
    return (
        Term("future_variability", INTER_ANNUAL, sigma_pct, basis, note, annual=True),
        Term("historical_wind", "Long-term mean", mean_pct, basis, averaged),
    )


def total_sigma_pct(terms: Iterable[Term], years: int, after_years: float = 0) -> float:
    """σ² = σfixed² + σannual² / N."""
    return math.hypot(*(term.over(years, after_years) for term in terms))


def _tail_share(terms: Sequence[Term], years: int, after_years: float = 0) -> float:
    tailed = sum(term.tail_share * term.over(years, after_years) ** 2 for term in terms)
    return tailed / (total_sigma_pct(terms, years, after_years) ** 2 or 1)


def exceeded_kwh(p50_kwh: float, sigma_pct: float, z: float, tail: float = 0) -> float:
    """P50·(1 − z·σ) down to the P90. Below it z grows by tail·(z − 1.282)². It stops at zero."""
    stretched = z + tail * max(z - Z[90], 0) ** 2
    return p50_kwh * max(1 - stretched * sigma_pct / 100, 0.0)


def horizon(
    first_year_kwh: float,
    terms: Sequence[Term],
    rate_pct: float,
    years: int,
    after_years: float = 0,
    full_tail: float = TAIL,
) -> Horizon:
    """`rate_pct` is the yearly change of output, which degradation makes negative."""
    kept = sum((1 + rate_pct / 100) ** (after_years + year) for year in range(years)) / years
    p50_kwh, sigma_pct = first_year_kwh * kept, total_sigma_pct(terms, years, after_years)
    # The skewness of a mean falls with the square root of what is averaged.
    tail = full_tail * _tail_share(terms, years, after_years) / math.sqrt(years)
    p75, p90, p99 = (exceeded_kwh(p50_kwh, sigma_pct, z, tail) for z in Z.values())
    return Horizon(sigma_pct, p75, p90, p99, p50_kwh, tail)


def horizons(p50_kwh: float, terms: Sequence[Term], rate_pct: float = 0) -> dict[int, Horizon]:
    return {years: horizon(p50_kwh, terms, rate_pct, years) for years in HORIZON_YEARS}


def year_by_year(
    p50_kwh: float, terms: Sequence[Term], rate_pct: float
) -> tuple[ExpectedYear, ...]:
    single = (horizon(p50_kwh, terms, rate_pct, 1, year) for year in range(HORIZON_YEARS[-1]))
    return tuple(ExpectedYear(n, each.p50_kwh, each.p90_kwh) for n, each in enumerate(single, 1))


def with_given(terms: Sequence[Term], given_pct: Mapping[str, float]) -> tuple[Term, ...]:
    """A category's figure replaces its lasting terms, and `year_to_year` all annual ones."""

    def key(term: Term) -> str:
        # No single figure can stand for a term that grows.
        return YEAR_TO_YEAR if term.annual else "" if term.growth_pct else term.category

    kept = [term for term in terms if key(term) not in given_pct]
    for name, sigma_pct in given_pct.items():
        own_pct = total_sigma_pct((term for term in terms if key(term) == name), 1)
        note = f"In place of this report's own {own_pct:.1f}%." if own_pct else ""
        annual = name == YEAR_TO_YEAR
        category = "future_variability" if annual else name
        label = INTER_ANNUAL if annual else name.replace("_", " ").capitalize()
        tail_share = _tail_share([term for term in terms if key(term) == name], 1)
        kept.append(Term(category, label, sigma_pct, "given", note, annual, tail_share=tail_share))
    return tuple(sorted(kept, key=lambda term: CATEGORIES.index(term.category)))
