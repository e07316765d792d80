"""Read cleaning logs, which list the periods in which a sensor's data is invalid."""

import polars as pl

from windyield.etl.cells.numbers import MISSING_WORDS
from windyield.etl.cells.times.parts import join_time_columns
from windyield.etl.cells.times.periods import SHARE_BEFORE_STAMP, in_utc
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.cells.times.steps import format_step
from windyield.etl.columns.ids import row_ids
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.time_columns import detect_time_convention, period_columns
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.table_reading import build_reading
from windyield.etl.reading import Reading

DEFAULT_INTERVAL_S = 600


def read(layout: TableLayout) -> Reading:
    """Read the log's entries. Without a sensor column, each entry applies to all sensors."""
    table = layout.table()
    station_column = column_of(table, layout, "station_id")
    ids = row_ids(table, station_column, "station_id", table.options.station)
    start, stop, zone = _read_periods(table, layout)
    columns = {"sensor": pl.repeat("All", table.height, eager=True)}
    for role in ("sensor", "reason"):
        if layout.has(role):
            table.use(layout.roles[role][0], role)
            columns[role] = table.text(layout.roles[role][0])
    columns["sensor"] = columns["sensor"].str.replace(r"(?i)^(all[ae]?|samtliga)$", "All")
    table.reject(
        columns["sensor"].is_null(), "the row names no sensor", remedy="Write All for all."
    )
    if not layout.has("sensor"):
        table.note("No column names a sensor, so each entry applies to all (--column sensor=...).")
    entries = table.select(station_id=ids, start_utc=start, stop_utc=stop, **columns)
    format = "Windographer flag log" if "Flag Name" in table.headers else "cleaning log"
    return build_reading(
        table, format, cleaning=entries, clock=f"{zone}, start included, stop excluded"
    )


def _read_periods(table: Table, layout: TableLayout) -> tuple[pl.Series, pl.Series, str]:
    """Return the entries' starts and stops in UTC, and a description of the time zone.

    Starts and stops are parsed together, so that both help to decide the order of day and month.
    """
    starts, stops = (period_columns(table, layout, role) for role in ("start", "stop"))
    table.use(starts[0], "start")
    table.use(stops[0], "stop")
    cells = pl.concat([join_time_columns(table, starts), join_time_columns(table, stops)])
    clock, options = detect_time_convention(table, layout, starts), table.options
    options_shift_times = (options.timezone or "UTC").upper() != "UTC" or options.stamp in (
        "middle",
        "end",
    )
    if options_shift_times and table.headers[starts[0]] == "start_utc":
        raise table.option_error(
            "its times are already in UTC and at the start of a record, as `view` writes them",
            "Load it without --timezone and --stamp, such as from inbox/.",
            starts[0],
        )
    stamps = read_stamps(table, cells, None, clock.day_first, evenly_spaced=False)
    is_unparsed, count = stamps.local.is_null(), table.height
    table.reject(is_unparsed.head(count), "{} is not a date or time", starts[0])
    is_filled = ~cells.cast(pl.String).str.contains(MISSING_WORDS)
    table.reject((is_unparsed & is_filled).tail(count), "{} is not a date or time", stops[0])
    # Convert each time separately: the order of entries cannot resolve autumn's repeated hour.
    utc, zone = in_utc(table, stamps, clock, pl.int_range(2 * count, eager=True))
    if table.options.stamp in ("middle", "end"):
        step_s = table.options.interval_s or DEFAULT_INTERVAL_S
        table.note(
            f"The log's times were moved as the stamps of {format_step(step_s)} steps (--interval)."
        )
        utc = utc.dt.offset_by(f"-{int(step_s * SHARE_BEFORE_STAMP[table.options.stamp])}s")
    start, stop = utc.head(count), utc.tail(count)
    table.reject(stop < start, "the stop is before the start", stops[0])
    if empty_count := (stop == start).filter(table.kept).sum():
        table.note(f"Entries that stop as they start, and so flag nothing: {empty_count}.")
    return start, stop, zone
