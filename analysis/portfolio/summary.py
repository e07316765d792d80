"""The summary on the first page of the owner's report."""

import math
from collections.abc import Iterator

from windyield.analysis.portfolio.results import (
    BudgetVariance,
    Forecast,
    PortfolioResult,
    TurbineLoss,
)
from windyield.analysis.scada.causes import NO_EVENT
from windyield.common.wording import energy, listed, month, num, pct

# A gain or loss under this share of the budget is not mentioned.
_NOTABLE_SHARE = 0.002
_CAUSE_LETTERS = 50


def _against_budget(change_pct: float) -> str:
    """Word a difference from the budget. One that is unknown or rounds to 0.0% is "on budget"."""
    if not abs(change_pct) >= 0.05:
        return "on budget"
    return f"{pct(abs(change_pct))} {'above' if change_pct > 0 else 'below'} budget"


def _causes(variance: BudgetVariance) -> str:
    """Return a space and sentences on the notable parts, the largest first, or else nothing."""
    parts = {
        "the wind": variance.wind_kwh,
        "downtime": variance.downtime_kwh,
        "curtailment": variance.curtailment_kwh,
        "gaps in the records probably": variance.unrecorded_kwh,
    }
    notable = [x for x in parts.items() if abs(x[1]) > _NOTABLE_SHARE * variance.budget_kwh]
    text = listed(
        f"{name} {'added' if kwh > 0 else 'cost'} {energy(abs(kwh))}"
        for name, kwh in sorted(notable, key=lambda each: -abs(each[1]))
    )
    text = f" {text[0].upper()}{text[1:]}." if text else ""
    if abs(rest_kwh := variance.unexplained_kwh) > _NOTABLE_SHARE * variance.budget_kwh:
        text += (
            f" A {'gain' if rest_kwh > 0 else 'loss'} of {energy(abs(rest_kwh))} is not explained."
        )
    return text


def _costliest(result: PortfolioResult) -> str:
    """Name the three known causes that cost the most in the month, or else in twelve months."""
    known = [each for each in result.causes if NO_EVENT not in each.cause]
    in_month = [x for x in known if x.month_kwh > _NOTABLE_SHARE * result.month.budget_kwh]
    costs = [(x, x.month_kwh) for x in in_month] or [(x, x.lost_kwh) for x in known]
    costs = sorted(costs, key=lambda each: -each[1])[:3]
    names = [
        f"“{each.cause[:_CAUSE_LETTERS]}{'…' * (len(each.cause) > _CAUSE_LETTERS)}”"
        f"{_at_site(result, each.site_name)} ({energy(kwh)})"
        for each, kwh in costs
    ]
    period = "the month" if in_month else "the last twelve months"
    if len(names) > 1:
        return f"The costliest causes in {period} were {listed(names)}."
    return f"The costliest cause in {period} was {names[0]}." if names else ""


def _at_site(result: PortfolioResult, name: str) -> str:
    return f" at {name}" if len(result.sites) > 1 else ""


def _forecast(forecast: Forecast) -> str:
    """State the forecast, and what it assumes of the turbines that still stand."""
    text = (
        f"{forecast.year} should end at {energy(forecast.p50_kwh)}, "
        f"{_against_budget(forecast.against_budget_pct)}, with an 80% chance of "
        f"{energy(forecast.p90_kwh)} to {energy(forecast.p10_kwh)}."
    )
    if not forecast.standing:
        return text
    first, *others = forecast.standing
    lost = energy(sum(each.lost_kwh for each in forecast.standing))
    if others:
        silent = " or have no records" * any(each.is_silent for each in forecast.standing)
        return (
            f"{text} It deducts {lost} for {len(forecast.standing)} turbines that still "
            f"stand{silent}, each taken to stand as long again."
        )
    state = "had no records" if first.is_silent else "stood"
    return (
        f"{text} It deducts {lost} for {first.asset_id}, which has {state} for "
        f"{num(first.stood_days)} days and is taken to stand as long again."
    )


def summary_sentences(result: PortfolioResult, worst: TurbineLoss | None) -> Iterator[str]:
    """Describe the month, its best and worst sites, the year so far and the forecast.

    `worst` is the meter that lost most in the month.
    """
    now, year, forecast = result.month, result.year_to_date, result.forecast
    whole = "the portfolio" if result.sites[1:] else "the site"
    who = "the meters that have reported" if now.lacks_readings else whole
    if math.isnan(now.actual_kwh):
        yield f"No meter that gives the actual has reported {month(result.report_month)}."
    else:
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
        where = _at_site(result, worst.site_name)
        sentences.append(
            f"The largest loss was {energy(worst.month_kwh)}, by {worst.asset_id}{where}."
        )
    if costliest := _costliest(result):
        sentences.append(costliest)
    if sentences:
        yield " ".join(sentences)
    if result.report_month.month > 1:
        so_far = "The year" if result.report_month.month == 12 else "The year to date"
        yield f"{so_far} is {_against_budget(year.against_budget_pct)}.{_causes(year)}"
    if forecast.expected_kwh and forecast.budget_kwh and not forecast.is_year_over:
        yield _forecast(forecast)
