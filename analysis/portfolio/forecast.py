"""The calendar year: what has been made, and the P50 of what is still to come."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.months import year_of
from windyield.analysis.portfolio.combining import sizes_by_term
from windyield.analysis.portfolio.holding import Holding
from windyield.analysis.portfolio.results import Forecast
from windyield.analysis.site.terms import INTER_ANNUAL, make_term
from windyield.analysis.site.uncertainty import Term, Z
from windyield.analysis.site.variability import ENOUGH_YEARS, variability

# For a site too young to assess, whose budget stands in for its P50.
_YOUNG_SITE = (
    make_term(INTER_ANNUAL, 100 * variability([]).yearly_sd, "generic"),
    make_term("budget", 12, "generic"),
)


@dataclass(frozen=True)
class _Year:
    budget_kwh: float
    actual_kwh: float
    usual_kwh: float
    expected_kwh: float
    # None where the references are too short to show it.
    wind_sd_kwh: float | None
    terms: Sequence[Term]

    def size_kwh(self, term: Term) -> float:
        if term.id == INTER_ANNUAL and term.basis != "given" and self.wind_sd_kwh is not None:
            return self.wind_sd_kwh
        # A part of the year draws its part of the variance.
        at_stake_kwh = (
            math.sqrt(self.expected_kwh * self.usual_kwh) if term.annual else self.expected_kwh
        )
        return at_stake_kwh * term.over(1) / 100


def _year(site: Holding) -> _Year:
    months = site.month.astype("datetime64[Y]").astype("datetime64[M]") + np.arange(12)
    past, is_due = int((months <= site.month).sum()), site.is_due(months).any(axis=0)
    actual_kwh, open_share = np.zeros(12), np.ones(12) * is_due
    actual_kwh[:past] = np.nan_to_num(site.actual_kwh[-past:])
    open_share[:past] -= np.nan_to_num(site.read_share[-past:])
    budget_kwh = site.whole_budget_kwh(months) * is_due
    usual_kwh = (
        site.outlook.p50_kwh * site.wind.season if site.outlook else np.nan_to_num(budget_kwh)
    )
    # A report on a past month knows nothing of the wind that followed.
    index = np.where(months <= site.month, site.wind.index(months), np.nan)
    open_kwh = usual_kwh * open_share.clip(0)
    expected_kwh = open_kwh * np.nan_to_num(index, nan=1)
    years = list(site.wind.yearly(open_kwh * np.isnan(index)).values())
    return _Year(
        site.share * float(np.where(np.isnan(budget_kwh), actual_kwh, budget_kwh).sum()),
        site.share * float(actual_kwh.sum()),
        site.share * float(usual_kwh.sum()),
        site.share * float(expected_kwh.sum()),
        site.share * float(np.std(years, ddof=1)) if len(years) >= ENOUGH_YEARS else None,
        site.outlook.uncertainty if site.outlook else _YOUNG_SITE,
    )


def forecast(sites: Sequence[Holding], wind: Floats) -> Forecast:
    years = [_year(each) for each in sites]
    sizes = sizes_by_term(
        [each.terms for each in years], lambda site, term: years[site].size_kwh(term)
    )
    reach_kwh = Z[90] * math.hypot(*(each.total_kwh(wind) for each in sizes))
    budget, actual, expected = np.sum(
        [(x.budget_kwh, x.actual_kwh, x.expected_kwh) for x in years], axis=0
    ).tolist()
    year, p50_kwh = int(year_of(sites[0].months)[-1]), actual + expected
    return Forecast(
        year,
        budget,
        actual,
        expected,
        p50_kwh,
        max(p50_kwh - reach_kwh, actual),
        p50_kwh + reach_kwh,
    )
