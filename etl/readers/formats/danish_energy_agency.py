"""Read the Danish Energy Agency's turbine register and its workbooks of monthly production."""

import re
from dataclasses import replace

from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.layout import TableLayout
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merging import merge_sheets
from windyield.etl.readers.plain import assets, wide_production
from windyield.etl.reading import Reading
from windyield.etl.words import name_key

ETRS89_UTM32 = "EPSG:25832"
_ID_HEADERS = ("mollenummer", "turbineidentifiergsrn")
_GSRN = re.compile(r"57\d{16}")
_HEADER_WITHIN_ROWS = 40


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a sheet lists turbines by GSRN, unless --kind or --column is given."""
    has_no_overrides = options.kind is None and not options.columns
    return has_no_overrides and any(map(_find_layout, open_sheets(source, options)))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read every sheet that lists turbines, and merge them."""
    layouts = filter(None, map(_find_layout, open_sheets(source, options)))
    return merge_sheets(source, [(layout.sheet, _read_sheet(layout)) for layout in layouts])


def _read_sheet(layout: TableLayout) -> Reading:
    """Read one sheet as a register or as monthly production."""
    if _is_register(layout):
        # The register's energy columns are not loaded: they are years and provisional months.
        return assets.read_register(layout.table(), layout, "Danish turbine register", ETRS89_UTM32)
    return wide_production.read(layout, "Danish monthly production")


def _is_register(layout: TableLayout) -> bool:
    return layout.has("rotor_diameter_m")


def _find_layout(sheet: Sheet) -> TableLayout | None:
    """Find the last complete header row above the first turbine.

    The register has a header row in each language.
    """
    top = sheet.rows[:_HEADER_WITHIN_ROWS]
    first_row = next((index for index, row in enumerate(top) if any(map(_GSRN.fullmatch, row))), 0)
    for header_row in reversed(range(first_row)):
        if any(name_key(cell).startswith(_ID_HEADERS) for cell in top[header_row]):
            layout = layout_at(sheet, header_row)
            if layout.months or _is_register(layout):
                return replace(layout, first_row=first_row)
    return None
