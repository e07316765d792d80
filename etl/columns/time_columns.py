"""Find a plain table's time columns, and the time zone and conventions that it states."""

import re

import polars as pl

from windyield.etl.cells.times.parts import (
    am_pm_column,
    first_cells,
    holds_only_dates,
    is_time_of_day,
)
from windyield.etl.cells.times.periods import TimeConvention
from windyield.etl.cells.times.zones import zone_in
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import column_named, mapped_headers
from windyield.etl.columns.roles import TIME_ROLES
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote_list

_LOCAL = re.compile(r"(?i:lo[ck]al)|\bL[SD]?T\b")
# A remark on when the whole record ends, which does not mean that timestamps end their periods.
_RECORD_END = re.compile(r"(?i)\W*end (time|of \w+)\W+\d")


def time_columns(table: Table, layout: TableLayout) -> list[int]:
    """Return the columns that together give each row's time, from the largest unit downwards."""
    mapped = mapped_headers(table.options)
    if "time" in mapped and (len(mapped["time"]) > 1 or not layout.has("date")):
        return [column_named(table, header) for header in mapped["time"]]
    roles = layout.roles
    if mapped.keys() & set(TIME_ROLES) == {"month"} and not layout.has("year"):
        return [column_named(table, mapped["month"][0])]
    times_of_day = [at for at in roles.get("time", []) if is_time_of_day(table, at)]
    timestamps = [at for at in roles.get("time", []) if at not in times_of_day]
    hours = roles.get("hour", [])[:1] + _minute_column(layout) if layout.has("hour") else []
    hours = [_preferred_time_column(table, times_of_day)] if times_of_day else hours
    if hours:
        hours += am_pm_column(table, hours[-1] + 1)
    if timestamps or layout.has("date"):
        day = _preferred_time_column(table, timestamps or roles["date"])
        return [day, *hours] if hours and holds_only_dates(table, day) else [day]
    if layout.has("year") and layout.has("day_of_year") and not layout.has("day"):
        return roles["year"][:1] + roles["day_of_year"][:1] + hours
    if layout.has("year") and layout.has("month"):
        return (
            roles["year"][:1]
            + roles["month"][:1]
            + (roles["day"][:1] + hours if layout.has("day") else [])
        )
    for role in ("start", "stop", "month"):
        if layout.has(role):
            return _date_then_time(table, roles[role])
    raise table.error(
        "it has times of day but no dates", "Name the dates with --column date=HEADER."
    )


def _minute_column(layout: TableLayout) -> list[int]:
    """Return the minute column, if any, in a list. In YY MM DD hh mm it is the second MM."""
    return (layout.roles.get("minute") or layout.roles.get("month", [])[1:])[:1]


def _date_then_time(table: Table, columns: list[int]) -> list[int]:
    """Return a date column and a time column in that order, or else the one preferred column."""
    times_of_day = [column for column in columns if is_time_of_day(table, column)]
    if len(columns) == 2 and len(times_of_day) == 1:
        return sorted(columns, key=times_of_day.__contains__)
    return [_preferred_time_column(table, columns)]


def period_columns(table: Table, layout: TableLayout, role: str) -> list[int]:
    """Return the columns of a period's start or stop: a timestamp, or a date and a time."""
    return _date_then_time(table, layout.roles[role])


def _preferred_time_column(table: Table, columns: list[int]) -> int:
    """Choose among several time columns, or refuse the table if they stay ambiguous.

    One in UTC is preferred, then one with offsets, then one that is not marked as local.
    """
    zoned = [column for column in columns if zone_in(_column_label(table, column)) == "UTC"]
    unmarked = [at for at in columns if not re.search(r"(?i)lo[ck]al", table.headers[at])]
    with_offset = [
        at for at in columns if first_cells(table, at).str.contains(r"\d(Z|[-+]\d\d:\d\d)$").any()
    ]
    for choice in (columns, zoned, with_offset, unmarked):
        if choice and all(table.cells(at).equals(table.cells(choice[0])) for at in choice):
            return choice[0]
    headers = quote_list(table.headers[column] for column in columns)
    problem = f"more than one column could be its time: {headers}"
    raise table.error(problem, "Choose one with --column time=HEADER.")


