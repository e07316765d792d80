"""Convert a table's time columns to the start in UTC and the length of each record's period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from windyield.etl.cells.times import zones
from windyield.etl.cells.times.parts import from_day_and_hour, join_time_columns
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.cells.times.stamps import Timestamps, read_stamps
from windyield.etl.cells.times.steps import (
    LONGEST_MONTH_S,
    SHORTEST_MONTH_S,
    format_step,
    record_steps_s,
)
from windyield.etl.grid.table import Table
from windyield.etl.options import Stamp

# The fraction of a period that lies before its timestamp.
SHARE_BEFORE_STAMP: dict[Stamp, float] = {"start": 0, "middle": 0.5, "end": 1}


@dataclass(frozen=True)
class TimeConvention:
    """The time conventions that a file or its format states. The user's options override them.

    `stamp` says whether a timestamp marks the start, middle or end of its period.
    """

    zone: str | None = None
    stamp: Stamp | None = None
    day_first: bool | None = None
    interval_s: int | None = None


@dataclass(frozen=True)
class RowPeriods:
    """The start in UTC and the length of each row's period.

    `clock` tells the user which zone, timestamp position and step were used.
    """

    start_utc: pl.Series
    step_s: pl.Series
    clock: str
    # The file's zone: a name, each row's offset in seconds, or None if UTC was assumed.
    zone: str | pl.Series | None = None


def read_times(
    table: Table, columns: Sequence[int], clock: TimeConvention, groups: pl.Series | None = None
) -> RowPeriods:
    """Read the time columns, and return each row's period in UTC.

    `columns` are a timestamp, a date and a time, or year, month, day, hour and minute. In a table
    of several stations or assets, `groups` has each row's id.
    """
    return to_periods(table, row_stamps(table, columns, clock), clock, groups)


def row_stamps(
    table: Table, columns: Sequence[int], clock: TimeConvention, monthly: bool = False
) -> Timestamps:
    """Parse each row's timestamp in the file's own time zone, and reject rows without one."""
    for column in columns:
        table.use(column, "time")
    if (stamps := from_day_and_hour(table, columns)) is not None:
        table.local_times = stamps.local
        return stamps
    cells, first = join_time_columns(table, columns, fill_down=True), columns[0]
    if not table.kept.all():
        cells = pl.select(pl.when(table.kept).then(cells)).to_series()
    stamps = read_stamps(table, cells, first, clock.day_first, monthly=monthly)
    table.reject(cells.is_null(), "the row has no time", first)
    table.reject(
        stamps.local.is_null(),
        "{} is not a date or time" if len(columns) == 1 else "the date or time cannot be read",
        first,
        remedy="Correct or remove such rows. A time such as 2020-01-31 23:50 is always read.",
    )
    table.require_rows()
    if stamps.ends is not None and (table.options.stamp or "start") != "start":
        problem = "its times give both the start and the end of each period"
        raise table.option_error(problem, "Leave out --stamp.", first)
    table.local_times = stamps.local
    return stamps


def to_periods(
    table: Table, stamps: Timestamps, clock: TimeConvention, groups: pl.Series | None = None
) -> RowPeriods:
    """Convert parsed timestamps to each row's period in UTC.

    Records that are about a month apart become calendar months. Longer steps are refused.
    """
    stamp = table.options.stamp or table.options.held.stamp or clock.stamp or "start"
    stamp = stamp if stamps.ends is None else "start"
    if stamps.has_hour_24 and not (table.options.stamp or clock.stamp):
        table.note("Times such as 24:00 often end their period. If so, pass --stamp end.")
    utc, zone = in_utc(table, stamps, clock, groups, stamp == "end")
    lengths_s = None if table.options.interval_s else _stated_lengths_s(stamps)
    stated_s = 31 * DAY_S if stamps.are_months else clock.interval_s
    stated_s = stated_s if lengths_s is None else lengths_s.mode().sort()[0]
    step_s = record_steps_s(table, utc, groups, stated_s)
    if lengths_s is not None and step_s[0] == stated_s:
        step_s = lengths_s
    usual_s = (
        step_s[0] if step_s.min() == step_s.max() else step_s.filter(table.kept).mode().sort()[0]
    )
    if usual_s > LONGEST_MONTH_S:
        problem = f"its records are {usual_s / DAY_S:.0f} days apart, which is more than a month"
        raise table.error(problem, "If records are missing between them, pass --interval.")
    if usual_s >= SHORTEST_MONTH_S:
        start = months_of(table, stamps, clock).cast(utc.dtype)
        step_s = (start.dt.offset_by("1mo") - start).dt.total_seconds().cast(pl.Int32)
        return RowPeriods(start, step_s, "calendar months")
    if stamps.ends is not None:
        # A clock change may add an hour.
        is_longer = (stamps.ends - stamps.local).dt.total_seconds() > step_s + 3600
        table.reject(is_longer, f"its period is longer than the step of {format_step(usual_s)}")
    before_us = (step_s.to_numpy() * (1e6 * SHARE_BEFORE_STAMP[stamp])).astype("timedelta64[us]")
    start = utc if stamp == "start" else utc - pl.Series(before_us)
    description = f"{zone}, stamps at the {stamp}, step {format_step(usual_s)}"
    return RowPeriods(start, step_s, description, _own_zone(table, stamps, clock, utc))


def _own_zone(
    table: Table, stamps: Timestamps, clock: TimeConvention, utc: pl.Series
) -> str | pl.Series | None:
    """Return the zone that the times were read in, in the order of precedence of `in_utc`."""
    if stamps.offset_s is not None and not table.options.timezone:
        return (stamps.local - utc).dt.total_seconds()
    zone = table.options.timezone or clock.zone or stamps.zone or table.options.held.zone
    return zones.zone_name(zone) if zone else None


def _stated_lengths_s(stamps: Timestamps) -> pl.Series | None:
    """Return the lengths of periods that are written from one time to another within a day."""
    if stamps.ends is None:
        return None
    written_s = (stamps.ends - stamps.local).dt.total_seconds()
    true_s: dict[int, int] = {}
    for length_s, _ in written_s.drop_nulls().value_counts(sort=True).head(100).iter_rows():
        # A period may end on its last second or minute. A clock change adds or takes an hour.
        whole_s = next((length_s + s for s in (1, 60) if (length_s + s) % 300 == 0), length_s)
        true_s[length_s] = next((s for s in true_s.values() if abs(s - whole_s) == 3600), whole_s)
    if not true_s or not all(0 < length_s < DAY_S for length_s in true_s.values()):
        return None
    usual_s = next(iter(true_s.values()))
    return written_s.replace_strict(true_s, default=usual_s, return_dtype=pl.Int32)


def reject_partial_months(table: Table, starts: pl.Series, stops: pl.Series) -> None:
    """Reject the rows whose period is not one calendar month. It may stop on the next one's 1st."""
    first, last = starts.dt.date(), stops.dt.date()
    after_month = (last - first.dt.month_end()).dt.total_days()
    is_partial = ((first.dt.day() > 1) | ~after_month.is_between(0, 1)) & (last != first)
    table.reject(is_partial, "the row is not for one whole calendar month")


