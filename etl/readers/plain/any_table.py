"""The fallback reader: pass each sheet to the reader for its kind of table, or explain why not."""

from collections.abc import Callable

from windyield.common.errors import InputError, NotDataError, OptionError
from windyield.etl.columns.header_search import find_layout
from windyield.etl.columns.kinds import speeds_in_headers
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.roles import INDEX_ROLES
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import is_text
from windyield.etl.grid.opening import open_sheets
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
from windyield.etl.readers.plain.advice import TABLE_NAME, unrecognised_error
from windyield.etl.reading import Reading
from windyield.etl.words import quote, quote_list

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


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file is text or can be opened as a table."""
    return is_text(source.head) or bool(open_sheets(source, options))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read and merge every sheet that holds a known kind of table."""
    sheets = open_sheets(source, options)
    if not sheets:
        error_type = InputError if TABLE_NAME.search(source.name) else NotDataError
        raise error_type(
            source.name, "it is a web page, XML or JSON in no format that windyield reads"
        )
    layouts = [atlas_points.miuu_layout(sheet) or find_layout(sheet) for sheet in sheets]
    if not any(layouts):
        raise unrecognised_error(max(sheets, key=lambda sheet: len(sheet.rows)))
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
    if layout.kind == "power-curve" and speeds_in_headers(layout):
        return power_curve.read_curve_per_row(layout)
    if layout.kind == "index" and not (layout.months or layout.has(*INDEX_ROLES)):
        return time_series.read(layout)
    if layout.kind in ("production", "series") and scada.is_scada(layout):
        return scada.read(layout)
    return _READERS[layout.kind](layout)
