"""The lines above a format's table: finding where they end, and the facts that they state."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from windyield.common.errors import InputError
from windyield.etl.files import Source
from windyield.etl.options import ReadOptions
from windyield.etl.reading import Station, StationKind
from windyield.etl.tables.separators import split_line
from windyield.etl.tables.sheet import Sheet
from windyield.etl.tables.sheets import first_sheet, sheets_of
from windyield.etl.tables.table import Table
from windyield.etl.tables.units import size_of

_NUMBER = r"[-+]?\d{1,9}(?:[.,]\d+)?"
# Recognising looks no further down, and no further along a line.
_TOP_ROWS, _TOP_CHARACTERS = 200, 2000
_MAX_PREAMBLE_ROWS = 20_000


def top_matches(source: Source, options: ReadOptions, pattern: str) -> bool:
    """Whether one of the first rows matches, with | between its cells whatever the separator."""
    if "top rows" not in source.cache:
        sheet = first_sheet(source, options)
        rows = sheet.rows[:_TOP_ROWS] if sheet else []
        source.cache["top rows"] = "\n".join("|".join(row)[:_TOP_CHARACTERS] for row in rows)
    return bool(re.search(pattern, source.cache["top rows"], re.IGNORECASE | re.MULTILINE))


@dataclass(frozen=True)
class Preamble:
    """The rows above a header, and the header."""

    sheet: Sheet
    rows: list[list[str]]
    headers: list[str]

    @property
    def text(self) -> str:
        return text_of(self.rows)

    def table(self, skip: int = 0, end_row: int | None = None, ragged: bool = False) -> Table:
        """The table, less `skip` further rows of header."""
        at = len(self.rows)
        return self.sheet.table(at, at + 1 + skip, end_row, self.headers, ragged)


def above(source: Source, options: ReadOptions, header: str) -> Preamble:
    """Split at the first row that matches `header`, with | between its cells."""
    sheet = sheets_of(source, options)[0]
    for is_long in (False, True):
        top = rows_of(sheet, 0, _MAX_PREAMBLE_ROWS) if is_long else sheet.rows
        for at, row in enumerate(top):
            if re.search(header, "|".join(row)[:_TOP_CHARACTERS], re.IGNORECASE):
                return Preamble(sheet, top[:at], row)
    raise InputError(source.name, "the row of column names is missing", "Export the file again.")


def rows_of(sheet: Sheet, first_row: int, count: int) -> list[list[str]]:
    lines = sheet.line_texts().slice(first_row, count)
    return [[cell.strip() for cell in split_line(line, sheet.separator or "\t")] for line in lines]


def first_row_matching(sheet: Sheet, pattern: str, from_row: int) -> int | None:
    found = sheet.line_texts().slice(from_row).str.contains(pattern).arg_true()
    return from_row + found[0] if len(found) else None


def text_of(rows: Sequence[Sequence[str]]) -> str:
    """Rows as lines, the same whether or not a spreadsheet has split and padded them."""
    return "\n".join(" ".join(filter(None, row)) for row in rows)


def fact(text: str, key: str) -> str:
    """What follows a key, which is a pattern, on the first line that starts with it."""
    found = re.search(rf"^(?:{key})(?!\w) *[:=]? *(.*)", text, re.IGNORECASE | re.MULTILINE)
    return found[1].strip() if found else ""


def number_in(text: str) -> float | None:
    found = re.search(_NUMBER, text)
    return float(found[0].replace(",", ".")) if found else None


def metres_in(text: str, unit: str = "m") -> float | None:
    """A length such as `39 m` or `130ft`. `unit` is for a bare number."""
    number = number_in(text)
    if found := re.search(r"(?i)(?<![a-z])(?:(ft|feet|')|m)(?![a-z])", text):
        unit = "ft" if found[1] else "m"
    return None if number is None else round(number * size_of(unit, "length"), 2)


def degrees_in(text: str) -> float | None:
    """A latitude or longitude: -73.11, `W 73.11`, `51.38N` or `N 062° 02.252'`."""
    parts = [abs(float(part.replace(",", "."))) for part in re.findall(_NUMBER, text)[:3]]
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    is_negative = re.search(r"(?i)^\s*-|(?<![a-z])[SW](?![a-z])", text)
    return round(-degrees if is_negative else degrees, 6) if parts else None


def station_at(
    station_id: str,
    kind: StationKind,
    name: str = "",
    latitude: str = "",
    longitude: str = "",
    elevation_m: float | None = None,
) -> Station:
    """A station from the texts of a header. Loggers write zeros where nothing was entered."""
    lat, lon = degrees_in(latitude), degrees_in(longitude)
    if lat is None or lon is None or not (lat or lon) or abs(lat) > 90 or abs(lon) > 180:
        return Station(station_id, kind, name or None, elevation_m=elevation_m or None)
    return Station(station_id, kind, name or None, lat, lon, elevation_m)


def time_columns(table: Table, first: int = 0) -> list[int]:
    """A format's time column, with the next if a spreadsheet has split it in two."""
    after = [header.lower() for header in table.headers[first + 1 : first + 2]]
    return [first, first + 1] if after == ["time"] else [first]
