"""Pack the records for the page, whose script draws only what the window can show."""

import base64
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.overview import ScatterPoints, extremes

_MAX_DOTS = 150_000


class Traces:
    """The data behind the panels, packed as binary arrays with times in seconds from `origin`.

    Adding a trace returns an empty bokeh source, which the page's script fills.
    """

    def __init__(self, origin: np.datetime64, max_values: int) -> None:
        self._origin, self._max_values = origin.astype("datetime64[s]"), max_values
        self._arrays: dict[bytes, int] = {}
        self._traces: list[dict[str, Any]] = []

    def _store_array(self, values: Any, dtype: str) -> int:
        """Store an array, and return its number. Equal arrays are kept only once."""
        return self._arrays.setdefault(values.astype(dtype).tobytes(), len(self._arrays))

    def _add(self, times: Times, y: Floats, **extra: Any) -> ColumnDataSource:
        """Store a trace's times and values, with `extra` keys for the script."""
        source = ColumnDataSource({"x": [], "y": []})
        seconds = (times.astype("datetime64[s]") - self._origin).astype(np.int64)
        array_numbers = {"t": self._store_array(seconds, "<u4"), "y": self._store_array(y, "<f4")}
        self._traces.append({"source": source.id, **array_numbers, **extra})
        return source

    def add_series(
        self, times: Times, values: Floats, gap_s: float = 0, **extra: Any
    ) -> ColumnDataSource:
        """Add a time series, thinned to its extremes if it is long.

        Its line breaks where records lie more than `gap_s` apart. With 0 they are separate markers.
        """
        kept = extremes(values, self._max_values)
        if gap_s and kept.size < values.size:
            gap_s *= 4 * values.size / kept.size
        return self._add(times[kept], values[kept], gap_s=gap_s, **extra)

    def add_scatter(self, dots: ScatterPoints) -> ColumnDataSource:
        """Add the points of a scatter plot, thinned evenly if they are many."""
        step = 1 + dots.times.size // _MAX_DOTS
        return self._add(
            dots.times[::step], dots.y[::step], x=self._store_array(dots.x[::step], "<f4")
        )

    def metadata(self) -> dict[str, Any]:
        """Return what the script needs to find each trace's arrays."""
        return {"origin_s": int(self._origin.astype(np.int64)), "traces": self._traces}

    def encoded_arrays(self) -> list[str]:
        """Return the arrays in base64, in the order of their numbers."""
        return [base64.b64encode(each).decode() for each in self._arrays]
