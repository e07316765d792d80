"""Opens any file as sheets, by its content."""

import re

from windyield.etl.files import Source
from windyield.etl.options import ReadOptions
from windyield.etl.tables.decoding import is_text
from windyield.etl.tables.sheet import Sheet
from windyield.etl.tables.text import TextSheet
from windyield.etl.tables.workbook import PARQUET, XLS, XLSX, parquet_sheet, workbook_sheets

_MARKUP = re.compile(rb'(?i)(\xef\xbb\xbf)?\s*(<(\?xml|!doctype|html|kml|svg)|[\[{]\s*["{\[])')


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
    is_table = is_text(source.head) and not _MARKUP.match(source.head)
    return [TextSheet(source, options)] if is_table else []
