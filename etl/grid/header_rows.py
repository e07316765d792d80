"""The rows of a sheet that could be a header, going by their shape alone."""

from collections import Counter
from collections.abc import Iterator

from windyield.etl.grid.sheet import Sheet
from windyield.etl.words import starts_with_number

# So many rows of numbers in a row mean that the header has been passed.
_DATA_RUN = 30
_MOST_CELLS_TRIED = 20_000


def candidate_rows(sheet: Sheet) -> list[int]:
    if "candidate rows" not in sheet.cache:
        sheet.cache["candidate rows"] = list(_candidates(sheet))
    return list(sheet.cache["candidate rows"])


def _candidates(sheet: Sheet) -> Iterator[int]:
    run, tried, seen = 0, 0, set()
    for place, row in enumerate(sheet.rows):
        cells = [cell for cell in row if cell]
        numeric = sum(map(starts_with_number, cells))
        run = run + 1 if len(cells) > 1 and numeric >= len(cells) / 2 else 0 if cells else run
        if run > _DATA_RUN or tried > _MOST_CELLS_TRIED:
            return
        if cells and len(row) > 1 and numeric < len(cells) + (run < 2) and tuple(cells) not in seen:
            seen.add(tuple(cells))
            tried += len(row)
            yield place


def likely_header_row(sheet: Sheet) -> int | None:
    """The first row as wide as most are, for telling the user what a table holds."""
    widths = Counter(len(row) for row in sheet.rows if sum(map(bool, row)) > 1)
    if not widths:
        return None
    width = widths.most_common(1)[0][0]
    rows = [at for at, row in enumerate(sheet.rows) if len(row) == width]
    filled = max(sum(map(bool, sheet.rows[row])) for row in rows)
    return next(row for row in rows if sum(map(bool, sheet.rows[row])) > filled / 2)


def with_groups(sheet: Sheet, header_row: int, headers: list[str]) -> list[str]:
    """Where names repeat, the row above tells them apart, as with "80 m" over "Speed"."""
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
