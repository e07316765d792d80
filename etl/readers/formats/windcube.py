"""The ten-minute .sta file of a Windcube lidar, in its first layout and its present one."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from windyield.etl.cells.facts import fact
from windyield.etl.cells.numbers import numbers
from windyield.etl.cells.times.periods import Clock, Times, read_times
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import above, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions, Stamp
from windyield.etl.readers.assembly.doubtful_values import flagged_periods
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import station_at, station_for
from windyield.etl.reading import Quantity, Reading

# Below this share of good samples, a mean is not commonly trusted.
LEAST_AVAILABILITY_PCT = 80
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
# Column, what it holds, height and unit.
Level = tuple[int, str, float, str | None]


def recognises(source: Source, options: ReadOptions) -> bool:
    return top_matches(source, options, r"^Header ?(Size|Length) ?=|^Timestamp \(end of interval")


def read(source: Source, options: ReadOptions) -> Reading:
    preamble = above(source, options, _HEADER)
    text, table = preamble.text, preamble.table()
    if "Position" in table.headers:
        raise table.error("it holds a lidar's single samples", "Load its ten-minute .sta files.")
    is_day_first = True if table.headers[0].lower() == "date" else None
    stamp: Stamp = "start" if re.search("(?i)start|begin", table.headers[0]) else "end"
    times = read_times(table, [0], Clock(zone_in(fact(text, "timezone")), stamp, is_day_first, 600))
    place = re.search(r"(\d.*?[NS])\b\D*(\d.*?[EW])\b", fact(text, "GPS Loca\\w+")[:100])
    latitude, longitude = place.groups() if place else ("", "")
    station = station_at(
        fact(text, "ID System"), "lidar", fact(text, "Location|Localisation"), latitude, longitude
    )
    station = station_for(table, station)
    levels = list(_levels(table, re.findall(r"\d+", fact(text, r"Altitudes ?(?:AGL )?\(m\)"))))
    measures = choose_measures(table, [*_wind(table, levels), *_air(table)])
    flags = list(_scarce(table, times, station.station_id, levels, measures))
    reading = series_reading("Windcube", table, times, station, measures)
    return replace(reading, cleaning=pl.concat(flags) if flags else None)


def _levels(table: Table, altitudes: list[str]) -> Iterator[Level]:
    for column, header in enumerate(table.headers):
        if found := _AT_HEIGHT.fullmatch(header):
            yield column, found[2].lower(), float(found[1]), found[3]
        elif (found := _AT_LEVEL.fullmatch(header)) and 0 < int(found[2]) <= len(altitudes):
            yield column, found[1].lower(), float(altitudes[int(found[2]) - 1]), "m/s"


def _wind(table: Table, levels: list[Level]) -> Iterator[Measure]:
    for column, name, height_m, unit in levels:
        if quantity := _WIND.get(name):
            degrees = "°" if quantity == "direction" else None
            yield Measure(column, table.headers[column], quantity, degrees or unit, height_m)


def _air(table: Table) -> Iterator[Measure]:
    for column, header in enumerate(table.headers):
        name, _, unit = header.removesuffix(")").partition("(")
        if quantity := _AIR.get(name.strip().lower()):
            yield Measure(column, header, quantity, unit or None)


def _scarce(
    table: Table, times: Times, station_id: str, levels: list[Level], measures: list[Measure]
) -> Iterator[pl.DataFrame]:
    """Cleaning entries for the speeds that rest on few samples."""
    shares = {
        height: at for at, name, height, _ in levels if name in ("data availability", "avail")
    }
    count = 0
    for speed in measures:
        if speed.quantity == "speed" and speed.height_m in shares:
            table.use(shares[speed.height_m], "availability", "%", speed.height_m)
            scarce = numbers(table, shares[speed.height_m]) < LEAST_AVAILABILITY_PCT
            scarce &= numbers(table, speed.column).is_not_null()
            if scarce.any():
                count += int(scarce.sum())
                reason = f"Lidar availability under {LEAST_AVAILABILITY_PCT}%"
                yield flagged_periods(times, scarce, station_id, speed.name, reason)
    if count:
        table.note(
            f"Speeds flagged for an availability under {LEAST_AVAILABILITY_PCT}%: {count:,}."
        )
