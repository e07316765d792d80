"""The style of every chart, and the helpers that charts are made with."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib import dates, font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from windyield.reports.theme import FONT_FAMILY, FONT_FILES, blend

# The accent, then Okabe and Ito's colours, which stay apart for colour-blind readers.
_OTHER_COLOURS = ("#e69f00", "#56b4e9", "#cc79a7", "#009e73", "#d55e00", "#555555", "#b8a900")
PALETTE = tuple(f"C{place}" for place in range(len(_OTHER_COLOURS) + 1))
ACCENT, SECOND, THIRD = PALETTE[:3]
INK, GREY, LIGHT = "#1f2933", "#7b8794", "#d5dbe1"
FULL_MM, HALF_MM = 170, 82
MM_PER_INCH = 25.4
# Beyond this many marks, a picture renders far faster than vectors.
DENSE_POINTS = 150

_STYLE: dict[Any, Any] = {
    "font.family": [FONT_FAMILY, "sans-serif"],
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.titleweight": 600,
    "axes.titlelocation": "left",
    # A fixed title position saves measuring every label again.
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 12),
    "grid.color": "#e6eaee",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "patch.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 1.5,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.4,
    "figure.constrained_layout.use": True,
    "date.converter": "concise",
    # Real text can be searched, and renders faster than its outlines.
    "svg.fonttype": "none",
    "svg.hashsalt": "windyield",
    "savefig.dpi": 240,
    "savefig.facecolor": "none",
} | {
    f"{axis}tick.{key}": value
    for axis in "xy"
    for key, value in {
        "color": GREY,
        "labelcolor": "#52606d",
        "labelsize": 8,
        # The grid marks the values on the y axis.
        "major.size": 2.5 if axis == "x" else 0,
        "major.width": 0.6,
    }.items()
}


class _ThousandsFormatter(ticker.ScalarFormatter):
    """A tick formatter that writes 12,000 as the tables do, but leaves years alone."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0, 0)
        if abs(x) < 1000 or x != round(x) or 1900 < low < high < 2100:
            return super().__call__(x, pos)
        return self.fix_minus(f"{x:,.0f}")


class Chart(Figure):
    """A figure that keeps its style when it is drawn later, as in a notebook."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._style: dict[Any, Any] = {
            key: mpl.rcParams[key] for key in (*_STYLE, "axes.prop_cycle")
        }
        del self._style["figure.constrained_layout.use"]

    def draw(self, renderer: RendererBase) -> None:
        """Draw the figure in the style that it was made in."""
        with mpl.rc_context(self._style):
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=130, facecolor="white")
        return picture.getvalue()


@cache
def _register_fonts() -> None:
    """Make the report's fonts known to Matplotlib, once."""
    # Matplotlib would otherwise log on stderr that the fallback font has no semibold weight.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for path in FONT_FILES.values():
        font_manager.fontManager.addfont(path)


@contextmanager
def chart_style(accent: str) -> Iterator[None]:
    """Apply windyield's style with this accent colour, in place of the user's matplotlibrc.

    Charts must be made and saved inside this context.
    """
    _register_fonts()
    cycle = {"axes.prop_cycle": f"cycler(color={[accent, *_OTHER_COLOURS]})"}
    with matplotlib.style.context(["default", _STYLE | cycle]), warnings.catch_warnings():
        # A label in a script that the font lacks must not print a warning for each character.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_panels(
    rows: int, columns: int, *, height_mm: float = 57, width_mm: float = FULL_MM, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels in reading order. `options` go to `Figure.subplots`."""
    figure = Chart(figsize=(width_mm / MM_PER_INCH, height_mm / MM_PER_INCH))
    panels = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for axes in panels:
        if axes.name != "polar":
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(_ThousandsFormatter())
                # Still the default, so that dates and categories bring their own.
                axis.isDefault_majfmt = True
    return figure, panels


def new_chart(
    x_label: str = "",
    y_label: str = "",
    *,
    height_mm: float = 57,
    width_mm: float = FULL_MM,
    polar: bool = False,
) -> tuple[Figure, Axes]:
    """Return a figure with one labelled panel."""
    figure, (axes,) = new_panels(
        1, 1, height_mm=height_mm, width_mm=width_mm, subplot_kw={"polar": polar}
    )
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure, axes


def scatter(axes: Axes, x: ArrayLike, y: ArrayLike, **options: Any) -> PathCollection:
    """Draw dots that shrink and fade as they get more numerous."""
    points = max(np.size(x), 1)
    defaults: dict[str, Any] = {
        "s": float(np.clip(150 / points**0.5, 3, 16)),
        "alpha": float(np.clip(16 / points**0.5, 0.3, 0.85)),
        "rasterized": points > DENSE_POINTS,
    }
    if not {"linewidth", "lw", "edgecolor", "edgecolors"} & set(options):
        defaults["linewidths"] = 0
    if not {"c", "facecolor", "facecolors"} & set(options):
        defaults["color"] = ACCENT
    return axes.scatter(x, y, **(defaults | options))


def legend(axes: Axes, **options: Any) -> None:
    """Add a legend above the plot, where it hides no data."""
    width_mm = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi * MM_PER_INCH
    defaults = {
        "loc": "lower left",
        "bbox_to_anchor": (0, 1.02),
        "borderaxespad": 0,
        "borderpad": 0,
        "ncols": max(2, int(width_mm // 30)),
    }
    for handle in axes.legend(**(defaults | options)).legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_alpha(1)
            handle.set_sizes([18])
            handle.set_rasterized(False)


def date_axis(axes: Axes) -> None:
    """Give the x axis concise date labels."""
    locator = dates.AutoDateLocator(minticks=3, maxticks=9)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))  # type: ignore[no-untyped-call]


def shades() -> Colormap:
    """Return a colour map from a pale tint of the accent colour to a deep one."""
    accent = mpl.rcParams["axes.prop_cycle"].by_key()["color"][0]
    steps = [blend(accent, "#ffffff", 0.85), accent, blend(accent, "#000000", 0.55)]
    return LinearSegmentedColormap.from_list("shades", list(zip((0, 0.7, 1), steps, strict=True)))
