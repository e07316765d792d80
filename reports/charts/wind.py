"""Charts of measured wind."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from windyield.analysis.arrays import Floats
from windyield.analysis.preconstruction.climate import ClimateSector
from windyield.analysis.sensors.results import CupComparison
from windyield.analysis.weibull import Weibull
from windyield.analysis.wind.climate import ROSE_SPEEDS_MS, Sector, in_season
from windyield.analysis.wind.histograms import speed_shares_pct, weibull_shares_pct
from windyield.analysis.wind.shear import Shear
from windyield.analysis.wind.statistics import WindStatistics
from windyield.analysis.wind.turbulence import MIN_RECORDS_IN_BIN
from windyield.reports.style import (
    ACCENT,
    GREY,
    HALF_MM,
    SECOND,
    date_axis,
    legend,
    new_chart,
    new_panels,
    shades,
)

_ROSE_MM = 62
_TITLE_ABOVE_NORTH = 1.07


def months(wind: WindStatistics) -> Figure:
    """Draw each month's mean speed and data coverage."""
    figure, (speed, covered) = new_panels(2, 1, height_mm=62, sharex=True, height_ratios=(3, 2))
    edges = np.datetime64(wind.months[0].month, "M") + np.arange(len(wind.months) + 1)
    days = edges.astype("datetime64[D]")
    means_ms = [month.mean_ms for month in wind.months]
    marker = "o" if len(means_ms) <= 60 else ""
    speed.plot(days[:-1] + 15, means_ms, marker=marker, linewidth=1.4 if marker else 0.7)
    speed.axhline(wind.mean_ms, color=GREY, linewidth=0.8, linestyle="--")
    speed.set(ylabel="Mean speed, m/s", ylim=(0, 1.1 * np.nanmax(means_ms) or 1))
    shares_pct = [month.coverage_pct for month in wind.months]
    covered.fill_between(days, [*shares_pct, 0], step="post", color=shades()(0.25), linewidth=0)
    covered.set(ylabel="Coverage, %", ylim=(0, 100), xlim=(days[0], days[-1]))
    date_axis(covered)
    return figure


def _histogram(axes: Axes, speeds_ms: Floats, weibull: Weibull, top_ms: float) -> None:
    """Add a histogram of speeds with its Weibull fit.

    Bins are centred on whole m/s, so that speeds logged in whole m/s fall in their middle.
    """
    edges = np.maximum(np.arange(-0.5, top_ms + 1), 0)
    shares_pct = speed_shares_pct(speeds_ms, edges)
    axes.stairs(shares_pct, edges, fill=True, color=shades()(0.25), label="Measured")
    fine = np.linspace(0, top_ms, 150)
    fitted_pct = weibull_shares_pct(weibull, fine)
    axes.plot(fine, fitted_pct, color=ACCENT, label="Weibull fit")
    axes.set_xlim(0, top_ms)


def _axis_limit_ms(wind: WindStatistics) -> float:
    """Return where a speed axis ends: just above all but the rarest speeds."""
    return float(np.ceil(np.quantile(wind.speed.values, 0.9995))) + 1


def distribution(wind: WindStatistics) -> Figure:
    """Draw the distribution of wind speed with its Weibull fit."""
    figure, axes = new_chart("Wind speed, m/s", "Time in each 1 m/s, %", width_mm=HALF_MM)
    _histogram(axes, wind.speed.values, wind.weibull, _axis_limit_ms(wind))
    legend(axes)
    return figure


def seasons(wind: WindStatistics) -> Figure:
    """Draw each season's distribution of wind speed with its Weibull fit."""
    figure, panels = new_panels(1, len(wind.seasons), height_mm=46, sharey=True)
    for axes, (name, season) in zip(panels, wind.seasons.items(), strict=True):
        speeds_ms = in_season(wind.speed, name, wind.southern).values
        _histogram(axes, speeds_ms, season.weibull, _axis_limit_ms(wind))
        axes.set(title=name.capitalize(), xlabel="Wind speed, m/s")
    panels[0].set_ylabel("Time in each 1 m/s, %")
    return figure


def _by_hour(values: tuple[float, ...], label: str) -> Figure:
    """Draw 24 values by hour of the day."""
    figure, axes = new_chart("Hour of the day, UTC", label, width_mm=HALF_MM)
    axes.plot(np.arange(24) + 0.5, values, marker="o", markersize=2.5)
    axes.set(xlim=(0, 24), xticks=range(0, 25, 6))
    known = np.append(np.nan_to_num(values), 0)
    axes.set_ylim(1.1 * known.min(), 1.1 * known.max() or 1)
    return figure


def daily_cycle(wind: WindStatistics) -> Figure:
    """Draw the mean speed by hour of the day."""
    return _by_hour(wind.mean_by_hour_utc_ms, "Mean speed, m/s")


