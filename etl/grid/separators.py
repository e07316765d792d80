"""Finds what separates the cells of a text table, and splits one line."""

import csv
import re
from collections.abc import Sequence

SPACE = " "
# Stands for the separator once quotes are resolved. No text holds it.
BETWEEN = "\x1f"
_SPACED = re.compile(r" (?<=\d ) *-?\d[\d.,]*+( |$)")
_QUOTED = re.compile(r'"[^"]*"')
# A comma is also a decimal mark and part of a sentence, so it comes last.
_CANDIDATES = "\t;|,"


def separator_of(lines: Sequence[str]) -> str:
    if stated := re.fullmatch(r'"?sep=(.)"?', lines[0] if lines else "", re.IGNORECASE):
        return stated[1] if stated[1].isascii() else ","
    bare = [_QUOTED.sub("0", line) for line in lines if line.strip() and line[0] != "#"]
    data = [line for line in bare if _digits_in(line[:200]) > len(line[:200]) / 4]
    data = data if len(data) > 1 else [line for line in bare if re.search(r"\d", line)] or bare
    # Weighed by length, so that a long table outweighs the lines above it.
    weights = {mark: sum(len(line) for line in data if mark in line) for mark in _CANDIDATES}
    spaced = sum(len(line) for line in data if _is_spaced(line))
    heaviest = max(weights.values())
    best = next(mark for mark in _CANDIDATES if weights[mark] >= 0.7 * heaviest)
    if heaviest < 0.3 * spaced:
        return SPACE
    if best == "," and spaced >= heaviest and not any(re.search(r"\D,|,\D", x) for x in bare):
        return SPACE
    return best if heaviest else ","


def _digits_in(text: str) -> int:
    encoded = text.encode(errors="replace")
    return len(encoded) - len(encoded.translate(None, b"0123456789"))


def _is_spaced(line: str) -> bool:
    """Numbers with spaces between them, other than a date and its time."""
    return " " in line and bool(_SPACED.search(line))


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACE:
        return re.findall(r'(?:[^\s"]|"[^"]*")+', line)
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def split_head(lines: Sequence[str], separator: str) -> list[list[str]]:
    """Lines as stripped cells. In aligned text, a header's single spaces are inside its names."""
    rows = [list(map(str.strip, split_line(line, separator))) for line in lines]
    rows = [
        [x.strip('"') for x in row] if '"' in line else row
        for row, line in zip(rows, lines, strict=True)
    ]
    if separator == SPACE:
        widths = [len(row) for row in rows if row] or [0]
        width = max(set(widths), key=widths.count)
        for place, line in enumerate(lines):
            for gap in (r"\s{2,}", r"\s+(?![\s(\[])"):
                if len(rows[place]) > width == len(names := re.split(gap, line.strip())):
                    rows[place] = names
    return [row if any(row) else [] for row in rows]
