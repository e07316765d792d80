"""What a file says around its table: titles, keyed facts, footnotes and a legend of columns."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windyield.etl.grid.sheet import Sheet
from windyield.etl.words import squeezed, starts_with_number

# A row with more cells belongs to a table.
_MOST_CELLS = 5
_KEYED = re.compile(r"[#*/ ]*([^:=]{1,40}?)\s*(?:[:=]|\s[-–]\s)[-–\s]*(.+)")
_IN_UNIT = re.compile(r"(?:^|[:,;] *)(\w+) (?:is )?in ([^,;]{1,30})")

# The row that it stands in, or -1 if it is not above the table, and its cells.
_Entry = tuple[int, list[str]]


@dataclass(frozen=True)
class Remarks:
    """`facts` are the titles, one statement each. `elsewhere` is the footnotes and other sheets."""

    facts: list[str]
    elsewhere: list[str]


def remarks_on(sheet: Sheet, header_row: int) -> Remarks:
    above = max(header_row, 0)
    facts = list(_facts(sheet.rows[:above], sheet.lines[:above]))
    return Remarks(facts, [" ".join(cells) for cells in _rows_elsewhere(sheet)])


def legend_of(sheet: Sheet, header_row: int, headers: Sequence[str]) -> list[list[str]]:
    """What is said of each column, as in `wdsp: Mean wind speed (knot)` or `time in UTC`."""
    if not (entries := _entries(sheet)):
        return [[] for _ in headers]
    names = {squeezed(header) for header in headers} - {""}
    return [
        [
            f"{cells[0]} ({'), ('.join(cells[1:])})" if cells[1:] else cells[0]
            for row, cells in entries.get(squeezed(header) or "-", ())
            # Another row of headers names its neighbours, and explains nothing.
            if row < header_row
            and not any(squeezed(cell) in names - {squeezed(header)} for cell in cells)
        ]
        for header in headers
    ]


def _is_record(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and (
        starts_with_number(cells[0]) or sum(map(starts_with_number, cells)) > 1
    )


def _filled(row: Sequence[str]) -> list[str]:
    return list(filter(None, row))


def _rows_elsewhere(sheet: Sheet) -> Iterator[list[str]]:
    for cells in map(_filled, sheet.rows_upwards()):
        if _is_record(cells) or len(cells) > _MOST_CELLS:
            break
        if cells:
            yield cells
    for other in sheet.others:
        rows = list(filter(None, map(_filled, other.rows)))
        if sum(map(_is_record, rows)) < len(rows) / 4:
            yield from (cells for cells in rows if len(cells) <= _MOST_CELLS)


def _entries(sheet: Sheet) -> dict[str, list[_Entry]]:
    if "legend" not in sheet.cache:
        top = [(at, _filled(row)) for at, row in enumerate(sheet.rows) if not _is_record(row[:2])]
        rows = [(at, cells) for at, cells in top if cells and not _is_record(cells)]
        rows += [(-1, cells) for cells in _rows_elsewhere(sheet)]
        entries: defaultdict[str, list[_Entry]] = defaultdict(list)
        for row, cells in rows:
            for key, said in _explanations(cells, sheet.separator == " "):
                entries[squeezed(re.sub(r"(?i)[ _]units?$", "", key))].append((row, said))
        for row, (keys, values) in enumerate(zip(sheet.rows[:9], sheet.rows[1:], strict=False)):
            for key, value in zip(keys, values, strict=False):
                if value and re.search(r"(?i). units?$", key):
                    entries[squeezed(key.rpartition(" ")[0])].append((row + 1, [f"({value})"]))
        sheet.cache["legend"] = entries
    found: dict[str, list[_Entry]] = sheet.cache["legend"]
    return found


def _explanations(cells: list[str], is_spaced: bool) -> Iterator[tuple[str, list[str]]]:
    line = (" " if is_spaced else ", ").join(cells)[:1000]
    if keyed := _KEYED.fullmatch(line):
        yield keyed[1], [keyed[2].lstrip(", -")]
    for key, unit in _IN_UNIT.findall(line):
        yield key, [f"({unit.strip()})"]
    if len(cells) <= _MOST_CELLS and not is_spaced:
        # The key may follow a word for the kind of row, as in `long_name,ws,Wind speed,knots`.
        for at, key in enumerate(cells[:-1][:2]):
            if not starts_with_number(cells[at + 1]):
                yield key, cells[at + 1 :]


def _facts(rows: Sequence[list[str]], lines: Sequence[str]) -> Iterator[str]:
    """Keys beside their values, or in a row over them, become `key: value`."""
    at = 0
    while at < len(rows):
        cells, below = _filled(rows[at]), rows[at + 1] if at + 1 < len(rows) else []
        are_keys = len(cells) > 2 and not any(starts_with_number(c) or ":" in c for c in cells)
        are_keys &= not _are_pairs(_filled(below))
        if are_keys and len(below) >= len(cells) and sum(map(starts_with_number, below)) > 1:
            yield from (f"{key}: {value}" for key, value in zip(rows[at], below, strict=False))
            at += 1
        elif _are_pairs(cells):
            yield from (
                f"{k.rstrip(':')}: {v}" for k, v in zip(cells[::2], cells[1::2], strict=True)
            )
        else:
            yield lines[at]
        at += 1


def _are_pairs(cells: Sequence[str]) -> bool:
    keys, values = cells[::2], cells[1::2]
    is_keyed = len(keys) == len(values) and not any(re.search(r"\d", key) for key in keys)
    return is_keyed and (len(keys) == 1 or any(map(starts_with_number, values)))
