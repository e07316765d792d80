"""Finish a table's `Reading` with the record of columns used and of rows skipped or rejected."""

from typing import Any

from windyield.etl.grid.table import Table
from windyield.etl.reading import Reading
from windyield.etl.words import name_key, quote, quote_list


def note_unused_columns(table: Table) -> None:
    """Add a note that lists the columns that were neither used nor mentioned in another note."""
    used = {column for column, _ in table.uses} | table.explained
    if unused := [name for index, name in enumerate(table.headers) if name and index not in used]:
        table.note(f"Columns left out: {quote_list(unused)}.")


def build_reading(table: Table, format: str, **fields: Any) -> Reading:
    """Build a `Reading` from `fields`, with the table's column uses, notes and rejected rows."""
    table.require_rows()
    _check_mapped_were_used(table)
    if table.passed_over:
        count, line = len(table.passed_over), table.first_row + min(table.passed_over) + 1
        table.note(f"Totals, repeated headers and notes passed over: {count:,} (from line {line}).")
    columns = [use for _, use in sorted(table.uses, key=lambda pair: pair[0])]
    return Reading(
        format=format, rejects=table.rejects(), columns=columns, notes=table.notes, **fields
    )


def _check_mapped_were_used(table: Table) -> None:
    """Raise if a column named with --column is in the table but was not used.

    An absent column is no error, because the option may be meant for another file in the same
    command.
    """
    used = {name_key(table.headers[column]) for column, _ in table.uses}
    unused = set(map(name_key, table.headers)) - used - {""}
    for role, headers in table.options.columns.items():
        for header in headers:
            if role != "ignore" and name_key(header) in unused:
                problem = (
                    f"--column makes {quote(header)} its {role}, which this kind of table has "
                    "no use for"
                )
                raise table.option_error(
                    problem, "Leave that out, or say what the table holds with --kind."
                )
