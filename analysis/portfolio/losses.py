"""The owner's losses: availability, the costliest causes, and the meters that lost the most."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.accounts.account import causes_of
from windyield.analysis.accounts.availability import ContractAvailability, availability_of
from windyield.analysis.arrays import Times
from windyield.analysis.availability import by_energy_pct, by_time_pct
from windyield.analysis.operating.metering import logged_causes
from windyield.analysis.portfolio.results import SiteCause, TurbineLoss
from windyield.analysis.portfolio.snapshot import SiteSnapshot
from windyield.analysis.portfolio.standstill_accounts import accounts_of
from windyield.analysis.statistics import median

_LISTED = 10


def availability(sites: Sequence[SiteSnapshot], months: Times) -> ContractAvailability:
    """Return the availability of the owner's share of the sites together.

    A site's hours count by the energy that it could have given, since one meter may stand for any
    number of turbines.
    """
    found = [availability_of(accounts_of(each), months) for each in sites]
    shares = np.array([[each.share] for each in sites])
    hours = shares * np.array([each.hours for each in found])
    energies_kwh = shares * np.array([each.energies_kwh for each in found])
    # A site with no figure for its energy must still count if it is the only one.
    weights = np.where(hours[:, 2] > 0, energies_kwh[:, :2].sum(axis=1).clip(1e-9), 0)
    if weights.any():
        hours *= (weights / weights.sum() * hours[:, 2].sum() / hours[:, 2].clip(1e-9))[:, None]
    total_h, total_kwh = tuple(hours.sum(axis=0).tolist()), tuple(energies_kwh.sum(axis=0).tolist())
    return ContractAvailability(
        time_pct=by_time_pct(*total_h),
        energy_pct=by_energy_pct(*total_kwh),
        excused=tuple(dict.fromkeys(name for each in found for name in each.excused)),
        is_estimated=any(each.is_estimated for each in found),
        hours=total_h,
        energies_kwh=total_kwh,
        unknown_pct=_unknown_pct(sites, found),
    )


def _unknown_pct(sites: Sequence[SiteSnapshot], found: Sequence[ContractAvailability]) -> float:
    """Return the unknown share of the time, with each site weighted by the owner's usual energy."""
    pairs = [
        (x.unknown_pct, site.share * max(median(np.nansum(site.meters.net_kwh, axis=0)), 1))
        for site, x in zip(sites, found, strict=True)
        if x.unknown_pct >= 0
    ]
    values, weights = np.reshape(pairs, (-1, 2)).T
    return float(values @ weights / weights.sum()) if pairs else np.nan


def costliest_causes(sites: Sequence[SiteSnapshot]) -> tuple[SiteCause, ...]:
    """Return the causes of downtime and curtailment that cost the most in twelve months."""
    causes = (cause for each in sites for cause in _causes(each))
    return tuple(sorted(causes, key=lambda each: -each.lost_kwh)[:_LISTED])


def _causes(site: SiteSnapshot) -> Iterator[SiteCause]:
    accounts = accounts_of(site)
    in_month = causes_of(accounts, site.months[-1:])
    month_kwh = {(x.cause, x.category, x.counts_as): x.lost_kwh for x in in_month}
    for each in logged_causes(accounts, site.months):
        if each.lost_kwh >= 1:
            yield SiteCause(
                **vars(each) | {"lost_kwh": site.share * each.lost_kwh},
                site_id=site.site_id,
                site_name=site.name,
                month_kwh=site.share
                * month_kwh.get((each.cause, each.category, each.counts_as), 0),
            )


def meter_losses(sites: Sequence[SiteSnapshot]) -> list[TurbineLoss]:
    """Return each meter's losses in twelve months, the largest first."""
    losses = (x for each in sites for x in _losses(each.explaining))
    return sorted(losses, key=lambda each: -each.total_kwh)


def _losses(site: SiteSnapshot) -> Iterator[TurbineLoss]:
    """Yield the owner's share of each meter's losses in twelve months, if they reach 1 kWh."""
    by_cause_kwh = site.share * np.array(
        [site.meter_downtime_kwh, site.meter_curtailed_kwh, site.meter_shortfall_kwh]
    )
    for row, record in enumerate(site.meters.records):
        by_month_kwh = by_cause_kwh[:, row].sum(axis=0)
        downtime, curtailment, unexplained = by_cause_kwh[:, row].sum(axis=1).tolist()
        if (total := downtime + curtailment + unexplained) >= 1:
            yield TurbineLoss(
                site_id=site.site_id,
                site_name=site.name,
                asset_id=record.asset_id,
                downtime_kwh=downtime,
                curtailment_kwh=curtailment,
                unexplained_kwh=unexplained,
                total_kwh=total,
                month_kwh=float(by_month_kwh[-1]),
                worst_month=site.months[by_month_kwh.argmax()].item(),
            )
