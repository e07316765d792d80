"""The charts of the fleet report."""

import math

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from windyield.analysis.arrays import Floats
from windyield.analysis.turbines.fleet import Fleet, polynomial_design
from windyield.analysis.turbines.models import PUBLISHED_RANGE_MS, Turbine, YieldModel
from windyield.analysis.turbines.regression import Regression
from windyield.analysis.turbines.scores import ForwardTest
from windyield.analysis.turbines.summary import FleetSummary
from windyield.common.wording import num, pct
from windyield.reports.charts.maps import new_map, unwrapped
from windyield.reports.fleet_tables import QUANTITIES
from windyield.reports.style import (
    ACCENT,
    FULL_MM,
    GREY,
    INK,
    LIGHT,
    SECOND,
    THIRD,
    legend,
    new_chart,
    new_panels,
    scatter,
    shades,
)

SPEED_LABEL, GAEP_LABEL = "Atlas speed at the hub, m/s", "GAEP, kWh/m² a year"


def draw_turbines(axes: Axes, turbines: pl.DataFrame) -> None:
    """Add a dot for each turbine's GAEP at its atlas speed."""
    scatter(axes, turbines["atlas_speed_ms"], turbines["gaep_kwh_m2"], color=GREY, label="Turbines")


def draw_model(axes: Axes, model: YieldModel, speeds_ms: Floats, label: str) -> None:
    """Add a yield model's line and its 90% prediction interval."""
    gaep, low, high = model.interval(speeds_ms)
    axes.plot(speeds_ms, gaep, color=ACCENT, lw=1.8, label=label)
    axes.fill_between(speeds_ms, low, high, color=ACCENT, alpha=0.13, lw=0, label="90% interval")


def regression(fleet: Fleet) -> Figure:
    """Draw the turbines with the fitted model and the published one."""
    figure, axes = new_chart(SPEED_LABEL, GAEP_LABEL, height_mm=104)
    draw_turbines(axes, fleet.kept)
    speeds_ms = np.linspace(*fleet.speed_range_ms, 40)
    draw_model(axes, YieldModel("fitted", Turbine(), fleet), speeds_ms, "Fitted model")
    shared_ms = np.clip(speeds_ms[[0, -1]], *PUBLISHED_RANGE_MS)
    published = YieldModel("published", Turbine()).predict(shared_ms)[0]
    axes.plot(shared_ms, published, "--", color=SECOND, label="Published model (Sweden, 2011)")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure


def histograms(summary: FleetSummary, *columns: str) -> Figure:
    """Draw a histogram of each column, three to a row, with a line at its median."""
    rows = math.ceil(len(columns) / 3)
    figure, panels = new_panels(rows, 3, height_mm=6 + 31 * rows)
    for axes, column in zip(panels, columns, strict=True):
        values = summary.turbines[column].drop_nulls().round(3).to_numpy()
        # Outliers go into the end bars, or they would squeeze all other values into one bar.
        ends = np.quantile(values, [0.005, 0.995], method="nearest") if len(values) else (0, 1)
        counts, edges = np.histogram(np.clip(values, *ends), int(np.clip(len(values) / 6, 5, 24)))
        axes.stairs(counts, edges, fill=True, color=ACCENT)
        if (median := summary.percentiles(column).median) is not None:
            axes.axvline(median, color=SECOND, lw=1.1)
        axes.set_xlabel(", ".join(QUANTITIES[column][:2]))
        axes.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10], integer=True))
    for axes in panels[::3]:
        axes.set_ylabel("Turbines")
    return figure


def yield_map(fleet: Fleet) -> Figure:
    """Draw a map of the turbines, coloured by their GAEP."""
    kept = fleet.kept.with_columns(longitude=unwrapped(fleet.kept["longitude"]))
    figure, axes = _fleet_map(kept)
    low, high = np.quantile(kept["gaep_kwh_m2"].to_numpy(), [0.02, 0.98])
    # The palest shades would vanish against the land.
    low -= 0.2 * (high - low)
    colours = {"c": kept["gaep_kwh_m2"], "cmap": shades(), "vmin": low, "vmax": high, "alpha": 1}
    dots = scatter(axes, kept["longitude"], kept["latitude"], **colours)
    dots.set_sizes(dots.get_sizes() * 2)
    _add_colour_bar(figure, dots, GAEP_LABEL)
    return figure


