"""Ready-made production indices, by month."""

import polars as pl

from windyield.etl.cells.numbers import bounded
from windyield.etl.cells.times.periods import months_of, row_stamps
from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.month_columns import month_columns
from windyield.etl.columns.roles import INDEX_ROLES
from windyield.etl.columns.time_columns import clock_of, time_columns
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.merging import by_row, one_per_key
from windyield.etl.readers.assembly.stations import Stations
from windyield.etl.reading import Reading

HIGHEST_INDEX_PCT = 500
# An index near 1 is a ratio, as a spreadsheet stores a percentage.
HIGHEST_RATIO = 5


def read(layout: Layout) -> Reading:
    table = layout.table()
    if layout.months:
        months = month_columns(table, layout)
        stations = Stations(table, layout)
        table.note("The values were loaded as the index of each single month.")
        frame = pl.concat(
            by_row(
                station_id=stations.ids,
                month=month,
                monthly_index_pct=_percent(table, column, "monthly_index_pct"),
            )
            for column, month in months.items()
        )
    else:
        columns = time_columns(table, layout)
        clock = clock_of(table, layout, columns)
        month = months_of(table, row_stamps(table, columns, clock, monthly=True), clock)
        stations = Stations(table, layout)
        found = {role: column_of(table, layout, role) for role in INDEX_ROLES}
        values = {role: _percent(table, at, role) for role, at in found.items() if at is not None}
        if "ltm_index_pct" not in values:
            table.note("The index was taken as each single month's (--column ltm_index_pct=...).")
        frame = by_row(station_id=stations.ids, month=month, **values)
    note_unused(table)
    remedy = "If they are different places, name them with --column station_id=HEADER."
    frame = one_per_key(table, frame, ["station_id", "month"], "a month of the index", remedy)
    frame = frame.filter(pl.any_horizontal(pl.col("^.*_pct$").is_not_null()))
    described = stations.described("index")
    return reading_of(
        table, "production index table", index=frame, stations=described, clock="calendar months"
    )


def _percent(table: Table, column: int, role: str) -> pl.Series:
    values = bounded(table, column, 0, HIGHEST_INDEX_PCT)
    is_ratio = values.count() > 0 and (values.filter(table.kept) < HIGHEST_RATIO).all()
    table.use(column, role, "fraction" if is_ratio else "%")
    if is_ratio and table.text(column).str.ends_with("%").sum() == 0:
        table.note("The index is near 1, so it was taken as a ratio and multiplied by 100.")
        values = (100 * values).round(9)
    impossible = ~values.is_between(0, HIGHEST_INDEX_PCT).fill_null(True)
    table.reject(impossible, "{} cannot be an index in %", column, whole_row=False)
    return values.set(impossible, None)
