"""The charts of the operating report."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.operating.months import COUNTED, IN_THE_FIT, Use
from windyield.analysis.operating.output_trend import output_trend
from windyield.analysis.operating.performance import LtmSeries, Rank
from windyield.analysis.operating.results import AssetMonth, OperatingResult
from windyield.common.wording import energy_unit, num, signed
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
    scatter,
)

_HALF_WIDTH: dict[str, Any] = {"width_mm": HALF_MM, "height_mm": 51}
_DASHES = ("-", "--", "-.", ":")


def _column(months: Sequence[AssetMonth], name: str) -> Floats:
    """Return one field of each month as an array."""
    return np.array([getattr(each, name) for each in months], dtype=float)


def _mid_month_days(months: Sequence[date]) -> Times:
    return np.array([each + timedelta(days=14) for each in months], dtype="datetime64[D]")


def _line_with_gaps(axes: Axes, months: Sequence[date], values: Floats, **style: Any) -> None:
    """Add a line through monthly values, broken where a month is missing."""
    days = _mid_month_days(months)
    gaps = np.flatnonzero(np.diff(days) > np.timedelta64(45, "D")) + 1
    axes.plot(np.insert(days, gaps, days[gaps]), np.insert(values, gaps, np.nan), **style)


def production(result: OperatingResult, height_mm: float = 74) -> Figure:
    """Draw each month's net and lost energy, with the gross energy expected from the wind."""
    unit, size, _ = energy_unit(result.p50_kwh / 12)
    figure, axes = new_chart("", f"Energy, {unit} a month", height_mm=height_mm)
    months = result.months
    days, net = (
        _mid_month_days([each.month for each in months]),
        _column(months, "adjusted_kwh") / size,
    )
    recorded = np.nan_to_num(_column(months, "net_kwh")) / size
    counted = np.array([each.use in COUNTED for each in months])
    lost = _column(months, "lost_kwh") / size
    axes.bar(days[counted], np.minimum(net, recorded)[counted], 23, color=ACCENT, label="Net")
    if (is_filled := counted & (net > 1.001 * recorded)).any():
        added = (net - recorded)[is_filled]
        axes.bar(days[is_filled], added, 23, recorded[is_filled], color=GREY, label="Filled in")
    if np.nansum(lost) > 0:
        axes.bar(days[counted], lost[counted], 23, net[counted], color=SECOND, label="Lost")
    if not counted.all():
        axes.bar(days[~counted], recorded[~counted], 23, color=LIGHT, label="Left out")
    fitted = _column(months, "fitted_kwh") / size
    label = "Gross, as expected from the wind"
    _line_with_gaps(axes, [each.month for each in months], fitted, color=INK, lw=0.9, label=label)
    # A mistyped reading must not flatten the rest.
    axes.set_ylim(0, 1.08 * max(np.nanmax(fitted), np.nanmax(net + lost)))
    axes.margins(x=0.01)
    date_axis(axes)
    legend(axes, ncols=5)
    return figure


def ltm_history(ltm: LtmSeries, gaep_kwh: float) -> Figure:
    """Draw twelve-month gross energy and the production index, both in % of the long term."""
    figure, axes = new_chart("End of the twelve months", "Share of long term, %", height_mm=60)
    axes.axhline(100, color=GREY, lw=0.6)
    gross_pct, index_pct = ltm.gross_pct(gaep_kwh), np.array(ltm.index_pct)
    _line_with_gaps(axes, ltm.months, gross_pct, color=ACCENT, marker=".", label="Gross energy")
    _line_with_gaps(axes, ltm.months, index_pct, color=SECOND, ls="--", label="Production index")
    date_axis(axes)
    legend(axes)
    return figure


