"""Packs the records for the page, whose script draws only what the window can show."""

import base64
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.overview import Dots, extremes

_MOST_DOTS = 150_000


class Traces:
    """Each call gives an empty source, which the script fills. Times are seconds from `origin`."""

    def __init__(self, origin: np.datetime64, most_values: int) -> None:
        self._origin, self._most_values = origin.astype("datetime64[s]"), most_values
        self._arrays: dict[bytes, int] = {}
        self._traces: list[dict[str, Any]] = []

    def _packed(self, values: Any, dtype: str) -> int:
        """Channels that share their times store them once."""
        return self._arrays.setdefault(values.astype(dtype).tobytes(), len(self._arrays))

    def _add(self, times: Times, y: Floats, **facts: Any) -> ColumnDataSource:
        source = ColumnDataSource({"x": [], "y": []})
        seconds = (times.astype("datetime64[s]") - self._origin).astype(np.int64)
        arrays = {"t": self._packed(seconds, "<u4"), "y": self._packed(y, "<f4")}
        self._traces.append({"source": source.id, **arrays, **facts})
        return source

    def in_time(
        self, times: Times, values: Floats, gap_s: float = 0, **facts: Any
    ) -> ColumnDataSource:
        """A line breaks where records lie over `gap_s` apart. With 0 they are marks."""
        kept = extremes(values, self._most_values)
        if gap_s and kept.size < values.size:
            gap_s *= 4 * values.size / kept.size
        return self._add(times[kept], values[kept], gap_s=gap_s, **facts)

    def dots(self, dots: Dots) -> ColumnDataSource:
        step = 1 + dots.times.size // _MOST_DOTS
        return self._add(dots.times[::step], dots.y[::step], x=self._packed(dots.x[::step], "<f4"))

    def packed(self) -> dict[str, Any]:
        return {"origin_s": int(self._origin.astype(np.int64)), "traces": self._traces}

    def arrays(self) -> list[str]:
        return [base64.b64encode(each).decode() for each in self._arrays]
