"""Charts of the Weibull and Laplace model beside the measurements."""

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.wind.histograms import laplace_density, probability_density
from windyield.analysis.wind.simulation import STEP_S, Simulation, Validation, relative_changes
from windyield.analysis.wind.statistics import WindStatistics
from windyield.reports.style import ACCENT, HALF_MM, SECOND, legend, new_chart, new_panels, shades


def changes(wind: WindStatistics, model: Simulation) -> Figure:
    """Draw a histogram of the relative changes in speed, with its Laplace fit."""
    figure, axes = new_chart(
        "Relative change between records", "Probability density", width_mm=HALF_MM
    )
    scale = max(model.laplace_scale, 0.001)
    edges, measured = np.linspace(-5 * scale, 5 * scale, 42), relative_changes(wind.speed)
    density = probability_density(measured, edges)
    axes.stairs(density, edges, fill=True, color=shades()(0.25), label="Measured")
    fine = np.linspace(edges[0], edges[-1], 101)
    axes.plot(fine, laplace_density(fine, scale), color=ACCENT, label="Laplace fit")
    legend(axes)
    return figure


def cycle(model: Simulation) -> Figure:
    """Draw the first simulated ten-day cycle."""
    figure, axes = new_chart("Day of the cycle", "Simulated speed, m/s", width_mm=HALF_MM)
    speeds_ms = model.speeds_ms[0]
    axes.plot(np.arange(speeds_ms.size) * STEP_S / 86_400, speeds_ms, linewidth=0.4, color=SECOND)
    axes.set(xlim=(0, 10), ylim=(0, None))
    return figure


def validation(model: Simulation, measured: Validation) -> Figure:
    """Draw the cumulative distributions of ten-day statistics, measured and simulated."""
    figure, panels = new_panels(1, 4, height_mm=52, sharey=True)
    titles = ("Mean", "Standard deviation", "Maximum", "Minimum")
    for place, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        for rows, label in ((measured.per_block, "Measured"), (model.per_cycle, "Simulated")):
            shares_pct = np.linspace(0, 100, len(rows) + 1)
            values = np.sort(rows[:, place])
            axes.step(np.append(values[0], values), shares_pct, where="post", label=label)
        axes.set(xlabel=f"{title}, m/s", ylim=(0, 100))
    panels[0].set_ylabel("Ten-day periods below, %")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper left", ncols=2)
    return figure
