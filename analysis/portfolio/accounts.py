"""The owner's report: each site's energy against budget, its performance, and their totals."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.limitations import NOTE, Limitation, with_limitations
from windyield.analysis.months import as_date, calendar_month, year_of
from windyield.analysis.operating.results import GridMeterResult
from windyield.analysis.portfolio.checks import changed_turbines, check_late_data, check_sites
from windyield.analysis.portfolio.combining import (
    OwnedEstimate,
    combined_horizons,
    combined_terms,
    plain_sum,
)
from windyield.analysis.portfolio.forecast import forecast
from windyield.analysis.portfolio.losses import availability, costliest_causes, meter_losses
from windyield.analysis.portfolio.results import (
    PERIODS,
    BudgetVariance,
    MonthlyBudgetVariance,
    Performance,
    PortfolioResult,
    Revenue,
    SiteAccount,
    difference_pct,
)
from windyield.analysis.portfolio.snapshot import SiteSnapshot
from windyield.analysis.portfolio.summary import summary_sentences
from windyield.analysis.portfolio.wind import correlations

_PERFORMANCE_MONTHS, _LOSSES_LISTED = 36, 10
# A twelve-month performance needs this many months with both a reading and a wind index.
_MIN_MONTHS_OF_12 = 10


def owners_report(
    key: str, name: str, sites: Sequence[SiteSnapshot], not_begun: Sequence[Limitation]
) -> PortfolioResult:
    """Sum the sites into the owner's report on their month.

    `not_begun` warns of the sites that have no reading yet, which are not among `sites`.
    """
    correlation = correlations([each.wind for each in sites])
    estimates = [OwnedEstimate.of_site(x.estimate, x.share) for x in sites if x.estimate]
    is_assessed = [each.estimate is not None for each in sites]
    assessed_correlation = correlation[is_assessed][:, is_assessed]
    site_ids, late = [each.site_id for each in sites], [*check_late_data(sites), *not_begun]
    pairs = correlation[np.triu_indices(len(sites), 1)]
    losses = meter_losses(sites)
    result = PortfolioResult(
        **_account_fields(sites, correlation),
        name=name,
        horizons=combined_horizons(estimates, assessed_correlation),
        portfolio_id=key,
        report_month=as_date(sites[0].month),
        sites=tuple(map(_site_account, sites)),
        plain_sum=plain_sum(estimates),
        uncertainty=combined_terms(estimates, assessed_correlation),
        correlation={
            site_id: dict(zip(site_ids, row, strict=True))
            for site_id, row in zip(site_ids, correlation.tolist(), strict=True)
        },
        mean_correlation=float(pairs.mean()) if pairs.size else np.nan,
        largest_losses=tuple(losses[:_LOSSES_LISTED]),
        causes=costliest_causes(sites),
        late=tuple(each.text for each in late),
    )
    result = with_limitations(result, [*late, *check_sites(sites)])
    worst = max(losses, key=lambda each: each.month_kwh, default=None)
    summary = list(summary_sentences(result, worst))
    if len(sites) == 1 and (changes := changed_turbines(sites[0])):
        summary.append(f"In the last twelve months {changes}.")
    return replace(result, summary=tuple(summary))


def _periods(site: SiteSnapshot) -> dict[str, Bools]:
    """Return, for each of `PERIODS`, which of the last twelve months it holds."""
    years = year_of(site.months)
    masks = (site.months == site.month, years == years[-1], np.full(years.size, True))
    return dict(zip(PERIODS, masks, strict=True))


def _account_fields(sites: Sequence[SiteSnapshot], correlation: Floats) -> dict[str, Any]:
    """Return the fields of `Account` that are worked out alike for one site and for several."""
    months = sites[0].months
    return {
        **{name: _variance(sites, within) for name, within in _periods(sites[0]).items()},
        "by_month": tuple(
            MonthlyBudgetVariance(**vars(_variance(sites, months == each)), month=each.item())
            for each in months
        ),
        "performance": _performance(sites),
        "forecast": forecast(sites, correlation),
        "revenue": tuple(_revenue(sites)),
        "availability": {
            name: availability(sites, months[within]) for name, within in _periods(sites[0]).items()
        },
    }


def _site_account(site: SiteSnapshot) -> SiteAccount:
    """Return one site's part of the report."""
    estimate = site.estimate
    return SiteAccount(
        **_account_fields([site], np.eye(1)),
        name=site.name,
        horizons=OwnedEstimate.of_site(estimate, site.share).horizons if estimate else {},
        site_id=site.site_id,
        share_pct=100 * site.share,
        budget_basis=site.budgets[as_date(site.month).year].basis,
        wind_index_pct=100 * float(site.wind.index(site.months)[-1]),
        downtime_basis=_downtime_basis(site.explaining),
        last_reported=site.meters.months[-1].item(),
        is_late=bool(site.is_missing[:, -1].any()),
        warnings=tuple(x.text for x in estimate.limitations if x.severity > NOTE)
        if estimate
        else (),
        metering_point=site.metering_point,
        electrical_loss_pct=_electrical_loss_pct(site),
        grid_meter=_owned_grid_meter(site),
    )


