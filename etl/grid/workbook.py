"""Read the sheets of .xls and .xlsx workbooks."""

import io
import re
import zipfile

import polars as pl

from windyield.common.errors import NotDataError
from windyield.etl.files import limits
from windyield.etl.files.source import CHUNK_BYTES, UNPACKING_ERRORS, Source, unreadable
from windyield.etl.grid.sheet import FrameSheet, Sheet, check_shape
from windyield.etl.grid.xls_trial import fails_to_read
from windyield.etl.options import ReadOptions
from windyield.etl.words import quote_list

XLS, XLSX = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_UNREADABLE = "the workbook is damaged, cut off or locked with a password"
_SAVE_AGAIN = "Open it in a spreadsheet and save it as .xlsx or .csv."
_TEXT_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']0*(\d{1,20})""")
_FILLED_CELL = r"""<(?:\w+:)?c\s[^>]*?r=["'][A-Za-z]+\d+["'](?:[^>]*[^/>])?>"""


def workbook_sheets(source: Source, options: ReadOptions) -> list[Sheet]:
    """Read a workbook's visible, non-empty sheets as text, or only the one that --sheet names.

    Other Office files in the same container as .xls give no sheets.
    """
    import fastexcel

    data = source.read_bytes()
    if data.startswith(XLSX):
        _check_xlsx_limits(source, data)
    elif not any(name.encode("utf-16-le") in data for name in ("Workbook", "Book", "Encrypt")):
        if source.name.lower().endswith(".xls"):
            raise source.error("the workbook is damaged or cut off", _SAVE_AGAIN)
        return []
    elif fails_to_read(data):
        raise source.error(_UNREADABLE, _SAVE_AGAIN)
    try:
        book = fastexcel.read_excel(data)
        loaded = [
            book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            for name in _select_sheets(source, book.sheet_names, options.sheet)
        ]
        frames = {s.name: s.to_polars() for s in loaded if options.sheet or s.visible == "visible"}
    except (fastexcel.FastExcelError, pl.exceptions.PanicException) as error:
        raise source.error(_UNREADABLE, _SAVE_AGAIN) from error
    sheets: list[Sheet] = []
    for title, frame in frames.items():
        check_shape(source.name, *frame.shape)
        if frame.height and frame.width:
            sheets.append(FrameSheet(source, options, frame, title))
    if not sheets:
        raise source.error("the workbook is empty", "Check that the export is whole.")
    for sheet in sheets if len(sheets) > 1 else ():
        sheet.name = f"{source.name}, sheet {sheet.title!r}"
        sheet.other_sheets = [other for other in sheets if other is not sheet]
    if hidden := [sheet.name for sheet in loaded if sheet.name not in frames]:
        sheets[0].notes.append(f"Hidden sheets were left out: {quote_list(hidden)} (--sheet).")
    return sheets


def _select_sheets(source: Source, names: list[str], wanted: str | None) -> list[str]:
    """Return the name of the wanted sheet, ignoring case, or all names if none is wanted."""
    chosen = [name for name in names if not wanted or name.strip().lower() == wanted.lower()]
    if wanted and not chosen:
        remedy = f"Pass --sheet with one of {quote_list(names)}."
        raise source.error(f"it has no sheet {wanted!r}", remedy)
    return chosen


def _check_xlsx_limits(source: Source, data: bytes) -> None:
    """Check an .xlsx file against the size limits before it is parsed.

    The workbook reader holds a whole sheet in memory, however few of its cells are filled.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                remedy = "If it is a spreadsheet, save it as .xlsx or .csv."
                raise NotDataError(source.name, "it is a document, not an .xlsx workbook", remedy)
            if sum(part.file_size for part in archive.infolist()) > limits.MAX_WORKBOOK_BYTES:
                most = f"{limits.MAX_WORKBOOK_BYTES / 1e9:g} GB"
                problem = f"unpacked, the workbook is larger than the limit of {most}"
                raise source.error(problem, "Save its sheets as .csv.")
            for part in archive.infolist():
                if part.filename.endswith((".xml", ".rels")):
                    _check_xml_part(source, archive, part)
    except UNPACKING_ERRORS as error:
        raise unreadable(source.name, error) from error


def _check_xml_part(source: Source, archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """Refuse an XML part that defines entities, or whose filled cells span too large a grid."""
    rows = columns = 0
    tail = b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            xml, tail = tail + chunk, chunk[-500:]
            if b"<!ENTITY" in xml:
                raise source.error("the workbook defines XML entities", _SAVE_AGAIN)
            # The workbook reader reserves memory for as many texts as the file claims to have.
            if any(int(count) > part.file_size for count in _TEXT_COUNT.findall(xml)):
                raise source.error("the workbook is damaged", _SAVE_AGAIN)
            tags = pl.Series([xml.decode(errors="ignore")]).str.extract_all(_FILLED_CELL)[0]
            for letters in tags.str.extract(r"""r=["']([A-Za-z]+)""").unique():
                columns = max(columns, _column_number(letters))
            numbers = tags.str.extract(r"""r=["'][A-Za-z]+([0-9]{1,15})""").cast(pl.Int64)
            rows = max([rows, *numbers.drop_nulls().top_k(1)])
            check_shape(source.name, rows, columns, limits.MAX_SHEET_CELLS)


def _column_number(letters: str) -> int:
    """Convert a spreadsheet's column letters to a number: A is 1, and AA is 27."""
    places = enumerate(reversed(letters.upper()[:8]))
    return sum((ord(letter) - ord("A") + 1) * int(26**place) for place, letter in places)
