"""Charts of a layout, its wakes and a wind climate."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.preconstruction.climate import ClimateAssessment
from windyield.analysis.terrain.results import TerrainEffects
from windyield.reports.charts.wind import new_rose
from windyield.reports.style import ACCENT, GREY, HALF_MM, INK, SECOND, legend, new_chart, shades

# More names than this would cover each other.
_MAX_LABELLED = 30
# Contours are drawn from this many points across, which keeps the PDF small.
_CONTOUR_POINTS = 200


def layout(
    wakes: Wakes,
    energies: Sequence[TurbineEnergy],
    height_mm: float = 92,
    terrain: TerrainEffects | None = None,
) -> Figure:
    """Draw the layout, with each turbine coloured by its wake loss, and the near neighbours.

    With a terrain, it also has contours and the place where the wind was measured.
    """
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
    if terrain:
        _mark_origin(axes, terrain)
    if axes.get_legend_handles_labels()[0]:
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
    if terrain:
        _draw_contours(figure, axes, terrain)
    return figure


def ground(terrain: TerrainEffects) -> Figure:
    """Draw the contours round a site that has no layout."""
    figure, axes = new_chart("East of the site, km", "North of the site, km", height_mm=80)
    axes.scatter([0], [0], 50, ACCENT, edgecolors=INK, linewidths=0.4, zorder=3, label="The site")
    _mark_origin(axes, terrain)
    legend(axes)
    axes.margins(0.1)
    axes.set_aspect("equal", "datalim")
    _draw_contours(figure, axes, terrain)
    return figure


def _mark_origin(axes: Axes, terrain: TerrainEffects) -> None:
    if origin := terrain.origin:
        east_km, north_km = origin.east_m / 1000, origin.north_m / 1000
        axes.scatter(east_km, north_km, 40, SECOND, marker="^", zorder=4, label="Measured wind")


def _draw_contours(figure: Figure, axes: Axes, terrain: TerrainEffects) -> None:
    """Fill the map's view with labelled contours. It shows at least 1 km round the middle."""
    axes.update_datalim([(-1, -1), (1, 1)])
    axes.autoscale_view()
    axes.grid(False)
    # The view is known only after the chart has been laid out.
    figure.draw_without_rendering()
    view_km = axes.get_xlim(), axes.get_ylim()
    east_km, north_km = terrain.grid.easts_m / 1000, terrain.grid.norths_m / 1000
    (left, right), (bottom, top) = map(np.searchsorted, (east_km, north_km), view_km)
    step = 1 + max(right - left, top - bottom) // _CONTOUR_POINTS
    columns, rows = (
        slice(max(a - step, 0), b + step, step) for a, b in ((left, right), (bottom, top))
    )
    heights_m = np.ma.masked_invalid(terrain.heights_m[rows, columns])
    low_m, high_m = float(heights_m.min()), float(heights_m.max())
    ticks_m = MaxNLocator(12, steps=[1, 2, 5, 10], integer=True).tick_values(low_m, high_m + 1)
    if levels_m := [each for each in ticks_m if low_m < each < high_m]:
        lines = axes.contour(
            east_km[columns],
            north_km[rows],
            heights_m,
            levels_m,
            colors=GREY,
            linewidths=0.4,
            linestyles="solid",
        )
        # Contours would otherwise widen the view.
        axes.set(xlim=view_km[0], ylim=view_km[1], adjustable="box")
        axes.clabel(lines, levels_m[::2], fmt="%g", fontsize=6)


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
