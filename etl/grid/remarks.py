"""Extract the text around a table: titles, keys with values, footnotes and column legends."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windyield.etl.grid.sheet import Sheet
from windyield.etl.words import name_key, starts_with_number

# A row with more cells belongs to a table.
_MAX_REMARK_CELLS = 5
_KEY_AND_VALUE = re.compile(r"[#*/ ]*([^:=]{1,40}?)\s*(?:[:=]|\s[-–]\s)[-–\s]*(.+)")
_IN_UNIT = re.compile(r"(?:^|[:,;] *)(\w+) (?:is )?in ([^,;]{1,30})")

# An explanation's row, or -1 for a footnote or another sheet, and its cells.
_LegendEntry = tuple[int, list[str]]


@dataclass(frozen=True)
class Remarks:
    """The text around a table.

    `titles` are the lines above the header, one statement each. `elsewhere` are the footnotes and
    the text on other sheets.
    """

    titles: list[str]
    elsewhere: list[str]


def remarks_on(sheet: Sheet, header_row: int) -> Remarks:
    """Collect the text above the header, below the table and on other sheets."""
    above = max(header_row, 0)
    titles = list(_title_statements(sheet.rows[:above], sheet.lines[:above]))
    return Remarks(titles, [" ".join(cells) for cells in _rows_elsewhere(sheet)])


def legend_of(sheet: Sheet, header_row: int, headers: Sequence[str]) -> list[list[str]]:
    """Return the explanations of each column, such as `wdsp: Mean wind speed (knot)`."""
    if not (entries := _legend_entries(sheet)):
        return [[] for _ in headers]
    names = {name_key(header) for header in headers} - {""}
    return [
        [
            f"{cells[0]} ({'), ('.join(cells[1:])})" if cells[1:] else cells[0]
            for row, cells in entries.get(name_key(header) or "-", ())
            # A row that also names other columns is a second header, and not a legend.
            if row < header_row
            and not any(name_key(cell) in names - {name_key(header)} for cell in cells)
        ]
        for header in headers
    ]


def _is_record(cells: Sequence[str]) -> bool:
    """Return whether a row looks like data, and not like text."""
    return len(cells) > 1 and (
        starts_with_number(cells[0]) or sum(map(starts_with_number, cells)) > 1
    )


def _non_empty(row: Sequence[str]) -> list[str]:
    return list(filter(None, row))


def _rows_elsewhere(sheet: Sheet) -> Iterator[list[str]]:
    """Yield the footnotes, from the last upwards, then the rows of other sheets that are text."""
    for cells in map(_non_empty, sheet.last_rows_reversed()):
        if _is_record(cells) or len(cells) > _MAX_REMARK_CELLS:
            break
        if cells:
            yield cells
    for other in sheet.other_sheets:
        rows = list(filter(None, map(_non_empty, other.rows)))
        if sum(map(_is_record, rows)) < len(rows) / 4:
            yield from (cells for cells in rows if len(cells) <= _MAX_REMARK_CELLS)


def _legend_entries(sheet: Sheet) -> dict[str, list[_LegendEntry]]:
    """Index the sheet's explanations by the normalised name that they explain, and cache them."""
    if "legend" not in sheet.cache:
        top = [
            (at, _non_empty(row)) for at, row in enumerate(sheet.rows) if not _is_record(row[:2])
        ]
        rows = [(at, cells) for at, cells in top if cells and not _is_record(cells)]
        rows += [(-1, cells) for cells in _rows_elsewhere(sheet)]
        entries: defaultdict[str, list[_LegendEntry]] = defaultdict(list)
        for row, cells in rows:
            for key, explanation in _explanations(cells, sheet.separator == " "):
                entries[name_key(re.sub(r"(?i)[ _]units?$", "", key))].append((row, explanation))
        for row, (keys, values) in enumerate(zip(sheet.rows[:9], sheet.rows[1:], strict=False)):
            for key, value in zip(keys, values, strict=False):
                if value and re.search(r"(?i). units?$", key):
                    entries[name_key(key.rpartition(" ")[0])].append((row + 1, [f"({value})"]))
        sheet.cache["legend"] = entries
    found: dict[str, list[_LegendEntry]] = sheet.cache["legend"]
    return found


def _explanations(cells: list[str], is_spaced: bool) -> Iterator[tuple[str, list[str]]]:
    """Yield each (name, explanation) pair that a row could be read as."""
    line = (" " if is_spaced else ", ").join(cells)[:1000]
    if keyed := _KEY_AND_VALUE.fullmatch(line):
        yield keyed[1], [keyed[2].lstrip(", -")]
    for key, unit in _IN_UNIT.findall(line):
        yield key, [f"({unit.strip()})"]
    if len(cells) <= _MAX_REMARK_CELLS and not is_spaced:
        # The key may follow a word for the kind of row, as in `long_name,ws,Wind speed,knots`.
        for at, key in enumerate(cells[:-1][:2]):
            if not starts_with_number(cells[at + 1]):
                yield key, cells[at + 1 :]


def _title_statements(rows: Sequence[list[str]], lines: Sequence[str]) -> Iterator[str]:
    """Yield one statement for each title. Keys beside or above their values become `key: value`."""
    at = 0
    while at < len(rows):
        cells, below = _non_empty(rows[at]), rows[at + 1] if at + 1 < len(rows) else []
        are_keys = len(cells) > 2 and not any(starts_with_number(c) or ":" in c for c in cells)
        are_keys &= not _are_pairs(_non_empty(below))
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
    """Return whether the cells alternate between keys and values."""
    keys, values = cells[::2], cells[1::2]
    is_keyed = len(keys) == len(values) and not any(re.search(r"\d", key) for key in keys)
    return is_keyed and (len(keys) == 1 or any(map(starts_with_number, values)))
