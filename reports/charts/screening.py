"""The charts of the screening report."""

import numpy as np
from matplotlib.figure import Figure

from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.screening import Place, Screening, ScreeningDetails
from windyield.common.wording import num
from windyield.reports.charts.fleet import GAEP_LABEL, SPEED_LABEL, draw_model, draw_turbines
from windyield.reports.charts.maps import KM_PER_DEGREE, mark_site, new_map, unwrapped
from windyield.reports.style import ACCENT, GREY, HALF_MM, SECOND, legend, new_chart, scatter

_HEIGHT_MM = 105
# Neighbours beyond this are left off the map, which would otherwise lose all local detail.
_FURTHEST_SHOWN_KM = 300


def surroundings(details: ScreeningDetails, place: Place, fleet: Fleet | None) -> Figure:
    """Draw a map of the site with the fleet's turbines around it."""
    listed = [each for each in details.neighbours if each.distance_km < _FURTHEST_SHOWN_KM]
    span_km = 2.3 * max((each.distance_km for each in listed), default=0)
    figure, axes = new_map(
        [place.latitude], [place.longitude], height_mm=_HEIGHT_MM - 4, min_span_km=max(span_km, 30)
    )
    figure.set_figheight(figure.get_figheight() * _HEIGHT_MM / (_HEIGHT_MM - 4))
    mark_site(axes, place.latitude, place.longitude, SECOND)
    if fleet and listed:
        kept = fleet.kept.with_columns(
            longitude=unwrapped(fleet.kept["longitude"], place.longitude)
        )
        near = kept.filter(
            (kept["latitude"] - place.latitude).abs() < (span_km + 70) / KM_PER_DEGREE
        )
        chosen = near.filter(near["asset_id"].is_in([each.asset_id for each in listed]))
        scatter(
            axes, near["longitude"], near["latitude"], color=GREY, s=5, alpha=0.7, label="Fleet"
        )
        scatter(axes, chosen["longitude"], chosen["latitude"], alpha=1, label="Neighbours")
    legend(axes, ncols=3)
    return figure


def profile(place: Place, hub_height_m: float) -> Figure:
    """Draw the atlas's speed by height, with the hub marked."""
    figure, axes = new_chart(
        "Mean speed, m/s", "Height above ground, m", width_mm=HALF_MM, height_mm=_HEIGHT_MM
    )
    axes.plot(place.speeds_ms, place.heights_m, "o-", color=ACCENT, label="Atlas")
    nearest = int(np.argmin(np.abs(np.array(place.heights_m) - hub_height_m)))
    link = [place.speeds_ms[nearest], place.speed_ms], [place.heights_m[nearest], hub_height_m]
    axes.plot(*link, ":", color=ACCENT)
    label = f"Hub: {num(place.speed_ms, 2)} m/s"
    axes.plot(place.speed_ms, hub_height_m, "o", color=SECOND, ms=7.5, mec="white", label=label)
    speeds_ms = [*place.speeds_ms, place.speed_ms]
    axes.set_xlim(np.floor(min(speeds_ms) - 0.3), np.ceil(max(speeds_ms) + 0.3))
    axes.set_ylim(0, 1.12 * max(*place.heights_m, hub_height_m))
    legend(axes)
    return figure


def site_on_model(screening: Screening) -> Figure:
    """Draw the yield model and the fleet, with the site's estimate and its 90% interval."""
    figure, axes = new_chart(SPEED_LABEL, GAEP_LABEL, height_mm=80)
    model, speed_ms, gaep = screening.yield_model, screening.speed_ms, screening.gaep_kwh_m2
    if model.fleet:
        draw_turbines(axes, model.seen)
    ends_ms = (*model.speed_range_ms, speed_ms)
    label = f"{model.name.capitalize()} model" + (", this turbine" if model.uses_design else "")
    draw_model(axes, model, np.linspace(min(ends_ms), max(ends_ms), 40), label)
    error_bars = [[gaep - screening.low_kwh_m2], [screening.high_kwh_m2 - gaep]]
    axes.errorbar(
        speed_ms, gaep, error_bars, fmt="o", color=SECOND, ms=7, capsize=3, zorder=5, label="Site"
    )
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure
