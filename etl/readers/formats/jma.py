"""AMeDAS and other observations as the Japan Meteorological Agency's download service writes them.

A column is named by rows for the station, the element, and then a direction or quality label.
"""

import unicodedata
from dataclasses import replace
from itertools import takewhile

import polars as pl

from windyield.etl.cells.directions import COMPASS, degrees_of
from windyield.etl.cells.numbers import numbers
from windyield.etl.cells.times.periods import Clock, Times, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import above, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.account import reading_of
from windyield.etl.readers.assembly.channel_values import read_channels
from windyield.etl.readers.assembly.doubtful_values import flagged_periods
from windyield.etl.readers.assembly.series_blocks import blocks
from windyield.etl.readers.assembly.stations import check_one_station, station_for
from windyield.etl.reading import Quantity, Reading, SeriesBlock, Station

_HEADER = r"^(年月日時?|年\|月\|日)\|"
_TIME_PARTS = ("年月日時", "年月日", "年", "月", "日", "時")
_ELEMENTS: dict[str, Quantity] = {
    "風速": "speed",
    "平均風速": "speed",
    "気温": "temperature",
    "平均気温": "temperature",
    "現地気圧": "pressure",
    "海面気圧": "sea_level_pressure",
    "相対湿度": "humidity",
}
_DIRECTION, _QUALITY, _CALM = "風向", "品質情報", "静穏"
_KANJI = str.maketrans("nesw", "北東南西")
_DEGREES = {point.translate(_KANJI): degrees for point, degrees in COMPASS.items()}
# 8 is normal and 5 nearly so. These are doubtful, or rest on too few samples.
_DOUBTFUL = [2.0, 3.0, 4.0]


def recognises(source: Source, options: ReadOptions) -> bool:
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    preamble = above(source, options, _HEADER)
    below = preamble.sheet.rows[len(preamble.rows) + 1 :]
    label_rows = list(takewhile(lambda row: not row or not row[0], below))
    table = preamble.table(skip=len(label_rows))
    width = len(table.headers)
    labels = ["".join("".join(row[at : at + 1]) for row in label_rows) for at in range(width)]
    places = [*(preamble.rows[-1] if preamble.rows else []), *[""] * width]
    stamp_columns = [at for at, header in enumerate(table.headers) if header in _TIME_PARTS]
    is_hourly = table.headers[stamp_columns[-1]].endswith("時")
    clock = Clock("UTC+9", "end", None, 3600) if is_hourly else Clock("UTC+9", "start", None, 86400)
    times = read_times(table, stamp_columns, clock)
    by_place: dict[str, list[Measure]] = {}
    for column in range(width):
        if measure := _measure(table, column, labels[column]):
            by_place.setdefault(places[column], []).append(measure)
    check_one_station(table, by_place)
    stations: list[Station] = []
    series: list[SeriesBlock] = []
    flags: list[pl.DataFrame] = []
    for place, found in (by_place or {"": []}).items():
        station = station_for(table, Station(place, "weather", place or None))
        measures = choose_measures(table, found)
        vanes = {m.column: _degrees(table, m.column) for m in measures if m.quantity == "direction"}
        channels = read_channels(table, measures, values=vanes)
        stations.append(station)
        series += blocks(times, channels, station.station_id, table.kept)
        flags += _doubtful(table, times, station, measures, labels)
    reading = reading_of(table, "JMA AMeDAS", stations=stations, series=series, clock=times.clock)
    # Most columns are quality labels, and would be listed once for each station.
    notes = [note for note in reading.notes if not note.startswith("Columns left out")]
    return replace(reading, notes=notes, cleaning=pl.concat(flags) if flags else None)


def _measure(table: Table, column: int, label: str) -> Measure | None:
    header = table.headers[column]
    element, _, unit = unicodedata.normalize("NFKC", header).removesuffix(")").partition("(")
    quantity = _ELEMENTS.get(element)
    if quantity == "speed" and label == _DIRECTION:
        return Measure(column, _DIRECTION, "direction", "°")
    return Measure(column, header, quantity, unit or None) if quantity and not label else None


def _degrees(table: Table, column: int) -> pl.Series:
    points = table.text(column).replace([_CALM, "///", "×", "--"], None)
    return degrees_of(table, column, points, _DEGREES)


def _doubtful(
    table: Table, times: Times, station: Station, measures: list[Measure], labels: list[str]
) -> list[pl.DataFrame]:
    flags = []
    for measure in measures:
        after = measure.column + 1
        if after < len(labels) and labels[after].endswith(_QUALITY):
            doubtful = numbers(table, after).is_in(_DOUBTFUL)
            if doubtful.any():
                reason = "JMA: doubtful or too few samples"
                flags.append(
                    flagged_periods(times, doubtful, station.station_id, measure.name, reason)
                )
    return flags
