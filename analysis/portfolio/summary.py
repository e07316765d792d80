"""The sentences of the owner's page one."""

import math
from collections.abc import Iterator

from windyield.analysis.portfolio.results import Bridge, PortfolioResult, TurbineLoss
from windyield.common.wording import energy, listed, month, pct

# Of the month's budget. Anything smaller is not worth a sentence.
_NOTABLE_SHARE = 0.002


def _against(change_pct: float) -> str:
    if not abs(change_pct) >= 0.05:
        return "on budget"
    return f"{pct(abs(change_pct))} {'above' if change_pct > 0 else 'below'} budget"


def _causes(bridge: Bridge) -> str:
    parts = {
        "the wind": bridge.wind_kwh,
        "downtime": bridge.downtime_kwh,
        "curtailment": bridge.curtailment_kwh,
        "the unexplained rest": bridge.other_kwh,
    }
    notable = [x for x in parts.items() if abs(x[1]) > _NOTABLE_SHARE * bridge.budget_kwh]
    text = listed(
        f"{name} {'added' if kwh > 0 else 'cost'} {energy(abs(kwh))}"
        for name, kwh in sorted(notable, key=lambda each: -abs(each[1]))
    )
    return f" {text[0].upper()}{text[1:]}." if text else ""


def what_happened(result: PortfolioResult, worst: TurbineLoss | None) -> Iterator[str]:
    """`worst` is the turbine that lost most in the month."""
    now, year, ahead = result.month, result.year_to_date, result.forecast
    who = "the portfolio" if now.is_complete else "the meters that have reported"
    yield (
        f"In {month(result.report_month)} {who} made {energy(now.actual_kwh)}, which is "
        f"{_against(now.against_budget_pct)}.{_causes(now)}"
    )
    known = [
        x
        for x in result.sites
        if math.isfinite(x.month.against_budget_pct) and x.budget_basis != "none"
    ]
    sentences = []
    if len(known) > 1:
        low, *_, high = sorted(known, key=lambda each: each.month.against_budget_pct)
        sentences.append(
            f"{high.name} did best, {_against(high.month.against_budget_pct)}, and {low.name} "
            f"worst, {_against(low.month.against_budget_pct)}."
        )
    if worst and worst.month_kwh > _NOTABLE_SHARE * now.budget_kwh:
        sentences.append(
            f"The largest loss was {energy(worst.month_kwh)}, by {worst.asset_id} at "
            f"{worst.site_name}."
        )
    if sentences:
        yield " ".join(sentences)
    if result.report_month.month > 1:
        so_far = "The year" if result.report_month.month == 12 else "The year to date"
        yield f"{so_far} is {_against(year.against_budget_pct)}.{_causes(year)}"
    if ahead.expected_kwh and ahead.budget_kwh:
        yield (
            f"{ahead.year} should end at {energy(ahead.p50_kwh)}, "
            f"{_against(100 * (ahead.p50_kwh / ahead.budget_kwh - 1))}, with an 80% chance of "
            f"{energy(ahead.p90_kwh)} to {energy(ahead.p10_kwh)}."
        )
