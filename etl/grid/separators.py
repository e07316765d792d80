"""Detect the separator of a text table, and split its lines into cells."""

import csv
import re
from collections.abc import Sequence

SPACE = " "
# Replaces the separator once quotes are resolved. It is removed from the input beforehand.
INTERNAL_SEPARATOR = "\x1f"
_SPACED = re.compile(r" (?<=\d ) *-?\d[\d.,]*+( |$)")
_QUOTED = re.compile(r'"[^"]*"')
# A comma is also a decimal mark and part of a sentence, so it comes last.
_CANDIDATES = "\t;|,"


def detect_separator(lines: Sequence[str]) -> str:
    """Detect the separator from a file's first lines: tab, semicolon, bar, comma or space.

    A first line such as Excel's `sep=;` decides it. Without any evidence, it is a comma.
    """
    if stated := re.fullmatch(r'"?sep=(.)"?', lines[0] if lines else "", re.IGNORECASE):
        return stated[1] if stated[1].isascii() else ","
    unquoted = [_QUOTED.sub("0", line) for line in lines if line.strip() and line[0] != "#"]
    data = [line for line in unquoted if _count_digits(line[:200]) > len(line[:200]) / 4]
    data = (
        data if len(data) > 1 else [line for line in unquoted if re.search(r"\d", line)] or unquoted
    )
    # Weighed by length, so that a long table outweighs the lines above it.
    weights = {
        candidate: sum(len(line) for line in data if candidate in line) for candidate in _CANDIDATES
    }
    spaced = sum(len(line) for line in data if _is_spaced(line))
    heaviest = max(weights.values())
    best = next(candidate for candidate in _CANDIDATES if weights[candidate] >= 0.7 * heaviest)
    if heaviest < 0.3 * spaced:
        return SPACE
    if best == "," and spaced >= heaviest and not any(re.search(r"\D,|,\D", x) for x in unquoted):
        return SPACE
    return best if heaviest and not _is_inside_cells(best, unquoted) else ","


def _is_inside_cells(mark: str, lines: Sequence[str]) -> bool:
    """Return whether a mark is only text, as in `BZN|DK1`, under a header that commas divide."""
    first = next(at for at, line in enumerate(lines) if mark in line)
    commas = {line.count(",") for line in lines[max(first - 1, 0) : first + 20]}
    is_record = re.search(r"\d", lines[first]) and re.search(r"\D,|,\D", lines[first])
    return mark != "\t" and first > 0 and len(commas) == 1 and bool(is_record)


def _count_digits(text: str) -> int:
    encoded = text.encode(errors="replace")
    return len(encoded) - len(encoded.translate(None, b"0123456789"))


def _is_spaced(line: str) -> bool:
    """Return whether a line has numbers separated by spaces, other than a date and its time."""
    return " " in line and bool(_SPACED.search(line))


def split_line(line: str, separator: str) -> list[str]:
    """Split a line into cells, keeping quoted cells whole.

    A line that is not valid CSV is split at every separator, for the table's checks to judge.
    """
    if separator == SPACE:
        return re.findall(r'(?:[^\s"]|"[^"]*")+', line)
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def split_head(lines: Sequence[str], separator: str) -> list[list[str]]:
    """Split a file's first lines into stripped cells. A blank line gives an empty list.

    In text that is aligned with spaces, a header's single spaces may be part of its names.
    """
    rows = [list(map(str.strip, split_line(line, separator))) for line in lines]
    rows = [
        [x.strip('"') for x in row] if '"' in line else row
        for row, line in zip(rows, lines, strict=True)
    ]
    if separator == SPACE:
        widths = [len(row) for row in rows if row] or [0]
        width = max(set(widths), key=widths.count)
        for index, line in enumerate(lines):
            for gap in (r"\s{2,}", r"\s+(?![\s(\[])"):
                if len(rows[index]) > width == len(names := re.split(gap, line.strip())):
                    rows[index] = names
    return [row if any(row) else [] for row in rows]
