"""SMHI's hourly observations: blocks on the station, parameters and positions, then the table."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

import polars as pl

from windyield.etl.cells.facts import number_in
from windyield.etl.cells.times.periods import Clock, read_times
from windyield.etl.cells.units import known_unit
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.columns.status_codes import marked_rows
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import above, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import station_at
from windyield.etl.reading import Quantity, Reading
from windyield.etl.words import words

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
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    preamble = above(source, options, _HEADER)
    # Notes trail the first rows, beyond an empty column.
    named = list(takewhile(lambda name: name and "Tidsutsnitt" not in name, preamble.headers))
    table = replace(preamble, headers=named).table(ragged=True)
    # A value is the mean of the ten minutes before its stamp: nearly an instant, as ERA5's is.
    times = read_times(table, [0, 1], Clock("UTC", "start", interval_s=3600))
    about = next(iter(_block(preamble.rows, "stationsnamn")), {})
    positions = _block(preamble.rows, "tidsperiod")
    if len({(each.get("latitud"), each.get("longitud")) for each in positions}) > 1:
        table.note("The station has been moved, which can put a step in its record.")
    place = positions[-1] if positions else {}
    station = station_at(
        about.get("stationsnummer") or about.get("klimatnummer", ""),
        "weather",
        about.get("stationsnamn", ""),
        place.get("latitud", ""),
        place.get("longitud", ""),
        number_in(place.get("hojd", "")),
    )
    units = {
        row.get("parameternamn"): row.get("enhet") for row in _block(preamble.rows, "parameternamn")
    }
    found = _measures(table, units, number_in(about.get("mathojd", "")))
    measures = choose_measures(table, list(found))
    doubtful = {m.column: rows for m in measures if (rows := _suspect(table, m)) is not None}
    return series_reading("SMHI", table, times, station, measures, doubtful=doubtful)


def _first_word(text: str) -> str:
    return next(iter(words(text)), "")


def _block(rows: list[list[str]], title: str) -> list[dict[str, str]]:
    """The rows under a small header, keyed by the first word of each of its cells."""
    for at, row in enumerate(rows):
        if row and _first_word(row[0]) == title:
            keys = [_first_word(cell) for cell in row]
            body = takewhile(
                lambda cells: (
                    cells and _first_word(cells[0]) not in ("parameternamn", "tidsperiod")
                ),
                rows[at + 1 :],
            )
            return [dict(zip(keys, cells, strict=False)) for cells in body]
    return []


def _measures(
    table: Table, units: dict[str | None, str | None], height_m: float | None
) -> Iterator[Measure]:
    for column, header in enumerate(table.headers[:-1]):
        if quantity := _QUANTITIES.get(_first_word(header)):
            yield Measure(
                column, header, quantity, known_unit(units.get(header), quantity), height_m
            )


def _suspect(table: Table, measure: Measure) -> pl.Series | None:
    """Y is also the code of whole decades of aggregated values, so it flags only on request."""
    column = measure.column + 1
    if table.options.good_codes:
        return marked_rows(table, column)
    table.use(column, "quality")
    if count := (table.text(column) == "Y").sum():
        table.note(
            f"{measure.name}: {count:,} values that SMHI marks as suspect or aggregated (Y) were "
            "kept. --good-code G flags them."
        )
    return None
