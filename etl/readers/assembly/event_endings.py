"""Give each row of a status log its end, as far as the file itself shows it.

The rows come in the order in which they were logged. What stays open here may be closed by another
file, in `sql/refresh/events/`.
"""

import polars as pl

from windyield.etl.grid.table import Table

_START, _END = pl.col("start_utc"), pl.col("end_utc")
_WHAT = pl.coalesce("code", "message")


def from_periods(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """Tell the events that are still open from notices, which have no end and take no time."""
    same = ["asset_id", _WHAT]
    never_ends = (_END.count().over(same) == 0) & (pl.len().over(same) > 1)
    ends_are_rare = _END.count().is_between(1, pl.len() / 2, closed="left")
    is_notice = _END.is_null() & (
        (pl.col("severity") == "information")
        | (pl.col("category") == "full performance")
        | (pl.col("severity").is_null() & (never_ends | ends_are_rare))
    )
    rows = _without_repeats(table, rows)
    if notices := rows.select(is_notice.sum()).item():
        table.note(f"Notices with no end, which were given no length: {notices:,}.")
    events = rows.with_columns(
        entry=pl.lit("period"), end_utc=pl.when(is_notice).then(_START).otherwise(_END)
    )
    _note_open(table, events)
    return events


def from_states(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """End each state when the next begins. A warning is no state, so it ends none."""
    table.note("The log gives no ends, so each state was taken to last until the next.")
    rows = _without_repeats(table, rows).sort("asset_id", "start_utc", maintain_order=True)
    is_warning = pl.col("severity").eq_missing("warning")
    state = pl.struct("asset_id", "code", "message", "vendor_category")
    states = rows.filter(~is_warning).filter(state.ne_missing(state.shift()))
    return pl.concat(
        [
            states.with_columns(end_utc=_START.shift(-1).over("asset_id"), entry=pl.lit("state")),
            rows.filter(is_warning).with_columns(end_utc=_START, entry=pl.lit("period")),
        ]
    )


def from_on_and_off(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """End each `on` with the `off` that follows it. An `off` that comes first is kept."""
    same, is_on = ["asset_id", _WHAT], pl.col("is_on")
    rows = _without_repeats(table, rows).sort("start_utc", maintain_order=True)
    next_is_on = is_on.shift(-1).over(same)
    events = rows.with_columns(
        end_utc=pl.when(is_on & ~next_is_on).then(_START.shift(-1).over(same)),
        entry=pl.when(~is_on)
        .then(pl.lit("off"))
        .when(next_is_on)
        .then(pl.lit("period"))
        .otherwise(pl.lit("on")),
    ).filter(is_on | is_on.shift().over(same).is_null())
    _note_open(table, events.filter(is_on))
    return events.drop("is_on")


def _without_repeats(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the rows that repeat another exactly."""
    distinct = rows.unique(maintain_order=True, keep="first")
    if repeats := rows.height - distinct.height:
        table.note(f"Rows that repeat another, loaded once: {repeats:,}.")
    return distinct


def _note_open(table: Table, events: pl.DataFrame) -> None:
    if still_open := events["end_utc"].null_count():
        table.note(f"Events with no end, open until another file gives it: {still_open:,}.")
