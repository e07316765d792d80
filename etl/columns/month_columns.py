"""Work out the month of each cell in a wide table, which has a column for each month or year."""

import re

import polars as pl

from windyield.etl.cells.times import spellings
from windyield.etl.cells.times.financial_years import (
    first_of_two_years,
    months_after_new_year,
    unclear_year_error,
    years_from_titles,
)
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.columns.header_search import YEAR
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.grid.table import Table

_NO_MONTH = "the header is not a month of its own"
_MONTH_REMEDY = "Head each month once, as YYYY-MM."


def month_columns(table: Table, layout: TableLayout) -> dict[int, pl.Series]:
    """Return, for each such column, the month of each of its cells.

    A month without a year takes it from a year column or the title. Under a header that is a year,
    each row's month comes from the month column.
    """
    for column, header in enumerate(table.headers):
        # Any other numeric header is a mistyped month. Four digits are a year's total, and pass.
        if column not in layout.months and re.fullmatch(r"\d[\d.,/ E+-]{4,}", header):
            raise table.error(_NO_MONTH, _MONTH_REMEDY, column=column)
    names = [re.sub(r"\s*[(\[].*", "", table.headers[column]) for column in layout.months]
    named_months = [spellings.month_number(name) for name in names]
    if all(re.fullmatch(YEAR, name) for name in names):
        numbers = _month_numbers(table, layout.roles["month"][0])
        if months_after_new_year(numbers.drop_nulls().to_list()):
            raise unclear_year_error(table)
        months = [pl.select(pl.date(int(year), pl.lit(numbers), 1)).to_series() for year in names]
    elif all(named_months):
        order = list(filter(None, named_months))
        years = _years(table, layout, order)
        months = [pl.select(pl.date(pl.lit(years[at]), at, 1)).to_series() for at in order]
    else:
        stamps = read_stamps(table, pl.Series(names), evenly_spaced=False, monthly=True)
        days = stamps.local.dt.date().dt.month_start()
        for index in (days.is_null() | ~days.is_first_distinct()).arg_true():
            raise table.error(_NO_MONTH, _MONTH_REMEDY, column=layout.months[index])
        months = [pl.repeat(day, table.height, dtype=pl.Date, eager=True) for day in days]
    return dict(zip(layout.months, months, strict=True))


def _month_numbers(table: Table, column: int) -> pl.Series:
    """Read a column of month names or numbers as 1 to 12, and reject other rows."""
    table.use(column, "month")
    text = table.text(column).str.replace(r"^0|\.0$", "")
    known: dict[str, int | None] = {
        t: spellings.month_number(t) for t in text.drop_nulls().unique()
    }
    known |= {str(number): number for number in range(1, 13)}
    numbers = text.replace_strict(known, default=None, return_dtype=pl.Int32)
    table.reject(numbers.is_null(), "{} is not a month of the year", column)
    return numbers


def _years(table: Table, layout: TableLayout, months: list[int]) -> dict[int, pl.Series]:
    """Return, for each month, its year in each row: from a year column or else from the title."""
    column = column_of(table, layout, "year")
    if column is None:
        if (by_month := years_from_titles(table, months)) is None:
            remedy = "Add a column Year, or head each month as YYYY-MM."
            raise table.error("its months have no year", remedy)
        return {at: pl.repeat(year, table.height, eager=True) for at, year in by_month.items()}
    table.use(column, "year")
    text, later = table.text(column), months_after_new_year(months)
    spans = {cell: first_of_two_years(cell) for cell in text.drop_nulls().unique()} if later else {}
    if has_spans := any(spans.values()):
        text = text.replace_strict(spans, default=None, return_dtype=pl.Int32)
    years = text.cast(pl.Float64, strict=False)
    is_year = years.is_between(spellings.FIRST_YEAR, spellings.LAST_YEAR).fill_null(False)
    table.reject(~is_year, "{} is not a year", column)
    years = years.set(~is_year, None).cast(pl.Int32)
    if later and not has_spans:
        # A financial year is named for its first year in some countries, and its last in others.
        first = (years_from_titles(table, months) or {}).get(months[0])
        if years.drop_nulls().n_unique() > 1 or first is None:
            raise unclear_year_error(table)
        years = years.clip(first, first)
    return {month: years + int(month in later) for month in months}
