"""The forecast of the calendar year: the energy so far, plus the P50 of what is still to come."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.months import as_date, hours_in
from windyield.analysis.portfolio.combining import sizes_by_term, total_sd_kwh
from windyield.analysis.portfolio.results import Forecast, StandingTurbine
from windyield.analysis.portfolio.snapshot import SiteSnapshot
from windyield.analysis.portfolio.standing import LATE, LIKELY, SOON, standstills
from windyield.analysis.site.terms import INTER_ANNUAL, make_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.site.variability import ENOUGH_YEARS, variability
from windyield.analysis.statistics import Z

# For a site too young to assess, whose budget stands in for its P50.
_YOUNG_SITE_TERMS = (
    make_term(INTER_ANNUAL, 100 * variability([]).yearly_sd, "generic"),
    make_term("budget", 12, "generic"),
)


@dataclass(frozen=True, kw_only=True)
class _SiteYear:
    """The owner's share of one site's calendar year."""

    budget_kwh: float
    actual_kwh: float
    # Of a whole year in normal wind.
    p50_kwh: float
    # Of the months to come, and of the readings that are missing.
    expected_kwh: float
    # The spread of `expected_kwh` in the winds of past years. None if there are too few.
    wind_sd_kwh: float | None
    terms: Sequence[Term]
    standing: Sequence[StandingTurbine]
    # What those turbines lose further if they return late, and what they save if they return soon.
    late_kwh: float
    soon_kwh: float

    def sd_kwh(self, term: Term) -> float:
        """Return the standard deviation that this term gives `expected_kwh`."""
        if term.id == INTER_ANNUAL and term.basis != "given" and self.wind_sd_kwh is not None:
            return self.wind_sd_kwh
        # A part of the year has the same part of an annual term's variance.
        base_kwh = math.sqrt(self.expected_kwh * self.p50_kwh) if term.annual else self.expected_kwh
        return base_kwh * term.over(1) / 100


def _site_year(site: SiteSnapshot) -> _SiteYear:
    """Split a site's year into what its meters have recorded and what is still expected."""
    months = site.month.astype("datetime64[Y]").astype("datetime64[M]") + np.arange(12)
    elapsed, is_due = as_date(site.month).month, site.is_due(months).any(axis=0)
    actual_kwh, unread_share = np.zeros(12), np.ones(12) * is_due
    actual_kwh[:elapsed] = np.nan_to_num(site.actual_kwh[-elapsed:])
    unread_share[:elapsed] -= np.nan_to_num(site.read_share[-elapsed:])
    unread_share[elapsed - 1] += site.arriving_share
    budget_kwh = site.full_budget_kwh(months) * is_due
    p50_kwh = (
        site.p50_kwh * site.wind.monthly_shares if site.estimate else np.nan_to_num(budget_kwh)
    )
    # A report on a past month must not know the wind that followed.
    index = np.where(months <= site.month, site.wind.index(months), np.nan)
    unread_kwh = p50_kwh * unread_share.clip(0)
    stopped, ahead_h = list(standstills(site)), hours_in(months[elapsed:])
    # By case, turbine and month ahead.
    lost_kwh = unread_kwh[elapsed:] * np.reshape(
        [[each.lost_shares(ahead_h, times) for each in stopped] for times in (SOON, LIKELY, LATE)],
        (3, len(stopped), ahead_h.size),
    )
    soon_kwh, likely_kwh, late_kwh = site.share * lost_kwh.sum(axis=2)
    unread_kwh[elapsed:] -= lost_kwh[1].sum(axis=0)
    by_turbines_kwh = np.array([site.unmetered_kwh.get(x, np.nan) for x in months.tolist()])
    unread_kwh[np.isfinite(by_turbines_kwh)] = 0
    expected_kwh = unread_kwh * np.nan_to_num(index, nan=1) + np.nan_to_num(by_turbines_kwh)
    past_kwh = list(site.wind.yearly_sums(unread_kwh * np.isnan(index)).values())
    return _SiteYear(
        budget_kwh=site.share * float(np.where(np.isnan(budget_kwh), actual_kwh, budget_kwh).sum()),
        actual_kwh=site.share * float(actual_kwh.sum()),
        p50_kwh=site.share * float(p50_kwh.sum()),
        expected_kwh=site.share * float(expected_kwh.sum()),
        wind_sd_kwh=site.share * float(np.std(past_kwh, ddof=1))
        if len(past_kwh) >= ENOUGH_YEARS
        else None,
        terms=site.estimate.uncertainty if site.estimate else _YOUNG_SITE_TERMS,
        standing=[
            StandingTurbine(
                site.site_id, site.name, each.asset_id, each.stood_h / 24, kwh, each.is_silent
            )
            for each, kwh in zip(stopped, likely_kwh.tolist(), strict=True)
        ],
        late_kwh=float((late_kwh - likely_kwh).sum()),
        soon_kwh=float((likely_kwh - soon_kwh).sum()),
    )


def forecast(sites: Sequence[SiteSnapshot], wind_correlation: Floats) -> Forecast:
    """Forecast the sites' total for the report's calendar year, with its P90 and P10.

    A turbine that still stands is taken to stand as long again, and an earlier or later return
    widens the interval. The P90 is never below the energy that is already recorded.
    """
    years = [_site_year(each) for each in sites]
    sizes = sizes_by_term([each.terms for each in years], lambda at, term: years[at].sd_kwh(term))
    margin_kwh = Z[90] * total_sd_kwh(sizes, wind_correlation)
    budget_kwh, actual_kwh, expected_kwh = np.sum(
        [(x.budget_kwh, x.actual_kwh, x.expected_kwh) for x in years], axis=0
    ).tolist()
    p50_kwh = actual_kwh + expected_kwh
    return Forecast(
        year=as_date(sites[0].month).year,
        budget_kwh=budget_kwh,
        actual_kwh=actual_kwh,
        expected_kwh=expected_kwh,
        p50_kwh=p50_kwh,
        p90_kwh=max(p50_kwh - math.hypot(margin_kwh, sum(x.late_kwh for x in years)), actual_kwh),
        p10_kwh=p50_kwh + math.hypot(margin_kwh, sum(x.soon_kwh for x in years)),
        is_year_over=as_date(sites[0].month).month == 12,
        standing=tuple(turbine for each in years for turbine in each.standing),
    )
