"""Read AMeDAS and other observations from the Japan Meteorological Agency's download service.

Several header rows name each column: the station, the element, and then any direction or quality
label.
"""

import unicodedata
from dataclasses import replace
from itertools import takewhile

import polars as pl

from windyield.etl.cells.directions import COMPASS, points_to_degrees
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.periods import RowPeriods, TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.channel_values import read_channels
from windyield.etl.readers.assembly.doubtful_values import flagged_periods
from windyield.etl.readers.assembly.series_blocks import split_into_blocks
from windyield.etl.readers.assembly.stations import apply_station_options, check_one_station
from windyield.etl.readers.assembly.table_reading import build_reading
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
# Quality codes for suspect values or too few samples. Code 8 is normal, and 5 nearly normal.
_SUSPECT_CODES = [2.0, 3.0, 4.0]


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row starts with JMA's Japanese date columns."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the hourly or daily observations of each station, in Japan Standard Time."""
    preamble = read_preamble(source, options, _HEADER)
    below = preamble.sheet.rows[len(preamble.rows) + 1 :]
    label_rows = list(takewhile(lambda row: not row or not row[0], below))
    table = preamble.table(skip=len(label_rows))
    width = len(table.headers)
    labels = [
        "".join("".join(row[index : index + 1]) for row in label_rows) for index in range(width)
    ]
    station_names = [*(preamble.rows[-1] if preamble.rows else []), *[""] * width]
    stamp_columns = [index for index, header in enumerate(table.headers) if header in _TIME_PARTS]
    is_hourly = table.headers[stamp_columns[-1]].endswith("時")
    clock = (
        TimeConvention("UTC+9", "end", interval_s=3600)
        if is_hourly
        else TimeConvention("UTC+9", "start", interval_s=86400)
    )
    times = read_times(table, stamp_columns, clock)
    by_station: dict[str, list[Measure]] = {}
    for column in range(width):
        if measure := _measure(table, column, labels[column]):
            by_station.setdefault(station_names[column], []).append(measure)
    check_one_station(table, by_station)
    stations: list[Station] = []
    series: list[SeriesBlock] = []
    flags: list[pl.DataFrame] = []
    for name, candidates in (by_station or {"": []}).items():
        station = apply_station_options(table, Station(name, "weather", name or None))
        measures = choose_measures(table, candidates)
        vanes = {
            m.column: _direction_deg(table, m.column) for m in measures if m.quantity == "direction"
        }
        channels = read_channels(table, measures, values=vanes)
        stations.append(station)
        series += split_into_blocks(times, channels, station.station_id, table.kept)
        flags += _quality_flags(table, times, station, measures, labels)
    reading = build_reading(
        table, "JMA AMeDAS", stations=stations, series=series, clock=times.clock
    )
    # Most columns are quality labels, and would be listed once for each station.
    notes = [note for note in reading.notes if not note.startswith("Columns left out")]
    return replace(reading, notes=notes, cleaning=pl.concat(flags) if flags else None)


def _measure(table: Table, column: int, label: str) -> Measure | None:
    """Identify a column from its element and label, or return None if it is not loaded."""
    header = table.headers[column]
    element, _, unit = unicodedata.normalize("NFKC", header).removesuffix(")").partition("(")
    quantity = _ELEMENTS.get(element)
    if quantity == "speed" and label == _DIRECTION:
        return Measure(column=column, name=_DIRECTION, quantity="direction", unit="°")
    return (
        Measure(column=column, name=header, quantity=quantity, unit=unit or None)
        if quantity and not label
        else None
    )


def _direction_deg(table: Table, column: int) -> pl.Series:
    """Convert a column of Japanese compass points to degrees. Calms have no direction."""
    points = table.text(column).replace([_CALM, "///", "×", "--"], None)
    return points_to_degrees(table, column, points, _DEGREES)


def _quality_flags(
    table: Table, times: RowPeriods, station: Station, measures: list[Measure], labels: list[str]
) -> list[pl.DataFrame]:
    """Return cleaning-log entries for the values that have a suspect quality code."""
    flags = []
    for measure in measures:
        quality_column = measure.column + 1
        if quality_column < len(labels) and labels[quality_column].endswith(_QUALITY):
            doubtful = read_numbers(table, quality_column).is_in(_SUSPECT_CODES)
            if doubtful.any():
                reason = "JMA: doubtful or too few samples"
                flags.append(
                    flagged_periods(times, doubtful, station.station_id, measure.name, reason)
                )
    return flags