def atlas_error_map(summary: FleetSummary) -> Figure:
    """Draw a map of the farms, coloured by how far the atlas's speed is too high or too low."""
    farms = summary.atlas_errors.sort("offshore", pl.col("error_pct").abs())
    farms = farms.with_columns(longitude=unwrapped(farms["longitude"]))
    figure, axes = _fleet_map(farms)
    reach_pct = max(float(np.quantile(farms["error_pct"].abs().to_numpy(), 0.97)), 2)
    style = {"cmap": "RdBu_r", "vmin": -reach_pct, "vmax": reach_pct, "alpha": 1, "linewidth": 0.2}
    style |= {"edgecolors": GREY, "s": float(np.clip(500 / len(farms) ** 0.5, 6, 40))}
    for part in farms.partition_by("offshore"):
        marker = "s" if part["offshore"][0] else "o"
        dots = scatter(
            axes, part["longitude"], part["latitude"], c=part["error_pct"], marker=marker, **style
        )
    _add_colour_bar(figure, dots, "Atlas speed too low (−) or too high (+), %")
    return figure


def _fleet_map(places: pl.DataFrame) -> tuple[Figure, Axes]:
    """Return a map of the page's width, with room for a colour bar."""
    figure, axes = new_map(places["latitude"], places["longitude"], width_mm=150, height_mm=100)
    figure.set_figwidth(figure.get_figwidth() * FULL_MM / 150)
    return figure, axes


def _add_colour_bar(figure: Figure, dots: PathCollection, label: str) -> None:
    bar = figure.colorbar(dots, label=label, extend="both", shrink=0.7, aspect=28, pad=0.02)
    bar.ax.yaxis.set_major_formatter(lambda value, _place: num(value))
    bar.ax.spines[:].set_visible(False)


def funnel(summary: FleetSummary) -> Figure:
    """Draw how many assets each test of the selection excludes."""
    assets, steps = summary.assets, [step for step in summary.exclusions if step.excluded]
    figure, axes = new_chart("Assets", height_mm=26 + 5.5 * len(steps))
    labels = ["All assets", *(reason.capitalize() for reason, _, _ in steps), "In the regression"]
    remaining = [assets, *(rest for _, _, rest in steps)]
    ends = axes.barh([0, len(steps) + 1], [assets, remaining[-1]], 0.66, color=[GREY, ACCENT])
    axes.bar_label(ends, [num(assets), num(remaining[-1])], padding=3, weight=600)
    positions, sizes = range(1, len(steps) + 1), [size for _, size, _ in steps]
    axes.barh(positions, remaining[1:], 0.66, color=LIGHT)
    cuts = axes.barh(positions, sizes, 0.66, left=remaining[1:], color=SECOND)
    axes.bar_label(cuts, [num(-size) for size in sizes], padding=3)
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlim=(0, 1.08 * assets), ylim=(len(labels) - 0.4, -0.6))
    axes.grid(False)
    return figure


def polynomials(fleet: Fleet) -> Figure:
    """Draw the turbines with every fitted polynomial."""
    figure, axes = new_chart(SPEED_LABEL, GAEP_LABEL, height_mm=62)
    draw_turbines(axes, fleet.kept)
    speeds_ms = np.linspace(*fleet.speed_range_ms, 60)
    styles = zip(fleet.polynomials, (ACCENT, SECOND, THIRD), ("-", "--", "-."), strict=False)
    for fit, colour, dashes in styles:
        gaep = fit.predict(polynomial_design(speeds_ms, fit.degree))
        axes.plot(speeds_ms, gaep, dashes, color=colour, lw=1.7, label=f"Degree {fit.degree}")
    legend(axes, handlelength=2.6)
    return figure


def unseen_errors(fleet: Fleet, extended: Regression) -> Figure:
    """Draw real GAEP against each model's prediction with the turbine's place held out."""
    fits = {"Speed only": fleet.polynomials[0], "Extended": extended}
    predictions = {
        f"{name}: RMSE {num(fit.cv_rmse_kwh_m2)} kWh/m²": fleet.held_out_predictions(fit)
        for name, fit in fits.items()
    }
    return _real_against_predicted(fleet.kept["gaep_kwh_m2"].to_numpy(), predictions)


def later_farms(test: ForwardTest) -> Figure:
    """Draw the tested farms' real GAEP against the neighbours model and the best of the others."""
    neighbours, *others = test.scores
    predictions = {}
    for score in (neighbours, min(others, key=lambda each: each.mean_abs_error_pct)):
        title = f"{score.model.capitalize()}: mean absolute error {pct(score.mean_abs_error_pct)}"
        predictions[title] = test.farms[score.model].to_numpy()
    return _real_against_predicted(test.farms["gaep_kwh_m2"].to_numpy(), predictions)


def _real_against_predicted(real: Floats, predictions: dict[str, Floats]) -> Figure:
    """Draw a panel for each of two predictions, under its title."""
    figure, panels = new_panels(1, 2, height_mm=68, sharex=True, sharey=True)
    for axes, (title, predicted) in zip(panels, predictions.items(), strict=True):
        scatter(axes, predicted, real)
        axes.plot(*[[real.min(), real.max()]] * 2, color=INK, lw=0.7)
        axes.set_title(title)
        axes.set_xlabel("Predicted GAEP, kWh/m² a year")
    panels[0].set_ylabel("Real GAEP, kWh/m² a year")
    return figure
