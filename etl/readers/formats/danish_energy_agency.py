"""The Danish Energy Agency's register of turbines, and its workbooks of monthly production."""

import re
from dataclasses import replace

from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.layout import Layout
from windyield.etl.files.source import Source
from windyield.etl.grid.opening import sheets_of
from windyield.etl.grid.sheet import Sheet
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merging import merged
from windyield.etl.readers.plain import assets, wide_production
from windyield.etl.reading import Reading
from windyield.etl.words import squeezed

ETRS89_UTM32 = "EPSG:25832"
_ID_HEADERS = ("mollenummer", "turbineidentifiergsrn")
_GSRN = re.compile(r"57\d{16}")
_HEADER_WITHIN_ROWS = 40


def recognises(source: Source, options: ReadOptions) -> bool:
    is_free = options.kind is None and not options.columns
    return is_free and any(map(_layout, sheets_of(source, options)))


def read(source: Source, options: ReadOptions) -> Reading:
    layouts = filter(None, map(_layout, sheets_of(source, options)))
    return merged(source, [(layout.sheet, _read(layout)) for layout in layouts])


def _read(layout: Layout) -> Reading:
    if _is_register(layout):
        # Its own energy columns are years, and provisional months.
        return assets.read_register(layout.table(), layout, "Danish turbine register", ETRS89_UTM32)
    return wide_production.read(layout, "Danish monthly production")


def _is_register(layout: Layout) -> bool:
    return layout.has("rotor_diameter_m")


def _layout(sheet: Sheet) -> Layout | None:
    """The last full header above the first turbine. The register has one in each language."""
    top = sheet.rows[:_HEADER_WITHIN_ROWS]
    first_row = next((at for at, row in enumerate(top) if any(map(_GSRN.fullmatch, row))), 0)
    for place in reversed(range(first_row)):
        if any(squeezed(cell).startswith(_ID_HEADERS) for cell in top[place]):
            layout = layout_at(sheet, place)
            if layout.months or _is_register(layout):
                return replace(layout, first_row=first_row)
    return None
