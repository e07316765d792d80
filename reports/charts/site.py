"""The charts that every site report has."""

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.site.losses import waterfall
from windyield.analysis.site.result import SiteResult
from windyield.common.wording import count, energy_in, energy_unit, pct
from windyield.reports.style import ACCENT, GREY, INK, SECOND, THIRD, legend, new_chart


def waterfall_floor_kwh(result: SiteResult) -> float:
    """Return where the energy axis of `losses` starts. From zero, small losses would not show."""
    levels = [result.gross_kwh, *(left for *_, left in waterfall(result.gross_kwh, result.losses))]
    span = max(levels) - min(levels)
    return max(min(levels) - max(span, 0.1 * result.gross_kwh), 0) if span else 0


def losses(result: SiteResult) -> Figure:
    """Draw the steps from gross to net energy."""
    unit, size, _ = energy_unit(result.p50_kwh)
    figure, axes = new_chart("", f"Energy, {unit} a year", height_mm=52)
    steps = waterfall(result.gross_kwh, result.losses)
    gross, net, last = result.gross_kwh / size, result.p50_kwh / size, len(steps) + 1
    ends = axes.bar([0, last], [gross, net], 0.62, color=[GREY, ACCENT])
    totals = [energy_in(kwh, result.p50_kwh) for kwh in (result.gross_kwh, result.p50_kwh)]
    axes.bar_label(ends, totals, padding=2, weight=600)
    for place, (loss, lost_kwh, left_kwh) in enumerate(steps, 1):
        axes.bar(place, lost_kwh / size, 0.62, bottom=left_kwh / size, color=SECOND)
        unsized = loss.basis in ("included", "not considered") and not loss.loss_pct
        axes.annotate(
            loss.basis if unsized else pct(-loss.loss_pct),
            (place, (left_kwh + max(lost_kwh, 0)) / size),
            (0, 3),
            textcoords="offset points",
            ha="center",
            color=GREY if unsized else INK,
            size=8,
        )
    levels = [gross, *(left_kwh / size for _, _, left_kwh in steps)]
    axes.hlines(levels, np.arange(last) - 0.31, np.arange(last) + 1.31, color=GREY, lw=0.5)
    names = [loss.label.capitalize().replace(" ", "\n") for loss in result.losses]
    axes.set_xticks(range(last + 1), ["Gross", *names, "Net (P50)"])
    axes.tick_params(axis="x", length=0)
    floor = waterfall_floor_kwh(result) / size
    axes.set_ylim(floor, floor + 1.15 * (max(levels) - floor))
    return figure


def exceedance(result: SiteResult) -> Figure:
    """Draw the probability of exceeding each net energy, over 1, 10 and 20 years."""
    unit, size, _ = energy_unit(result.p50_kwh)
    figure, axes = new_chart(
        f"Mean net energy, {unit} a year", "Chance of exceeding it, %", height_mm=52
    )
    lines = zip(result.horizons.items(), (SECOND, THIRD, ACCENT), ("--", "-.", "-"), strict=True)
    for (years, horizon), colour, dashes in lines:
        energies_kwh, chances_pct = horizon.exceedance_curve()
        label = f"{count(years, 'year')}: P90 {energy_in(horizon.p90_kwh, result.p50_kwh)} {unit}"
        axes.plot(np.array(energies_kwh) / size, chances_pct, dashes, color=colour, label=label)
        axes.plot(horizon.p90_kwh / size, 90, "o", color=colour, mec="white", ms=5.5, zorder=4)
        axes.plot(horizon.p50_kwh / size, 50, "o", color=INK, mec="white", ms=5.5, zorder=4)
    axes.annotate("P50", (result.p50_kwh / size, 50), (6, 3), textcoords="offset points")
    axes.set(ylim=(0, 102), yticks=[0, 10, 25, 50, 75, 90, 100])
    legend(axes, handlelength=2.6)
    return figure
