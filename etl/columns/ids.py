"""The column that says whose each row is: an asset's or a station's."""

import polars as pl

from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.roles import TIME_ROLES
from windyield.etl.grid.non_records import TOTAL
from windyield.etl.grid.table import Table
from windyield.etl.words import shown, shown_list


def owners(table: Table, column: int | None, role: str, given: str | None) -> pl.Series:
    """Whose each row is: the id in the table, the one given, or else the file's name."""
    option = "--" + role.removesuffix("_id")
    if column is None:
        if not given:
            given = table.source.stem()
            table.note(f"It was loaded as {shown(given)}, after the file's name ({option}).")
        return pl.repeat(given, table.height, eager=True)
    table.use(column, role)
    ids = table.text(column).str.replace_all(r"\s+", " ").str.replace(r"^(\d+)[.,]0$", "$1")
    if given and not ids.count():
        return pl.repeat(given, table.height, eager=True)
    table.pass_over(ids.str.contains(TOTAL))
    _pass_over_unlabelled_total(table, ids)
    table.reject(ids.is_null(), "the row has no id", column)
    table.reject(
        ids.str.contains(r"^#|^```") | (ids == table.headers[column]), "{} is no id", column
    )
    table.reject(
        ids.str.contains(r"^\d[.,]\d+[eE]\+\d\d$"),
        "a spreadsheet has rounded the id {}",
        column,
        remedy="Export it again with this column formatted as text.",
    )
    if not given:
        return ids
    if len(distinct := ids.filter(table.kept).unique().sort()) > 1:
        problem = f"{option} names one, but the table has {shown_list(distinct, 4)}"
        raise table.error(problem, f"Leave out {option}.", column=column)
    return pl.repeat(given, table.height, eager=True)


def id_column(table: Table, layout: Layout, *roles: str) -> int | None:
    """The column of ids in a table with times, unless it only numbers the rows."""
    column = column_of(table, layout, *roles)
    if (
        column is None
        or column not in layout.roles.get("id", [])
        or table.options.columns.get("id")
    ):
        return column
    steps = table.text(column).filter(table.kept).cast(pl.Int64, strict=False).diff().slice(1)
    times = {str(at): table.cells(at) for role in TIME_ROLES for at in layout.roles.get(role, [])}
    is_counter = len(steps) > 1 and (steps == 1).mean() == 1
    if is_counter and times and table.select(**times).is_unique().all():
        table.note(f"{shown(table.headers[column])} was taken for a row number (--column id=...).")
        return column_of(table, layout, *(role for role in roles if role != "id"))
    return column


def _pass_over_unlabelled_total(table: Table, ids: pl.Series) -> None:
    """Rows without an id below all others are totals if they hold the sums of those."""
    has_id = ids.is_not_null() & table.kept
    is_below = table.row_numbers > max(has_id.arg_true().tail(1), default=0)
    for row in (is_below & table.kept).arg_true().head(3):
        for column in range(len(table.headers)):
            values = table.text(column).str.replace_all(r"\s", "").cast(pl.Float64, strict=False)
            if values[row] and abs(values.filter(has_id).sum() / values[row] - 1) < 0.01:
                table.pass_over(table.row_numbers == row)
                break