def months_of(table: Table, stamps: Timestamps, clock: TimeConvention) -> pl.Series:
    """Return the first day of the month that each timestamp stands for.

    An end-of-period timestamp on the 1st belongs to the month before.
    """
    local, zone = stamps.local, table.options.timezone
    is_end = (table.options.stamp or clock.stamp) == "end" and stamps.ends is None
    if stamps.ends is not None:
        reject_partial_months(table, local, stamps.ends)
    if zone and stamps.offset_s is not None:
        local = zones.from_utc(_subtract_offsets(local, stamps.offset_s), zone)
    elif stamps.offset_s is not None and not is_end:
        is_month_end = local.dt.offset_by("3h").dt.month() != local.dt.month()
        if (is_month_end := is_month_end & (local.dt.minute() == 0)).any():
            raise table.error(
                "the time may be the end of one month, or the start of the next on a local clock",
                "Pass --timezone with the local zone, or --stamp end.",
                is_month_end.arg_true()[0],
            )
    if is_end and not stamps.are_months:
        is_first = local.dt.day() == 1
        local = local.dt.offset_by("-1d").zip_with(is_first.fill_null(False), local)
    return local.dt.date().dt.month_start()


def in_utc(
    table: Table,
    stamps: Timestamps,
    clock: TimeConvention,
    groups: pl.Series | None = None,
    ends: bool = False,
) -> tuple[pl.Series, str]:
    """Convert timestamps to UTC, and return them with a phrase that says which zone was used.

    The order of precedence is --timezone, offsets in the cells, the file's zone, the station
    description's zone, and UTC. `ends` says that the timestamps mark the ends of periods.
    """
    local, offset_s = stamps.local, stamps.offset_s
    given = table.options.timezone
    clock = replace(clock, zone=clock.zone or stamps.zone)
    zone = given or clock.zone or table.options.held.zone
    if offset_s is not None and not (offset_s.is_null() & local.is_not_null()).any():
        stated = _subtract_offsets(local, offset_s)
        if not given or zones.from_utc(stated, given).equals(local):
            return stated, "the offset that each time states"
        table.note(f"The times state another offset, but were read as {given}, which was given.")
        offset_s = None
    if offset_s is not None and zone is None:
        lacking = offset_s.is_null().slice(0, table.height)
        table.reject(lacking, "the time has no offset, though others do", remedy="Pass --timezone.")
        return _subtract_offsets(local, offset_s), "the offset that each time states"
    if zone is None:
        table.note("The file names no time zone: UTC was assumed (--timezone).")
        return local, "UTC (assumed)"
    name = zones.zone_name(zone)
    if clock.zone and zones.zone_name(clock.zone) != name:
        table.note(f"The file's time zone is {zones.zone_name(clock.zone)}, but {name} was given.")
    if name in ("CET", "EET", "WET"):
        table.note(f"{name} was taken to have summer time. If not, pass --timezone with an offset.")
    utc = _local_to_utc(table, local, zone, groups, ends)
    if offset_s is not None:
        utc = _subtract_offsets(local, offset_s).fill_null(utc)
    origin = "as given" if given else "from the file" if clock.zone else "from the description"
    return utc, f"{name} ({origin})"


