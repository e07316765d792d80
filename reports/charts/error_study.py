"""Charts of the error studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from windyield.analysis.consistency.stations import Consistency
from windyield.analysis.error_studies.consistent_period import ConsistentPeriod
from windyield.analysis.error_studies.diagnostics import (
    interval_coverage_pct,
    method_predictions,
    normal_quantiles,
)
from windyield.analysis.error_studies.energy_map import EnergyMap
from windyield.analysis.error_studies.network import Network
from windyield.analysis.error_studies.study import Study
from windyield.analysis.mcp.results import Residuals
from windyield.reports.style import (
    ACCENT,
    GREY,
    HALF_MM,
    LIGHT,
    PALETTE,
    SECOND,
    date_axis,
    legend,
    new_chart,
    scatter,
    shades,
)

_ERROR_LABEL = "Predicted / measured − 1, %"
# With more campaigns than this, their intervals would cover each other.
_MAX_INTERVALS_DRAWN = 200
_MIN_PERIODS_IN_BIN = 10


def _zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.7)


def method_errors(study: Study) -> Figure:
    """Draw a box plot of each method's errors, with the best method at the top."""
    names = study.ranking[::-1]
    figure, axes = new_chart(_ERROR_LABEL, height_mm=30 + 6.2 * max(len(names), 6))
    axes.boxplot(
        [method_predictions(study, name)["error_pct"].to_numpy() for name in names],
        tick_labels=[
            name if study.methods[name].quantity == "speed" else f"{name} (energy)"
            for name in names
        ],
        orientation="horizontal",
        whis=(10, 90),
        widths=0.55,
        showfliers=False,
        patch_artist=True,
        boxprops={"facecolor": shades()(0.2), "linewidth": 0},
        medianprops={"color": ACCENT, "linewidth": 1.6},
        whiskerprops={"color": GREY},
        capprops={"color": GREY},
    )
    axes.axvline(0, color=GREY, linewidth=0.7)
    axes.grid(axis="y", visible=False)
    axes.grid(axis="x")
    return figure


def by_length(study: Study) -> Figure:
    """Draw each method's RMSE against the length of the campaign."""
    figure, axes = new_chart("Campaign length, months", "RMSE, %", height_mm=56)
    featured = study.featured
    alike = [
        n for n in study.ranking if study.methods[n].quantity == study.methods[featured].quantity
    ]
    named = list(
        dict.fromkeys([featured, *(n for n in ("multi", "linear", "ratio") if n in alike)])
    )
    others = [name for name in alike if name not in named]
    styles: list[dict[str, Any]] = [
        {"color": colour, "marker": "o", "label": name, "zorder": 3}
        for name, colour in zip(named, PALETTE, strict=False)
    ]
    styles += [{"color": LIGHT, "label": "" if n else "Other methods"} for n in range(len(others))]
    for name, style in zip(named + others, styles, strict=True):
        rmse = {n: table[name].rmse_pct for n, table in study.by_length.items() if name in table}
        axes.plot(list(rmse), list(rmse.values()), **style)
    axes.set_xticks(list(study.by_length))
    axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    legend(axes, ncols=5)
    return figure


def in_time(study: Study) -> Figure:
    """Draw the featured method's errors, and the uncorrected ones, by the campaign's start."""
    name = study.featured
    rows = method_predictions(study, name)
    figure, axes = new_chart("Start of the campaign", _ERROR_LABEL, height_mm=60)
    starts, errors = rows["first_month"].to_numpy(), rows["error_pct"].to_numpy()
    uncorrected = rows["uncorrected_error_pct"].to_numpy()
    scatter(axes, starts, uncorrected, color=SECOND, label="Speed with no correction")
    scatter(axes, starts, errors, label=name, zorder=3)
    if rows["site"].n_unique() == 1 and len(rows) <= _MAX_INTERVALS_DRAWN:
        half = rows["half_interval80_pct"].to_numpy()
        axes.vlines(starts, errors - half, errors + half, shades()(0.3), label="Its 80% interval")
    _zero_line(axes)
    date_axis(axes)
    legend(axes)
    return figure


def normal_plot(study: Study) -> Figure:
    """Draw the featured method's errors against normal quantiles (a Q-Q plot)."""
    rows = method_predictions(study, study.featured)
    z, errors, fitted = normal_quantiles(rows["error_pct"].to_numpy())
    figure, axes = new_chart("Normal quantile", _ERROR_LABEL, width_mm=HALF_MM)
    axes.plot(z[[0, -1]], fitted[[0, -1]], color=GREY, linewidth=0.8)
    scatter(axes, z, errors, alpha=0.8)
    return figure


