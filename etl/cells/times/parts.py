"""Recognise and join timestamps that are split over several columns."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from windyield.etl.cells.numbers import as_floats, without_missing_words
from windyield.etl.cells.times import spellings
from windyield.etl.cells.times.financial_years import (
    months_after_new_year,
    names_financial_year,
    unclear_year_error,
    years_from_titles,
)
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.cells.times.stamps import EXCEL_EPOCH_DAYS, Timestamps, full_year
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key

_AM_PM = r"^(?i)[ap]\.?m\.?$"
DAY_OF_YEAR = r"doy|dayofyear|yday|jday|julian(day)?|dagnummer"
_TIME_OF_DAY = (
    r"^(\d{1,2}([:.]\d\d){0,2}( ?[AaPp][Mm])?(Z|[-+]\d\d:?\d\d)?|\d{3,4}|0[.,]\d+)$"
    r"|^\d\d?(:\d\d)? ?[-–] ?\d\d?(:\d\d)?$|^[0-2]\d[0-5]\d[0-5]\d$|^(1899-12-3\d|1900-01-0\d) "
)


def first_cells(table: Table, column: int) -> pl.Series:
    """Return the non-empty cells of a column's first 50 rows, as text."""
    rows = table.sheet.rows[table.first_row :][:50]
    return pl.Series(
        [row[column] for row in rows if column < len(row) and row[column]], dtype=pl.String
    )


def is_time_of_day(table: Table, column: int) -> bool:
    """Return whether a column mainly holds times of day without dates, such as 13:50 or 1350."""
    sample = first_cells(table, column)
    is_month = sample.str.contains(r"^(19|20)\d\d(0[1-9]|1[0-2])$").all()
    return sample.str.contains(_TIME_OF_DAY).sum() > len(sample) / 2 and not is_month


def holds_only_dates(table: Table, column: int) -> bool:
    """Return whether a column's dates have no time of day other than midnight."""
    past_midnight = r"[1-9]\d?:\d\d|:[1-9]\d|:0[1-9]|^\d{9,}$|^\d{5}[.,]\d*[1-9]"
    return not table.text(column).str.contains(past_midnight).any()


def am_pm_column(table: Table, column: int) -> list[int]:
    """Return `[column]` if the column holds AM and PM, and otherwise an empty list."""
    return [column] if first_cells(table, column).str.contains(_AM_PM).any() else []


def from_day_and_hour(table: Table, columns: Sequence[int]) -> Timestamps | None:
    """Parse a numeric date and hour, such as 20200131 and 24, as weather services write them.

    This is a fast path. It returns None unless there are just these two columns, valid in every
    row.
    """
    parts = [table.cells(column) for column in columns]
    if (
        len(parts) != 2
        or not all(each.dtype.is_numeric() for each in parts)
        or not table.kept.any()
    ):
        return None
    kept = table.kept.to_numpy()
    days, hours = (each.to_numpy()[kept] for each in parts)
    distinct, inverse = np.unique(days, return_inverse=True)
    dates = [spellings.dates_of(f"{x:.9g}")[0] if 1e7 < x < 1e8 else None for x in distinct]
    if None in dates or not np.isin(hours, np.arange(25)).all() or not (hours % 10).any():
        return None
    local = np.full(kept.size, "NaT", "datetime64[us]")
    local[kept] = np.array(dates, "datetime64[h]")[inverse] + hours.astype(np.int64)
    return Timestamps(pl.Series(local), has_hour_24=bool(hours.max() == 24))


def join_time_columns(table: Table, columns: Sequence[int], fill_down: bool = False) -> pl.Series:
    """Join the time columns into one series for the timestamp parser.

    With `fill_down`, blank cells in the first of several columns take the value above them.
    """
    if len(columns) == 1 and table.cells(columns[0]).dtype == pl.Datetime:
        return table.cells(columns[0])
    if len(columns) == 1:
        return _with_year(table, table.text(columns[0]))
    parts = [table.text(column).str.replace(r"^(\d+)[.,]0$", "$1") for column in columns]
    if "UTC" in table.headers[columns[-1]]:
        parts[-1] = parts[-1].str.strip_suffix(" UTC")
    is_hour = re.match(r"(?i)(hour|hr|hh|timme)\b", table.headers[columns[-1]])
    if is_hour and parts[-1].str.contains(r"^[12]?0$").all():
        parts[-1] += ":00"
    if fill_down:
        parts[0] = table.filled_down(columns[0], parts[0])
    if re.fullmatch(DAY_OF_YEAR, name_key(table.headers[columns[1]])):
        day = _date_from_day_of_year(full_year(parts[0]), parts[1])
        return day + " " + _time_text(parts[2:]) if parts[2:] else day
    if parts[0].str.contains(r"^(\d\d|\d{4})$").sum() <= parts[0].count() / 2:
        return _day_text(parts[0]) + " " + _time_text(parts[1:])
    year, month = full_year(parts[0]), _month_text(parts[1])
    if len(parts) == 2:
        _check_calendar_years(table, year, month)
        return year + "-" + month
    day = year + "-" + month + "-" + parts[2]
    return day + " " + _time_text(parts[3:]) if parts[3:] else day


