"""The summary on the first page of the owner's report."""

import math
from collections.abc import Iterator

from windyield.analysis.portfolio.results import BudgetVariance, PortfolioResult, TurbineLoss
from windyield.common.wording import energy, listed, month, pct

# A gain or loss under this share of the budget is not mentioned.
_NOTABLE_SHARE = 0.002


def _against_budget(change_pct: float) -> str:
    """Word a difference from the budget. One that is unknown or rounds to 0.0% is "on budget"."""
    if not abs(change_pct) >= 0.05:
        return "on budget"
    return f"{pct(abs(change_pct))} {'above' if change_pct > 0 else 'below'} budget"


def _causes(variance: BudgetVariance) -> str:
    """Return a space and a sentence on the notable causes, the largest first, or else nothing."""
    parts = {
        "the wind": variance.wind_kwh,
        "downtime": variance.downtime_kwh,
        "curtailment": variance.curtailment_kwh,
        "the unexplained rest": variance.other_kwh,
    }
    notable = [x for x in parts.items() if abs(x[1]) > _NOTABLE_SHARE * variance.budget_kwh]
    text = listed(
        f"{name} {'added' if kwh > 0 else 'cost'} {energy(abs(kwh))}"
        for name, kwh in sorted(notable, key=lambda each: -abs(each[1]))
    )
    return f" {text[0].upper()}{text[1:]}." if text else ""


def summary_sentences(result: PortfolioResult, worst: TurbineLoss | None) -> Iterator[str]:
    """Describe the month, its best and worst sites, the year so far and the forecast.

    `worst` is the meter that lost most in the month.
    """
    now, year, forecast = result.month, result.year_to_date, result.forecast
    who = "the portfolio" if now.is_complete else "the meters that have reported"
    yield (
        f"In {month(result.report_month)} {who} made {energy(now.actual_kwh)}, which is "
        f"{_against_budget(now.against_budget_pct)}.{_causes(now)}"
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
            f"{high.name} did best, {_against_budget(high.month.against_budget_pct)}, and "
            f"{low.name} worst, {_against_budget(low.month.against_budget_pct)}."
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
        yield f"{so_far} is {_against_budget(year.against_budget_pct)}.{_causes(year)}"
    if forecast.expected_kwh and forecast.budget_kwh:
        yield (
            f"{forecast.year} should end at {energy(forecast.p50_kwh)}, "
            f"{_against_budget(forecast.against_budget_pct)}, with an 80% chance of "
            f"{energy(forecast.p90_kwh)} to {energy(forecast.p10_kwh)}."
        )
