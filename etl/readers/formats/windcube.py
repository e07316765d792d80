"""Read the ten-minute .sta file of a Windcube lidar, in both its original and current layouts."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from windyield.etl.cells.free_text import value_after_key
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions, Stamp
from windyield.etl.readers.assembly.doubtful_values import flagged_periods
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import apply_station_options, parse_station
from windyield.etl.reading import Quantity, Reading

# Below this share of good samples, a mean is not commonly trusted.
MIN_AVAILABILITY_PCT = 80
_HEADER = r"^(Timestamp|Date)[^|]*\|.*(Wind Speed|Vhm? ?\d)"
# "40m Wind Speed (m/s)" now. The first layout has Vhm1, for the first of the header's altitudes.
_AT_HEIGHT = re.compile(r"(\d{1,4}) ?m ([^(]+?)(?: ?\((.*)\))?")
_AT_LEVEL = re.compile(r"([A-Za-z]+)[ .]?(\d{1,2})")
_WIND: dict[str, Quantity] = {
    "wind speed": "speed",
    "wind speed dispersion": "speed_sd",
    "wind speed min": "speed_min",
    "wind speed max": "speed_max",
    "wind direction": "direction",
    "vhm": "speed",
    "dvh": "speed_sd",
    "vhmin": "speed_min",
    "vhmax": "speed_max",
    "azim": "direction",
}
_AIR: dict[str, Quantity] = {
    "ext temp": "temperature",
    "pressure": "pressure",
    "rel humidity": "humidity",
}
# A column's index, name, height in metres and unit.
HeightColumn = tuple[int, str, float, str | None]


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has Windcube's header-size line or timestamp column."""
    return top_matches(source, options, r"^Header ?(Size|Length) ?=|^Timestamp \(end of interval")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the wind at each height, and flag the speeds with low data availability."""
    preamble = read_preamble(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    if "Position" in table.headers:
        raise table.error("it holds a lidar's single samples", "Load its ten-minute .sta files.")
    is_day_first = True if table.headers[0].lower() == "date" else None
    stamp: Stamp = "start" if re.search("(?i)start|begin", table.headers[0]) else "end"
    times = read_times(
        table,
        [0],
        TimeConvention(zone_in(value_after_key(text, "timezone")), stamp, is_day_first, 600),
    )
    position = re.search(
        r"(\d.*?[NS])\b\D*(\d.*?[EW])\b", value_after_key(text, "GPS Loca\\w+")[:100]
    )
    latitude, longitude = position.groups() if position else ("", "")
    station = parse_station(
        value_after_key(text, "ID System"),
        "lidar",
        value_after_key(text, "Location|Localisation"),
        latitude,
        longitude,
    )
    station = apply_station_options(table, station)
    height_columns = list(
        _height_columns(
            table, re.findall(r"\d+", value_after_key(text, r"Altitudes ?(?:AGL )?\(m\)"))
        )
    )
    measures = choose_measures(
        table, [*_wind_measures(table, height_columns), *_air_measures(table)]
    )
    flags = list(
        _low_availability_flags(table, times, station.station_id, height_columns, measures)
    )
    reading = series_reading("Windcube", table, times, station, measures)
    return replace(reading, cleaning=pl.concat(flags) if flags else None)


def _height_columns(table: Table, altitudes: list[str]) -> Iterator[HeightColumn]:
    """Yield the index, lower-case name, height and unit of each column that has a height."""
    for column, header in enumerate(table.headers):
        if match := _AT_HEIGHT.fullmatch(header):
            yield column, match[2].lower(), float(match[1]), match[3]
        elif (match := _AT_LEVEL.fullmatch(header)) and 0 < int(match[2]) <= len(altitudes):
            yield column, match[1].lower(), float(altitudes[int(match[2]) - 1]), "m/s"


def _wind_measures(table: Table, height_columns: list[HeightColumn]) -> Iterator[Measure]:
    """Yield the wind speed and direction columns at each height."""
    for column, name, height_m, unit in height_columns:
        if quantity := _WIND.get(name):
            degrees = "°" if quantity == "direction" else None
            yield Measure(
                column=column,
                name=table.headers[column],
                quantity=quantity,
                unit=degrees or unit,
                height_m=height_m,
            )


def _air_measures(table: Table) -> Iterator[Measure]:
    """Yield the temperature, pressure and humidity columns."""
    for column, header in enumerate(table.headers):
        name, _, unit = header.removesuffix(")").partition("(")
        if quantity := _AIR.get(name.strip().lower()):
            yield Measure(column=column, name=header, quantity=quantity, unit=unit or None)


def _low_availability_flags(
    table: Table,
    times: RowPeriods,
    station_id: str,
    height_columns: list[HeightColumn],
    measures: list[Measure],
) -> Iterator[pl.DataFrame]:
    """Yield cleaning-log entries for the speeds whose data availability is below the limit."""
    availability_columns = {
        height: column
        for column, name, height, _ in height_columns
        if name in ("data availability", "avail")
    }
    count = 0
    for speed in measures:
        if speed.quantity == "speed" and speed.height_m in availability_columns:
            table.use(availability_columns[speed.height_m], "availability", "%", speed.height_m)
            is_low = (
                read_numbers(table, availability_columns[speed.height_m]) < MIN_AVAILABILITY_PCT
            )
            is_low &= read_numbers(table, speed.column).is_not_null()
            if is_low.any():
                count += int(is_low.sum())
                reason = f"Lidar availability under {MIN_AVAILABILITY_PCT}%"
                yield flagged_periods(times, is_low, station_id, speed.name, reason)
    if count:
        table.note(f"Speeds flagged for an availability under {MIN_AVAILABILITY_PCT}%: {count:,}.")
