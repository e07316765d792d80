"""Charts of a layout, its wakes and a wind climate."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.preconstruction.climate import ClimateAssessment
from windyield.reports.charts.wind import compass
from windyield.reports.style import ACCENT, GREY, HALF_MM, INK, SECOND, legend, new_chart, shades

# More names than this would cover each other.
_MOST_NAMED = 30


def layout(wakes: Wakes, energies: Sequence[TurbineEnergy], height_mm: float = 92) -> Figure:
    figure, axes = new_chart(
        "East of the middle, km", "North of the middle, km", height_mm=height_mm
    )
    own, others = (
        np.array([(t.east_m, t.north_m) for t in each]).reshape(-1, 2) / 1000
        for each in (wakes.turbines, wakes.neighbours)
    )
    losses_pct = [
        100 - (100 - t.internal_wake_pct) * (100 - t.external_wake_pct) / 100 for t in energies
    ]
    # Far neighbours would shrink the farm to a dot.
    reach_km = max(1.5 * float(np.ptp(own, axis=0).max()), 4)
    near = others[np.abs(others).max(axis=1, initial=0) < reach_km]
    size = float(np.clip(3000 / (len(own) + len(near)), 9, 70))
    dots = axes.scatter(
        own[:, 0],
        own[:, 1],
        size,
        losses_pct,
        cmap=shades(),
        edgecolors=INK,
        linewidths=0.4,
        zorder=3,
    )
    if len(near):
        label = (
            "Neighbours"
            if len(near) == len(others)
            else f"The nearest {len(near)} of {len(others)} neighbours"
        )
        axes.scatter(
            near[:, 0], near[:, 1], size * 0.7, GREY, marker="x", linewidths=0.8, label=label
        )
        legend(axes)
    if len(own) <= _MOST_NAMED:
        for turbine, place in zip(wakes.turbines, own, strict=True):
            axes.annotate(
                turbine.turbine_id[:12], place, (6, 3), textcoords="offset points", size=7.5
            )
    axes.margins(0.1)
    axes.set_aspect("equal", "datalim")
    axes.grid(True, axis="both")
    figure.colorbar(dots, label="Wake loss, %", fraction=0.04, pad=0.02).outline.set_visible(False)
    return figure


def loss_by_direction(wakes: Wakes) -> Figure:
    figure, axes = new_chart("Wind from, °", "Wake loss, %", height_mm=50)
    sectors = [*wakes.by_direction, wakes.by_direction[0]]
    centres = np.linspace(0, 360, len(sectors))
    internal, total = [x.internal_pct for x in sectors], [x.total_pct for x in sectors]
    axes.fill_between(centres, internal, color=ACCENT, linewidth=0, label="Own turbines")
    if wakes.neighbours:
        axes.fill_between(centres, internal, total, color=SECOND, linewidth=0, label="Neighbours")
    gross = np.array([each.gross_kwh for each in sectors])
    axes.plot(
        centres,
        gross / gross.max() * max(*total, 1),
        "--",
        color=GREY,
        linewidth=1,
        label="Gross energy, relative",
    )
    axes.set(xlim=(0, 360), ylim=(0, None), xticks=range(0, 361, 45))
    legend(axes)
    return figure


def climate_rose(found: ClimateAssessment) -> Figure:
    figure, axes, angles, width = compass(found.sectors)
    axes.bar(
        angles,
        [x.frequency_pct for x in found.sectors],
        width,
        color=shades()(0.25),
        label="Time",
    )
    axes.bar(
        angles, [x.energy_pct for x in found.sectors], 0.4 * width, color=ACCENT, label="Energy"
    )
    figure.legend(loc="outside right center", handlelength=1, borderpad=0)
    return figure


def power_curve(found: ClimateAssessment) -> Figure:
    figure, axes = new_chart("Speed at the hub, m/s", "Power, kW", width_mm=HALF_MM)
    speeds_ms = np.linspace(0, found.power_curve.cut_out_ms + 2, 400)
    axes.plot(
        speeds_ms, found.power_curve.power_kw(speeds_ms, found.air_density.mean_kg_m3), color=ACCENT
    )
    axes.set(xlim=(0, speeds_ms[-1]), ylim=(0, None))
    return figure
