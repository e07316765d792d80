"""The charts of the owner's report."""

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.portfolio.results import Account, BudgetVariance, PortfolioResult
from windyield.common.wording import MONTHS, energy_unit, num, signed
from windyield.reports.style import (
    ACCENT,
    GREY,
    HALF_MM,
    INK,
    LIGHT,
    PALETTE,
    SECOND,
    date_axis,
    legend,
    new_chart,
)

_WATERFALL_LABELS = ("Budget", "Wind", "Down-\ntime", "Curtail-\nment", "Gaps", "Rest", "Actual")
_LINE_LETTERS = 105


def first_page_height_mm(result: PortfolioResult, serious: list[object]) -> float:
    """Return the room for a chart that page one's table and notes leave.

    Of the `serious` warnings, page one shows only the first.
    """
    notes = len(result.late) + len(serious[:1])
    year = result.availability["last_12_months"]
    rows = len(result.accounts) + len({each.currency for each in result.revenue})
    rows += int(np.isfinite([year.time_pct, year.energy_pct, year.unknown_pct]).sum())
    lines = sum(1 + len(each) // _LINE_LETTERS for each in result.summary)
    return min(142 - 5.8 * rows - 4.8 * lines - 12 * notes, 84)


def months(account: Account, height_mm: float) -> Figure:
    """Draw each month's actual energy beside its budget, and the budget in that month's wind."""
    rows = account.by_month
    budget, budget_in_wind, actual = (
        np.array([getattr(x, name) for x in rows])
        for name in ("budget_kwh", "budget_in_wind_kwh", "actual_kwh")
    )
    unit, size, _ = energy_unit(float(np.nanmax(budget)))
    figure, axes = new_chart("", f"{unit} a month", height_mm=height_mm)
    positions, is_complete = np.arange(len(rows)), np.array([each.is_complete for each in rows])
    axes.bar(positions[is_complete], actual[is_complete] / size, 0.62, color=ACCENT, label="Actual")
    if not is_complete.all():
        axes.bar(
            positions[~is_complete],
            actual[~is_complete] / size,
            0.62,
            color=GREY,
            label="Incomplete records",
        )
    axes.hlines(budget / size, positions - 0.31, positions + 0.31, color="white", lw=2.8)
    axes.hlines(
        budget / size, positions - 0.42, positions + 0.42, color=INK, lw=1.3, label="Budget"
    )
    axes.plot(
        positions,
        budget_in_wind / size,
        "o",
        color=SECOND,
        mec="white",
        ms=6,
        label="Budget in that wind",
    )
    axes.set_xticks(
        positions,
        [
            MONTHS[x.month.month - 1]
            + (f"\n{x.month.year}" if x is rows[0] or x.month.month == 1 else "")
            for x in rows
        ],
    )
    axes.tick_params(axis="x", length=0)
    legend(axes)
    return figure


def waterfall(bridge: BudgetVariance, title: str, with_gaps: bool = False) -> Figure:
    """Draw the steps from the budget to the actual energy."""
    unit, size, decimals = energy_unit(bridge.budget_kwh)
    if np.isnan(bridge.actual_kwh):
        figure, axes = new_chart("", "", width_mm=HALF_MM, height_mm=60)
        axes.set(title=title, xticks=[], yticks=[])
        axes.text(0.5, 0.5, "No reading yet", ha="center", color=GREY)
        return figure
    decimals = min(decimals + 1, 2)
    figure, axes = new_chart("", unit, width_mm=HALF_MM, height_mm=60)
    budget, *steps, actual = np.array(bridge.rounded(size / 10**decimals, with_gaps)) / size
    levels = budget + np.cumsum([0, *steps])
    span = max(np.ptp(levels), 0.02 * budget)
    floor = max(levels.min() - 0.7 * span, min(levels.min(), 0))
    last = len(steps) + 1
    axes.bar([0, last], [budget, actual], 0.66, color=[GREY, ACCENT])
    axes.bar(
        range(1, last), steps, 0.66, levels[:-1], color=["C4" if x > 0 else SECOND for x in steps]
    )
    axes.hlines(levels, np.arange(last) - 0.33, np.arange(last) + 1.33, color=GREY, lw=0.5)
    tops = [budget, *np.maximum(levels[:-1], levels[1:]), actual]
    texts = [num(budget, decimals), *(signed(x, decimals) for x in steps), num(actual, decimals)]
    for place, (top, text) in enumerate(zip(tops, texts, strict=True)):
        axes.annotate(text, (place, top), (0, 2.5), textcoords="offset points", ha="center", size=8)
    labels = [each for each in _WATERFALL_LABELS if with_gaps or each != "Gaps"]
    axes.set_xticks(range(last + 1), labels, size=7.5 if with_gaps else None)
    axes.tick_params(axis="x", length=0)
    axes.set(ylim=(floor, levels.max() + 0.16 * (levels.max() - floor)), title=title)
    return figure


def performance(result: PortfolioResult) -> Figure:
    """Draw twelve-month net energy in % of the expected, for each site and for all together."""
    figure, axes = new_chart("", "Net energy, % of expected", height_mm=62)
    axes.axhline(100, color=GREY, lw=0.6)

    def series(account: Account, name: str) -> tuple[np.ndarray, list[float]]:
        days = np.array([each.month for each in account.performance], "datetime64[D]") + 14
        return days, [getattr(each, name) for each in account.performance]

    are_named = len(result.sites) < len(PALETTE)
    for place, site in enumerate(result.sites if result.sites[1:] else ()):
        colour, label = (
            (PALETTE[place + 1], site.name[:22])
            if are_named
            else (LIGHT, None if place else "Each site")
        )
        axes.plot(*series(site, "last_12_months_pct"), color=colour, lw=0.9, label=label)
    labels = (
        ("All sites", "All, single months")
        if result.sites[1:]
        else ("Twelve months", "Single months")
    )
    axes.plot(*series(result, "last_12_months_pct"), color=ACCENT, lw=2.2, label=labels[0])
    axes.plot(
        *series(result, "month_pct"),
        "o",
        color=ACCENT,
        alpha=0.5,
        mew=0,
        label=labels[1],
    )
    date_axis(axes)
    legend(axes, ncols=5)
    return figure
