"""Read KNMI's hourly and daily station files, as downloaded by decade or by script."""

import re

from windyield.etl.cells.directions import CALM, VARIABLE
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import multi_station_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading, Station

_HEADER = r"^[# ]*STN\|YYYYMMDD\|"
_POSITION = re.compile(r"^#? *(\d+):? +(-?\d+[.,]\d+) +(\d+[.,]\d+) +(-?\d+\.\d+) *(.*)", re.M)
# Quantity, unit once the tenths are divided out, and height. Hourly names, then daily ones.
_COLUMNS: dict[tuple[str, ...], tuple[Quantity, str, float | None]] = {
    ("FH", "FF", "FG"): ("speed", "m/s", 10),
    ("FX", "FXX"): ("speed_max", "m/s", 10),
    ("DD", "DDVEC"): ("direction", "°", 10),
    ("T", "TG"): ("temperature", "°C", 1.5),
    ("P", "PG"): ("sea_level_pressure", "hPa", None),
}


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row starts with STN and YYYYMMDD."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the observations of each station, converting KNMI's tenths to whole units."""
    preamble = read_preamble(source, options, _HEADER)
    table = preamble.table()
    keys = table.text(0).str.extract(r"^(\d+)$")
    is_hourly = table.headers[2].upper() in ("HH", "H")
    clock = (
        TimeConvention("UTC", "end", interval_s=3600)
        if is_hourly
        else TimeConvention("UTC", interval_s=86400)
    )
    times = read_times(table, [1, 2] if is_hourly else [1], clock, keys)
    table.use(0, "station")
    stations = {key: Station(key, "weather") for key in keys.drop_nulls().unique()}
    for key, lon, lat, elevation, name in _POSITION.findall(preamble.text):
        stations[key] = parse_station(key, "weather", name.strip(), lat, lon, float(elevation))
    measures = choose_measures(table, _measures(table))
    values = {
        measure.column: read_numbers(table, measure.column, (CALM, VARIABLE))
        if measure.quantity == "direction"
        else (
            read_numbers(table, measure.column) / (1 if measure.quantity == "humidity" else 10)
        ).round(1)
        for measure in measures
    }
    format = "KNMI hourly" if is_hourly else "KNMI daily"
    return multi_station_reading(format, table, times, keys, stations, measures, values=values)


def _measures(table: Table) -> list[Measure]:
    """Choose the first available column for each quantity, so FF is used only without FH."""
    headers = [header.upper() for header in table.headers]
    measures = []
    for names, quantity_unit_height in _COLUMNS.items():
        if name := next((name for name in names if name in headers), None):
            measures.append(Measure(headers.index(name), name, *quantity_unit_height))
    if "FF" in headers and "FH" not in headers:
        table.note("There is no hourly mean, FH: the mean of the last ten minutes, FF, was used.")
    return measures
