"""Read when each row of a status log starts, and its end or duration if the log has them."""

import re
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from windyield.etl.cells.numbers import MISSING_WORDS, read_numbers
from windyield.etl.cells.times import zones
from windyield.etl.cells.times.parts import is_time_of_day, join_time_columns
from windyield.etl.cells.times.periods import TimeConvention, in_utc
from windyield.etl.cells.times.stamps import Timestamps, read_stamps
from windyield.etl.cells.units import known_unit, split_unit
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.roles import Roles
from windyield.etl.columns.time_columns import detect_time_convention, period_columns, time_columns
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key

# What logs write for the end of an event that has none yet: a word, or a database's null date.
_NO_END = (
    r"(?i)^(active|ongoing|open|pending|now)$"
    r"|\b(000[01]|1753|1899|190[01]|1970|2099|2100|[2-9]999)[-./]"
    r"|[-./](000[01]|1753|1899|190[01]|1970|2099|2100|[2-9]999)\b"
)
_FRACTION = r"(\d:\d\d:\d\d)[.,:](\d+)"
_UNIT_S = {"s": 1, "min": 60, "h": 3600, "days": 86_400}
_CLOCK_DURATION = re.compile(
    r"(?:(\d+)(?:\.| ?d[a-z]*,? ?|:(?=.*:.*:)))?(\d+):(\d\d)(?::([\d.]+))?"
)
_WORDED_DURATION = re.compile(r"(\d+(?:\.\d+)?) ?([dhms])[a-z]*,? ?")
_HOUR = pl.duration(hours=1)


@dataclass(frozen=True)
class EventTimes:
    """Each row's start and end in UTC. `end_utc` is None if the log has no column for it."""

    start_utc: pl.Series
    end_utc: pl.Series | None
    zone: str
    is_newest_first: bool


def read_event_times(table: Table, layout: TableLayout, roles: Roles, ids: pl.Series) -> EventTimes:
    """Read the times, and reject the rows whose times cannot be read or end before they start."""
    layout, count = replace(layout, roles=roles), table.height
    starts, stops = _time_columns(table, layout)
    clock = detect_time_convention(table, layout, starts)
    # Parsed together, so that both help to decide the order of day and month.
    cells = [join_time_columns(table, starts), *([_end_cells(table, stops)] if stops else [])]
    if len({each.dtype for each in cells}) > 1:
        cells = [each.cast(pl.String) for each in cells]
    stamps = _read_with_fractions(table, pl.concat(cells), clock)
    is_unread = stamps.local.is_null()
    table.reject(is_unread.head(count), "{} is not a date or time", starts[0])
    if stops:
        is_unread = is_unread.tail(count) & cells[1].is_not_null()
        table.reject(is_unread, "{} is not a date or time", stops[-1])
    utc, zone, is_repeated = _in_utc(table, stamps, clock)
    start, is_newest_first = _in_logged_order(utc.head(count), is_repeated.head(count), ids)
    end = _after_duration(table, layout, start) if "duration" in roles and not stops else None
    if stops:
        end = utc.tail(count)
        end = _later_where(end, is_repeated.tail(count) & (end < start), _HOUR)
        if stops[0] == starts[0]:
            end = _later_where(end, end < start, pl.duration(days=1))
        table.reject(end < start, "the end is before the start", stops[-1])
        table.explained.update(roles.get("duration", []))
    return EventTimes(start, end, zone, is_newest_first)


def _time_columns(table: Table, layout: TableLayout) -> tuple[list[int], list[int]]:
    """Return the columns of the start and of the end. A time of day takes the row's date."""
    has_start = layout.has("start")
    starts = period_columns(table, layout, "start") if has_start else time_columns(table, layout)
    stops = period_columns(table, layout, "stop") if layout.has("stop") else []
    if layout.has("date") and is_time_of_day(table, starts[0]):
        starts = [layout.roles["date"][0], *starts]
    if stops and len(starts) > 1 and is_time_of_day(table, stops[0]):
        stops = [starts[0], *stops]
    for column in dict.fromkeys(starts + stops):
        table.use(column, "start" if column in starts else "stop")
    return starts, stops


def _end_cells(table: Table, stops: list[int]) -> pl.Series:
    """Return the cells of the ends, null where they say that there is none."""
    cells = join_time_columns(table, stops)
    is_open = table.text(stops[-1]).fill_null("").str.contains(MISSING_WORDS)
    is_open |= cells.cast(pl.String).str.contains(_NO_END).fill_null(True)
    return pl.select(pl.when(~is_open).then(cells)).to_series()


def _read_with_fractions(table: Table, cells: pl.Series, clock: TimeConvention) -> Timestamps:
    """Parse timestamps with their fractions of a second, which show the first of several alarms."""
    if cells.dtype != pl.String:
        return read_stamps(table, cells, None, clock.day_first, evenly_spaced=False)
    whole = cells.str.replace(_FRACTION, "$1")
    stamps = read_stamps(table, whole, None, clock.day_first, evenly_spaced=False)
    seconds = ("0." + cells.str.extract(_FRACTION, 2)).cast(pl.Float64).fill_null(0)
    return replace(stamps, local=stamps.local + _as_duration(seconds))


