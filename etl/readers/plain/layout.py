"""Finds the header of a plain table among its titles, and what kind of table it heads."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, zip_longest

from windyield.etl.options import Kind, ReadOptions
from windyield.etl.readers.plain.roles import (
    ENERGY_ROLES,
    INDEX_ROLES,
    Roles,
    mapped_headers,
    role_of,
    roles_of,
)
from windyield.etl.tables import spellings
from windyield.etl.tables.measures import describe
from windyield.etl.tables.sheet import Sheet
from windyield.etl.tables.table import Ragged, Table
from windyield.etl.tables.units import is_unit
from windyield.etl.tables.words import starts_with_number

ID_ROLES = ("asset_id", "id", "name", "plant_id", "station_id")
SIZE_ROLES = ("rated_kw", "rotor_diameter_m", "hub_height_m")
YEAR = r"(?:19|20)\d\d"
_PROPERTIES = (*SIZE_ROLES, "commissioned", "make")
_WIND = ("speed", "u", "direction", "capacity_factor")
# So many rows of numbers in a row mean that the header has been passed.
_DATA_RUN = 30
_MOST_CELLS_TRIED = 20_000
_DATE = re.compile(r"(19|20)\d\d[-/.]\d\d?([-/.]\d\d?|$)|\d\d?[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d\d")


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header_row: int
    first_row: int
    headers: list[str]
    units: list[str | None] = field(default_factory=list)
    roles: Roles = field(default_factory=dict)
    # The columns whose header is a month, with or without its year, or the year of a row's month.
    months: list[int] = field(default_factory=list)
    wind: frozenset[str] = frozenset()
    kind: Kind | None = None

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    @property
    def is_timed(self) -> bool:
        is_dated = self.has("year") and self.has("day_of_year")
        return is_dated or self.has("time", "date", "start", "stop", "month")

    def table(self, ragged: Ragged = False) -> Table:
        table = self.sheet.table(self.header_row, self.first_row, None, self.headers, ragged)
        table.units = self.units or table.units
        return table


def find_layout(sheet: Sheet) -> Layout | None:
    """The row that makes the most sense as a header."""
    layouts = [layout_at(sheet, row) for row in _candidates(sheet)]
    known = [layout for layout in layouts if layout.kind]
    return max(known, key=_understood_columns, default=None)


def likely_header(sheet: Sheet) -> Layout | None:
    """The first row as wide as most are, for telling the user what a table holds."""
    widths = Counter(len(row) for row in sheet.rows if sum(map(bool, row)) > 1)
    if not widths:
        return None
    width = widths.most_common(1)[0][0]
    rows = [at for at, row in enumerate(sheet.rows) if len(row) == width]
    filled = max(sum(map(bool, sheet.rows[row])) for row in rows)
    return layout_at(sheet, next(r for r in rows if sum(map(bool, sheet.rows[r])) > filled / 2))


def _understood_columns(layout: Layout) -> int:
    return sum(map(len, layout.roles.values())) + len(layout.months) + len(layout.wind)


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


def layout_at(sheet: Sheet, header_row: int) -> Layout:
    headers = [sheet.rows[header_row][0].lstrip("# "), *sheet.rows[header_row][1:]]
    headers, last_row = _with_heights(sheet, header_row, headers)
    first_row, units = _below_header(sheet, last_row, len(headers))
    headers = _with_groups(sheet, header_row, headers)
    labels = [
        f"{name} [{unit}]" if unit else name for name, unit in zip(headers, units, strict=True)
    ]
    roles = roles_of(headers, sheet.options)
    if any(units) and not sheet.options.columns:
        roles = roles_of(labels, sheet.options)
    taken = {column for columns in roles.values() for column in columns}
    free = [at for at in range(len(headers)) if at not in taken]
    months = [at for at in free if heads_month(headers[at])]
    if "month" in roles and not months and roles.keys().isdisjoint(("year", *ENERGY_ROLES)):
        months = [at for at in free if re.fullmatch(YEAR, headers[at])]
    measures = filter(None, (describe(at, headers[at], units[at]) for at in free))
    # Without a u, V_80m is a speed. V80 may be a turbine.
    found = {
        "u" if m.quantity == "v" and re.search(r"\d ?m", m.name) else m.quantity for m in measures
    }
    wind = found.union(roles).intersection(_WIND)
    layout = Layout(sheet, header_row, first_row, headers, units, roles, months, frozenset(wind))
    layout = _with_unnamed_time(layout, free)
    return replace(layout, kind=_kind(layout, sheet.options))


def heads_month(header: str) -> bool:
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


def _with_groups(sheet: Sheet, header_row: int, headers: list[str]) -> list[str]:
    """Where names repeat, the row above tells them apart, as with "80 m" over "Speed"."""
    counts = Counter(filter(None, headers))
    above = sheet.rows[header_row - 1] if header_row else []
    if max(counts.values(), default=0) < 2 or sum(map(bool, above)) < 2:
        return headers
    cells = [*above, *[""] * len(headers)]
    groups = list(accumulate(cells, _later_if_filled))
    return [
        f"{name} {group}".strip() if counts[name] > 1 else name
        for name, group in zip(headers, groups, strict=False)
    ]


def _later_if_filled(earlier: str, later: str) -> str:
    return later or earlier


def _with_unnamed_time(layout: Layout, free: list[int]) -> Layout:
    """A column of dates is the time, whatever its header, if no header names one."""
    if layout.has("time", "date", "start", "month") or layout.months:
        return layout
    rows = [row for row in layout.sheet.rows[layout.first_row :][:5] if row]
    hours = layout.roles.get("hour", [])
    dated = [at for at in hours + free if all(at < len(r) and _DATE.match(r[at]) for r in rows)]
    if not rows or not dated or any(map(_DATE.match, layout.headers)):
        return layout
    if dated[0] in hours or len(dated) == 1:
        return replace(layout, roles={**layout.roles, "time": dated[:1]})
    return layout


def _kind(layout: Layout, options: ReadOptions) -> Kind | None:
    kinds = _possible_kinds(layout)
    if options.kind:
        return options.kind if options.kind in kinds or _can_be(layout, options.kind) else None
    if {"production", "series"} <= set(kinds):
        is_mapped = not mapped_headers(options).keys().isdisjoint((*ENERGY_ROLES, "power_kw"))
        is_monthly = not layout.has("time", "date", "day") and layout.has("month")
        return "production" if options.asset or is_mapped or is_monthly else "series"
    return kinds[0] if kinds else None


def _possible_kinds(layout: Layout) -> list[Kind]:
    has, is_timed = layout.has, layout.is_timed
    is_placed = (has("x") and has("y")) or (has("latitude") and has("longitude"))
    has_speed = "speed" in layout.wind
    is_wide = bool(layout.months) and has(*ID_ROLES, "year", "month")
    # Beside a rotor's size, a power is a rating.
    is_metered = has(*ENERGY_ROLES) or (has("power_kw") and not has("rotor_diameter_m"))
    is_located = has("asset_id", "id") and (is_placed or has("square_id")) and not has_speed
    fits: dict[Kind, bool] = {
        "flags": has("sensor") and has("start") and has("stop") and not layout.wind,
        "production": is_wide or (is_timed and is_metered),
        "index": is_timed and has(*INDEX_ROLES) and (has("month") or not layout.wind),
        "series": is_timed and bool(layout.wind),
        "assets": has(*ID_ROLES) and (has(*_PROPERTIES) or is_located),
        "power-curve": not is_timed and has_speed and any(map(is_power, layout.headers)),
        "atlas": not is_timed and is_placed and has_speed,
    }
    return [kind for kind, is_fit in fits.items() if is_fit]


def is_power(header: str) -> bool:
    return bool(
        re.search(r"(?i)(power|effekt)(?!.*(coef|koef|dens))|(?<![a-z])[km]w(?![a-z])", header)
    )


def _can_be(layout: Layout, kind: Kind) -> bool:
    """What a table needs when the user has named its kind."""
    has, is_timed = layout.has, layout.is_timed
    fits: dict[Kind, bool] = {
        "flags": has("start") and has("stop"),
        "production": is_timed,
        "index": bool(layout.months) or (is_timed and bool(layout.wind)),
        "assets": has(*_PROPERTIES, "latitude", "x", "square_id", "height_m", "power_kw"),
        "power-curve": has("power_kw") and len(layout.headers) == 2,
    }
    return fits.get(kind, False)