def _with_year(table: Table, text: pl.Series) -> pl.Series:
    """Add the year from the title to bare month names. Other texts are returned unchanged."""
    first = text.drop_nulls().head(1)
    if not any(map(spellings.month_number, first)):
        return text
    numbers = {name: spellings.month_number(name) for name in text.drop_nulls().unique()}
    months = text.replace_strict(numbers, default=None, return_dtype=pl.Int32)
    if (years := years_from_titles(table, months.drop_nulls().to_list())) is None:
        raise table.error("its months have no year", "Add a column Year.")
    own_years = months.replace_strict(years, default=min(years.values()), return_dtype=pl.Int32)
    return text + " " + own_years.cast(pl.String)


def _check_calendar_years(table: Table, year: pl.Series, month: pl.Series) -> None:
    """Refuse a column of financial years, in which January follows December of the same year."""
    if names_financial_year(table):
        rows = pl.DataFrame({"year": year, "month": month.cast(pl.Int32, strict=False)})
        runs = rows.drop_nulls().group_by("year").agg("month")["month"].to_list()
        if any(map(months_after_new_year, runs)):
            raise unclear_year_error(table)


def _date_from_day_of_year(year: pl.Series, day: pl.Series) -> pl.Series:
    """Return ISO dates from years and day numbers."""
    return (year + "-" + day.str.zfill(3)).str.to_date("%Y-%j", strict=False).cast(pl.String)


def _month_text(month: pl.Series) -> pl.Series:
    """Return the month numbers, as text, of cells such as 4, April or 201104."""
    numbers = {}
    for text in month.drop_nulls().unique():
        whole = spellings.month_of(text)
        numbers[text] = str(whole.month if whole else spellings.month_number(text) or text)
    return month.replace(numbers)


def _day_text(day: pl.Series) -> pl.Series:
    """Return dates as text, converting a spreadsheet's day numbers and dropping its midnights."""
    serial = day.str.extract(r"^([0-9]{5})$").cast(pl.Int32) - EXCEL_EPOCH_DAYS
    return (
        serial.cast(pl.Date)
        .cast(pl.String)
        .fill_null(day.str.replace(r"[ T]00:00(:00(\.0+)?)?$", ""))
    )


def _is_hhmm(whole: pl.Series, text: pl.Series) -> bool:
    """Return whether whole numbers are times such as 1350, and not hours.

    Without its leading zeros, 00:20 is written 20. Hours stop at 24, and do not come in tens.
    """
    in_tens = (whole % 10 == 0).all() and whole.n_unique() > 2
    is_long = text.str.contains(r"^\d{3,6}$").sum() > text.count() / 2
    return is_long or in_tens or (whole > 24).sum() > text.count() / 4


def _time_text(parts: Sequence[pl.Series]) -> pl.Series:
    """Return times of day with colons.

    The input is 13:50, 13.50, 1350, a fraction of the day, or columns of hour, minute and second.
    """
    if len(parts) > 1 and parts[-1].str.contains(_AM_PM).any():
        return _time_text(parts[:-1]) + " " + parts[-1]
    if len(parts) > 1:
        return pl.select(pl.concat_str([p.str.zfill(2) for p in parts], separator=":")).to_series()
    time = (
        parts[0].str.replace(r"^1899-12-3\d |^1900-01-00 ", "").str.replace("^1900-01-01 00", "24")
    )
    # Of hours such as 13 - 14, the first is the start.
    time = without_missing_words(time).str.replace(r"^(\d\d?)\s*[-–]\s*\d\d?$", "$1:00")
    if time.str.contains(r"^0[.,]\d{3}").any():
        day_fraction = as_floats(time)
        nanoseconds = (day_fraction * DAY_S).round().cast(pl.Int64, strict=False) * 10**9
        return (
            nanoseconds.cast(pl.Time, strict=False).cast(pl.String).set(day_fraction == 1, "24:00")
        )
    if _is_hhmm(time.cast(pl.Int32, strict=False).drop_nulls(), time):
        width = 6 if time.str.contains(r"^\d{5,6}$").any() else 4
        time = time.str.zfill(width).str.replace(r"^(\d\d)(\d\d)(\d\d)$", "$1:$2:$3")
        return time.str.replace(r"^(\d\d)(\d\d)$", "$1:$2")
    time = time.str.replace(r"^(\d\d?)\.(\d\d)\.(\d\d)$", "$1:$2:$3")
    return time.str.replace(r"^(\d\d?)\.(\d\d)$", "$1:$2").str.replace(r"^(\d\d?)$", "$1:00")
