"""Read a Parquet file as a sheet."""

import re

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.sheet import FrameSheet, Sheet, check_shape
from windyield.etl.options import ReadOptions
from windyield.etl.words import quote

PARQUET = b"PAR1"
_YEARS_1_TO_9999_MS = (-62_135_596_800_000, 253_402_300_800_000)


def parquet_sheet(source: Source, options: ReadOptions) -> Sheet:
    """Read a Parquet file as a sheet, leaving out nested, binary and duration columns."""
    try:
        scan = pl.scan_parquet(source.local_path(), glob=False, hive_partitioning=False)
        schema = scan.collect_schema()
        check_shape(source.name, scan.select(pl.len()).collect().item(), len(schema))
        columns = [
            _as_cells(pl.nth(index), dtype)
            for index, dtype in enumerate(schema.dtypes())
            if not dtype.is_nested() and dtype not in (pl.Binary, pl.Duration)
        ]
        frame = scan.select(columns).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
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


def _as_cells(column: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    """Cast a column to text, unless it holds numbers or datetimes.

    32-bit floats are rounded to seven digits, so that widening them adds no false ones.
    """
    if dtype == pl.Float32:
        return column.cast(pl.Float64).round_sig_figs(7)
    return column if dtype.is_numeric() or dtype == pl.Datetime else column.cast(pl.String)
