"""Turn the values that a file marks as suspect into cleaning-log entries."""

import polars as pl

from windyield.etl.cells.times.periods import RowPeriods
from windyield.etl.reading import CLEANING


def flagged_periods(
    times: RowPeriods, doubtful: pl.Series, station_id: str, sensor: str, reason: str
) -> pl.DataFrame:
    """Return one cleaning-log entry for each run of consecutive rows where `doubtful` is true."""
    start, stop = pl.col("start_utc"), pl.col("stop_utc")
    rows = pl.DataFrame({"start_utc": times.start_utc, "step_s": times.step_s}).filter(doubtful)
    rows = (
        rows.drop_nulls().sort(start).with_columns(stop_utc=start + pl.duration(seconds="step_s"))
    )
    runs = rows.group_by((start > stop.shift()).fill_null(True).cum_sum().alias("run"))
    entries = runs.agg(start.min(), stop.max()).sort(start)
    labels = {"station_id": station_id, "sensor": sensor, "reason": reason}
    return entries.with_columns(**{k: pl.lit(text) for k, text in labels.items()}).select(*CLEANING)
