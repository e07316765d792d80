"""Find the header row of a plain table, and the role of each column."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest

from windyield.etl.cells.times import spellings
from windyield.etl.cells.unit_text import header_unit, looks_like_unit
from windyield.etl.cells.units import is_unit
from windyield.etl.columns.kinds import speeds_in_headers, table_kind
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import assign_roles, mapped_headers
from windyield.etl.columns.measures import WIND, recognise_column
from windyield.etl.columns.roles import ENERGY_ROLES, ID_ROLES, TIME_ROLES, Roles, role_of
from windyield.etl.columns.station_description import described_columns
from windyield.etl.columns.turbine_sets import turbine_sets
from windyield.etl.grid.header_rows import candidate_rows, likely_header_row, with_group_labels
from windyield.etl.grid.remarks import legend_of
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import ReadOptions
from windyield.etl.words import name_key, starts_with_number, without_brackets

YEAR = r"(?:19|20)\d\d"
_NUMBERED = re.compile(r"column\d+")
_DATE = re.compile(r"(19|20)\d\d[-/.]\d\d?([-/.]\d\d?|$)|\d\d?[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d\d")


def find_layout(sheet: Sheet) -> TableLayout | None:
    """Return the layout with the most recognised columns, among the rows that could be a header.

    Return None if no row gives a known kind of table.
    """
    if numbered := numbered_layout(sheet):
        return numbered if numbered.kind else None
    layouts = [layout_at(sheet, row) for row in candidate_rows(sheet)]
    known = [layout for layout in layouts if layout.kind and not is_record(layout)]
    return max(known, key=_count_recognised, default=None)


def is_record(layout: TableLayout) -> bool:
    """Return whether what was taken for the header is a row of data, like the one below it."""
    if len(layout.months) > 2 or speeds_in_headers(layout) or layout.turbines:
        return False
    is_number = [starts_with_number(cell) for cell in layout.headers]
    below = next(filter(None, layout.sheet.rows[layout.header_row + 1 :]), [])
    is_alike = any(is_number) and all(
        starts_with_number(under) == own
        for cell, own, under in zip(layout.headers, is_number, below, strict=False)
        if cell and under
    )
    has_date = any(map(_DATE.match, layout.headers)) and not layout.has(*ID_ROLES, *TIME_ROLES)
    is_plain = not layout.roles and not layout.wind
    return (is_alike and (is_plain or has_date)) or (
        is_plain and sum(is_number) > len(list(filter(None, layout.headers))) / 2
    )


def numbered_layout(sheet: Sheet) -> TableLayout | None:
    """Return the layout of a table with no headers, whose columns --column calls by number."""
    names = [name for names in sheet.options.columns.values() for name in names]
    if not names or not all(_NUMBERED.fullmatch(name_key(name)) for name in names):
        return None
    row = likely_header_row(sheet)
    if row is None or not is_record(layout_at(sheet, row)):
        return None
    headers = [f"column{number + 1}" for number in range(max(map(len, sheet.rows[row:])))]
    return layout_of(sheet, row, row, headers, [None] * len(headers))


def _count_recognised(layout: TableLayout) -> int:
    """Count the columns that a layout recognises."""
    return (
        sum(map(len, layout.roles.values()))
        + len(layout.months)
        + len(layout.wind)
        + 2 * sum(map(len, layout.turbines.values()))
        + len(speeds_in_headers(layout))
    )


def layout_at(sheet: Sheet, header_row: int) -> TableLayout:
    """Work out a table's headers, units, column roles and kind, given its header row."""
    headers = [sheet.rows[header_row][0].lstrip("# "), *sheet.rows[header_row][1:]]
    headers, last_row = _with_heights(sheet, header_row, headers)
    first_row, units = _first_row_and_units(sheet, last_row, len(headers))
    headers = with_group_labels(sheet, header_row, headers)
    # --column calls a column with no header by its number.
    named = {name_key(name) for names in sheet.options.columns.values() for name in names}
    headers = [
        name or (f"column{at}" if f"column{at}" in named else "")
        for at, name in enumerate(headers, 1)
    ]
    layout = layout_of(sheet, header_row, first_row, headers, units)
    if layout.months or not (turbines := turbine_sets(headers, units, sheet.options)):
        return layout
    # Under two rows of headers, the first column is often named for those rows.
    if not layout.is_timed and _holds_dates(layout, 0):
        layout = replace(layout, roles={"time": [0]})
    return replace(layout, turbines=turbines, kind="production") if layout.is_timed else layout


