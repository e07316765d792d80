"""Finds the header of a plain table: the row whose cells mean the most."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest

from windyield.etl.cells.times import spellings
from windyield.etl.cells.units import is_unit
from windyield.etl.columns.described import described_columns
from windyield.etl.columns.kinds import kind_of, speeds_in_headers
from windyield.etl.columns.layout import Layout
from windyield.etl.columns.mapping import mapped_headers, roles_of
from windyield.etl.columns.measures import WIND, describe
from windyield.etl.columns.roles import ENERGY_ROLES, Roles, role_of
from windyield.etl.grid.header_rows import candidate_rows, with_groups
from windyield.etl.grid.remarks import legend_of
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import ReadOptions
from windyield.etl.words import starts_with_number, without_brackets

YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(r"(19|20)\d\d[-/.]\d\d?([-/.]\d\d?|$)|\d\d?[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d\d")


def find_layout(sheet: Sheet) -> Layout | None:
    """The row that makes the most sense as a header."""
    layouts = [layout_at(sheet, row) for row in candidate_rows(sheet)]
    known = [layout for layout in layouts if layout.kind]
    return max(known, key=_understood_columns, default=None)


def _understood_columns(layout: Layout) -> int:
    return (
        sum(map(len, layout.roles.values()))
        + len(layout.months)
        + len(layout.wind)
        + len(speeds_in_headers(layout.headers))
    )


def layout_at(sheet: Sheet, header_row: int) -> Layout:
    headers = [sheet.rows[header_row][0].lstrip("# "), *sheet.rows[header_row][1:]]
    headers, last_row = _with_heights(sheet, header_row, headers)
    first_row, units = _below_header(sheet, last_row, len(headers))
    headers = with_groups(sheet, header_row, headers)
    labels = [
        f"{name} [{unit}]" if unit else name for name, unit in zip(headers, units, strict=True)
    ]
    roles = roles_of(headers, sheet.options)
    if any(units) and not sheet.options.columns:
        roles = roles_of(labels, sheet.options)
    legend = legend_of(sheet, header_row, headers)
    if any(legend):
        roles = _with_legend(roles, headers, legend, sheet.options)
    taken = {column for columns in roles.values() for column in columns}
    free = [at for at in range(len(headers)) if at not in taken]
    months = [at for at in free if _heads_month(headers[at])]
    if "month" in roles and not months and roles.keys().isdisjoint(("year", *ENERGY_ROLES)):
        months = [at for at in free if re.fullmatch(YEAR, headers[at])]
    measures = filter(None, (describe(at, headers[at], units[at], legend[at]) for at in free))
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
    layout = Layout(sheet, header_row, first_row, headers, units, roles, months, frozenset(wind))
    layout = _with_unnamed_time(layout, free)
    return replace(layout, kind=kind_of(layout, sheet.options))


def _with_legend(
    roles: Roles, headers: list[str], legend: list[list[str]], options: ReadOptions
) -> Roles:
    """A legend gives a role to a code with none, and takes it from a measurement such as DD."""
    mapped = mapped_headers(options)
    kept = {
        role: [
            at
            for at in columns
            if role in mapped or not (legend[at] and describe(at, legend[at][0]))
        ]
        for role, columns in roles.items()
    }
    taken = {column for columns in roles.values() for column in columns}
    for at, said in enumerate(legend):
        role = (
            role_of(said[0])
            if said and without_brackets(said[0]).strip() and at not in taken
            else None
        )
        if role and role not in roles and not describe(at, headers[at]):
            kept.setdefault(role, []).append(at)
    return {role: columns for role, columns in kept.items() if columns}


@lru_cache(maxsize=20_000)
def _heads_month(header: str) -> bool:
    if not header or len(header) > 30 or re.fullmatch(r"\d{1,2}[.,]\d{1,3}", header):
        return False
    text = re.sub(r"\s*[(\[].*|[ T]00:00(:00)?$", "", header)
    day = spellings.dates_of(text)
    return bool(
        spellings.month_number(text) or any(d and d.day in (1, 28, 29, 30, 31) for d in day)
    )


def _with_heights(sheet: Sheet, header_row: int, headers: list[str]) -> tuple[list[str], int]:
    """The headers with the heights in a row under them, and the last row that they take."""
    first, *cells = next(iter(sheet.rows[header_row + 1 :]), []) or [""]
    are_heights = all(re.fullmatch(r"([\d.,]+ ?(m|ft))?", cell) for cell in cells)
    if not (any(cells) and are_heights and (not first or role_of(first) == "height_m")):
        return headers, header_row
    named = zip_longest(headers, ["", *cells][: len(headers)], fillvalue="")
    return [" ".join(pair).strip() for pair in named], header_row + 1


def _below_header(sheet: Sheet, header_row: int, width: int) -> tuple[int, list[str | None]]:
    """The first row of data, and the units in a row before it."""
    units: list[str | None] = [None] * width
    first_row = header_row + 1
    for place, row in enumerate(sheet.rows[first_row : first_row + 4], first_row):
        cells = [cell.strip("[]() ") for cell in row]
        if any(starts_with_number(cell) and not is_unit(cell) for cell in cells):
            break
        if any(map(is_unit, cells)) and not any(units):
            units = [cell or None for cell in (*cells, *[""] * width)][:width]
        elif sum(bool(cell.strip("-–")) for cell in cells) > 1 and not any(units):
            break
        first_row = place + 1
    return first_row, units


def _with_unnamed_time(layout: Layout, free: list[int]) -> Layout:
    """A column of dates is the time, whatever its header, if no header names one."""
    if (
        layout.has("time", "date", "start", "month")
        or layout.months
        or (layout.has("stop") and layout.wind)
    ):
        return layout
    rows = [row for row in layout.sheet.rows[layout.first_row :][:5] if row]
    hours = layout.roles.get("hour", [])
    dated = [at for at in hours + free if all(at < len(r) and _DATE.match(r[at]) for r in rows)]
    if not rows or not dated or any(map(_DATE.match, layout.headers)):
        return layout
    if dated[0] in hours or len(dated) == 1 or (dated[0] == 0 and layout.wind):
        return replace(layout, roles={**layout.roles, "time": dated[:1]})
    return layout
