"""Read a ready-made monthly production index."""

import polars as pl

from windyield.etl.cells.numbers import read_bounded_numbers
from windyield.etl.cells.times.periods import months_of, row_stamps
from windyield.etl.cells.units import to_si
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.month_columns import month_columns
from windyield.etl.columns.roles import INDEX_ROLES
from windyield.etl.columns.stated_units import check_default_unit, given_unit, unit_of
from windyield.etl.columns.time_columns import detect_time_convention, time_columns
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.stations import TableStations
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.reading import Reading

MAX_INDEX_PCT = 500
# An index near 1 is a ratio, as a spreadsheet stores a percentage.
MAX_RATIO = 5


def read(layout: TableLayout) -> Reading:
    """Read a single-month or last-twelve-months index, with months in rows or in columns."""
    table = layout.table()
    if layout.months:
        months = month_columns(table, layout)
        stations = TableStations(table, layout)
        table.note("The values were loaded as the index of each single month.")
        frame = pl.concat(
            indexed_frame(
                station_id=stations.ids,
                month=month,
                monthly_index_pct=_read_index_pct(table, column, "monthly_index_pct"),
            )
            for column, month in months.items()
        )
    else:
        columns = time_columns(table, layout)
        clock = detect_time_convention(table, layout, columns)
        month = months_of(table, row_stamps(table, columns, clock, monthly=True), clock)
        stations = TableStations(table, layout)
        role_columns = {role: column_of(table, layout, role) for role in INDEX_ROLES}
        values = {
            role: _read_index_pct(table, column, role)
            for role, column in role_columns.items()
            if column is not None
        }
        if "ltm_index_pct" not in values:
            table.note("The index was taken as each single month's (--column ltm_index_pct=...).")
        frame = indexed_frame(station_id=stations.ids, month=month, **values)
    note_unused_columns(table)
    remedy = "If they are different places, name them with --column station_id=HEADER."
    frame = one_per_key(table, frame, ["station_id", "month"], "a month of the index", remedy)
    frame = frame.filter(pl.any_horizontal(pl.col("^.*_pct$").is_not_null()))
    station_list = stations.as_stations("index")
    return build_reading(
        table, "production index table", index=frame, stations=station_list, clock="calendar months"
    )


def _read_index_pct(table: Table, column: int, role: str) -> pl.Series:
    """Read an index in percent, converting ratios and rejecting impossible values."""
    unit = unit_of(table, column, role, "percent")
    values = read_bounded_numbers(table, column, 0, MAX_INDEX_PCT)
    is_ratio = values.count() > 0 and (values.filter(table.kept) < MAX_RATIO).all()
    has_signs = table.text(column).str.ends_with("%").any()
    # A spreadsheet stores 103% as 1.03, under a header that still says %.
    if is_ratio and unit in (None, "%") and not (has_signs or given_unit(table, column, role)):
        table.note("The index is near 1, so it was taken as a ratio and multiplied by 100.")
        unit = "fraction"
    elif unit is None:
        check_default_unit(table, column, role, "percent", values, (0, MAX_INDEX_PCT))
    table.use(column, role, unit or "%")
    values = values if has_signs else to_si(values, unit, "percent")
    impossible = ~values.is_between(0, MAX_INDEX_PCT).fill_null(True)
    table.reject(impossible, "{} cannot be an index in %", column, whole_row=False)
    return values.set(impossible, None)