def _as_duration(seconds: pl.Series) -> pl.Series:
    return (seconds * 1e6).round().cast(pl.Int64).cast(pl.Duration("us"))


def _in_utc(
    table: Table, stamps: Timestamps, clock: TimeConvention
) -> tuple[pl.Series, str, pl.Series]:
    """Return the times in UTC, the zone's description, and which lie in autumn's repeated hour.

    Those are given as summer time.
    """
    trial = table.trial()
    utc, description = in_utc(trial, stamps, clock, pl.int_range(len(stamps.local), eager=True))
    # That note is about records at even steps.
    trial.notes = [note for note in trial.notes if "repeated hour" not in note]
    table.adopt(trial)
    zone = table.options.timezone or clock.zone
    if zone is None or stamps.offset_s is not None:
        return utc, description, pl.repeat(False, len(utc), eager=True)
    is_repeated = zones.from_utc(utc.dt.offset_by("1h"), zone) == stamps.local
    if repeated := is_repeated.sum():
        table.note(
            f"Times in autumn's repeated hour: {repeated:,}. They were taken as summer time, "
            "unless the order of the log shows winter time."
        )
    return utc, description, is_repeated


def _in_logged_order(
    start: pl.Series, is_repeated: pl.Series, ids: pl.Series
) -> tuple[pl.Series, bool]:
    """Move the starts that follow the clocks' step back to winter time.

    Also return whether the log has its newest row first.
    """
    rows = pl.DataFrame({"id": ids, "start": start, "is_repeated": is_repeated})
    time = pl.col("start")
    steps = rows.select(time.diff().over("id").dt.total_microseconds()).to_series()
    is_newest_first = (steps < 0).sum() > (steps > 0).sum()
    rows = rows.reverse() if is_newest_first else rows
    steps_back = (time.diff() < pl.duration(seconds=0)).fill_null(False).cum_sum() > 0
    is_winter = pl.col("is_repeated") & steps_back.over("id", "is_repeated", time.dt.year())
    moved = _later_where(rows["start"], rows.select(is_winter).to_series(), _HOUR)
    return moved.reverse() if is_newest_first else moved, is_newest_first


def _later_where(times: pl.Series, mask: pl.Series, by: pl.Expr) -> pl.Series:
    return pl.select(pl.when(mask).then(pl.lit(times) + by).otherwise(times)).to_series()


def _after_duration(table: Table, layout: TableLayout, start: pl.Series) -> pl.Series:
    """Return the ends, from durations such as 01:30:00 or 1h 30m, or numbers with a unit."""
    column = layout.roles["duration"][0]
    text = _excel_days_as_durations(table.text(column))
    text = text.set(text.str.contains(f"{MISSING_WORDS}|{_NO_END}").fill_null(False), None)
    if text.str.contains(r":|\d ?[dhms]").any() or not text.count():
        table.use(column, "duration")
        is_minutes = bool(re.search(r"(?i)(?<!h:)\bmm?:ss", table.headers[column]))
        distinct = text.drop_nulls().unique()
        lengths_s = pl.Series([_duration_s(x, is_minutes) for x in distinct], dtype=pl.Float64)
        seconds = text.replace_strict(distinct, lengths_s, default=None, return_dtype=pl.Float64)
        table.reject(seconds.is_null() & text.is_not_null(), "{} is not a duration", column)
    else:
        unit = _duration_unit(table, column)
        table.use(column, "duration", unit)
        seconds = read_numbers(table, column) * _UNIT_S[unit]
        table.reject(seconds < 0, "the duration is negative", column)
    return start + _as_duration(seconds)


def _excel_days_as_durations(text: pl.Series) -> pl.Series:
    """Rewrite the durations that a workbook gives as times from its day 0: 1900-01-01 is 1 day."""
    day = text.str.extract(r"^((?:1899|1900)-\d\d-\d\d)").str.to_date("%Y-%m-%d", strict=False)
    days = (day - date(1899, 12, 31)).dt.total_days().clip(0).cast(pl.String)
    return (days + "d " + text.str.slice(11).replace("", "00:00")).fill_null(text)


def _duration_s(text: str, is_minutes: bool) -> float | None:
    """Parse a duration that is written with colons or with words, or return None."""
    if clock := _CLOCK_DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        total_s = 86_400 * days + 3600 * hours + 60 * minutes + seconds
        return total_s / 60 if is_minutes and clock[4] is None else total_s
    if _WORDED_DURATION.sub("", text):
        return None
    unit_s = {name[0]: seconds for name, seconds in _UNIT_S.items()}
    return sum(float(size) * unit_s[unit] for size, unit in _WORDED_DURATION.findall(text))


def _duration_unit(table: Table, column: int) -> str:
    """Return the unit of a column of durations, and refuse the table if nothing states it."""
    header = table.headers[column]
    given = {name_key(name): unit for name, unit in table.options.units.items()}
    stated = given.get(name_key(header)) or given.get("duration") or table.units[column]
    unit = known_unit(stated, "duration") if stated else split_unit(header, ["duration"])[1]
    if unit is None:
        remedy = "Pass --unit duration=s, or min, h or days."
        raise table.error("the durations have no known unit", remedy, column=column)
    return unit
