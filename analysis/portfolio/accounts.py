"""Sums a portfolio's sites into the owner's report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.limitations import NOTE, Limitation, with_limitations
from windyield.analysis.months import as_date, calendar_month, year_of
from windyield.analysis.portfolio import combining
from windyield.analysis.portfolio.checks import check_sites, late_ones
from windyield.analysis.portfolio.forecast import forecast
from windyield.analysis.portfolio.holding import Holding
from windyield.analysis.portfolio.results import (
    PERIODS,
    Bridge,
    BridgeOfMonth,
    Performance,
    PortfolioResult,
    Revenue,
    SiteAccount,
    TurbineLoss,
)
from windyield.analysis.portfolio.summary import what_happened
from windyield.analysis.portfolio.wind import correlations

_PERFORMANCE_MONTHS, _LOSSES_LISTED = 36, 10


def owners_report(
    key: str, name: str, sites: Sequence[Holding], absent: Sequence[Limitation]
) -> PortfolioResult:
    """`absent` tells of sites that have no reading yet, and so are not among `sites`."""
    wind = correlations([each.wind for each in sites])
    assessed = [at for at, each in enumerate(sites) if each.outlook]
    stakes, own_wind = [stake_of(sites[at]) for at in assessed], wind[np.ix_(assessed, assessed)]
    keys, late = [each.site_id for each in sites], [*late_ones(sites), *absent]
    pairs = wind[np.triu_indices(len(sites), 1)]
    losses = sorted((x for each in sites for x in _losses(each)), key=lambda x: -x.total_kwh)
    result = PortfolioResult(
        **_account(sites, wind),
        name=name,
        horizons=combining.combined(stakes, own_wind),
        portfolio_id=key,
        report_month=as_date(sites[0].month),
        sites=tuple(map(_site_account, sites)),
        plain_sum=combining.plain_sum(stakes),
        uncertainty=combining.combined_terms(stakes, own_wind),
        correlation={
            k: dict(zip(keys, row, strict=True)) for k, row in zip(keys, wind.tolist(), strict=True)
        },
        mean_correlation=float(pairs.mean()) if pairs.size else np.nan,
        largest_losses=tuple(losses[:_LOSSES_LISTED]),
        late=tuple(each.text for each in late),
    )
    result = with_limitations(result, [*late, *check_sites(sites)])
    worst = max(losses, key=lambda each: each.month_kwh, default=None)
    return replace(result, summary=tuple(what_happened(result, worst)))


def stake_of(site: Holding) -> combining.Stake:
    levels = site.outlook.horizons if site.outlook else {}
    owned = {years: combining.scaled(each, site.share) for years, each in levels.items()}
    return combining.Stake(owned, site.outlook.uncertainty if site.outlook else ())


def _periods(site: Holding) -> dict[str, Bools]:
    years = year_of(site.months)
    return dict(
        zip(PERIODS, (site.months == site.month, years == years[-1], years > 0), strict=True)
    )


def _account(sites: Sequence[Holding], wind: Floats) -> dict[str, Any]:
    months = sites[0].months
    return {
        **{name: _bridge(sites, within) for name, within in _periods(sites[0]).items()},
        "by_month": tuple(
            BridgeOfMonth(**vars(_bridge(sites, months == x)), month=x.item()) for x in months
        ),
        "performance": _performance(sites),
        "forecast": forecast(sites, wind),
        "revenue": tuple(_revenue(sites)),
    }


def _site_account(site: Holding) -> SiteAccount:
    is_reported = site.meters.is_reported[:, site.meters.months > site.month - 12]
    is_estimated = any(each.estimated_from for each in site.meters.records)
    doubts = site.outlook.limitations if site.outlook else ()
    return SiteAccount(
        **_account([site], np.ones((1, 1))),
        name=site.name,
        horizons=stake_of(site).horizons,
        site_id=site.site_id,
        share_pct=100 * site.share,
        budget_basis=site.budgets[as_date(site.month).year].basis,
        wind_index_pct=100 * float(site.wind.index(site.months)[-1]),
        downtime_basis="estimated"
        if is_estimated
        else "reported"
        if is_reported.any()
        else "not reported",
        last_reported=site.meters.months[-1].item(),
        is_late=bool(site.is_missing[:, -1].any()),
        warnings=tuple(each.text for each in doubts if each.severity > NOTE),
    )


def _bridge(sites: Sequence[Holding], within: Bools) -> Bridge:
    parts = np.concatenate([each.parts_kwh[:, within] for each in sites], axis=1)
    sums = np.nansum(parts, axis=1) if np.isfinite(parts).any() else np.full(5, np.nan)
    budget, wind, downtime, curtailment, actual = sums.tolist()
    other = actual - (budget + wind + downtime + curtailment)
    against_pct = 100 * (actual / budget - 1) if budget > 0 else np.nan
    is_complete = not any(each.is_missing[:, within].any() for each in sites)
    return Bridge(budget, wind, downtime, curtailment, other, actual, against_pct, is_complete)


def _performance(sites: Sequence[Holding]) -> tuple[Performance, ...]:
    months = np.arange(sites[0].month - _PERFORMANCE_MONTHS - 10, sites[0].month + 1)
    sums = np.zeros((2, months.size))
    for site in sites:
        if site.assessment and site.outlook:
            by_month = {each.month: each.net_kwh for each in site.assessment.months}
            net_kwh = np.array([by_month.get(each, np.nan) for each in months.tolist()])
            expected_kwh = (
                site.outlook.p50_kwh
                * site.wind.season[calendar_month(months)]
                * site.wind.index(months)
            )
            sums += site.share * np.where(
                np.isfinite(net_kwh + expected_kwh), [net_kwh, expected_kwh], 0
            )
    is_known = sums[1] > 0
    net, expected, known = (np.convolve(x, np.ones(12), "valid") for x in (*sums, is_known))
    return tuple(
        Performance(
            months[at].item(),
            float(100 * sums[0, at] / sums[1, at]),
            float(100 * net[at - 11] / expected[at - 11]) if known[at - 11] >= 10 else np.nan,
        )
        for at in range(11, months.size)
        if is_known[at]
    )


def _revenue(sites: Sequence[Holding]) -> Iterator[Revenue]:
    priced = [each for each in sites if each.price_per_mwh is not None]
    for currency in sorted({each.currency for each in priced}):
        own = [each for each in priced if each.currency == currency]
        for period, within in _periods(own[0]).items():
            values = np.concatenate(
                [x.parts_kwh[[0, -1]][:, within] * (x.price_per_mwh or 0) / 1000 for x in own],
                axis=1,
            )
            budget, actual = (
                np.nansum(values, axis=1).tolist()
                if np.isfinite(values).any()
                else (np.nan, np.nan)
            )
            yield Revenue(currency, period, budget, actual, tuple(each.site_id for each in own))


def _losses(site: Holding) -> Iterator[TurbineLoss]:
    kinds = site.share * np.array(
        [site.meter_downtime_kwh, site.meter_curtailed_kwh, site.meter_shortfall_kwh]
    )
    for row, record in enumerate(site.meters.records):
        by_month_kwh = kinds[:, row].sum(axis=0)
        downtime, curtailment, unexplained = kinds[:, row].sum(axis=1).tolist()
        if (total := downtime + curtailment + unexplained) >= 1:
            worst = site.months[by_month_kwh.argmax()].item()
            yield TurbineLoss(
                site.site_id,
                site.name,
                record.asset_id,
                downtime,
                curtailment,
                unexplained,
                total,
                float(by_month_kwh[-1]),
                worst,
            )
