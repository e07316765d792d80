"""Opens any file as sheets, by its content."""

from windyield.etl.files import Source
from windyield.etl.options import ReadOptions
from windyield.etl.tables.decoding import is_text
from windyield.etl.tables.sheet import Sheet
from windyield.etl.tables.text import TextSheet
from windyield.etl.tables.workbook import PARQUET, XLS, XLSX, parquet_sheet, workbook_sheets


def sheets_of(source: Source, options: ReadOptions) -> list[Sheet]:
    """One sheet for text or Parquet, those of a workbook, and none for any other file."""
    if source.cache.get("options") is not options:
        source.cache.update(sheets=_open(source, options), options=options)
    sheets: list[Sheet] = source.cache["sheets"]
    return sheets


def first_sheet(source: Source, options: ReadOptions) -> Sheet | None:
    return next(iter(sheets_of(source, options)), None)


def _open(source: Source, options: ReadOptions) -> list[Sheet]:
    if source.head.startswith((XLS, XLSX)):
        return workbook_sheets(source, options)
    if source.head.startswith(PARQUET):
        return [parquet_sheet(source, options)]
    return [TextSheet(source, options)] if is_text(source.head) else []
