"""Read KNMI's potential wind: hourly speeds corrected to 10 m over open land or water."""

import re

from windyield.etl.cells.directions import CALM, VARIABLE
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.doubtful_values import flagged_periods
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import apply_station_options
from windyield.etl.reading import Reading, Station
from windyield.etl.squares import WGS84, transformer

_HEADER = r"^[# ]*DATE\|TIME\|DD\|QDD\|UP\|QUP"
_DIRECTION_COLUMN, _SPEED_COLUMN = 2, 4
# Quality codes, in the column after each value.
_NO_VALUE, _SUSPECT = [-1, 7], 100


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row has the columns of potential wind and their quality codes."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read speed and direction, and flag the speeds that KNMI marks as suspect."""
    preamble = read_preamble(source, options, _HEADER)
    table = preamble.table()
    times = read_times(table, [0, 1], TimeConvention("UTC", "end", interval_s=3600))
    stated = re.search(r"(?i)SPEED IN ((?:[\d.,]+ ?)?[a-z/]+)", preamble.text)
    unit = stated[1] if stated else "0.1 m/s"
    candidates = [
        Measure(column=_SPEED_COLUMN, name="UP", quantity="speed", unit=unit, height_m=10),
        Measure(column=_DIRECTION_COLUMN, name="DD", quantity="direction", unit="°", height_m=10),
    ]
    quality = {
        column: read_numbers(table, column + 1) for column in (_SPEED_COLUMN, _DIRECTION_COLUMN)
    }
    values = {
        column: read_numbers(table, column, codes).set(
            quality[column].cast(int).is_in(_NO_VALUE).fill_null(False), None
        )
        for column, codes in ((_SPEED_COLUMN, (-1,)), (_DIRECTION_COLUMN, (-1, CALM, VARIABLE)))
    }
    station = apply_station_options(table, _station(preamble.text))
    measures = choose_measures(table, candidates)
    reading = series_reading("KNMI potential wind", table, times, station, measures, values=values)
    suspect = quality[_SPEED_COLUMN] == _SUSPECT
    if suspect.any():
        reading.cleaning = flagged_periods(
            times, suspect, station.station_id, "UP", "KNMI: suspect"
        )
    return reading


def _station(text: str) -> Station:
    """Parse the station's number, name and position on the Dutch grid from the header text."""
    named = re.search(r"(?i)WIND STATION +(\d+) *(.*)", text)
    station_id, name = (named[1], named[2].strip() or None) if named else ("", None)
    position = re.search(r"(?i)X *: *(\d+)\W+Y *: *(\d+)", text)
    # Platforms at sea lie outside the Dutch grid, and are given in another.
    if not position or not (int(position[1]) < 300_000 < int(position[2]) < 650_000):
        return Station(station_id, "weather", name)
    lon, lat = transformer("EPSG:28992", WGS84).transform(int(position[1]), int(position[2]))
    return Station(station_id, "weather", name, round(lat, 4), round(lon, 4))
