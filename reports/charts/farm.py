"""Charts of a layout, its wakes and a wind climate."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.preconstruction.climate import ClimateAssessment
from windyield.reports.charts.wind import new_rose
from windyield.reports.style import ACCENT, GREY, HALF_MM, INK, SECOND, legend, new_chart, shades

# More names than this would cover each other.
_MAX_LABELLED = 30


def layout(wakes: Wakes, energies: Sequence[TurbineEnergy], height_mm: float = 92) -> Figure:
    """Draw the layout, with each turbine coloured by its wake loss, and the near neighbours."""
    figure, axes = new_chart(
        "East of the middle, km", "North of the middle, km", height_mm=height_mm
    )
    own_km, neighbours_km = (
        np.array([(t.east_m, t.north_m) for t in each]).reshape(-1, 2) / 1000
        for each in (wakes.turbines, wakes.neighbours)
    )
    losses_pct = [turbine.wake_pct for turbine in energies]
    # Far neighbours would shrink the farm to a dot.
    reach_km = max(1.5 * float(np.ptp(own_km, axis=0).max()), 4)
    near_km = neighbours_km[np.abs(neighbours_km).max(axis=1, initial=0) < reach_km]
    size = float(np.clip(3000 / (len(own_km) + len(near_km)), 9, 70))
    dots = axes.scatter(
        own_km[:, 0],
        own_km[:, 1],
        size,
        losses_pct,
        cmap=shades(),
        edgecolors=INK,
        linewidths=0.4,
        zorder=3,
    )
    if len(near_km):
        label = (
            "Neighbours"
            if len(near_km) == len(neighbours_km)
            else f"The nearest {len(near_km)} of {len(neighbours_km)} neighbours"
        )
        axes.scatter(
            near_km[:, 0], near_km[:, 1], size * 0.7, GREY, marker="x", linewidths=0.8, label=label
        )
        legend(axes)
    if len(own_km) <= _MAX_LABELLED:
        for turbine, place in zip(wakes.turbines, own_km, strict=True):
            axes.annotate(
                turbine.turbine_id[:12], place, (6, 3), textcoords="offset points", size=7.5
            )
    axes.margins(0.1)
    axes.set_aspect("equal", "datalim")
    axes.grid(True, axis="both")
    figure.colorbar(dots, label="Wake loss, %", fraction=0.04, pad=0.02).outline.set_visible(False)
    return figure


def loss_by_direction(wakes: Wakes) -> Figure:
    """Draw the wake loss by wind direction, with the shape of the gross energy beside it."""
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


def climate_rose(assessment: ClimateAssessment) -> Figure:
    """Draw a rose of a wind climate's shares of time and of energy."""
    figure, axes, angles, width = new_rose(assessment.sectors)
    axes.bar(
        angles,
        [x.frequency_pct for x in assessment.sectors],
        width,
        color=shades()(0.25),
        label="Time",
    )
    axes.bar(
        angles,
        [x.energy_pct for x in assessment.sectors],
        0.4 * width,
        color=ACCENT,
        label="Energy",
    )
    figure.legend(loc="outside right center", handlelength=1, borderpad=0)
    return figure


def power_curve(assessment: ClimateAssessment) -> Figure:
    """Draw the power curve at the site's air density."""
    figure, axes = new_chart("Speed at the hub, m/s", "Power, kW", width_mm=HALF_MM)
    speeds_ms = np.linspace(0, assessment.power_curve.cut_out_ms + 2, 400)
    axes.plot(
        speeds_ms,
        assessment.power_curve.power_kw(speeds_ms, assessment.air_density.mean_kg_m3),
        color=ACCENT,
    )
    axes.set(xlim=(0, speeds_ms[-1]), ylim=(0, None))
    return figure
