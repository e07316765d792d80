"""Open a file as sheets of cells, choosing the parser from its content."""

import re

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import is_text
from windyield.etl.grid.parquet import PARQUET, parquet_sheet
from windyield.etl.grid.sheet import Sheet
from windyield.etl.grid.text_sheet import TextSheet
from windyield.etl.grid.workbook import XLS, XLSX, workbook_sheets
from windyield.etl.options import ReadOptions

_MARKUP = re.compile(rb'(?i)(\xef\xbb\xbf)?\s*(<(\?xml|!doctype|html|kml|svg)|[\[{]\s*["{\[])')


def open_sheets(source: Source, options: ReadOptions) -> list[Sheet]:
    """Open a file as sheets: one for text or Parquet, a workbook's own, and none for the rest.

    The sheets are cached for as long as the same options object is passed.
    """
    if source.cache.get("options") is not options:
        source.cache.update(sheets=_open_by_content(source, options), options=options)
    sheets: list[Sheet] = source.cache["sheets"]
    return sheets


def _open_by_content(source: Source, options: ReadOptions) -> list[Sheet]:
    if source.head.startswith((XLS, XLSX)):
        return workbook_sheets(source, options)
    if source.head.startswith(PARQUET):
        return [parquet_sheet(source, options)]
    is_table = is_text(source.head) and not _MARKUP.match(source.head)
    return [TextSheet(source, options)] if is_table else []
