"""Recognise rows that are not data: totals, repeated headers, notes, and a cut-off last line."""

import re
from collections.abc import Sequence

from windyield.etl.words import starts_with_number, strip_accents

# This many numbers with equally many decimals show a fixed format.
_FIXED_FORMAT_ROWS = 20
# The label of a summary row. The pattern must work in both Python and Polars.
TOTAL = (
    r"(?i)^\W*(?:(?:grand|sub|del|[aå]rs)[ -]?)?"
    r"(?:(?:totals?|totalt|sum|summa|summe|i ?alt|gesamt)(?:\W*$|[ :,(/])"
    r"|(?:average|mean|medel(?:v[aä]rde)?|gennemsnit|middel|min(?:imum)?|max(?:imum)?|count)\W*$"
    r"|(?:(?:wind ?)?(?:farm|park)|plant|site|fleet) (?:totals?|totalt|sum|i ?alt)\W*$"
    r"|(?:all|alla|alle|samtliga) (?:turbines|verk|m[oø]ller)\W*$)"
)


def normalised(cells: Sequence[str]) -> tuple[str, ...]:
    """Return a row's non-empty cells without accents, capitals or extra spaces, for comparing."""
    return tuple(" ".join(strip_accents(cell).lower().split()) for cell in cells if cell.strip())


def is_comment(cells: Sequence[str]) -> bool:
    """Return whether a row is a comment or a ruled line. Errors such as #N/A are not comments."""
    return bool(re.match(r"#(?![a-z/0-9]+[!?]?$|#)|```|//|[-=_*]{4}", cells[0]))


def is_total(cells: Sequence[str]) -> bool:
    """Return whether any cell labels the row as a total, mean or other summary."""
    return any(re.match(TOTAL, cell) for cell in cells)


def is_footnote(cells: Sequence[str], after_gap: bool) -> bool:
    """Return whether a row below the last record is a note. `after_gap` means after a blank row."""
    return not starts_with_number(cells[0]) and (len(cells) == 1 or ":" in cells[0] or after_gap)


def is_second_header(cells: Sequence[str], headers: Sequence[str]) -> bool:
    """Return whether a row starts another table, whose values would get the wrong column names."""
    return (
        len(cells) > 1
        and not any(map(starts_with_number, cells))
        and not set(cells).isdisjoint(headers)
    )


def is_cut_off(last: str, others: Sequence[str]) -> bool:
    """Return whether a file's last cell seems to be cut off.

    It does if the cells above it, `others`, share a fixed format and this one is shorter.
    """
    if re.fullmatch(r"-?\d+[.,]", last):
        return True
    if not starts_with_number(last):
        return False
    above = [cell for cell in others if starts_with_number(cell)]
    if above and all(re.fullmatch(r"[\d ]+[-/:][-+/:.\d TZ]+", cell) for cell in above):
        return len(above) > 1 and {len(cell) for cell in above} == {
            max(len(last) + 1, len(above[0]))
        }
    decimals = [re.sub(r"^-?\d+[.,]?", "", cell) for cell in (*above, last)]
    *fixed, cut = decimals
    # Without zeros at their ends, a few numbers have equally many decimals by chance.
    is_format = len(fixed) >= _FIXED_FORMAT_ROWS or (
        len(fixed) > 2 and any(d[-1:] == "0" for d in fixed)
    )
    lengths = {len(digits) if digits.isdigit() else 0 for digits in fixed}
    return is_format and len(lengths) == 1 and len(cut) < min(lengths)
