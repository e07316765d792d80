"""Read the averaged CSV of a ZX (ZephIR) lidar."""

import re
from collections.abc import Iterator

from windyield.etl.cells.free_text import metres_in, number_in
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.mapping import column_named
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions, Stamp
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading, Station

_HEADER = r"(^|\|)Time and Date\|.*Horizontal Wind Speed"
_COLUMN = re.compile(r"(?i)([^(]+?)(?: \((.*)\))?(?: at (\d[\d.]* ?(?:m|ft)))?")
_QUANTITIES: dict[str, Quantity] = {
    "horizontal wind speed": "speed",
    "horizontal wind speed min": "speed_min",
    "horizontal wind speed max": "speed_max",
    "horizontal wind speed std. dev.": "speed_sd",
    "wind direction": "direction",
    "ti": "turbulence",
    "met air temp.": "temperature",
    "air temp.": "temperature",
    "met pressure": "pressure",
    "pressure": "pressure",
    "met humidity": "humidity",
    "humidity": "humidity",
}
_MISSING = (9998, 9999)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row has ZX's time and horizontal wind speed columns."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the wind at each height, and the lidar's own weather sensors."""
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    sync = re.search(r"(?i)Time sync:(.{0,16})", text)
    stamp: Stamp = "end" if re.search("(?i)indicate the end", text) else "start"
    clock = TimeConvention(zone_in(sync[1]) if sync else None, stamp, day_first=True)
    times = read_times(table, [column_named(table, "Time and Date")], clock)
    window = re.search(r"(?i)window height above ground:(.{0,8})", text)
    if window and (window_m := number_in(window[1])):
        table.note(f"Heights are as labelled; the lidar's window is {window_m:g} m above ground.")
    station = _station(table, text)
    measures = choose_measures(table, list(_measures(table)))
    return series_reading("ZX lidar", table, times, station, measures, _MISSING)


def _station(table: Table, text: str) -> Station:
    """Build the station from the lidar's unit number and its most frequent GPS position."""
    unit = re.search(r"(?i)\bUnit: *(\w+)", text)
    station_id = f"ZX{unit[1]}" if unit else ""
    if "GPS" in table.headers:
        fixes = table.text(column_named(table, "GPS")).str.extract(
            r"^(-?\d\d?[.,]\d+ -?\d+[.,]\d+)$"
        )
        if fixes.count():
            return parse_station(
                station_id, "lidar", "", *fixes.drop_nulls().mode().sort()[0].split()
            )
    return Station(station_id, "lidar")


def _measures(table: Table) -> Iterator[Measure]:
    """Yield the wind and air columns, with the unit and height in their headers."""
    for column, match in table.matching(_COLUMN).items():
        if quantity := _QUANTITIES.get(match[1].lower()):
            unit = "fraction" if quantity == "turbulence" and not match[2] else match[2]
            yield Measure(
                column=column,
                name=match[0],
                quantity=quantity,
                unit=unit,
                height_m=metres_in(match[3] or ""),
            )