def _electrical_loss_pct(site: SiteSnapshot) -> float:
    """Return the loss between turbines and grid: as measured, else as deducted, else NaN."""
    if site.metering_point == "turbines" and site.estimate:
        return 100 * (1 - site.estimate.p50_kwh / site.p50_kwh)
    return site.grid_meter.loss_pct if site.grid_meter else np.nan


def _owned_grid_meter(site: SiteSnapshot) -> GridMeterResult | None:
    """Return the last twelve months of the grid meter and the turbines, as the owner's share."""
    if not site.grid_meter:
        return None
    months = tuple(
        replace(x, turbines_kwh=site.share * x.turbines_kwh, meter_kwh=site.share * x.meter_kwh)
        for x in site.grid_meter.months
        if x.month >= as_date(site.months[0])
    )
    return replace(site.grid_meter, months=months)


def _downtime_basis(site: SiteSnapshot) -> str:
    """Say where the downtime of the site's last twelve months comes from."""
    if any(each.estimated_from for each in site.meters.records):
        return "estimated"
    return "reported" if site.is_reported.any() else "not reported"


def _row_sums(rows: Floats) -> list[float]:
    """Sum each row without its NaNs. If there are no values at all, every sum is NaN."""
    return [float(np.nansum(row)) if np.isfinite(rows).any() else np.nan for row in rows]


def _variance(sites: Sequence[SiteSnapshot], within: Bools) -> BudgetVariance:
    """Split the sites' difference from budget into its causes, over the months `within`."""
    budget, wind, downtime, curtailment, unrecorded, actual = _row_sums(
        np.hstack([each.owned_kwh[:, within] for each in sites])
    )
    lacks_readings = any(each.is_missing[:, within].any() for each in sites)
    covered = np.hstack([each.recorded_share[within] for each in sites])
    weights = np.hstack(
        [x.share * np.nan_to_num(x.full_budget_kwh(x.months), nan=1)[within] for x in sites]
    )
    weights = weights.clip(1e-9) * np.isfinite(covered)
    return BudgetVariance(
        budget_kwh=budget,
        wind_kwh=wind,
        downtime_kwh=downtime,
        curtailment_kwh=curtailment,
        other_kwh=actual - (budget + wind + downtime + curtailment),
        actual_kwh=actual,
        against_budget_pct=difference_pct(actual, budget),
        is_complete=not lacks_readings and not any(x.is_partial[within].any() for x in sites),
        unrecorded_kwh=unrecorded,
        coverage_pct=100 * float(np.nan_to_num(covered) @ weights / weights.sum())
        if weights.any()
        else np.nan,
        lacks_readings=lacks_readings,
    )


def _performance(sites: Sequence[SiteSnapshot]) -> tuple[Performance, ...]:
    """Return the assessed sites' wind-corrected performance in each of the last 36 months."""
    # The first month's twelve-month figure needs the eleven before it.
    months = sites[0].month - np.arange(_PERFORMANCE_MONTHS + 11)[::-1]
    sums_kwh, adjusted = np.zeros((2, months.size)), set()
    for site in sites:
        if site.assessment and site.estimate:
            by_month = {each.month: each.adjusted_kwh for each in site.assessment.months}
            adjusted |= {each.month for each in site.assessment.months if each.adjustment_kwh}
            net_kwh = np.array([by_month.get(each, np.nan) for each in months.tolist()])
            p50_kwh = site.p50_kwh * site.wind.monthly_shares[calendar_month(months)]
            pair_kwh = np.array([net_kwh, p50_kwh * site.wind.index(months)])
            sums_kwh += site.share * np.where(np.isfinite(pair_kwh).all(axis=0), pair_kwh, 0)
    net_kwh, expected_kwh = sums_kwh
    is_known = expected_kwh > 0
    net_12_kwh, expected_12_kwh, known_of_12 = (
        np.convolve(each, np.ones(12)) for each in (net_kwh, expected_kwh, is_known)
    )
    return tuple(
        Performance(
            months[at].item(),
            float(100 * net_kwh[at] / expected_kwh[at]),
            float(100 * net_12_kwh[at] / expected_12_kwh[at])
            if known_of_12[at] >= _MIN_MONTHS_OF_12
            else np.nan,
            months[at].item() in adjusted,
        )
        for at in range(11, months.size)
        if is_known[at]
    )


def _revenue(sites: Sequence[SiteSnapshot]) -> Iterator[Revenue]:
    """Yield the budgeted and actual revenue of the sites with a price, by currency and period."""
    priced = [(each, each.price_per_mwh) for each in sites if each.price_per_mwh is not None]
    for currency in sorted({site.currency for site, _ in priced}):
        own = [(site, price) for site, price in priced if site.currency == currency]
        for period, within in _periods(sites[0]).items():
            budget, *_, actual = _row_sums(
                np.hstack([site.owned_kwh[:, within] * price / 1000 for site, price in own])
            )
            yield Revenue(currency, period, budget, actual, tuple(x.site_id for x, _ in own))
