"""Detect the logging step of a time series, and any changes in it."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.grid.table import Table

SHORTEST_MONTH_S, LONGEST_MONTH_S = 28 * DAY_S - 3600, 31 * DAY_S + 3600
# This many equal steps in a row mean a new logger setting, and not missing records.
STEADY_RECORDS = 48


def format_step(step_s: int) -> str:
    """Format a time step for a message, such as "10 min" or "1 h"."""
    for size, unit in ((DAY_S, "d"), (3600, "h"), (60, "min")):
        if step_s % size == 0:
            return f"{step_s // size} {unit}"
    return f"{step_s} s"


class _Gaps(NamedTuple):
    """The rows sorted by group and time, with the seconds to each one's next, or 0 for the last."""

    rows: NDArray[np.intp]
    groups: NDArray[np.int64]
    seconds: NDArray[np.int64]


def _measure_gaps(times: pl.Series, groups: pl.Series | None) -> _Gaps:
    """Measure the time from each record to the next in its group. Null times are skipped."""
    moments = times.to_numpy().astype("datetime64[us]", copy=False)
    rows = np.flatnonzero(~np.isnat(moments))
    times_us, keys = moments.view(np.int64)[rows], np.zeros(rows.size, np.int64)
    if groups is not None:
        keys = (
            groups.cast(pl.String)
            .cast(pl.Categorical)
            .to_physical()
            .cast(pl.Int64)
            .fill_null(-1)
            .to_numpy()[rows]
        )
    if np.ptp(keys if keys.size else [0]) or (times_us[1:] < times_us[:-1]).any():
        order = np.lexsort((times_us, keys))
        rows, times_us, keys = rows[order], times_us[order], keys[order]
    seconds = (
        np.diff(times_us, append=times_us[-1:])
        // 1_000_000
        * (np.diff(keys, append=keys[-1:]) == 0)
    )
    # A logger's clock may be a second or two off the minute.
    minutes = (seconds + 30) // 60 * 60
    return _Gaps(
        rows, keys, np.where((seconds > 50) & (abs(seconds - minutes) <= 2), minutes, seconds)
    )


def usual_step_s(times: pl.Series, groups: pl.Series | None = None) -> int | None:
    """Return the most common time between records, or None if no two times differ."""
    return _most_common_gap_s(_measure_gaps(times, groups))


def _most_common_gap_s(gaps: _Gaps) -> int | None:
    """Return the most common gap above zero, in seconds."""
    sizes, counts = np.unique(gaps.seconds[gaps.seconds > 0], return_counts=True)
    return int(sizes[counts.argmax()]) if sizes.size else None


def record_steps_s(
    table: Table, times: pl.Series, groups: pl.Series | None, stated_s: int | None
) -> pl.Series:
    """Return each record's logging step in seconds.

    It is --interval, else the file's `stated_s`, else the step that the times show, which may
    change along the record. A stated step that is clearly longer than the records' spacing is an
    error if it is the user's, and is ignored if it is the file's.
    """
    gaps = _measure_gaps(times, groups)
    usual_s = _most_common_gap_s(gaps)
    stated_s = table.options.interval_s or stated_s
    if usual_s and stated_s and usual_s < 0.9 * stated_s:
        if table.options.interval_s:
            problem = (
                f"its records are {format_step(usual_s)} apart, less than the step that was given"
            )
            raise table.error(problem, "Correct --interval, or leave it out.")
        stated_s = None
    step_s = stated_s or usual_s
    if step_s is None:
        raise table.error("one record does not show the logging step", "Pass --interval.")
    if step_s > np.iinfo(np.int32).max:
        problem = f"its records are {step_s / DAY_S:,.0f} days apart, which is more than a month"
        raise table.error(problem, "Check the years of its dates.")
    steps = pl.Series(np.full(len(times), step_s, np.int32))
    if stated_s or step_s >= SHORTEST_MONTH_S:
        return steps
    changed = _changed_steps(gaps, step_s)
    if changed is not None and changed.height:
        others = ", ".join(map(format_step, changed["step_s"].unique().sort()))
        table.note(f"The logging step changes: mostly {format_step(step_s)}, in places {others}.")
        steps = steps.scatter(changed["row"], changed["step_s"].cast(pl.Int32))
    return steps


def _changed_steps(found: _Gaps, usual_s: int) -> pl.DataFrame | None:
    """Find the rows that were logged at a steady step other than the usual one."""
    if ((found.seconds > 0) & (found.seconds != usual_s)).sum() < STEADY_RECORDS:
        return None
    gap, columns = pl.col("gap_s"), dict(zip(("row", "group", "gap_s"), found, strict=True))
    gaps = pl.DataFrame(columns).with_columns(pl.when(gap > 0).then(gap))
    is_steady = (pl.len().over(gap.rle_id()) >= STEADY_RECORDS) & (gap <= DAY_S)
    steady = gaps.with_columns(step_s=pl.when(is_steady).then(gap))
    filled = steady.with_columns(pl.col("step_s").forward_fill().backward_fill().over("group"))
    return filled.filter(pl.col("step_s") != usual_s)