def layout_of(
    sheet: Sheet, header_row: int, first_row: int, headers: list[str], units: list[str | None]
) -> TableLayout:
    """Work out the column roles and the kind of a table with these headers and units."""
    labels = [
        f"{name} [{unit}]" if unit else name for name, unit in zip(headers, units, strict=True)
    ]
    roles = assign_roles(headers, sheet.options)
    if any(units) and not sheet.options.columns:
        roles = assign_roles(labels, sheet.options)
    legend = legend_of(sheet, header_row, headers)
    if any(legend):
        roles = _with_legend(roles, headers, legend, sheet.options)
    taken = {column for columns in roles.values() for column in columns}
    free = [at for at in range(len(headers)) if at not in taken]
    months = [at for at in free if _is_month_header(headers[at])]
    if "month" in roles and not months and roles.keys().isdisjoint(("year", *ENERGY_ROLES)):
        months = [at for at in free if re.fullmatch(YEAR, headers[at])]
    measures = filter(
        None, (recognise_column(at, headers[at], units[at], legend[at]) for at in free)
    )
    # Without a u, V_80m is a speed. V80 may be a turbine.
    found = {
        m.quantity
        for m in measures
        if m.quantity != "v"
        or not re.fullmatch(r"V ?\d*\W.*|V ?\d*", m.name)
        or re.search(r"\d ?m|m/s", m.name)
    }
    described = {row["quantity"] for _, row in described_columns(headers, sheet.options)}
    wind = found.union(roles, described).intersection(WIND)
    layout = TableLayout(
        sheet=sheet,
        header_row=header_row,
        first_row=first_row,
        headers=headers,
        units=units,
        roles=roles,
        months=months,
        wind=frozenset(wind),
    )
    layout = _with_corner(_with_unnamed_time(layout, free))
    return replace(layout, kind=table_kind(layout, sheet.options))


def _with_legend(
    roles: Roles, headers: list[str], legend: list[list[str]], options: ReadOptions
) -> Roles:
    """Correct the roles with the file's legend.

    A legend can give a role to an unknown abbreviation. It can also remove one, as when DD is a
    wind direction and not a day.
    """
    mapped = mapped_headers(options)
    kept = {
        role: [
            at
            for at in columns
            if role in mapped or not (legend[at] and recognise_column(at, legend[at][0]))
        ]
        for role, columns in roles.items()
    }
    taken = {column for columns in roles.values() for column in columns}
    for at, explanations in enumerate(legend):
        role = (
            role_of(explanations[0])
            if explanations and without_brackets(explanations[0]).strip() and at not in taken
            else None
        )
        if role and role not in roles and not recognise_column(at, headers[at]):
            kept.setdefault(role, []).append(at)
    return {role: columns for role, columns in kept.items() if columns}


@lru_cache(maxsize=20_000)
def _is_month_header(header: str) -> bool:
    """Return whether a header is a month's name, or a date at the start or end of a month."""
    if not header or len(header) > 30 or re.fullmatch(r"\d{1,2}[.,]\d{1,3}", header):
        return False
    text = re.sub(r"\s*[(\[].*|[ T]00:00(:00)?$", "", header)
    day = spellings.dates_of(text)
    return bool(
        spellings.month_number(text) or any(d and d.day in (1, 28, 29, 30, 31) for d in day)
    )


