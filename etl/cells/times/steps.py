"""The logging step of each record."""

import polars as pl

from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.grid.table import Table

SHORTEST_MONTH_S, LONGEST_MONTH_S = 28 * DAY_S - 3600, 31 * DAY_S + 3600
# So many equal steps in a row are a new setting of the logger, and no run of gaps.
STEADY_RECORDS = 48


def spoken(step_s: int) -> str:
    for size, unit in ((DAY_S, "d"), (3600, "h"), (60, "min")):
        if step_s % size == 0:
            return f"{step_s // size} {unit}"
    return f"{step_s} s"


def _gaps(times: pl.Series, groups: pl.Series | None) -> pl.DataFrame:
    """`row`, and `gap_s` to the next time of its group, in the order of time."""
    frame = pl.DataFrame({"time": times, "group": 0 if groups is None else groups})
    frame = frame.with_row_index("row").drop_nulls("time")
    if groups is not None or not frame["time"].is_sorted():
        frame = frame.sort("group", "time")
    gap = (pl.col("time").shift(-1) - pl.col("time")).dt.total_seconds()
    # A logger's clock may be a second or two off the minute.
    minutes = (gap + 30) // 60 * 60
    steady = pl.when((gap > 50) & ((gap - minutes).abs() <= 2)).then(minutes).otherwise(gap)
    is_inside = (pl.col("group").shift(-1) == pl.col("group")) & (gap > 0)
    return frame.select("row", "group", gap_s=pl.when(is_inside).then(steady))


def usual_step_s(times: pl.Series, groups: pl.Series | None = None) -> int | None:
    return _usual(_gaps(times, groups))


def _usual(gaps: pl.DataFrame) -> int | None:
    return min(gaps["gap_s"].drop_nulls().mode(), default=None)


def steps_of(
    table: Table, times: pl.Series, groups: pl.Series | None, stated_s: int | None
) -> pl.Series:
    """Each record's step in seconds: the stated one, or the one that the times show."""
    gaps = _gaps(times, groups)
    usual_s = _usual(gaps)
    stated_s = table.options.interval_s or stated_s
    if usual_s and stated_s and usual_s < 0.9 * stated_s:
        if table.options.interval_s:
            problem = f"its records are {spoken(usual_s)} apart, less than the step that was given"
            raise table.error(problem, "Correct --interval, or leave it out.")
        stated_s = None
    step_s = stated_s or usual_s
    if step_s is None:
        raise table.error("one record does not show the logging step", "Pass --interval.")
    steps = pl.repeat(step_s, len(times), dtype=pl.Int32, eager=True)
    if stated_s or step_s >= SHORTEST_MONTH_S:
        return steps
    changed = _changed_steps(gaps, step_s)
    if changed.height:
        others = ", ".join(map(spoken, changed["step_s"].unique().sort()))
        table.note(f"The logging step changes: mostly {spoken(step_s)}, in places {others}.")
        steps = steps.scatter(changed["row"], changed["step_s"].cast(pl.Int32))
    return steps


def _changed_steps(gaps: pl.DataFrame, usual_s: int) -> pl.DataFrame:
    gap = pl.col("gap_s")
    if (gaps["gap_s"] != usual_s).sum() < STEADY_RECORDS:
        return pl.DataFrame()
    is_steady = (pl.len().over(gap.rle_id()) >= STEADY_RECORDS) & (gap <= DAY_S)
    steady = gaps.with_columns(step_s=pl.when(is_steady).then(gap))
    filled = steady.with_columns(pl.col("step_s").forward_fill().backward_fill().over("group"))
    return filled.filter(pl.col("step_s") != usual_s)
