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

    @property
    def label(self) -> str:
        return self.category.replace("_", " ")

    def over(self, years: int) -> float:
        return self.sigma_pct / math.sqrt(years) if self.annual else self.sigma_pct


@dataclass(frozen=True)
class Horizon:
    """The uncertainty of the mean yearly energy over some years, and its exceedance levels."""

    sigma_pct: float
    p75_kwh: float
    p90_kwh: float
    p99_kwh: float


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


def total_sigma_pct(terms: Iterable[Term], years: int) -> float:
    """σ² = σfixed² + σannual² / N."""
    return math.hypot(*(term.over(years) for term in terms))


def exceeded_kwh(p50_kwh: float, sigma_pct: float, z: float) -> float:
    """P50·(1 − z·σ), which stops at zero."""
    return p50_kwh * max(1 - z * sigma_pct / 100, 0.0)


def horizons(p50_kwh: float, terms: Sequence[Term]) -> dict[int, Horizon]:
    sigmas_pct = {years: total_sigma_pct(terms, years) for years in HORIZON_YEARS}
    return {
        years: Horizon(sigma_pct, *(exceeded_kwh(p50_kwh, sigma_pct, z) for z in Z.values()))
        for years, sigma_pct in sigmas_pct.items()
    }


def with_given(terms: Sequence[Term], given_pct: Mapping[str, float]) -> tuple[Term, ...]:
    """A category's figure replaces its lasting terms, and `year_to_year` all annual ones."""

    def key(term: Term) -> str:
        return YEAR_TO_YEAR if term.annual else term.category

    kept = [term for term in terms if key(term) not in given_pct]
    for name, sigma_pct in given_pct.items():
        own_pct = total_sigma_pct((term for term in terms if key(term) == name), 1)
        note = f"In place of this report's own {own_pct:.1f}%." if own_pct else ""
        annual = name == YEAR_TO_YEAR
        category = "future_variability" if annual else name
        label = INTER_ANNUAL if annual else name.replace("_", " ").capitalize()
        kept.append(Term(category, label, sigma_pct, "given", note, annual))
    return tuple(sorted(kept, key=lambda term: CATEGORIES.index(term.category)))