def _subtract_offsets(local: pl.Series, offset_s: pl.Series) -> pl.Series:
    """Convert local times to UTC by subtracting each one's offset."""
    return local - (offset_s * 1_000_000).cast(pl.Duration("us"))


def _local_to_utc(
    table: Table, local: pl.Series, zone: str, groups: pl.Series | None, ends: bool
) -> pl.Series:
    """Convert local times to UTC, and refuse any in the hour that the clocks skip in spring."""
    utc, ambiguous_count = zones.to_utc(local, zone, groups, ends)
    if ambiguous_count:
        table.note(
            f"Autumn's repeated hour is there only once. Taken as summer time: {ambiguous_count}."
        )
    skipped = (utc.is_null() & local.is_not_null()).arg_true()
    # Some exports keep the rows of that hour, with no values.
    if len(skipped) and len(local) == table.height and not _hold_numbers(table, skipped):
        table.pass_over(table.row_numbers.is_in(skipped.implode()))
        return utc
    if len(skipped):
        raise table.error(
            f"{local[skipped[0]]:%Y-%m-%d %H:%M} does not exist in {zone}: clocks skip that hour",
            "If this clock keeps no summer time, pass --timezone with its offset, such as UTC+1.",
            skipped[0] % table.height,
        )
    return utc


def _hold_numbers(table: Table, rows: pl.Series) -> bool:
    """Return whether these rows have a number in any column that is not yet in use."""
    free = set(range(len(table.headers))) - {column for column, _ in table.uses}
    cells = (table.cells(column).gather(rows).cast(pl.String) for column in free)
    return any(each.str.contains(r"^\s*[-+]?[.,]?\d").any() for each in cells)