def calibration(study: Study) -> Figure:
    """Draw how often each stated interval held the truth, against how often it should."""
    stated_pct = range(0, 100, 5)
    held_pct = interval_coverage_pct(method_predictions(study, study.featured), stated_pct)
    figure, axes = new_chart("Stated interval, %", "Held the truth, %", width_mm=HALF_MM)
    axes.plot([0, 100], [0, 100], color=GREY, linewidth=0.8)
    axes.plot(stated_pct, held_pct, marker="o", markersize=3)
    axes.set(xlim=(0, 100), ylim=(0, 102))
    return figure


def energy_errors(study: Study) -> Figure:
    """Draw the featured method's error in energy against its error in mean speed."""
    rows = method_predictions(study, study.featured)
    figure, axes = new_chart("Error in mean speed, %", "Error in P(u), %", width_mm=HALF_MM)
    scatter(axes, rows["speed_error_pct"].to_numpy(), rows["energy_error_pct"].to_numpy())
    _zero_line(axes)
    return figure


def energy_map(table: EnergyMap) -> Figure:
    """Draw the error in energy that an error in speed causes, for several mean speeds."""
    figure, axes = new_chart("Error in mean speed, %", "Error in energy, %", width_mm=HALF_MM)
    for mean_ms in list(table.energy_errors_pct)[::2]:
        axes.plot(table.speed_errors_pct, table.energy_errors_pct[mean_ms], label=f"{mean_ms} m/s")
    _zero_line(axes)
    legend(axes, ncols=4, columnspacing=0.8)
    return figure


def residuals(fit_residuals: Residuals) -> Figure:
    """Draw the mean and standard deviation of the residuals by predicted speed."""
    figure, axes = new_chart("Predicted speed, m/s", "Measured − predicted, m/s", height_mm=52)
    bins = [
        one for one in fit_residuals.by_speed if one.periods >= _MIN_PERIODS_IN_BIN
    ] or fit_residuals.by_speed
    centres, means, spreads = np.array([(b.from_ms + 1, b.mean_ms, b.sd_ms) for b in bins]).T
    band: dict[str, Any] = {
        "color": shades()(0.1),
        "linewidth": 0,
        "label": "± one standard deviation",
    }
    axes.fill_between(centres, means - spreads, means + spreads, **band)
    axes.plot(centres, means, marker="o", label="Mean")
    _zero_line(axes)
    legend(axes)
    return figure


def consistent_period(period: ConsistentPeriod) -> Figure:
    """Draw each year's ratio of predicted to measured speed, with the consistent period shaded."""
    figure, axes = new_chart("Year of the campaign", "Predicted / measured", height_mm=56)
    span: dict[str, Any] = {"color": shades()(0.05), "linewidth": 0, "label": "Consistent period"}
    axes.axvspan(period.start_year - 0.5, period.end_year + 0.5, **span)
    whole = period.whole_record
    axes.plot(whole.years, whole.ratios, marker="o", label="Against the whole record")
    if period.start_year != whole.start_year:
        label = "Against the consistent period"
        axes.plot(period.years, period.ratios, marker="o", color=SECOND, label=label)
    axes.axhline(1, color=GREY, linewidth=0.7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend(axes, ncols=3)
    return figure


def stations(consistency: Consistency) -> Figure:
    """Draw each series' yearly departure from the others, in colour if it has a step or drift."""
    figure, axes = new_chart("Year", "Departure from the others, %", height_mm=58)
    break_colours = dict(zip((one.station for one in consistency.breaks), PALETTE, strict=False))
    label = "Other series" if break_colours else "Each series"
    for name, departures in consistency.departures_pct.items():
        if name in break_colours:
            axes.plot(
                consistency.years,
                departures,
                color=break_colours[name],
                label=consistency.labels[name][:32],
                zorder=3,
            )
        else:
            axes.plot(consistency.years, departures, color=GREY, alpha=0.5, lw=0.7, label=label)
            label = ""
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes, ncols=5)
    return figure


def cov_against(network: Network, field: str, label: str) -> Figure:
    """Draw each station pair's COV against another of its fields, such as the distance."""
    figure, axes = new_chart(label, "COV of the yearly ratios, %", height_mm=60)
    x = [getattr(one, field) for one in network.by_pair]
    scatter(axes, x, [one.cov_pct for one in network.by_pair], color=SECOND, label="All years")
    scatter(axes, x, [one.consistent_cov_pct for one in network.by_pair], label="Consistent period")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure
