"""Read the monthly net generation of wind plants from the US form EIA-923."""

import re

import polars as pl

from windyield.etl.cells.free_text import year_in_titles
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.times.spellings import month_number
from windyield.etl.cells.units import to_si
from windyield.etl.columns.ids import row_ids
from windyield.etl.columns.stated_units import stated_unit
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merging import merge_sheets
from windyield.etl.readers.assembly.table_reading import build_reading
from windyield.etl.reading import Reading
from windyield.etl.words import name_key

_NET_GENERATION = re.compile(r"(?i)netgen[ _]*([a-z]+)")
_HEADER_WITHIN_ROWS = 20
# The rows of this plant are estimates for all of a state's plants that did not report.
_STATE_INCREMENT = "99999"


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a sheet has EIA-923's columns for plant, fuel type and net generation."""
    return any(_header_row(sheet) is not None for sheet in open_sheets(source, options))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read and merge the wind plants' rows of every generation sheet."""
    header_rows = ((sheet, _header_row(sheet)) for sheet in open_sheets(source, options))
    tables = [Table(sheet, row) for sheet, row in header_rows if row is not None]
    parts = [(table.sheet, _read_table(table)) for table in tables if _keep_wind_rows(table)]
    if not parts:
        raise source.error(
            "it has no plant whose fuel type is WND", "Check that the export is whole."
        )
    return merge_sheets(source, parts)


def _header_row(sheet: Sheet) -> int | None:
    """Find the header row of a generation sheet, or return None for other sheets."""
    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
        if any(map(_NET_GENERATION.fullmatch, row)) and {"plantid", "reportedfueltypecode"} <= set(
            map(name_key, row)
        ):
            return index
    return None


def _find_column(table: Table, key: str) -> int | None:
    """Find the column whose header, in lower case and without punctuation or spaces, is `key`."""
    return next(
        (index for index, header in enumerate(table.headers) if name_key(header) == key), None
    )


def _column_text(table: Table, key: str) -> pl.Series:
    """Return a column as text without any trailing ".0", or nulls if the table lacks it."""
    column = _find_column(table, key)
    if column is None:
        return pl.repeat(None, table.height, dtype=pl.String, eager=True)
    return table.text(column).str.replace(r"[.,]0$", "")


def _keep_wind_rows(table: Table) -> bool:
    """Exclude other fuels and state estimates from the table. Return whether any row is left."""
    is_wind = (_column_text(table, "reportedfueltypecode") == "WND") & (
        _column_text(table, "plantid") != _STATE_INCREMENT
    )
    if excluded_count := int((table.kept & ~is_wind.fill_null(False)).sum()):
        table.note(f"Rows of other fuels, and states' estimates, left out: {excluded_count:,}.")
    table.kept &= is_wind.fill_null(False)
    return table.kept.any()


def _read_table(table: Table) -> Reading:
    """Read each plant's name and monthly net generation from one sheet."""
    ids = row_ids(table, _find_column(table, "plantid"), "asset_id", table.options.asset)
    years = _column_text(table, "year").cast(pl.Int32, strict=False)
    if not years.count():
        years = pl.repeat(year_in_titles(table), table.height, dtype=pl.Int32, eager=True)
    table.reject(years.is_null(), "the row has no year")
    months = []
    for column, match in table.matching(_NET_GENERATION).items():
        if number := month_number(match[1]):
            unit = stated_unit(table, column, "energy_kwh", "energy", "MWh")
            table.use(column, "energy_kwh", unit)
            rows = table.select(
                asset_id=ids,
                year=years,
                energy_kwh=to_si(read_numbers(table, column), unit, "energy"),
            )
            months.append(rows.select("asset_id", "energy_kwh", month=pl.date("year", number, 1)))
    # A plant with turbines on land and at sea has a row for each.
    production = (
        pl.concat(months).drop_nulls().group_by("asset_id", "month", maintain_order=True).sum()
    )
    if annual_count := int(
        (_column_text(table, "respondentfrequency") == "A").filter(table.kept).sum()
    ):
        table.note(
            f"Plants that report once a year, and whose months EIA estimates: {annual_count:,}."
        )
    names = table.select(asset_id=ids, name=_column_text(table, "plantname")).unique(
        "asset_id", maintain_order=True
    )
    return build_reading(
        table, "EIA-923", production=production, assets=names, clock="calendar months"
    )
