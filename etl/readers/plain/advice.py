"""Explain why a table was not recognised, with options that are enough to load it."""

import re
from collections import Counter

from windyield.common.errors import InputError, NotDataError
from windyield.common.wording import listed
from windyield.etl.cells.units import split_unit
from windyield.etl.columns.header_search import is_record, layout_at, numbered_layout
from windyield.etl.columns.kinds import NEEDED_ROLES, missing_roles
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, INDEX_ROLES
from windyield.etl.columns.value_checks import likely_speed, speed_remedy
from windyield.etl.grid.header_rows import likely_header_row
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import Kind
from windyield.etl.words import name_key, quote, quote_list, starts_with_number

TABLE_NAME = re.compile(r"(?i)\.(csv|tsv|dat|xls[xm]?|parquet)(\.gz)?$")
_DOCUMENT_NAME = re.compile(
    r"(?i)(readme|licen[cs]e)[^/]*$|\.(md|rst|html?|xml|kml|json|toml|ya?ml|py|log|tab|lib|wrg|rsf)$"
)
# The roles that each kind often has besides those that it needs.
_OTHER_ROLES: dict[Kind, tuple[str, ...]] = {
    "series": ("direction", "temperature", "pressure", "station_id"),
    "production": ("asset_id", "downtime_h", "speed", "year", "month"),
    "assets": ("rotor_diameter_m", "hub_height_m", "latitude", "longitude", "name"),
    "index": ("station_id", "latitude", "longitude", "year", "month"),
    "atlas": ("ground_m",),
    "flags": ("sensor", "reason"),
    "power-curve": ("thrust_coefficient",),
    "events": ("stop", "asset_id", "category"),
}
_ANY_KIND = "pass --kind, and --column ROLE=HEADER for each of its roles: " + ", ".join(
    f"{kind} ({', '.join(roles[0] for roles in needs)})" for kind, needs in NEEDED_ROLES.items()
)


def unrecognised_error(sheet: Sheet) -> InputError:
    """Build the error for an unrecognised sheet, saying what it holds and what it lacks."""
    header_row = likely_header_row(sheet)
    layout = None if header_row is None else layout_at(sheet, header_row)
    if not TABLE_NAME.search(sheet.source.name) and not _looks_like_table(sheet):
        return NotDataError(sheet.name, "it is text, but not a table of data")
    if layout is None:
        first = next((line for line in sheet.lines if line.strip()), "")
        problem = f"it holds no table with two or more columns; it starts with {quote(first)}"
        return InputError(sheet.name, problem, "Check that the export is whole.")
    names = (name or f"column{at}" for at, name in enumerate(layout.headers, 1))
    cells = quote_list(filter(None, layout.headers) if is_record(layout) else names, 15)
    problem, remedy = _what_is_missing(layout)
    if is_record(layout) and not sheet.options.columns:
        problem = f"it has no row of headers. Its first row is {cells}"
        kind = sheet.options.kind
        remedy = _name_columns(kind, NEEDED_ROLES[kind]) if kind else f"Then {_ANY_KIND}."
        remedy = f"Add one, or call its columns column1, column2 and so on. {remedy}"
    else:
        problem += f". It holds {cells}"
    return InputError(sheet.name, problem, remedy, line=layout.header_row + 1)


def _looks_like_table(sheet: Sheet) -> bool:
    """Return whether many rows have numbers and equal widths, and the file is not a document."""
    rows = [row for row in sheet.rows if row]
    numeric = [row for row in rows if len(row) > 1 and any(map(starts_with_number, row))]
    widths = Counter(map(len, numeric))
    is_regular = max(widths.values(), default=0) > max(1, len(rows) / 3)
    return is_regular and not _DOCUMENT_NAME.search(sheet.source.name)


def _name_columns(kind: Kind, needs: list[tuple[str, ...]]) -> str:
    """Return the advice to name a column for each need, which any one of its roles meets."""
    options = (" or ".join(f"--column {role}=HEADER" for role in roles[:2]) for roles in needs)
    return f"Pass {', and '.join(options)}. It may also have {listed(_OTHER_ROLES[kind])}."


def _what_is_missing(layout: TableLayout) -> tuple[str, str]:
    """Return the most likely reason that a table was not recognised, and the remedy."""
    options, present = layout.sheet.options, set(map(name_key, layout.headers))
    if is_record(layout):
        present = {f"column{number + 1}" for number in range(len(layout.headers))}
    for headers in mapped_headers(options).values():
        if absent := [header for header in headers if name_key(header) not in present]:
            remedy = "Correct --column."
            if is_record(layout):
                remedy = "It has no row of headers, so call its columns column1, column2 and so on."
            return f"it has no column {quote(absent[0])}", remedy
    if options.kind:
        needs = (
            missing_roles(numbered_layout(layout.sheet) or layout, options.kind)
            or NEEDED_ROLES[options.kind]
        )
        return f"it lacks columns that --kind {options.kind} needs", _name_columns(
            options.kind, needs
        )
    problem, remedy = _likely_gap(numbered_layout(layout.sheet) or layout)
    return problem, f"{remedy} Else {_ANY_KIND}."


def _likely_gap(layout: TableLayout) -> tuple[str, str]:
    """Return what a table lacks for the kind that it is nearest to, and how to supply that."""
    if len(layout.months) > 2:
        return "no column names the assets", "Name it with --column asset_id=HEADER."
    if layout.has("start") and layout.has("stop") and not layout.wind and not _output_hint(layout):
        remedy = (
            "If it is a cleaning log for all, pass --kind flags; if a status log, --kind events."
        )
        return "no column names a sensor", remedy
    if layout.has("year") and layout.has(*ENERGY_ROLES) and len(layout.headers) <= 3:
        return "it gives years but no months", "Export one row for each month."
    if layout.wind or layout.has(*ENERGY_ROLES, *INDEX_ROLES, "power_kw"):
        return "no column gives the time or month", "Name it with --column time=HEADER."
    if hint := _output_hint(layout):
        return "no column is named as wind, production or turbine data", hint
    if (
        layout.is_timed
        and layout.has("time", "date", "day")
        and likely_speed(table := layout.table())
    ):
        return "no wind speed was found, nor production or turbine data", speed_remedy(table)
    remedy = "If one is, name it with --column speed=HEADER, energy_kwh=HEADER or power_kw=HEADER."
    if layout.has("month") and len(layout.headers) > 2:
        remedy += " If each is one asset's energy, pass --kind production."
    return "no column is wind, production or turbine data", remedy


def _output_hint(layout: TableLayout) -> str | None:
    """Return advice on a column in a unit of energy or power, preferring one that names wind."""
    for header in sorted(layout.headers, key=lambda name: not re.search(r"(?i)[wv]ind", name)):
        for quantity, role in (("energy", "energy_kwh"), ("power", "power_kw")):
            if layout.is_timed and (unit := split_unit(header, [quantity])[1]):
                name = quote(header, 150)
                return f"{name} is in {unit}: if it is the output, pass --column {role}={name}."
    return None
