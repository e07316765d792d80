"""The limitations of an owner's report: what is late, missing or assumed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation
from windyield.analysis.months import as_date
from windyield.analysis.portfolio.plausibility import check_months
from windyield.analysis.portfolio.snapshot import WHOLE_COVERAGE, SiteSnapshot
from windyield.analysis.scada.findings import turbines_named
from windyield.common.wording import listed, month, months_named, num, pct

# A budget this many times too large or small is in another unit, or for another period.
_ODD_BUDGET_RATIO = 2
# Gaps that hold more than this share of the budget bear on the report's month.
_LARGE_GAP = 0.05
_MAX_WARNINGS_IN_FULL = 10
# The owner's report has its own sentences for these warnings of a site.
_REPLACED_CODES = ("unreported-downtime", "missing-readings", "months-with-gaps")


def check_late_data(sites: Sequence[SiteSnapshot]) -> Iterator[Limitation]:
    """Name the meters and the references that lack the report's month, or much of it."""
    when, late = sites[0].month, []
    for site in sites:
        names = [each.asset_id for each in compress(site.recorded, site.is_missing[:, -1])]
        if names:
            late.append(
                f"{listed(names)} at {site.name}"
                if site.turbines or site.is_read[:, -1].any()
                else site.name
            )
    if late:
        yield limitation("late-site", sites=listed(late), month=month(as_date(when)))
    if partial := [
        f"{pct(100 * each.recorded_share[-1], 0)} at {each.name}"
        for each in sites
        if each.read_share[-1] - each.recorded_share[-1] > _LARGE_GAP
    ]:
        yield limitation(
            "months-with-gaps/month", shares=listed(partial), month=month(as_date(when))
        )
    # By late reference, the sites that then have no wind index, and those that have other ones.
    no_index, other_index = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for site in (each for each in sites if each.is_read[:, -1].any()):
        is_unknown = np.isnan(site.wind.index(site.months)[-1])
        for label, history in site.wind.histories.items():
            if when not in history.months:
                (no_index if is_unknown else other_index)[label].append(site.name)
    for key, found in (("late-reference", no_index), ("late-reference/others", other_index)):
        if found:
            names = list(dict.fromkeys(name for each in found.values() for name in each))
            yield limitation(
                key, references=listed(found), sites=listed(names), month=month(as_date(when))
            )


def check_sites(sites: Sequence[SiteSnapshot]) -> Iterator[Limitation]:
    """Warn of what the sites' budgets, readings, references, prices and estimates lack."""
    conditions: dict[str, Callable[[SiteSnapshot], object]] = {
        "no-budget": lambda site: "none" in _budget_bases(site),
        "budget-with-hindsight": lambda site: "present P50" in _budget_bases(site),
        "no-wind-split": lambda site: not site.wind.histories,
        "downtime-in-rest": lambda site: not site.explaining.is_reported.any(),
        "estimated-losses/portfolio": lambda site: any(
            each.estimated_from for each in site.explaining.recorded
        ),
        "budget-at-turbines": lambda site: (
            site.metering_point == "turbines" and "given" in _budget_bases(site)
        ),
        "no-currency": lambda site: site.price_per_mwh is not None and not site.currency,
        "share-as-fraction": lambda site: site.share < 0.01,
    }
    # These come first, since page one shows one serious warning and they bear on its figures.
    for site in sites:
        yield from _check_lumps(site)
    for key, applies_to in conditions.items():
        if names := [each.name for each in sites if applies_to(each)]:
            yield limitation(key, sites=listed(names))
    for site in sites:
        yield from site.limitations
        yield from _check_gaps(site)
        if changes := changed_turbines(site):
            yield limitation("turbines-changed", site=site.name, changes=changes)
        yield from _check_budget(site)
        yield from check_months(site)
    yield from _estimate_warnings(sites)


def changed_turbines(site: SiteSnapshot) -> str:
    """Say which turbines the register has coming or going in twelve months, at a running site."""
    records = (site.turbines or site).recorded
    dated = defaultdict[tuple[np.datetime64, str], list[str]](list)
    first = min(each.months[0] for each in (*site.recorded, *records))
    for each in records:
        for when, verb in ((each.commissioned, "entered"), (each.decommissioned, "left")):
            if when is not None and when > first and when in site.months:
                dated[when, verb].append(each.asset_id)
    return listed(
        f"{turbines_named(names)} {verb} service in {month(as_date(when))}"
        for (when, verb), names in sorted(dated.items())
    )


def _budget_bases(site: SiteSnapshot) -> set[str]:
    """Return the basis of the budget of each month that has a reading."""
    months = site.months[site.is_read.any(axis=0)].tolist()
    return {site.budgets[each.year].basis for each in months}


def _check_lumps(site: SiteSnapshot) -> Iterator[Limitation]:
    """Warn of readings that cover several months. It is serious if the report's month is one."""
    if months := site.months[site.is_lumped.any(axis=0)].tolist():
        lumped = compress(site.meters.records, map(any, site.is_lumped))
        yield limitation(
            "lumped-months/portfolio",
            SERIOUS if site.is_lumped[:, -1].any() else CAUTION,
            site=site.name,
            assets=listed(each.asset_id for each in lumped),
            months=months_named(months),
        )


def _check_gaps(site: SiteSnapshot) -> Iterator[Limitation]:
    """Name the earlier months that lack a reading or a wind index, and any with partial records."""
    earlier = site.months < site.month
    if missing := site.months[earlier & site.is_missing.any(axis=0)].tolist():
        yield limitation("missing-site-months", site=site.name, months=months_named(missing))
    lacks_index = site.is_read.any(axis=0) & np.isnan(site.wind.index(site.months))
    if site.wind.histories and (unknown := site.months[earlier & lacks_index].tolist()):
        yield limitation("late-reference/earlier", site=site.name, months=months_named(unknown))
    if site.turbines and (silent := site.months[site.turbines.is_missing.any(axis=0)].tolist()):
        names = compress(site.turbines.recorded, map(any, site.turbines.is_missing))
        yield limitation(
            "missing-site-months/turbines",
            site=site.name,
            turbines=listed(each.asset_id for each in names),
            months=months_named(silent),
        )
    if (behind := site.turbines) and (months := site.months[behind.is_partial].tolist()):
        has_gaps = map(any, (behind.coverage < WHOLE_COVERAGE) & behind.is_partial)
        yield limitation(
            "months-with-gaps/turbines",
            CAUTION if behind.recorded_share[-1] < 1 - _LARGE_GAP else NOTE,
            site=site.name,
            turbines=turbines_named([x.asset_id for x in compress(behind.recorded, has_gaps)]),
            months=months_named(months),
        )
    coverage = np.where(site.is_missing, 1, site.coverage)
    if partial := site.months[(coverage < WHOLE_COVERAGE).any(axis=0)].tolist():
        yield limitation(
            "months-with-gaps/portfolio",
            CAUTION if site.unrecorded_kwh[-1] > _LARGE_GAP * site.budget_kwh[-1] else NOTE,
            site=site.name,
            months=months_named(partial),
            share=pct(100 * coverage.min()),
        )


def _check_budget(site: SiteSnapshot) -> Iterator[Limitation]:
    """Warn of a given budget that is far from the P50, or from the actual where there is none."""
    budget = site.budgets[as_date(site.month).year]
    if budget.basis == "given" and np.nansum(site.actual_kwh) > 0:
        ratio = (
            budget.months_kwh.sum() / site.p50_kwh
            if site.estimate
            else np.nansum(site.budget_kwh) / np.nansum(site.actual_kwh)
        )
        if not 1 / _ODD_BUDGET_RATIO <= ratio <= _ODD_BUDGET_RATIO:
            yield limitation("odd-budget", site=site.name, times=num(ratio, 3 if ratio < 1 else 1))


def _estimate_warnings(sites: Sequence[SiteSnapshot]) -> Iterator[Limitation]:
    """Repeat the warnings of the sites' own estimates. Of many, the cautions are only counted."""
    found = [
        (site.name, each)
        for site in sites
        for each in (site.estimate.limitations if site.estimate else ())
        if each.severity > NOTE and each.code not in _REPLACED_CODES
    ]
    least = SERIOUS if len(found) > _MAX_WARNINGS_IN_FULL else CAUTION
    yield from (
        replace(each, text=f"{name}: {each.text}") for name, each in found if each.severity >= least
    )
    if rest := Counter(each.code for _, each in found if each.severity < least):
        yield limitation(
            "site-warnings", codes=listed(f"{code} ({n})" for code, n in rest.most_common())
        )
