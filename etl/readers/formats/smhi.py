"""Read hourly observations from SMHI, the Swedish weather service.

Small tables on the station, the parameters and the positions come before the data.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

import polars as pl

from windyield.etl.cells.free_text import number_in
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.status_codes import rows_with_bad_status
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading
from windyield.etl.words import split_words

_HEADER = r"^Datum\|Tid \(UTC\)\|.*Kvalitet"
# By the first word of a column's name.
_QUANTITIES: dict[str, Quantity] = {
    "vindhastighet": "speed",
    "vindriktning": "direction",
    "byvind": "speed_max",
    "lufttemperatur": "temperature",
    "lufttryck": "sea_level_pressure",
    "relativ": "humidity",
}


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row has SMHI's date, UTC time and quality columns."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the station's observations, with its latest position."""
    preamble = read_preamble(source, options, _HEADER)
    # Notes trail the first rows, beyond an empty column.
    headers = list(takewhile(lambda name: name and "Tidsutsnitt" not in name, preamble.headers))
    table = replace(preamble, headers=headers).table(ragged=True)
    # A value is the mean of the ten minutes before its stamp: nearly an instant, as ERA5's is.
    times = read_times(table, [0, 1], TimeConvention("UTC", "start", interval_s=3600))
    details = next(iter(_metadata_table(preamble.rows, "stationsnamn")), {})
    positions = _metadata_table(preamble.rows, "tidsperiod")
    if len({(row.get("latitud"), row.get("longitud")) for row in positions}) > 1:
        table.note("The station has been moved, which can put a step in its record.")
    position = positions[-1] if positions else {}
    station = parse_station(
        details.get("stationsnummer") or details.get("klimatnummer", ""),
        "weather",
        details.get("stationsnamn", ""),
        position.get("latitud", ""),
        position.get("longitud", ""),
        number_in(position.get("hojd", "")),
    )
    units = {
        row.get("parameternamn"): row.get("enhet")
        for row in _metadata_table(preamble.rows, "parameternamn")
    }
    candidates = _measures(table, units, number_in(details.get("mathojd", "")))
    measures = choose_measures(table, list(candidates))
    doubtful = {
        measure.column: rows
        for measure in measures
        if (rows := _suspect_rows(table, measure)) is not None
    }
    return series_reading("SMHI", table, times, station, measures, doubtful=doubtful)


def _first_word(text: str) -> str:
    return next(iter(split_words(text)), "")


def _metadata_table(rows: list[list[str]], title: str) -> list[dict[str, str]]:
    """Return the rows of the metadata table whose header starts with the word `title`.

    Each row is keyed by the first word of each header cell.
    """
    for index, row in enumerate(rows):
        if row and _first_word(row[0]) == title:
            keys = [_first_word(cell) for cell in row]
            body = takewhile(
                lambda cells: (
                    cells and _first_word(cells[0]) not in ("parameternamn", "tidsperiod")
                ),
                rows[index + 1 :],
            )
            return [dict(zip(keys, cells, strict=False)) for cells in body]
    return []


def _measures(
    table: Table, units: dict[str | None, str | None], height_m: float | None
) -> Iterator[Measure]:
    """Yield the wind and air columns, identified by the first word of their Swedish names."""
    for column, header in enumerate(table.headers[:-1]):
        if quantity := _QUANTITIES.get(_first_word(header)):
            yield Measure(
                column=column,
                name=header,
                quantity=quantity,
                unit=units.get(header) or None,
                height_m=height_m,
            )


def _suspect_rows(table: Table, measure: Measure) -> pl.Series | None:
    """Return the rows to flag if --good-code is given. Otherwise only note the count of code Y.

    Y means suspect, but also marks whole decades of aggregated values, so it is not flagged by
    default.
    """
    column = measure.column + 1
    if table.options.good_codes:
        return rows_with_bad_status(table, column)
    table.use(column, "quality")
    if count := (table.text(column) == "Y").sum():
        table.note(
            f"{measure.name}: {count:,} values that SMHI marks as suspect or aggregated (Y) were "
            "kept. --good-code G flags them."
        )
    return None
