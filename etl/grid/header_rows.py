"""Find the rows of a sheet that could be its header, from their shape alone."""

from collections import Counter
from collections.abc import Iterator

from windyield.etl.grid.sheet import Sheet
from windyield.etl.words import starts_with_number

# After this many consecutive rows of numbers, the header has been passed.
_MAX_NUMERIC_RUN = 30
_MAX_CELLS_TRIED = 20_000


def candidate_rows(sheet: Sheet) -> list[int]:
    """Return the indices of the rows that could be the header. The result is cached."""
    if "candidate rows" not in sheet.cache:
        sheet.cache["candidate rows"] = list(_candidates(sheet))
    return list(sheet.cache["candidate rows"])


def _candidates(sheet: Sheet) -> Iterator[int]:
    """Yield each distinct row that could be a header, until a long run of numeric rows."""
    numeric_run, cells_tried, seen = 0, 0, set()
    for index, row in enumerate(sheet.rows):
        cells = [cell for cell in row if cell]
        numeric = sum(map(starts_with_number, cells))
        if len(cells) > 1 and numeric >= len(cells) / 2:
            numeric_run += 1
        elif cells:
            numeric_run = 0
        if numeric_run > _MAX_NUMERIC_RUN or cells_tried > _MAX_CELLS_TRIED:
            return
        # A header may be all numbers, such as years, but not if it follows another such row.
        could_be_header = numeric < len(cells) or numeric_run < 2
        if cells and len(row) > 1 and could_be_header and tuple(cells) not in seen:
            seen.add(tuple(cells))
            cells_tried += len(row)
            yield index


def likely_header_row(sheet: Sheet) -> int | None:
    """Guess the header row, for telling the user what an unrecognised table holds.

    It is the first well-filled row that has the most common width.
    """
    widths = Counter(len(row) for row in sheet.rows if sum(map(bool, row)) > 1)
    if not widths:
        return None
    width = widths.most_common(1)[0][0]
    rows = [at for at, row in enumerate(sheet.rows) if len(row) == width]
    filled = max(sum(map(bool, sheet.rows[row])) for row in rows)
    return next(row for row in rows if sum(map(bool, sheet.rows[row])) > filled / 2)


def with_group_labels(sheet: Sheet, header_row: int, headers: list[str]) -> list[str]:
    """Tell repeated headers apart by adding the label above them, such as "80 m" over "Speed"."""
    counts = Counter(filter(None, headers))
    above = sheet.rows[header_row - 1] if header_row else []
    if max(counts.values(), default=0) < 2 or sum(map(bool, above)) < 2:
        return headers
    groups = [*above, *[""] * len(headers)]
    for at in range(1, len(groups)):
        groups[at] = groups[at] or groups[at - 1]
    return [
        f"{name} {group}".strip() if counts[name] > 1 else name
        for name, group in zip(headers, groups, strict=False)
    ]
