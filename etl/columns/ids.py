"""Find and read the column that identifies each row's asset or station."""

import re

import polars as pl

from windyield.common.wording import listed
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.measures import recognise_column
from windyield.etl.columns.roles import TIME_ROLES
from windyield.etl.grid.non_records import TOTAL
from windyield.etl.grid.table import Table
from windyield.etl.words import quote, quote_list, split_words

# Clock changes and overlapping downloads repeat a few rows.
_FEW_REPEATS, _NO_REPEATS = 0.1, 0.01
_ID_WORDS = {"id", "code", "name", "title", "key", "label", "namn", "navn"}
# Such columns can tell rows apart, but do not identify an asset or a station.
_NOT_AN_ID = re.compile(
    r"(?i)^$|vers|revis|status|flag|qual|unit|zone|offset|comment|note|record|row"
)


def row_ids(table: Table, column: int | None, role: str, given: str | None) -> pl.Series:
    """Return each row's asset or station id.

    It is the `given` id, else the one in `column`, else the file's name. Rows of totals are
    skipped, and rows without a valid id are rejected. A given id is refused for a table with
    several.
    """
    option = "--" + role.removesuffix("_id")
    if column is None:
        if not given:
            given = table.source.stem()
            table.note(f"It was loaded as {quote(given)}, after the file's name ({option}).")
        return pl.repeat(given, table.height, eager=True)
    table.use(column, role)
    ids = table.text(column).str.replace_all(r"\s+", " ").str.replace(r"^(\d+)[.,]0$", "$1")
    if given and not ids.count():
        return pl.repeat(given, table.height, eager=True)
    table.pass_over(ids.str.contains(TOTAL))
    _skip_unlabelled_totals(table, ids)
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
        problem = f"{option} names one, but the table has {quote_list(distinct, 4)}"
        raise table.error(problem, f"Leave out {option}.", column=column)
    return pl.repeat(given, table.height, eager=True)


def id_column(table: Table, layout: TableLayout, *roles: str) -> int | None:
    """Find the column that identifies each row, trying `roles` in order.

    A column that only numbers the rows is not an id. If the named column leaves many rows with the
    same id and time, another column or a pair of columns that tells them apart is used. A pair is
    joined into its first column.
    """
    if not mapped_headers(table.options).keys().isdisjoint(roles):
        return column_of(table, layout, *roles)
    keys = (
        []
        if layout.kind == "assets"
        else [at for role in TIME_ROLES for at in layout.roles.get(role, [])]
    )
    keys += layout.roles.get("height_m", []) if layout.kind == "series" else []
    if keys and layout.has("id") and _is_row_counter(table, layout.roles["id"][0], keys):
        roles = tuple(role for role in roles if role != "id")
    named = [column for role in roles for column in layout.roles.get(role, [])]
    if (not keys and not named) or _repeated_share(table, keys + named[:1]) <= _FEW_REPEATS:
        return column_of(table, layout, *roles)
    others = named[1:] + _candidate_id_columns(table, layout, keys)
    for id_columns in [[at] for at in others] + [[*named[:1], at] for at in others if named]:
        if _repeated_share(table, keys + id_columns) <= _NO_REPEATS:
            headers = listed(quote(table.headers[at]) for at in id_columns)
            table.note(f"The id is {headers}, which tells repeated rows apart (--column).")
            if len(id_columns) > 1:
                table.use(id_columns[1], "id")
                table.rewrite(
                    id_columns[0], table.text(id_columns[0]) + " " + table.text(id_columns[1])
                )
            return id_columns[0]
    return column_of(table, layout, *roles)


def _key_hashes(table: Table, columns: list[int]) -> pl.Series:
    """Hash each good row's cells in these columns."""
    return table.select(**{str(at): table.cells(at) for at in columns}).hash_rows()


def _repeated_share(table: Table, columns: list[int]) -> float:
    """Return the fraction of rows that repeat an earlier one in these columns."""
    hashes = _key_hashes(table, columns)
    return 1 - hashes.n_unique() / len(hashes) if len(hashes) else 0.0


def _is_row_counter(table: Table, column: int, times: list[int]) -> bool:
    """Return whether a column just numbers rows that their times already tell apart."""
    steps = table.text(column).filter(table.kept).cast(pl.Int64, strict=False).diff().slice(1)
    if (
        is_counter := len(steps) > 1
        and (steps == 1).mean() == 1
        and not _repeated_share(table, times)
    ):
        table.note(f"{quote(table.headers[column])} was taken for a row number (--column id=...).")
    return is_counter


def _candidate_id_columns(table: Table, layout: TableLayout, keys: list[int]) -> list[int]:
    """Return the unrecognised columns that could be ids, with those named like an id first."""
    taken = {at for columns in layout.roles.values() for at in columns}.union(layout.months)
    max_distinct = 3 * _key_hashes(table, keys).unique_counts().sort()[-1] if keys else table.height
    found = {}
    for column, header in enumerate(table.headers):
        if column in taken or _NOT_AN_ID.search(header) or recognise_column(column, header):
            continue
        texts = table.text(column).filter(table.kept)
        is_named = bool(_ID_WORDS.intersection(split_words(header)))
        is_amount = texts.str.contains(r"^-?\d*[.,]\d*[1-9]\d*$" if keys else r"^[-\d., ]+$").any()
        # Times of day tell the rows of one date apart too.
        if keys and texts.str.contains(r"^\d\d?(:\d\d|h\d\d$|\d\d ?(UTC|GMT|Z)$)").all():
            continue
        if texts.null_count() <= len(texts) / 20 and (
            is_named or (not is_amount and texts.n_unique() <= max_distinct)
        ):
            found[column] = is_named
    return sorted(found, key=lambda column: not found[column])


def _skip_unlabelled_totals(table: Table, ids: pl.Series) -> None:
    """Skip rows without an id at the end of the table, if they hold the sum of a column."""
    has_id = ids.is_not_null() & table.kept
    is_below = table.row_numbers > max(has_id.arg_true().tail(1), default=0)
    for row in (is_below & table.kept).arg_true().head(3):
        for column in range(len(table.headers)):
            values = table.text(column).str.replace_all(r"\s", "").cast(pl.Float64, strict=False)
            if values[row] and abs(values.filter(has_id).sum() / values[row] - 1) < 0.01:
                table.pass_over(table.row_numbers == row)
                break
