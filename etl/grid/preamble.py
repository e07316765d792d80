"""Recognise a format from the rows above its table, and find where those rows end."""

import re
from dataclasses import dataclass
from itertools import groupby, islice

from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.separators import split_line
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions

# How many rows, and how much of each, are searched to recognise a format.
_TOP_ROWS, _TOP_CHARACTERS = 200, 2000
_NUMBERS = re.compile(r"[-\d.,:|/ ]{20,}")
_MAX_PREAMBLE_ROWS = 20_000


def top_matches(source: Source, options: ReadOptions, pattern: str) -> bool:
    """Return whether one of a file's first rows matches `pattern`, ignoring case.

    Each row is matched with | between its cells, whatever the file's separator.
    """
    if "top rows" not in source.cache:
        rows = [row for sheet in open_sheets(source, options)[:1] for row in sheet.rows[:_TOP_ROWS]]
        lines = ["|".join(row)[:_TOP_CHARACTERS] for row in rows]
        # Of a run of rows with nothing but numbers, only the first few tell formats apart.
        runs = groupby(lines, lambda line: bool(_NUMBERS.fullmatch(line)))
        kept_lines = [line for is_data, run in runs for line in islice(run, 3 if is_data else None)]
        source.cache["top rows"] = "\n".join(kept_lines)
    return bool(re.search(pattern, source.cache["top rows"], re.IGNORECASE | re.MULTILINE))


@dataclass(frozen=True)
class Preamble:
    """The rows above a table's header, and the header itself."""

    sheet: Sheet
    rows: list[list[str]]
    headers: list[str]

    @property
    def text(self) -> str:
        """The rows as lines of text, the same whether or not a spreadsheet has padded them."""
        return "\n".join(" ".join(filter(None, row)) for row in self.rows)

    def table(self, skip: int = 0, end_row: int | None = None, ragged: bool = False) -> Table:
        """Return the table under the header, skipping `skip` further header rows."""
        at = len(self.rows)
        return Table(self.sheet, at, at + 1 + skip, end_row, self.headers, ragged)


def read_preamble(source: Source, options: ReadOptions, header: str) -> Preamble:
    """Split a file at the first row that matches the pattern `header`.

    Each row is matched with | between its cells. A file without such a row is refused.
    """
    sheet = open_sheets(source, options)[0]
    for search_further in (False, True):
        top = rows_of(sheet, 0, _MAX_PREAMBLE_ROWS) if search_further else sheet.rows
        for at, row in enumerate(top):
            if re.search(header, "|".join(row)[:_TOP_CHARACTERS], re.IGNORECASE):
                return Preamble(sheet, top[:at], row)
    raise source.error("the row of column names is missing", "Export the file again.")


def rows_of(sheet: Sheet, first_row: int, count: int) -> list[list[str]]:
    """Return `count` rows from `first_row` as stripped cells, from anywhere in the sheet."""
    lines = sheet.line_texts().slice(first_row, count)
    return [[cell.strip() for cell in split_line(line, sheet.separator or "\t")] for line in lines]


def first_row_matching(sheet: Sheet, pattern: str, from_row: int) -> int | None:
    """Return the index of the first row from `from_row` whose text matches, or None."""
    found = sheet.line_texts().slice(from_row).str.contains(pattern).arg_true()
    return from_row + found[0] if len(found) else None
