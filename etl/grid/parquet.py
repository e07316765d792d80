"""Read a Parquet file as a sheet."""

import glob
import re

import duckdb
import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.sheet import FrameSheet, Sheet, check_shape
from windyield.etl.options import ReadOptions
from windyield.etl.words import quote

PARQUET = b"PAR1"
# DuckDB raises the last two for a damaged name.
_READ_ERRORS = (
    duckdb.Error,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
    OSError,
    RuntimeError,
    UnicodeError,
)
_YEARS_1_TO_9999_MS = (-62_135_596_800_000, 253_402_300_800_000)


def parquet_sheet(source: Source, options: ReadOptions) -> Sheet:
    """Read a Parquet file as a sheet, leaving out nested, binary and duration columns."""
    try:
        frame = _read_frame(source)
    except _READ_ERRORS as error:
        problem = "the Parquet file is damaged or cut off"
        raise source.error(problem, "Copy or export it again.") from error
    # Polars panics when it writes such a time as text.
    for times in frame.select(pl.col(pl.Datetime, pl.Datetime(time_zone="*"))):
        if not times.dt.epoch("ms").is_between(*_YEARS_1_TO_9999_MS).all():
            problem = f"the column {quote(times.name)} has a time outside the years 1 to 9999"
            raise source.error(problem, "Copy or export the file again.")
    # pandas stores an unnamed index under this name.
    names = [
        "time" if re.fullmatch(r"__index_level_\d+__", name) and dtype.is_temporal() else name
        for name, dtype in frame.schema.items()
    ]
    return FrameSheet(source, options, frame, names=names)


def _read_frame(source: Source) -> pl.DataFrame:
    """Read the columns that can be cells.

    DuckDB decodes the file, since Polars can end the whole process on a damaged one.
    """
    path = source.local_path()
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        connection.execute("SET enable_progress_bar = false")
        rows = connection.read_parquet(glob.escape(str(path)), hive_partitioning=False)
        (count,) = rows.count("*").fetchall()[0]
        check_shape(source.name, count, len(rows.columns))
        # The table holds all the rows, so that an error is raised here and not in Polars.
        rows.create("cells")
        frame = pl.DataFrame(connection.table("cells"))
    # Only Polars reads the notes that give a column's time zone, or mark it as a duration.
    written = pl.scan_parquet(path, glob=False, hive_partitioning=False).collect_schema()
    columns = [
        _as_cells(pl.nth(index), dtype, written.get(name))
        for index, (name, dtype) in enumerate(frame.schema.items())
        if not dtype.is_nested() and written.get(name, dtype) not in (pl.Binary, pl.Duration)
    ]
    return frame.select(columns)


def _as_cells(column: pl.Expr, dtype: pl.DataType, written: pl.DataType | None) -> pl.Expr:
    """Cast a column to text, unless it holds numbers or datetimes.

    32-bit floats are rounded to seven digits, so that widening them adds no false ones.
    """
    if isinstance(dtype, pl.Datetime) and dtype.time_zone:
        zone = written.time_zone if isinstance(written, pl.Datetime) else None
        return column.dt.convert_time_zone(zone or "UTC")
    if dtype == pl.Float32:
        return column.cast(pl.Float64).round_sig_figs(7)
    return column if dtype.is_numeric() or dtype == pl.Datetime else column.cast(pl.String)
