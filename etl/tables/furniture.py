"""Rows that are part of a table's layout and not of its data: totals, repeated headers, notes."""

import re
from collections.abc import Sequence

from windyield.etl.tables.words import fold, starts_with_number

# A pattern for both Python and Polars.
TOTAL = (
    r"(?i)^\W*(?:(?:grand|sub|del|[aå]rs)[ -]?)?"
    r"(?:totals?|totalt|sum|summa|summe|i ?alt|gesamt|average|mean|medel(?:v[aä]rde)?|gennemsnit"
    r"|middel|min(?:imum)?|max(?:imum)?|count|antal)(?:\W*$|[ :,(/])"
)


def normalised(cells: Sequence[str]) -> tuple[str, ...]:
    """The filled cells, in a form that compares equal however they were typed."""
    return tuple(" ".join(fold(cell).lower().split()) for cell in cells if cell.strip())


def is_comment(cells: Sequence[str]) -> bool:
    return bool(re.match(r"#(?![a-z/0-9]+[!?]?$|#)|```|//|[-=_*]{4}", cells[0]))


def is_total(cells: Sequence[str]) -> bool:
    return any(re.match(TOTAL, cell) for cell in cells)


def is_footnote(cells: Sequence[str], after_gap: bool) -> bool:
    """For a row below the last record."""
    return not starts_with_number(cells[0]) and (len(cells) == 1 or ":" in cells[0] or after_gap)


def is_other_header(cells: Sequence[str], headers: Sequence[str]) -> bool:
    """A row that starts another table, whose values would land under the wrong names."""
    return (
        len(cells) > 1
        and not any(map(starts_with_number, cells))
        and not set(cells).isdisjoint(headers)
    )
