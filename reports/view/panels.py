"""The page's linked panels, as bokeh models.

Users' text goes only where bokeh treats it as plain text.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from bokeh import models
from bokeh.events import SelectionGeometry
from bokeh.layouts import row
from bokeh.palettes import Blues256
from bokeh.plotting import figure

from windyield.analysis.channels import Channel
from windyield.analysis.overview import RATIO_FROM_MS, RATIO_LIMITS, Overview, ScatterPoints
from windyield.reports.view.traces import Traces

_TITLES = {
    "power": "Power, kW",
    "speed": "Wind speed, m/s",
    "direction": "Direction, °",
    "speed_sd": "Standard deviation of speed, m/s",
    "speed_max": "Highest speed, m/s",
    "speed_min": "Lowest speed, m/s",
    "turbulence": "Turbulence intensity",
    "direction_sd": "Standard deviation of direction, °",
    "temperature": "Temperature, °C",
    "pressure": "Pressure, hPa",
    "sea_level_pressure": "Pressure at sea level, hPa",
    "humidity": "Humidity, %",
    "density": "Air density, kg/m³",
}
# Lines are cool and quiet, so that the warm marks stand out.
_LINE_COLOURS = (
    "#0b5578",
    "#56b4e9",
    "#009e73",
    "#7b8794",
    "#7fc8a9",
    "#3f51b5",
    "#9fb3c8",
    "#00838f",
)
_FLAG_MARKERS = {
    "manual": ("#6a1b9a", "square"),
    "duplicate": ("#795548", "plus"),
    "range": ("#000000", "inverted_triangle"),
    "stuck": ("#d55e00", "circle"),
    "spike": ("#e00000", "triangle"),
    "icing": ("#e040a0", "diamond"),
    "tower-shadow": ("#e6b000", "hex"),
}
_STATE_COLOURS = ("#56b4e9", "#d55e00", "#e69f00")
_DAY_MS, _LABELS_PX = 86_400_000, 130


class Panels:
    """The builder of a station's panels. `window` is the period shown, in ms since 1970."""

    def __init__(self, overview: Overview, traces: Traces, window: tuple[float, float]) -> None:
        self._overview, self._traces, self._window = overview, traces, window

    def rows(self) -> list[Any]:
        """Return the rows of panels, from the top of the page.

        They share no bokeh model, so that the page can build each as it comes into sight.
        """
        overview = self._overview
        quantities = dict.fromkeys([*_TITLES, *(each.quantity for each in overview.channels)])
        groups = [[x for x in overview.channels if x.quantity == name] for name in quantities]
        panels = [self._channel_panel(each) for each in groups if each]
        comparisons = [*self._ratio_panels(), *self._power_panel()]
        return [*panels[:2], *comparisons, self._coverage_panel(), *panels[2:]]

    def _figure(self, title: str, height: int, **options: Any) -> Any:
        """Return an empty panel as wide as the page."""
        plot: Any = figure(
            title=title,
            height=height,
            sizing_mode="stretch_width",
            tools="",
            toolbar_location=None,
            **options,
        )
        plot.title.text_font_size, plot.grid.grid_line_color = "13px", "#eef1f4"
        return plot

    def _time_panel(
        self, title: str, names: Sequence[str], height: int = 230, **options: Any
    ) -> Any:
        """Return an empty panel with a time axis, in which the user can zoom and select a period.

        `names` are the sensors that such a selection may apply to.
        """
        plot = self._figure(
            title,
            height,
            x_range=models.Range1d(
                *self._window, bounds=self._window, min_interval=60_000, name="window"
            ),
            x_axis_type="datetime",
            min_border_left=_LABELS_PX,
            min_border_right=20,
            **options,
        )
        select = models.BoxSelectTool(dimensions="width", renderers=[])
        zoom = models.WheelZoomTool(dimensions="width", modifiers="ctrl", maintain_focus=False)
        plot.add_tools(select, zoom)
        plot.toolbar.active_drag, plot.toolbar.active_scroll = select, zoom
        plot.add_layout(
            models.BoxAnnotation(fill_color="#e69f00", fill_alpha=0.2, visible=False, name="band")
        )
        code = "if (cb_obj.final) windyield.select(cb_obj.geometry.x0, cb_obj.geometry.x1, names)"
        plot.js_on_event(SelectionGeometry, models.CustomJS(args={"names": list(names)}, code=code))
        return plot

    def _channel_panel(self, channels: Sequence[Channel]) -> Any:
        """Return the panel of the channels that measure one quantity."""
        quantity = channels[0].quantity
        names = [each.name for each in channels if quantity != "power"]
        plot = self._time_panel(
            _TITLES.get(quantity, quantity.replace("_", " ").capitalize()), names
        )
        entries: dict[str, list[Any]] = {}
        for each, colour in zip(channels, cycle(_LINE_COLOURS)):
            sensor_info: dict[str, Any] = (
                {"sensor": each.name, "step_s": int(each.interval_s.min())}
                if names and each.times.size
                else {}
            )
            if quantity == "direction":
                source = self._traces.add_series(each.times, each.values, **sensor_info)
                renderer = plot.scatter(
                    source=source, color=colour, size=2, marker="square", line_color=None
                )
            else:
                source = self._traces.add_series(
                    each.times, each.values, 1.5 * each.interval_s.max(initial=1), **sensor_info
                )
                renderer = plot.line(source=source, color=colour)
            renderer.name, entries[each.name] = f"{each.name}:", [renderer]
        measured = [each[0] for each in entries.values()]
        marks = self._draw_flags(plot, channels)
        tips = [("", "$name"), ("UTC", "@x{%F %R}"), ("Value", "@y{0.[00]}")]
        plot.add_tools(
            models.HoverTool(
                renderers=measured, tooltips=tips, formatters={"@x": "datetime"}, limit=3
            )
        )
        _add_legend(plot, [*entries.items(), *marks.items()])
        return plot

    def _draw_flags(self, plot: Any, channels: Sequence[Channel]) -> dict[str, list[Any]]:
        """Mark the flagged values, and return the markers by their label in the legend.

        An impossible value is marked at the panel's edge, or it would flatten the rest.
        """
        low = min(each.values.min(initial=np.inf) for each in channels)
        high = max(each.values.max(initial=-np.inf) for each in channels)
        renderers_by_flag: dict[str, list[Any]] = {}
        for channel in channels:
            for reason, each in self._overview.flagged.get(channel.name, {}).items():
                colour, marker = _FLAG_MARKERS.get(reason, _FLAG_MARKERS["manual"])
                values = each.values.clip(low, high) if low <= high else each.values
                sensor_info: dict[str, Any] = (
                    {"sensor": each.name, "step_s": int(each.interval_s.min())}
                    if reason == "range"
                    else {}
                )
                source = self._traces.add_series(each.times, values, **sensor_info)
                renderer = plot.scatter(
                    source=source,
                    color=colour,
                    marker=marker,
                    size=3 if reason == "tower-shadow" else 5,
                    line_width=0.3,
                )
                renderers_by_flag.setdefault(f"flagged: {reason}", []).append(renderer)
        return renderers_by_flag

    def _ratio_panels(self) -> Iterator[Any]:
        """Yield the ratios of paired anemometers, over time and by direction."""
        pairs = self._overview.pairs
        if not pairs:
            return
        limits = "from {} to {}".format(*RATIO_LIMITS)
        plot = self._time_panel(
            f"Ratio of paired cups: each day’s median above {RATIO_FROM_MS:g} m/s, shown {limits}",
            [],
        )
        entries = [
            (
                each.label,
                [
                    plot.line(
                        source=self._traces.add_series(each.days, each.daily_ratio, 5 * 86_400),
                        color=colour,
                    )
                ],
            )
            for each, colour in zip(pairs, cycle(_LINE_COLOURS))
        ]
        _add_legend(plot, entries)
        yield plot
        plots = []
        for each, colour in zip(pairs, cycle(_LINE_COLOURS)):
            if each.by_direction.times.size:
                plots.append(
                    self._scatter_panel(
                        "Ratio by direction",
                        "Direction, °",
                        [each.by_direction],
                        [colour],
                        250,
                        x_range=(0, 360),
                    )
                )
                plots[-1].xaxis.ticker = list(range(0, 361, 45))
        for at in range(0, len(plots), 3):
            yield row(
                plots[at : at + 3],
                height=plots[0].height,
                sizing_mode="stretch_width",
                margin=(0, 20, 0, _LABELS_PX - 40),
            )

    def _power_panel(self) -> Iterator[Any]:
        """Yield the panel of power against speed, if the station is a turbine with SCADA."""
        if point_sets := self._overview.power_against_speed:
            yield self._scatter_panel(
                "Power against speed, kW",
                "Wind speed, m/s",
                point_sets,
                _STATE_COLOURS,
                380,
                min_border_left=_LABELS_PX,
                min_border_right=20,
            )

    def _scatter_panel(
        self,
        title: str,
        x_label: str,
        point_sets: Sequence[ScatterPoints],
        colours: Sequence[str],
        height: int,
        **options: Any,
    ) -> Any:
        """Return a scatter plot of the records in the period shown."""
        plot = self._figure(
            f"{title}, in the period shown", height, x_axis_label=x_label, **options
        )
        plot.xaxis.axis_label_text_font_style = "normal"
        style = {"size": 2.5, "alpha": 0.5, "marker": "square", "line_color": None}
        pairs = zip(point_sets, colours, strict=False)
        _add_legend(
            plot,
            [
                (x.label, [plot.scatter(source=self._traces.add_scatter(x), color=colour, **style)])
                for x, colour in pairs
            ],
        )
        return plot

    def _coverage_panel(self) -> Any:
        """Return a heat map of each channel's daily coverage."""
        days, shares = self._overview.days, self._overview.coverage_pct
        names = list(shares)[::-1]
        title = (
            "Coverage: the share of each day with unflagged values, from white (none) to dark (all)"
        )
        plot = self._time_panel(title, [], 70 + 14 * len(names), y_range=models.FactorRange(*names))
        plot.image(
            [np.array([shares[name] for name in names], np.float32)],
            x=float(days[0].astype("datetime64[ms]").astype(np.int64)),
            y=0,
            dw=days.size * _DAY_MS,
            dh=len(names),
            color_mapper=models.LinearColorMapper(Blues256[:39:-1], low=0, high=100),
        )
        plot.yaxis.major_label_text_font_size = "10px"
        return plot


def _add_legend(plot: Any, entries: Sequence[tuple[str, list[Any]]]) -> None:
    """Add a legend above a panel. A click on an entry hides its data."""
    items = [models.LegendItem(label={"value": name}, renderers=drawn) for name, drawn in entries]
    style: dict[str, Any] = {
        "label_text_font_size": "11px",
        "padding": 0,
        "margin": 2,
        "spacing": 8,
        "label_standoff": 2,
        "label_height": 12,
        "glyph_height": 12,
    }
    legend = models.Legend(
        items=items,
        location="left",
        orientation="horizontal",
        ncols=min(len(items), 10),
        click_policy="hide",
        border_line_color=None,
        **style,
    )
    plot.add_layout(legend, "above")
    plot.height += 20 * ((len(items) - 1) // 10)
