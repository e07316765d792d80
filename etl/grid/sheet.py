"""The sheet: a grid of cells from any kind of file, before its header is known."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.files import limits
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions

HEAD_ROWS, LAST_ROWS = 600, 60


@dataclass(frozen=True)
class CellBlock:
    """A block of a sheet's cells, with one row for each line.

    `counts` has the number of cells on each line, and is None if no line was too short or too long.
    """

    frame: pl.DataFrame
    counts: pl.Series | None = None
    # The file's last lines, if it has no final line end and so may be cut off.
    unterminated_lines: Sequence[str] = ()


class Sheet(ABC):
    """A grid of cells from a text file, a workbook or a Parquet file.

    `rows` and `lines` hold only the first rows, as cells and as text. Row 0 is line 1.
    """

    # None where cells have types of their own.
    separator: str | None = None

    def __init__(
        self,
        source: Source,
        options: ReadOptions,
        rows: list[list[str]],
        lines: list[str],
        title: str | None = None,
    ) -> None:
        self.source = source
        self.options = options
        self.rows = rows
        self.lines = lines
        self.title = title
        self.name = source.name
        self.notes: list[str] = []
        self.other_sheets: list[Sheet] = []
        # Results that are worked out once for the sheet, such as its legend.
        self.cache: dict[str, Any] = {}

    @abstractmethod
    def last_rows_reversed(self) -> Iterator[list[str]]:
        """Yield the last rows, where footnotes are found, from the bottom upwards."""

    @abstractmethod
    def cells(self, first_row: int, end_row: int | None, width: int) -> CellBlock:
        """Return the rows from `first_row` up to `end_row`, each with `width` cells.

        A column is text, unless it has a type of its own or holds only plain numbers.
        """

    @abstractmethod
    def column_text(
        self, first_row: int, end_row: int | None, width: int, column: int
    ) -> pl.Series:
        """Return the original text of a column that `cells` gave as numbers or times."""

    @abstractmethod
    def line_texts(self) -> pl.Series:
        """Return every row of the sheet as one line of text."""


class FrameSheet(Sheet):
    """A sheet held in a data frame: from a workbook, a Parquet file or JSON.

    If `names` are given, they count as its first row.
    """

    def __init__(
        self,
        source: Source,
        options: ReadOptions,
        frame: pl.DataFrame,
        title: str | None = None,
        names: list[str] | None = None,
    ) -> None:
        self._frame = frame = frame.with_columns(pl.col(pl.String).str.normalize("NFC"))
        self._name_rows = [names] if names else []
        head = frame.head(HEAD_ROWS).cast(pl.String).fill_null("").rows()
        rows = [[" ".join(cell.split()) for cell in row] for row in (*self._name_rows, *head)]
        rows = [row if any(row) else [] for row in rows]
        super().__init__(source, options, rows, ["\t".join(row).rstrip() for row in rows], title)

    def last_rows_reversed(self) -> Iterator[list[str]]:
        """Yield the frame's last rows as text, from the bottom upwards."""
        last = self._frame.tail(LAST_ROWS).cast(pl.String).fill_null("")
        return ([cell.strip() for cell in row] for row in last.reverse().iter_rows())

    def cells(self, first_row: int, end_row: int | None, width: int) -> CellBlock:
        """Return a range of the frame's rows, padded or cut to `width` columns."""
        start = first_row - len(self._name_rows)
        rows = self._frame[start : None if end_row is None else end_row - len(self._name_rows)]
        blank = pl.repeat(None, rows.height, dtype=pl.String, eager=True)
        columns = [*rows.get_columns(), *[blank] * width][:width]
        return CellBlock(pl.DataFrame({str(index): cells for index, cells in enumerate(columns)}))

    def column_text(
        self, first_row: int, end_row: int | None, width: int, column: int
    ) -> pl.Series:
        """Return one column cast to text."""
        return self.cells(first_row, end_row, width).frame.to_series(column).cast(pl.String)

    def line_texts(self) -> pl.Series:
        """Return every row as text, with tabs between its cells."""
        cells = pl.all().cast(pl.String).fill_null("")
        texts = self._frame.select(pl.concat_str(cells, separator="\t")).to_series()
        top = pl.Series(self.lines[: len(self._name_rows)], dtype=pl.String)
        return top.append(texts.str.strip_chars_end())


def check_shape(name: str, rows: int, columns: int, max_cells: int = limits.MAX_CELLS) -> None:
    """Refuse a table with more columns, rows or cells than the limits allow."""
    for count, limit, noun in (
        (columns, limits.MAX_COLUMNS, "columns"),
        (rows, limits.MAX_ROWS, "rows"),
        (rows * columns, max_cells, "cells"),
    ):
        if count > limit:
            problem = f"it has {count:,} {noun}, and the limit is {limit:,}"
            raise InputError(name, problem, limits.SPLIT_REMEDY)
