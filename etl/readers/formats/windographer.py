"""Read Windographer's text export."""

import re
from dataclasses import replace

from windyield.etl.cells.free_text import metres_in, value_after_key
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.stated_units import stated_unit
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.options import ReadOptions, Stamp
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Reading

_HEADER = r"^(Date ?/ ?Time|Date|Time ?stamp)[^|]{0,30}\|[^|]"
_STAMP = r"time ?stamps indicate the (beginning|start|middle|cent|end)\w* of the time step"
_STAMPS: dict[str, Stamp] = {"middle": "middle", "cent": "middle", "end": "end"}


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has Windographer's header lines and a time column."""
    has_signature = top_matches(source, options, rf"by Windographer|{_STAMP}")
    return has_signature and top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the time series, with the position, zone and timestamp convention in the header."""
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    stated = re.search(_STAMP, text, re.IGNORECASE)
    if not stated and not options.stamp:
        table.note("The header does not say what a stamp marks: the start was assumed (--stamp).")
    stamp = _STAMPS.get(stated[1].lower() if stated else "", "start")
    zone_lines = re.findall(r"(?im)^(?:Time zone|Offset from UTC).*", text)
    zone = zone_in(" ".join([*zone_lines, table.headers[0]]))
    # A spreadsheet may have split the time in two.
    stamp_columns = [0, 1] if "".join(table.headers[1:2]).lower() == "time" else [0]
    times = read_times(table, stamp_columns, TimeConvention(zone, stamp))
    # Where the columns have no units, the calm threshold gives the unit of speed.
    speed_unit = value_after_key(text, "Calm threshold").lstrip("0123456789., ") or None
    measures = [
        replace(each, unit=stated_unit(table, each.column, each.quantity, "speed", speed_unit))
        if each.quantity.startswith("speed") and not each.unit
        else each
        for each in choose_measures(table, taken=stamp_columns)
    ]
    station = parse_station(
        "",
        "mast",
        latitude=value_after_key(text, "Latitude"),
        longitude=value_after_key(text, "Longitude"),
        elevation_m=metres_in(value_after_key(text, "Elevation")),
    )
    if excluded := value_after_key(text, "Excluded flags"):
        table.note(f"Windographer left out the values flagged as {excluded[:200]}.")
    return series_reading("Windographer", table, times, station, measures)