def monthly_regression(result: OperatingResult) -> Figure:
    """Draw each month's gross energy against what the regression expects from its wind."""
    unit, size, _ = energy_unit(result.p50_kwh / 12)
    figure, axes = new_chart(
        f"Expected from the wind, {unit} a month", f"Gross energy, {unit} a month", **_HALF_WIDTH
    )
    normal = [each for each in result.months if each.use in IN_THE_FIT]
    low = [each for each in result.months if each.use in (Use.SHORTFALL, Use.STANDSTILL)]
    x, y = (_column(normal, name) / size for name in ("fitted_kwh", "gross_kwh"))
    top = 1.08 * max(x.max(), y.max())
    axes.plot([0, top], [0, top], color=INK, lw=0.8)
    scatter(axes, x, y, label="In the fit")
    if low:
        made_energy = np.fmax(_column(low, "gross_kwh"), _column(low, "adjusted_kwh")) / size
        expected = _column(low, "fitted_kwh") / size
        axes.plot(
            expected,
            made_energy,
            "x",
            color=SECOND,
            mew=1.3,
            clip_on=False,
            label="Counted as loss",
        )
    axes.set(xlim=(0, None), ylim=(0, top))
    legend(axes)
    return figure


def ltm_regression(ltm: LtmSeries, gaep_kwh: float) -> Figure:
    """Draw twelve-month gross energy against the index, with the line and its value at 100."""
    unit, size, _ = energy_unit(gaep_kwh)
    figure, axes = new_chart("LTM production index, %", f"LTM gross energy, {unit}", **_HALF_WIDTH)
    ends = np.array([min(*ltm.index_pct, 100) - 1, max(*ltm.index_pct, 100) + 1])
    axes.plot(ends, ltm.fitted_kwh(ends) / size, color=INK, lw=0.8)
    scatter(axes, ltm.index_pct, np.array(ltm.gross_kwh) / size, label="LTM periods")
    axes.plot(100, gaep_kwh / size, "D", color=SECOND, ms=5, label="At index 100")
    legend(axes)
    return figure


def reference_years(result: OperatingResult) -> Figure:
    """Draw the gross energy that each past year's wind would give, by each reference."""
    unit, size, _ = energy_unit(result.gross_kwh)
    figure, axes = new_chart("", f"Gross energy, {unit} a year", height_mm=56)
    span = (when.year + (when.month - 6.5) / 12 for when in (result.first_month, result.last_month))
    axes.axvspan(*span, color=LIGHT, alpha=0.6, lw=0, label="The record")
    axes.axhline(result.gross_kwh / size, color=INK, lw=0.8, label="Long-term mean")
    for place, each in enumerate(result.references):
        years, kwh = zip(*each.gross_by_year_kwh.items(), strict=True)
        style = _DASHES[place % len(_DASHES)]
        colour = PALETTE[place % len(PALETTE)]
        label = each.label[:40]
        axes.plot(years, np.array(kwh) / size, ls=style, marker=".", color=colour, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes, ncols=4 if len(result.references) < 3 else 3)
    return figure


def degradation(result: OperatingResult) -> Figure:
    """Draw each month's net energy in % of the expected, with the measured and the used trend."""
    figure, axes = new_chart("", "Net energy, % of expected", height_mm=54)
    trend = output_trend(result)
    days = _mid_month_days(trend.months)
    axes.axhline(100, color=GREY, lw=0.6)
    scatter(axes, days, trend.output_pct, label="Months", clip_on=False)
    lines = (
        ("Measured", result.drift.measured_pct, INK, "--"),
        ("Used", result.drift.rate_pct, SECOND, "-"),
    )
    for name, rate_pct, colour, style in lines:
        if np.isfinite(rate_pct):
            label = f"{name}: {signed(rate_pct)}% a year"
            axes.plot(days, trend.line_pct(rate_pct), ls=style, color=colour, label=label)
    date_axis(axes)
    legend(axes)
    return figure


def fleet_rank(rank: Rank) -> Figure:
    """Draw a histogram of the fleet's energy per m² of rotor, with the asset marked."""
    figure, axes = new_chart("Long-term gross energy, kWh/m² a year", "Turbines", height_mm=48)
    axes.hist(rank.fleet_kwh_m2, bins=min(40, rank.turbines // 3), color=ACCENT, rwidth=0.9)
    lines = (
        ("This asset", rank.gaep_kwh_m2, SECOND, "-"),
        ("Median", rank.median_kwh_m2, INK, ":"),
    )
    for name, value, colour, style in lines:
        axes.axvline(value, color=colour, ls=style, label=f"{name}: {num(value)}")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    legend(axes)
    return figure
