"""A table's reading, with the account of what was used, passed over and rejected."""

from typing import Any

from windyield.etl.grid.table import Table
from windyield.etl.reading import Reading
from windyield.etl.words import shown, shown_list, squeezed


def note_unused(table: Table) -> None:
    used = {column for column, _ in table.uses} | table.explained
    if unused := [name for at, name in enumerate(table.headers) if name and at not in used]:
        table.note(f"Columns left out: {shown_list(unused)}.")


def reading_of(table: Table, format: str, **fields: Any) -> Reading:
    table.require_rows()
    _check_mapped_were_used(table)
    if table.passed_over:
        count, line = len(table.passed_over), table.first_row + min(table.passed_over) + 1
        table.note(f"Totals, repeated headers and notes passed over: {count:,} (from line {line}).")
    columns = [use for _, use in sorted(table.uses, key=lambda pair: pair[0])]
    return Reading(format, rejects=table.rejects(), columns=columns, notes=table.notes, **fields)


def _check_mapped_were_used(table: Table) -> None:
    """A column that is absent may be another file's, in the same command."""
    used = {squeezed(table.headers[column]) for column, _ in table.uses}
    unused = set(map(squeezed, table.headers)) - used - {""}
    for role, headers in table.options.columns.items():
        for header in headers:
            if role != "ignore" and squeezed(header) in unused:
                problem = (
                    f"--column makes {shown(header)} its {role}, which this kind of table has "
                    "no use for"
                )
                raise table.option_error(
                    problem, "Leave that out, or say what the table holds with --kind."
                )
