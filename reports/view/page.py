"""Put the panels, the records and the scripts into one HTML file that needs no network."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources

from windyield import templates
from windyield.analysis.overview import Overview
from windyield.reports.view.panels import Panels
from windyield.reports.view.traces import Traces


def view_page(
    overview: Overview,
    period: tuple[np.datetime64, np.datetime64],
    max_values: int,
    context: Mapping[str, Any],
) -> str:
    """Return the page as HTML.

    A channel with more than `max_values` is thinned. `context` has the template's other variables.
    """
    start_ms, end_ms = (float(each.astype("datetime64[ms]").astype(np.int64)) for each in period)
    traces = Traces(overview.days[0], max_values)
    rows = Panels(overview, traces, (start_ms, end_ms)).rows()
    data = {
        "panels": list(map(json_item, rows)),
        "whole": [start_ms, end_ms],
        "station": context["result"].station,
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(templates.__file__).parent / "view"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    # bokeh defines a model where it first occurs, so the order of keys must stay.
    environment.policies["json.dumps_kwargs"] = {"sort_keys": False}
    return environment.get_template("page.html").render(
        context,
        data=data | traces.metadata(),
        heights=[each.height for each in rows],
        arrays=traces.encoded_arrays(),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="error").js_raw,
    )