def _with_heights(sheet: Sheet, header_row: int, headers: list[str]) -> tuple[list[str], int]:
    """Add heights from the row below to the headers, and return them with the last header row."""
    first, *cells = next(iter(sheet.rows[header_row + 1 :]), []) or [""]
    if first and role_of(first) == "height_m":
        unit = header_unit(first, "length").unit or "m"
        cells = [f"{cell} {unit}" if re.fullmatch(r"[\d.,]+", cell) else cell for cell in cells]
    are_heights = all(re.fullmatch(r"([\d.,]+ ?(m|ft))?", cell) for cell in cells)
    if not (any(cells) and are_heights and (not first or role_of(first) == "height_m")):
        return headers, header_row
    named = zip_longest(headers, ["", *cells][: len(headers)], fillvalue="")
    return [" ".join(pair).strip() for pair in named], header_row + 1


def _first_row_and_units(sheet: Sheet, header_row: int, width: int) -> tuple[int, list[str | None]]:
    """Return the first row of data, and the units in a row between it and the header."""
    units: list[str | None] = [None] * width
    first_row = header_row + 1
    for index, row in enumerate(sheet.rows[first_row : first_row + 4], first_row):
        cells = [cell.strip("[]() ") for cell in row]
        below = next(iter(sheet.rows[index + 1 : index + 2]), [])
        # "1000 kWh" is a unit above plain numbers, and a value among others like it.
        are_units = [
            is_unit(cell) or (looks_like_unit(cell) and not re.search(r"[^\W\d]", under))
            for cell, under in zip(cells, [*below, *[""] * len(cells)], strict=False)
        ]
        if any(starts_with_number(c) and not ok for c, ok in zip(cells, are_units, strict=True)):
            break
        if any(are_units) and not any(units):
            units = [cell or None for cell in (*cells, *[""] * width)][:width]
        elif sum(bool(cell.strip("-–")) for cell in cells) > 1 and not any(units):
            break
        first_row = index + 1
    return first_row, units


def _with_unnamed_time(layout: TableLayout, free: list[int]) -> TableLayout:
    """Take a column of dates as the time, whatever its header, if no header names a time."""
    if (
        layout.has("time", "date", "start", "month")
        or layout.months
        or (layout.has("stop") and layout.wind)
    ):
        return layout
    hours = layout.roles.get("hour", [])
    dated = [at for at in hours + free if _holds_dates(layout, at)]
    if not dated or any(map(_DATE.match, layout.headers)):
        return layout
    if dated[0] in hours or len(dated) == 1 or (dated[0] == 0 and layout.wind):
        return replace(layout, roles={**layout.roles, "time": dated[:1]})
    return layout


def _with_corner(layout: TableLayout) -> TableLayout:
    """Give a role to the first column of a wide table, if the cell above it is empty.

    Under months it holds ids or years, and under years it holds months.
    """
    if layout.headers[0] or any(0 in columns for columns in layout.roles.values()):
        return layout
    cells = [row[0] for row in layout.sheet.rows[layout.first_row :][:5] if row and row[0]]
    years = [at for at, header in enumerate(layout.headers) if re.fullmatch(YEAR, header)]
    if cells and years and not layout.months and all(map(spellings.month_number, cells)):
        return replace(layout, roles={**layout.roles, "month": [0]}, months=years)
    if (
        len(layout.months) < 2
        or not cells
        or layout.has(*ID_ROLES, "year")
        or _holds_dates(layout, 0)
    ):
        return layout
    are_years = spellings.month_number(layout.headers[layout.months[0]]) and all(
        re.fullmatch(YEAR, cell) for cell in cells[:2]
    )
    return replace(layout, roles={**layout.roles, "year" if are_years else "id": [0]})


def _holds_dates(layout: TableLayout, column: int) -> bool:
    """Return whether a column starts with dates."""
    rows = [row for row in layout.sheet.rows[layout.first_row :][:5] if row]
    return bool(rows) and all(column < len(row) and _DATE.match(row[column]) for row in rows)
