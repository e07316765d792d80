"""Tables with one column for each month, such as Vindstat's Allmonth."""

import re

import polars as pl

from windyield.etl.cells.facts import year_in_titles
from windyield.etl.cells.numbers import resolution
from windyield.etl.cells.times import spellings
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.columns.energy import amounts, check_not_cumulative
from windyield.etl.columns.header_search import YEAR
from windyield.etl.columns.ids import owners
from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.merging import by_row, one_per_key
from windyield.etl.readers.plain import assets
from windyield.etl.readers.plain.production import with_any_value
from windyield.etl.reading import Reading
from windyield.etl.words import fold, shown, squeezed

_NO_MONTH = "the header is not a month of its own"
_MONTH_REMEDY = "Head each month once, as YYYY-MM."
_DOWNTIME = re.compile(r"(?i)down.?time|hindertid|stopp?tid|still?e?stand|driftstop")
_OTHER_TOPIC = re.compile(
    r"(?i)availab|tillganglig|radighed|curtail|inde(x|ks)|wind.?speed|vindhastig|budget|forecast"
)
_ENERGY_TOPIC = re.compile(r"(?i)produ[ck]tion(?!s?.?inde)|energ[yi](?!.?inde)|[kmg]wh")


def read(layout: Layout, format: str = "wide production table") -> Reading:
    table = layout.table(ragged="short")
    ids = owners(table, column_of(table, layout, *ID_ROLES), "asset_id", table.options.asset)
    role = _topic(table)
    parts, last_digit = [], 1e9
    for column, months in month_columns(table, layout).items():
        values, unit_size = amounts(table, column, role)
        parts.append(by_row(asset_id=ids, month=months, **{role: values}))
        last_digit = min(last_digit, resolution(values / unit_size) * unit_size)
    described = assets.beside_production(table, layout, ids)
    note_unused(table)
    frame = one_per_key(
        table, with_any_value(pl.concat(parts)), ["asset_id", "month"], "an asset's month"
    )
    if role == "energy_kwh":
        check_not_cumulative(table, frame, "month", table.options.kind == "production")
        frame = frame.with_columns(resolution_kwh=last_digit)
    if {"effekt", "fabrikat", "nr"} <= set(map(squeezed, table.headers)):
        format = "Vindstat Allmonth"
    return reading_of(table, format, production=frame, assets=described, clock="calendar months")


def _topic(table: Table) -> str:
    """The headers do not say what the numbers are, but a title or a name may."""
    for text in (table.sheet.title or "", " ".join(table.titles), table.source.name.split("/")[-1]):
        if _DOWNTIME.search(text):
            table.note("The values were loaded as downtime, which the title or the name says.")
            return "downtime_h"
        if _ENERGY_TOPIC.search(text):
            break
        if (other := _OTHER_TOPIC.search(fold(text))) and table.options.kind != "production":
            problem = f"its title or name ({shown(text)}) speaks of {other[0]}..., not of energy"
            raise table.error(problem, "Pass --kind production if it is energy, or --kind index.")
    return "energy_kwh"


def month_columns(table: Table, layout: Layout) -> dict[int, pl.Series]:
    """The month of each cell. A header without a year takes it from a column or the title."""
    for column, header in enumerate(table.headers):
        # A year heads its total.
        if column not in layout.months and re.fullmatch(r"\d[\d.,/ E+-]{4,}", header):
            raise table.error(_NO_MONTH, _MONTH_REMEDY, column=column)
    names = [re.sub(r"\s*[(\[].*", "", table.headers[column]) for column in layout.months]
    bare = [spellings.month_number(name) for name in names]
    if all(re.fullmatch(YEAR, name) for name in names):
        numbers = _month_numbers(table, layout.roles["month"][0])
        months = [pl.select(pl.date(int(year), pl.lit(numbers), 1)).to_series() for year in names]
    elif all(bare):
        years = _years(table, layout)
        months = [pl.select(pl.date(pl.lit(years), number or 0, 1)).to_series() for number in bare]
    else:
        stamps = read_stamps(table, pl.Series(names), evenly_spaced=False, monthly=True)
        days = stamps.local.dt.date().dt.month_start()
        for place in (days.is_null() | ~days.is_first_distinct()).arg_true():
            raise table.error(_NO_MONTH, _MONTH_REMEDY, column=layout.months[place])
        months = [pl.repeat(day, table.height, dtype=pl.Date, eager=True) for day in days]
    return dict(zip(layout.months, months, strict=True))


def _month_numbers(table: Table, column: int) -> pl.Series:
    table.use(column, "month")
    text = table.text(column).str.replace(r"^0|\.0$", "")
    known: dict[str, int | None] = {
        t: spellings.month_number(t) for t in text.drop_nulls().unique()
    }
    known |= {str(number): number for number in range(1, 13)}
    numbers = text.replace_strict(known, default=None, return_dtype=pl.Int32)
    table.reject(numbers.is_null(), "{} is not a month of the year", column)
    return numbers


def _years(table: Table, layout: Layout) -> pl.Series:
    column = column_of(table, layout, "year")
    if column is not None:
        table.use(column, "year")
        years = table.cells(column).cast(pl.String).str.strip_chars().cast(pl.Float64, strict=False)
        is_year = years.is_between(spellings.FIRST_YEAR, spellings.LAST_YEAR).fill_null(False)
        table.reject(~is_year, "{} is not a year", column)
        return years.set(~is_year, None).cast(pl.Int32)
    if year := year_in_titles(table):
        return pl.repeat(year, table.height, eager=True)
    raise table.error(
        "its months have no year", "Add a column Year, or head each month as YYYY-MM."
    )
