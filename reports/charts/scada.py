"""The charts of the SCADA report."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windyield.analysis.scada.results import ScadaResult, TurbineScada
from windyield.common.wording import energy_unit
from windyield.reports.style import (
    ACCENT,
    GREY,
    HALF_MM,
    INK,
    PALETTE,
    SECOND,
    THIRD,
    date_axis,
    legend,
    new_chart,
    new_panels,
    scatter,
)

_MAX_POINTS = 12_000
_MONTHS_LABELLED = 12


def _month_axis(axes: Axes, result: ScadaResult) -> None:
    """Name each month under its middle, where it is drawn. A long study gets the usual dates."""
    firsts = [each.month for each in result.months]
    if len(firsts) > _MONTHS_LABELLED:
        date_axis(axes)
        return
    labels = [f"{x:%b}\n{x.year}" if x == firsts[0] or x.month == 1 else f"{x:%b}" for x in firsts]
    axes.set_xticks(np.array(firsts, "datetime64[D]") + 14, labels)


def months(result: ScadaResult, height_mm: float = 58) -> Figure:
    """Draw each month's production, with its losses stacked on top by cause."""
    unit, size, _ = energy_unit(max(each.energy_kwh for each in result.months))
    figure, axes = new_chart("", f"Energy, {unit} a month", height_mm=height_mm)
    days = np.array([each.month for each in result.months], "datetime64[D]") + 14
    below = np.zeros(days.size)
    parts = (
        ("Produced", "energy_kwh", ACCENT),
        ("Stops", "stopped_kwh", SECOND),
        ("Derating", "derated_kwh", "C5"),
        ("Curtailed", "curtailed_kwh", THIRD),
        ("Not recorded", "unrecorded_kwh", GREY),
    )
    for label, name, colour in parts:
        if (values := np.array([getattr(each, name) for each in result.months]) / size).any():
            axes.bar(days, values, 23, below, color=colour, label=label)
            below += values
    axes.margins(x=0.01)
    axes.set_ylim(0, 1.05 * max(below.max(), 1e-9))
    _month_axis(axes, result)
    legend(axes)
    return figure


def months_on_first_page(result: ScadaResult, table_rows: int) -> Figure:
    """Draw `months` in the room that the first page's table of turbines and its text leave."""
    text_mm = 12 * bool(result.likely_outages) + 6 * bool(result.left_out)
    return months(result, max((78 - 4 * table_rows if table_rows else 95) - text_mm, 34))


def availability(result: ScadaResult) -> Figure:
    """Draw each month's availability by energy and by time, and the coverage of the records."""
    figure, (upper, lower) = new_panels(2, 1, height_mm=76, sharex=True, height_ratios=[2, 1])
    days = np.array([each.month for each in result.months], "datetime64[D]") + 14
    for label, name, colour, dashes in (
        ("By energy", "energy_availability_pct", ACCENT, "-"),
        ("By time", "time_availability_pct", SECOND, "--"),
    ):
        upper.plot(
            days,
            [getattr(x, name) for x in result.months],
            dashes,
            marker=".",
            color=colour,
            label=label,
        )
    lower.plot(days, [each.coverage_pct for each in result.months], marker=".", color=GREY)
    upper.set_ylabel("Availability, %")
    lower.set_ylabel("Coverage, %")
    _month_axis(lower, result)
    legend(upper)
    return figure


def _speed_label(turbines: Iterable[TurbineScada]) -> str:
    is_corrected = all(each.density_basis != "none" for each in turbines)
    return f"Wind speed{' in standard air' * is_corrected}, m/s"


def curves(result: ScadaResult) -> Figure:
    """Draw every turbine's power curve. Among many, only the best and the worst are labelled."""
    figure, axes = new_chart(_speed_label(result.turbines), "Power, kW", height_mm=66)
    ordered = sorted(
        result.turbines, key=lambda each: np.nan_to_num(each.curve_against_neighbours_pct)
    )
    named = result.turbines if len(ordered) <= len(PALETTE) else (ordered[0], ordered[-1])
    colours = {each.asset_id: colour for each, colour in zip(named, PALETTE, strict=False)}
    for each in result.turbines:
        colour = colours.get(each.asset_id)
        speeds, powers = (
            [getattr(x, name) for x in each.power_curve] for name in ("speed_ms", "power_kw")
        )
        axes.plot(
            speeds,
            powers,
            color=colour or GREY,
            lw=1.1 if colour else 0.4,
            zorder=3 if colour else 2,
            label=each.asset_id[:24] if colour else None,
        )
    axes.set(xlim=(0, None), ylim=(0, None))
    legend(axes)
    return figure


def records(turbine: TurbineScada) -> Figure:
    """Draw a turbine's power against speed, coloured by operating state, with its power curve."""
    figure, axes = new_chart(_speed_label([turbine]), "Power, kW", width_mm=HALF_MM, height_mm=58)
    for (name, (speeds, powers)), colour in zip(
        turbine.points.items(), (THIRD, "C5", SECOND), strict=True
    ):
        step = 1 + speeds.size // _MAX_POINTS
        scatter(
            axes,
            speeds[::step],
            powers[::step],
            color=colour,
            s=2,
            rasterized=True,
            label=name.capitalize(),
        )
    axes.plot(
        [x.speed_ms for x in turbine.power_curve],
        [x.power_kw for x in turbine.power_curve],
        color=INK,
        lw=0.9,
    )
    axes.set_title(turbine.asset_id[:40])
    axes.set_xlim(0, None)
    legend(axes, loc="upper left", bbox_to_anchor=(0.02, 1), ncols=1)
    return figure
