"""Writes a table as CSV, Parquet or xlsx. Text never becomes a spreadsheet formula."""

import logging
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import polars as pl

from windyield.common.errors import UsageError, WindyieldError
from windyield.outputs.json_text import to_document
from windyield.outputs.whole_file import written_whole

log = logging.getLogger("windyield")
SUFFIXES = (".csv", ".parquet", ".xlsx")
XLSX_MAX_ROWS = 1_048_575
XLSX_MAX_CHARACTERS = 32_767
# A spreadsheet keeps 15 digits of a number.
XLSX_MAX_INTEGER = 10**15
_XLSX_FORMATS = {
    "day": "yyyy-mm-dd",
    "time": "yyyy-mm-dd hh:mm",
    "energy": "#,##0",
    "number": "#,##0.00",
}


def check_table_name(path: str | PathLike[str] | None) -> None:
    """Refuse a file name of an unknown table format, so that no work is wasted."""
    if path is not None and Path(path).suffix.lower() not in SUFFIXES:
        raise UsageError(f"{Path(path).name} must end in .csv, .parquet or .xlsx.")


def write_table(frame: pl.DataFrame, path: str | PathLike[str] | None) -> None:
    """Write a table in the format of the path's suffix. Do nothing if `path` is None."""
    if path is None:
        return
    check_table_name(path)
    with written_whole(Path(path)) as draft:
        match Path(path).suffix.lower():
            case ".parquet":
                frame.write_parquet(draft)
            case ".csv":
                _write_csv(_flattened(frame), draft)
            case _:
                _write_workbook({"Sheet1": _flattened(frame)}, draft)


def _flattened(frame: pl.DataFrame) -> pl.DataFrame:
    """Convert lists, structs and the like to text, and zoned times to UTC."""

    def flat(column: pl.Series) -> pl.Series:
        if isinstance(column.dtype, pl.Datetime) and column.dtype.time_zone:
            return column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        if column.dtype.is_nested() or column.dtype in (pl.Duration, pl.Binary):
            texts = [None if item is None else str(to_document(item)) for item in column.to_list()]
            return pl.Series(column.name, texts, pl.String)
        return column.cast(pl.String) if column.dtype in (pl.Enum, pl.Categorical) else column

    return pl.DataFrame([flat(column) for column in frame])


def _write_csv(frame: pl.DataFrame, path: Path) -> None:
    """Write a CSV file that is safe to open in a spreadsheet.

    All text is quoted if any holds a semicolon or a tab, since some spreadsheets split at those.
    """
    safe = pl.DataFrame(
        _escape_formulas(column, place == 0) if column.dtype == pl.String else column
        for place, column in enumerate(frame)
    )
    headers = _escape_formulas(pl.Series("the header", frame.columns, pl.String), opens_line=False)
    safe.columns = headers.to_list()
    splits = any(
        texts.str.contains("[;\t]").any() for texts in (headers, *safe.select(pl.col(pl.String)))
    )
    style: Literal["non_numeric", "necessary"] = "non_numeric" if splits else "necessary"
    safe.write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S%.f", quote_style=style)


def _escape_formulas(texts: pl.Series, opens_line: bool) -> pl.Series:
    """Put a quote mark before text that a spreadsheet would run as a formula.

    Such text starts with =, +, - or @. A spreadsheet with another separator than the comma respects
    only the quotes that open a line, so in later columns each part of a text is escaped.
    """
    start = "(^)" if opens_line else "(^|[;\t])"
    safe = texts.str.replace_all(start + r"(\s*[=+\-@])", "${1}'${2}")
    safe = safe.zip_with(texts.cast(pl.Float64, strict=False).is_null(), texts)
    if not safe.equals(texts):
        log.warning("In %s, text that looks like a formula has a ' put before it.", texts.name)
    return safe


def write_workbook(sheets: Mapping[str, pl.DataFrame], path: Path) -> None:
    """Write tables as the sheets of a workbook for people to read.

    Energies are shown as whole numbers, but keep all their digits.
    """
    with written_whole(path) as draft:
        _write_workbook(sheets, draft, rounded=True)


def _write_workbook(sheets: Mapping[str, pl.DataFrame], path: Path, rounded: bool = False) -> None:
    """Write the sheets cell by cell. With `rounded`, floats get a display format."""
    import xlsxwriter

    if (rows := max(map(len, sheets.values()))) > XLSX_MAX_ROWS:
        raise WindyieldError(
            f"A sheet holds {XLSX_MAX_ROWS:,} rows, and this table has {rows:,}. Write .csv or "
            ".parquet."
        )
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        styles = {
            name: book.add_format({"num_format": text}) for name, text in _XLSX_FORMATS.items()
        }
        styles["header"] = book.add_format({"bold": True})
        for title, frame in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for place, column in enumerate(frame):
                kind = "energy" if column.name.endswith("_kwh") else "number"
                style = styles[kind] if rounded and column.dtype.is_float() else None
                sheet.set_column(place, place, max(len(column.name) + 2, 17), style)
                sheet.write_string(0, place, column.name, styles["header"])
            for number, row in enumerate(frame.fill_nan(None).iter_rows(), 1):
                for place, value in enumerate(row):
                    _write_cell(sheet, number, place, value, styles)


def _write_cell(
    sheet: Any, row: int, column: int, value: object, styles: Mapping[str, Any]
) -> None:
    """Write a value as a date, a number or text, and never as a formula."""
    if isinstance(value, date):
        sheet.write_datetime(
            row, column, value, styles["time" if isinstance(value, datetime) else "day"]
        )
    elif isinstance(value, int | float | Decimal) and abs(float(value)) < XLSX_MAX_INTEGER:
        sheet.write(row, column, value)
    elif value is not None:
        sheet.write_string(row, column, _cell_text(value))


def _cell_text(value: object) -> str:
    """Return a value as text, and refuse one that is too long for a cell."""
    text = str(value)
    if len(text) > XLSX_MAX_CHARACTERS:
        raise WindyieldError(
            f"A text of {len(text):,} characters fits no cell. Write .csv or .parquet."
        )
    return text
