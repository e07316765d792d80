"""The fallback reader: pass each sheet to the reader for its kind of table, or explain why not."""

import re
from collections import Counter
from collections.abc import Callable

from windyield.common.errors import InputError, NotDataError, OptionError
from windyield.etl.columns.header_search import find_layout, layout_at
from windyield.etl.columns.kinds import speeds_in_headers
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.columns.roles import ENERGY_ROLES, INDEX_ROLES
from windyield.etl.columns.value_checks import likely_speed, speed_remedy
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import is_text
from windyield.etl.grid.header_rows import likely_header_row
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import Kind, ReadOptions
from windyield.etl.readers.assembly.merging import merge_sheets
from windyield.etl.readers.plain import (
    assets,
    atlas_points,
    cleaning_log,
    power_curve,
    production,
    production_index,
    scada,
    status_log,
    time_series,
    wide_production,
    wide_scada,
)
from windyield.etl.reading import Reading
from windyield.etl.words import name_key, quote, quote_list, starts_with_number

_READERS: dict[Kind | None, Callable[[TableLayout], Reading]] = {
    "assets": assets.read,
    "atlas": atlas_points.read,
    "events": status_log.read,
    "flags": cleaning_log.read,
    "index": production_index.read,
    "power-curve": power_curve.read,
    "production": production.read,
    "series": time_series.read,
}
_TABLE_NAME = re.compile(r"(?i)\.(csv|tsv|dat|xls[xm]?|parquet)(\.gz)?$")
_DOCUMENT_NAME = re.compile(
    r"(?i)(readme|licen[cs]e)[^/]*$|\.(md|rst|html?|xml|kml|json|toml|ya?ml|py|log|tab|lib|wrg|rsf)$"
)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file is text or can be opened as a table."""
    return is_text(source.head) or bool(open_sheets(source, options))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read and merge every sheet that holds a known kind of table."""
    sheets = open_sheets(source, options)
    if not sheets:
        error_type = InputError if _TABLE_NAME.search(source.name) else NotDataError
        raise error_type(
            source.name, "it is a web page, XML or JSON in no format that windyield reads"
        )
    layouts = [atlas_points.miuu_layout(sheet) or find_layout(sheet) for sheet in sheets]
    if not any(layouts):
        raise _unrecognised_error(max(sheets, key=lambda sheet: len(sheet.rows)))
    reading = _read_sheets(source, list(filter(None, layouts)))
    if skipped := [s.title or "" for s, layout in zip(sheets, layouts, strict=True) if not layout]:
        reading.notes.append(
            f"Sheets with no wind or production were left out: {quote_list(skipped)}."
        )
    return reading


def _read_sheets(source: Source, layouts: list[TableLayout]) -> Reading:
    """Read the sheets and merge them.

    A sheet that cannot be read is left out with a note. Its error is raised instead if the sheet
    has the same kind and columns as the main sheet, or if an option caused it.
    """
    main = max(
        layouts,
        key=lambda layout: (layout.kind in ("series", "production"), len(layout.sheet.rows)),
    )
    parts, notes = [], []
    for layout in layouts:
        try:
            parts.append((layout.sheet, _read_sheet(layout)))
        except InputError as error:
            is_alike = (layout.kind, layout.roles.keys(), layout.wind) == (
                main.kind,
                main.roles.keys(),
                main.wind,
            )
            if is_alike or isinstance(error, OptionError):
                raise
            notes.append(
                f"Sheet {quote(layout.sheet.title or '')} was left out: {error.problem}. To load "
                "it, pass --sheet."
            )
    reading = merge_sheets(source, parts)
    reading.notes += notes
    return reading


def _read_sheet(layout: TableLayout) -> Reading:
    """Read one sheet with the reader for its layout."""
    if layout.turbines:
        return wide_scada.read(layout)
    if layout.kind == "production" and layout.months:
        return wide_production.read(layout)
    if layout.kind == "power-curve" and speeds_in_headers(layout.headers):
        return power_curve.read_curve_per_row(layout)
    if layout.kind == "index" and not (layout.months or layout.has(*INDEX_ROLES)):
        return time_series.read(layout)
    if layout.kind in ("production", "series") and scada.is_scada(layout):
        return scada.read(layout)
    return _READERS[layout.kind](layout)


def _unrecognised_error(sheet: Sheet) -> InputError:
    """Build the error for an unrecognised sheet, saying what it holds and what it lacks."""
    header_row = likely_header_row(sheet)
    layout = None if header_row is None else layout_at(sheet, header_row)
    if not _TABLE_NAME.search(sheet.source.name) and not _looks_like_table(sheet):
        return NotDataError(sheet.name, "it is text, but not a table of data")
    if layout is None:
        first = next((line for line in sheet.lines if line.strip()), "")
        problem = f"it holds no table with two or more columns; it starts with {quote(first)}"
        return InputError(sheet.name, problem, "Check that the export is whole.")
    headers = [header for header in layout.headers if header]
    problem, remedy = _what_is_missing(layout)
    if sum(map(starts_with_number, headers)) > len(headers) / 2:
        problem, remedy = "it has no row of headers", "Add one that names the columns."
    return InputError(
        sheet.name,
        f"{problem}. It holds {quote_list(headers, 15)}",
        remedy,
        line=layout.header_row + 1,
    )


def _looks_like_table(sheet: Sheet) -> bool:
    """Return whether many rows have numbers and equal widths, and the file is not a document."""
    rows = [row for row in sheet.rows if row]
    numeric = [row for row in rows if len(row) > 1 and any(map(starts_with_number, row))]
    widths = Counter(map(len, numeric))
    is_regular = max(widths.values(), default=0) > max(1, len(rows) / 3)
    return is_regular and not _DOCUMENT_NAME.search(sheet.source.name)


def _what_is_missing(layout: TableLayout) -> tuple[str, str]:
    """Return the most likely reason that a table was not recognised, and the remedy."""
    options, present = layout.sheet.options, set(map(name_key, layout.headers))
    for headers in mapped_headers(options).values():
        if absent := [header for header in headers if name_key(header) not in present]:
            return f"it has no column {quote(absent[0])}", "Correct --column."
    if options.kind:
        problem = f"its headers do not fit --kind {options.kind}"
        return problem, "Name the columns with --column ROLE=HEADER, or leave out --kind."
    if layout.has("start") and layout.has("stop") and not layout.wind:
        remedy = (
            "If it is a cleaning log for all, pass --kind flags; if a status log, --kind events."
        )
        return "no column names a sensor", remedy
    if layout.has("year") and layout.has(*ENERGY_ROLES) and len(layout.headers) <= 3:
        return "it gives years but no months", "Export one row for each month."
    if layout.wind or layout.has(*ENERGY_ROLES, *INDEX_ROLES, "power_kw"):
        return "no column gives the time or month", "Name it with --column time=HEADER."
    remedy = "If one is, name it with --column speed=HEADER, energy_kwh=HEADER or power_kw=HEADER."
    if (
        layout.is_timed
        and layout.has("time", "date", "day")
        and likely_speed(table := layout.table())
    ):
        return "no wind speed was found, nor production or turbine data", speed_remedy(table)
    if layout.has("month") and len(layout.headers) > 2:
        remedy += " If each is one asset's energy, pass --kind production."
    return "no column is wind, production or turbine data", remedy
