"""Values that a format marks as calm or doubtful."""

from collections.abc import Collection, Sequence

import polars as pl

from windyield.etl.cells.directions import CALM, VARIABLE
from windyield.etl.cells.numbers import numbers
from windyield.etl.cells.times.periods import Times
from windyield.etl.columns.measures import Measure
from windyield.etl.grid.table import Table
from windyield.etl.reading import CLEANING


def without_calms(
    table: Table, measures: Sequence[Measure], missing: Collection[float] = ()
) -> dict[int, pl.Series]:
    """The direction column of a weather service, which writes 0 for a calm and 990 for variable."""
    columns = {measure.quantity: measure.column for measure in measures}
    if "direction" not in columns or "speed" not in columns:
        return {}
    direction = numbers(table, columns["direction"], (*missing, VARIABLE), most=360)
    is_calm = (direction == CALM) & (numbers(table, columns["speed"], missing, most=100) == 0)
    return {columns["direction"]: direction.set(is_calm.fill_null(False), None)}


def flagged_periods(
    times: Times, doubtful: pl.Series, station_id: str, sensor: str, reason: str
) -> pl.DataFrame:
    """Cleaning entries for the values that the file itself marks as doubtful."""
    start, stop = pl.col("start_utc"), pl.col("stop_utc")
    rows = pl.DataFrame({"start_utc": times.start_utc, "step_s": times.step_s}).filter(doubtful)
    rows = (
        rows.drop_nulls().sort(start).with_columns(stop_utc=start + pl.duration(seconds="step_s"))
    )
    runs = rows.group_by((start > stop.shift()).fill_null(True).cum_sum().alias("run"))
    entries = runs.agg(start.min(), stop.max()).sort(start)
    labels = {"station_id": station_id, "sensor": sensor, "reason": reason}
    return entries.with_columns(**{k: pl.lit(text) for k, text in labels.items()}).select(*CLEANING)
