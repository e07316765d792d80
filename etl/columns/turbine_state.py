"""Read a turbine's state from a SCADA table."""

import re

import polars as pl

from windyield.etl.cells.numbers import as_floats, without_missing_words
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.roles import role_of
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote, without_brackets

_OWNER = (
    "((wind)?turbine?|wtg|wec|wtur|tur|operat(ing|ion|ional)|op|main|system|sys|controller|scada|run"
    "|current|active|first|drifts?|betriebs|anlagen)*"
)
_FORM = "(code|kod|kode|number|no|nr|id|text|name|description|word|avg|mean|last|[0-9])*"
# The best kind of column first: the state itself, and then the error that explains a stop.
_STATE_HEADERS = [
    re.compile(f"{_OWNER}({word}){_FORM}")
    for word in (
        "state|status|till?stand|zustand|turst",
        "mode",
        "err|error|fault|alarm|event|fel|fejl|fehler|stopcode",
    )
]
_CURTAILMENT = re.compile(r"\w*curtail(ed|ment)?(timer?|duration|flag|active|s|sec|min|h)\w*")
# These judge a record, and say nothing of the turbine.
_QUALITY = r"(?i)^(good|bad|(in|not )?valid|suspect|doubtful|questionable|uncertain|estimated)$"


def read_state(table: Table, layout: TableLayout, is_running: pl.Series) -> pl.Series | None:
    """Return each row's turbine state as text, or None if no column gives it.

    Every column that describes the turbine's state is marked as dealt with, so that none is taken
    for a quality code of the measurements.
    """
    found = [at for at in _state_columns(table, layout) if not _is_quality(table, at, is_running)]
    column = column_of(table, layout, "status")
    if column is None and found:
        column = next((at for at in found if _codes(table, at).n_unique() > 1), found[0])
    if column is None:
        return _curtailment_as_state(table)
    table.use(column, "status")
    for other in found:
        if other != column:
            problem = f"{quote(table.headers[column])} is the turbine's state (--column status=...)"
            table.leave_out(other, problem)
    return _codes(table, column)


def _state_columns(table: Table, layout: TableLayout) -> list[int]:
    """Return the columns whose headers fit a turbine's state, the likeliest first."""
    taken = {at for columns in layout.roles.values() for at in columns}
    keys = {at: name_key(without_brackets(name)) for at, name in enumerate(table.headers)}
    return [
        at
        for pattern in _STATE_HEADERS
        for at, key in keys.items()
        if at not in taken and pattern.fullmatch(key)
    ]


def _is_quality(table: Table, column: int, is_running: pl.Series) -> bool:
    """Return whether a status column judges the records, by its words or by --good-code.

    If the codes that are not good mostly mark a standstill, it is the state all the same.
    """
    codes, good = _codes(table, column), [code.lower() for code in table.options.good_codes]
    if good and name_key(table.headers[column]) == "status":
        marked = is_running.filter(~codes.str.to_lowercase().is_in(good))
        if marked.sum() > len(marked) / 2:
            return True
    codes = codes.drop_nulls().unique()
    codes = codes.filter(codes.str.to_lowercase() != "ok")
    return len(codes) > 0 and codes.str.contains(_QUALITY).all()


def _codes(table: Table, column: int) -> pl.Series:
    """Return a column's codes as text, with 3.0 written as 3."""
    text = table.cells(column).cast(pl.String).str.strip_chars()
    return without_missing_words(text.str.replace(r"^(-?\d+)[.,]0+$", "$1"))


def _curtailment_as_state(table: Table) -> pl.Series | None:
    """Return "curtailed" for the rows in which a timer or a flag of curtailment is set."""
    used = {column for column, _ in table.uses}
    for column, header in enumerate(table.headers):
        if column not in used and not role_of(header) and _CURTAILMENT.fullmatch(name_key(header)):
            codes = _codes(table, column).str.to_lowercase()
            is_set = (as_floats(codes) > 0) | codes.is_in(["true", "yes"])
            # One that is hardly ever zero is a running total, or means something else.
            if 0 < is_set.sum() < 0.9 * codes.count():
                table.use(column, "status")
                table.note(f"The turbine's state is 'curtailed' where {quote(header)} is set.")
                return pl.select(pl.when(is_set).then(pl.lit("curtailed"))).to_series()
    return None
