"""Read a turbine's state and its power set-point from a SCADA table."""

import re

import polars as pl

from windyield.etl.cells.numbers import without_missing_words
from windyield.etl.cells.units import split_unit
from windyield.etl.columns.energy import read_amounts
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote, without_brackets

_OWNER = (
    "(wind|turbine?|wtg|wec|wtur|tur|operat(ing|ion|ional)|op|main|system|sys|controller|scada|run"
    "|current|active|first|drifts?|betriebs|anlagen)*"
)
_FORM = "(code|kod|kode|number|no|nr|id|text|name|description|word|avg|mean|last)*"
# The best kind of column first: the state itself, and then the error that explains a stop.
_STATE_HEADERS = [
    re.compile(f"{_OWNER}({word}){_FORM}")
    for word in (
        "state|status|till?stand|zustand|turst",
        "mode",
        "err|error|fault|alarm|event|fel|fejl|fehler|stopcode",
    )
]
# These judge a record, and say nothing of the turbine.
_QUALITY = r"(?i)^(good|bad|(in|not )?valid|suspect|doubtful|questionable|uncertain|estimated)$"


def read_state(table: Table, layout: TableLayout) -> pl.Series | None:
    """Return each row's turbine state as text, or None if no column gives it.

    Every column that describes the turbine's state is marked as dealt with, so that none is taken
    for a quality code of the measurements.
    """
    found = _state_columns(table, layout)
    column = column_of(table, layout, "status")
    if column is None and found:
        column = next((at for at in found if _codes(table, at).n_unique() > 1), found[0])
    if column is None:
        return None
    table.use(column, "status")
    for other in found:
        if other != column:
            problem = f"{quote(table.headers[column])} is the turbine's state (--column status=...)"
            table.leave_out(other, problem)
    return _codes(table, column)


def _state_columns(table: Table, layout: TableLayout) -> list[int]:
    """Return the columns whose header and values fit a turbine's state, the likeliest first."""
    taken = {at for columns in layout.roles.values() for at in columns}
    keys = {at: name_key(without_brackets(name)) for at, name in enumerate(table.headers)}
    return [
        at
        for pattern in _STATE_HEADERS
        for at, key in keys.items()
        if at not in taken and pattern.fullmatch(key) and not _is_quality_code(table, at)
    ]


def _is_quality_code(table: Table, column: int) -> bool:
    """Return whether a status column judges the records, by its words or by --good-code."""
    if table.options.good_codes and name_key(table.headers[column]) == "status":
        return True
    codes = _codes(table, column).drop_nulls().unique()
    codes = codes.filter(codes.str.to_lowercase() != "ok")
    return len(codes) > 0 and codes.str.contains(_QUALITY).all()


def _codes(table: Table, column: int) -> pl.Series:
    """Return a column's codes as text, with 3.0 written as 3."""
    return without_missing_words(table.text(column).str.replace(r"^(-?\d+)[.,]0+$", "$1"))


def read_setpoint_kw(table: Table, layout: TableLayout) -> pl.Series | None:
    """Return each row's power set-point, or None if no column gives one that can be read."""
    for column in layout.roles.get("setpoint_kw", []):
        if split_unit(table.headers[column], ["percent"])[1]:
            continue
        with table.optional_column(column):
            return read_amounts(table, column, "setpoint_kw")[0]
    return None