def detect_time_convention(table: Table, layout: TableLayout, columns: list[int]) -> TimeConvention:
    """Detect the time zone, timestamp position and date order from the headers and remarks."""
    labels = " ".join(_column_label(table, column) for column in columns)
    about_time = [
        line
        for line in table.remarks()
        if re.search(r"(?i)time|tid|zone|offset|\btz\b", line)
        and not re.search(
            r"(?i)(export|creat|generat|download|print)ed|skapad|oprettet|(export|creation|download"
            r"|print) (date|time)",
            line,
        )
    ]
    is_local = bool(_LOCAL.search(labels))
    zone = (
        zone_in(labels)
        or _zone_in_column(table, columns[-1])
        or _zone_in_remarks(table, about_time, is_local)
    )
    if not table.options.timezone:
        if zone is None and is_local:
            table.note("The header says that the time is local, but not where: pass --timezone.")
        elif zone == "UTC-06:00" and "CST" in " ".join([labels, *about_time]):
            table.note("CST was taken as North America's, UTC-6 (--timezone).")
    is_end = columns[0] in layout.roles.get("stop", []) or re.search(
        r"(?i)\bend (of|time)|\(end\)|\bending\b",
        " ".join([labels, *(line for line in about_time if not _RECORD_END.match(line))]),
    )
    if _counts_hours_to_24(table, layout, columns) and not table.options.stamp:
        table.note("Hours run from 1 to 24, so each was taken as the end of its period (--stamp).")
        is_end = True
    order = re.search(r"(dd\W?mm|mm\W?dd)\W?yy", " ".join([labels, *about_time]).lower())
    return TimeConvention(
        zone, "end" if is_end else None, order[1].startswith("d") if order else None
    )


def _column_label(table: Table, column: int) -> str:
    """Return a column's header, unit and legend as one text."""
    return " ".join([table.headers[column], table.units[column] or "", *table.legend[column]])


def _zone_in_remarks(table: Table, lines: list[str], is_local: bool) -> str | None:
    """Find the time zone in the remarks.

    The data's zone comes first, then any other stated zone, then one mentioned in passing. The
    site's zone comes last, or second if the header says that the times are local.
    """
    keyed = [line for line in lines if re.search(r"(?i)zone|offset|\btz\b", line)]
    of_data = [line for line in keyed if re.search(r"(?i)\b(data|logger|stamp)", line)]
    of_site = [line for line in keyed if re.search(r"(?i)\b(site|local)", line)]
    plain = [line for line in keyed if line not in of_site]
    in_passing = [line for line in lines if line not in keyed]
    for tier in (of_data, of_site if is_local else [], plain, in_passing, of_site):
        found = set(filter(None, map(zone_in, tier)))
        if len(found) > 1 and not table.options.timezone:
            problem = f"it names more than one time zone: {quote_list(sorted(found))}"
            raise table.error(problem, "Pass --timezone with that of its times.")
        if found:
            return min(found)
    return None


def _zone_in_column(table: Table, time: int) -> str | None:
    """Return the zone in a time zone column. Refuse an unclear one, unless it is not needed."""
    for column, header in enumerate(table.headers):
        if name_key(header) in ("timezone", "tz", "tidszon", "tidszone", "utcoffset"):
            texts = table.text(column).filter(table.text(column) != header).unique().head(3)
            zones = {zone_in(f"Time zone: {text}") for text in texts}
            if len(zones) == 1 and (zone := zones.pop()):
                table.use(column, "time zone")
                return zone
            has_offsets = first_cells(table, time).str.contains(r":\d\d ?(Z|[-+][\d:]+)$").all()
            if len(texts) and not table.options.timezone and not has_offsets:
                problem = f"it does not name one time zone: {quote_list(sorted(texts))}"
                raise table.error(problem, "Pass --timezone.", column=column)
    return None


def _counts_hours_to_24(table: Table, layout: TableLayout, columns: list[int]) -> bool:
    """Return whether the hour column runs up to 24 and has no hour 0."""
    # In Danish, Time is the hour.
    if len(columns) < 2 or not any(
        columns[-1] in layout.roles.get(r, []) for r in ("hour", "time")
    ):
        return False
    hours = table.cells(columns[-1]).cast(pl.Float64, strict=False)
    return hours.max() == 24 and hours.min() != 0


def names_months(table: Table, layout: TableLayout, columns: list[int]) -> bool:
    """Return whether the header says that each date stands for a month."""
    is_month = columns == layout.roles.get("month")
    return is_month and not table.headers[columns[0]].lower().startswith("period")