def new_rose(sectors: Sequence[Sector | ClimateSector]) -> tuple[Figure, Axes, Floats, float]:
    """Return an empty wind rose, with its sectors' angles and a petal's width, both in radians."""
    figure, axes = new_chart(height_mm=_ROSE_MM, width_mm=HALF_MM, polar=True)
    axes.set(theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_xticks(np.arange(4) * np.pi / 2, list("NESW"))
    axes.tick_params(axis="x", pad=-2)
    axes.tick_params(axis="y", labelsize=7)
    axes.grid(True, axis="both")
    # The scale lies over the petals, which could otherwise hide its first label.
    axes.yaxis.set_zorder(2)
    axes.spines["polar"].set_visible(False)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    axes.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    # The scale goes where the petals are shortest, and clear of the four letters.
    centres_deg, diagonals_deg = [each.centre_deg for each in sectors], np.arange(45, 360, 90)
    shares_pct = [each.frequency_pct for each in sectors]
    petals_pct = np.interp(diagonals_deg, centres_deg, shares_pct, period=360)
    axes.set(rlabel_position=diagonals_deg[petals_pct.argmin()])
    for tick in axes.yaxis.get_major_ticks(6):
        tick.label1.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.85})
    return figure, axes, np.radians(centres_deg), 0.92 * 2 * np.pi / len(sectors)


def rose(wind: WindStatistics) -> Figure:
    """Draw the wind rose: each sector's share of the time, by class of speed."""
    figure, axes, angles, width = new_rose(wind.sectors)
    shares_pct = np.array([sector.frequency_by_speed_pct for sector in wind.sectors]).cumsum(axis=1)
    tops = [f"–{speed}" for speed in ROSE_SPEEDS_MS[1:]] + ["+"]
    for place in reversed(range(len(ROSE_SPEEDS_MS))):
        colour, label = shades()(0.05 + 0.23 * place), f"{ROSE_SPEEDS_MS[place]}{tops[place]}"
        axes.bar(angles, shares_pct[:, place], width, color=colour, label=label)
    figure.legend(loc="outside right center", title="m/s", handlelength=1, borderpad=0)
    axes.set_title("Share of the time", y=_TITLE_ABOVE_NORTH)
    return figure


def energy_rose(wind: WindStatistics) -> Figure:
    """Draw each sector's share of the wind's energy."""
    figure, axes, angles, width = new_rose(wind.sectors)
    axes.bar(angles, np.nan_to_num([each.energy_pct for each in wind.sectors]), width, color=SECOND)
    axes.set_title("Share of the wind’s energy", y=_TITLE_ABOVE_NORTH)
    return figure


def profile(shear: Shear, hub_height_m: float | None = None) -> Figure:
    """Draw the mean speed by height, with the fitted power law and the hub if it is given."""
    figure, axes = new_chart("Mean speed, m/s", "Height, m", width_mm=HALF_MM)
    heights_m, means_ms = np.array([(each.height_m, each.mean_ms) for each in shear.levels]).T
    lowest_m = shear.displacement_m + (heights_m[0] - shear.displacement_m) / 3
    fine_m = np.linspace(lowest_m, 1.15 * max(heights_m[-1], hub_height_m or 0), 60)
    axes.plot(shear.fitted_ms(fine_m), fine_m, color=GREY, label="Power law")
    axes.plot(means_ms, heights_m, "o", color=ACCENT, label="Measured")
    if hub_height_m:
        axes.axhline(hub_height_m, color=SECOND, linewidth=1, linestyle="--", label="Hub", zorder=1)
    axes.set_ylim(0)
    legend(axes, ncols=3)
    return figure


def shear_by_hour(shear: Shear) -> Figure:
    """Draw the shear exponent by hour of the day."""
    return _by_hour(shear.alpha_by_hour_utc, "Shear exponent")


def turbulence(wind: WindStatistics, **size_mm: Any) -> Figure:
    """Draw the mean and the representative turbulence intensity by wind speed."""
    size_mm = {"width_mm": HALF_MM} | size_mm
    figure, axes = new_chart("Wind speed, m/s", "Turbulence intensity, %", **size_mm)
    bins = [b for b in wind.turbulence if b.speed_ms >= 3 and b.records >= MIN_RECORDS_IN_BIN]
    bins = bins or list(wind.turbulence)
    speeds_ms = [each.speed_ms for each in bins]
    axes.plot(speeds_ms, [100 * each.mean for each in bins], "o-", markersize=2.5, label="Mean")
    axes.plot(speeds_ms, [100 * each.representative for each in bins], "--", label="Mean + 1.282 σ")
    axes.set_ylim(0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    legend(axes)
    return figure


def cup_ratios(cups: CupComparison, *, paired: bool, width_mm: float) -> Figure:
    """Draw each anemometer's monthly excess over its partner if `paired`, else over the profile."""
    against = "its partner" if paired else "the profile"
    figure, axes = new_chart("", f"Above {against}, %", width_mm=width_mm, height_mm=52)
    axes.axhline(0, color=GREY, linewidth=0.6)
    for each in cups.ratios:
        if each.is_pair == paired:
            label = f"{each.channel[:20]} / {each.against[:20]}" if paired else each.channel[:20]
            middles = np.array(each.months, dtype="datetime64[D]") + 14
            axes.plot(middles, each.above_pct, ".-", linewidth=1, label=label)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -3), max(high, 3))
    date_axis(axes)
    legend(axes, fontsize=7, ncols=int(width_mm // (40 if paired else 26)))
    return figure
