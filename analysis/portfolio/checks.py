"""Finds what is late, missing or assumed in an owner's report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation
from windyield.analysis.months import as_date
from windyield.analysis.portfolio.holding import Holding
from windyield.common.wording import listed, month, months_named, num, pct

# A budget this many times too large or small is in another unit, or for another period.
_ODD_BUDGET = 2
_MOST_SPELT_OUT = 10
_TOLD_APART = ("unreported-downtime", "missing-readings", "months-with-gaps")


def late_ones(sites: Sequence[Holding]) -> Iterator[Limitation]:
    """One sentence for the sites, and one for the references."""
    when, late = sites[0].month, []
    for site in sites:
        names = [each.asset_id for each in compress(site.meters.records, site.is_missing[:, -1])]
        if names:
            late.append(
                f"{listed(names)} at {site.name}" if site.is_read[:, -1].any() else site.name
            )
    if late:
        yield limitation("late-site", sites=listed(late), month=month(as_date(when)))
    unsplit, behind = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for site in (each for each in sites if each.is_read[:, -1].any()):
        is_unknown = np.isnan(site.wind.index(site.months)[-1])
        for label, history in site.wind.histories.items():
            if when not in history.months:
                (unsplit if is_unknown else behind)[label].append(site.name)
    for key, found in (("late-reference", unsplit), ("late-reference/others", behind)):
        if found:
            names = list(dict.fromkeys(name for each in found.values() for name in each))
            yield limitation(
                key, references=listed(found), sites=listed(names), month=month(as_date(when))
            )


def check_sites(sites: Sequence[Holding]) -> Iterator[Limitation]:
    def has_basis(basis: str) -> Callable[[Holding], bool]:
        def is_used(site: Holding) -> bool:
            months = site.months[site.is_read.any(axis=0)].tolist()
            return any(site.budgets[each.year].basis == basis for each in months)

        return is_used

    findings: dict[str, Callable[[Holding], object]] = {
        "no-budget": has_basis("none"),
        "budget-with-hindsight": has_basis("present P50"),
        "no-wind-split": lambda each: not each.wind.histories,
        "downtime-in-rest": lambda each: not each.meters.is_reported[:, -12:].any(),
        "estimated-losses/portfolio": lambda each: any(
            x.estimated_from for x in each.meters.records
        ),
        "no-currency": lambda each: each.price_per_mwh is not None and not each.currency,
        "share-as-fraction": lambda each: each.share < 0.01,
    }
    for key, is_so in findings.items():
        if names := [each.name for each in sites if is_so(each)]:
            yield limitation(key, sites=listed(names))
    for site in sites:
        yield from _check_site(site)
    yield from _own_warnings(sites)


def _check_site(site: Holding) -> Iterator[Limitation]:
    yield from site.limitations
    is_read = site.is_read.any(axis=0)
    if missing := site.months[:-1][site.is_missing[:, :-1].any(axis=0)].tolist():
        yield limitation("missing-site-months", site=site.name, months=months_named(missing))
    if site.wind.histories and (
        unknown := site.months[:-1][
            (is_read & np.isnan(site.wind.index(site.months)))[:-1]
        ].tolist()
    ):
        yield limitation("late-reference/earlier", site=site.name, months=months_named(unknown))
    if gaps := site.months[(site.covered < 0.99).any(axis=0)].tolist():
        yield limitation(
            "months-with-gaps/portfolio",
            site=site.name,
            months=months_named(gaps),
            share=pct(100 * site.covered.min()),
        )
    budget = site.budgets[as_date(site.month).year]
    if budget.basis == "given" and np.nansum(site.actual_kwh) > 0:
        times = (
            budget.months_kwh.sum() / site.outlook.p50_kwh
            if site.outlook
            else np.nansum(site.budget_kwh) / np.nansum(site.actual_kwh)
        )
        if not 1 / _ODD_BUDGET <= times <= _ODD_BUDGET:
            yield limitation("odd-budget", site=site.name, times=num(times, 3 if times < 1 else 1))


def _own_warnings(sites: Sequence[Holding]) -> Iterator[Limitation]:
    """Those of the sites' P50s. Of many, only the serious ones are spelt out."""
    found = [
        (site.name, each)
        for site in sites
        for each in (site.outlook.limitations if site.outlook else ())
        if each.severity > NOTE and each.code not in _TOLD_APART
    ]
    least = SERIOUS if len(found) > _MOST_SPELT_OUT else CAUTION
    yield from (
        replace(each, text=f"{name}: {each.text}") for name, each in found if each.severity >= least
    )
    if rest := Counter(each.code for _, each in found if each.severity < least):
        yield limitation(
            "site-warnings", codes=listed(f"{code} ({n})" for code, n in rest.most_common())
        )
