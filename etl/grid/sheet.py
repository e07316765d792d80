"""A grid of cells, before anything is known about what it holds."""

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
class Cells:
    """One row for each line. `counts` is how many cells each line had, unless all were whole."""

    frame: pl.DataFrame
    counts: pl.Series | None = None
    # The last lines, if the text stops inside the last.
    open_end: Sequence[str] = ()


class Sheet(ABC):
    """`rows` and `lines` hold the first rows, as cells and as text. Row 0 is line 1."""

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
        # The rest of its workbook, and what has been worked out about it.
        self.others: list[Sheet] = []
        self.cache: dict[str, Any] = {}

    @abstractmethod
    def rows_upwards(self) -> Iterator[list[str]]:
        """The last rows, where footnotes stand, from the very last."""

    @abstractmethod
    def cells(self, first_row: int, end_row: int | None, width: int) -> Cells:
        """Rows of `width` cells. A column is text, unless it holds nothing but plain numbers."""

    @abstractmethod
    def written(self, first_row: int, end_row: int | None, width: int, column: int) -> pl.Series:
        """A column that `cells` gave as numbers, as it was written."""

    @abstractmethod
    def line_texts(self) -> pl.Series:
        """Every row as one text."""


class FrameSheet(Sheet):
    """A sheet of a workbook, or a Parquet file, whose `names` count as its first row."""

    def __init__(
        self,
        source: Source,
        options: ReadOptions,
        frame: pl.DataFrame,
        title: str | None = None,
        names: list[str] | None = None,
    ) -> None:
        self._frame = frame = frame.with_columns(pl.col(pl.String).str.normalize("NFC"))
        self._top = [names] if names else []
        head = frame.head(HEAD_ROWS).cast(pl.String).fill_null("").rows()
        rows = [[" ".join(cell.split()) for cell in row] for row in (*self._top, *head)]
        rows = [row if any(row) else [] for row in rows]
        super().__init__(source, options, rows, ["\t".join(row).rstrip() for row in rows], title)

    def rows_upwards(self) -> Iterator[list[str]]:
        last = self._frame.tail(LAST_ROWS).cast(pl.String).fill_null("")
        return ([cell.strip() for cell in row] for row in last.reverse().iter_rows())

    def cells(self, first_row: int, end_row: int | None, width: int) -> Cells:
        start = first_row - len(self._top)
        rows = self._frame[start : None if end_row is None else end_row - len(self._top)]
        blank = pl.repeat(None, rows.height, dtype=pl.String, eager=True)
        columns = [*rows.get_columns(), *[blank] * width][:width]
        return Cells(pl.DataFrame({str(place): cells for place, cells in enumerate(columns)}))

    def written(self, first_row: int, end_row: int | None, width: int, column: int) -> pl.Series:
        return self.cells(first_row, end_row, width).frame.to_series(column).cast(pl.String)

    def line_texts(self) -> pl.Series:
        cells = pl.all().cast(pl.String).fill_null("")
        texts = self._frame.select(pl.concat_str(cells, separator="\t")).to_series()
        top = pl.Series(self.lines[: len(self._top)], dtype=pl.String)
        return top.append(texts.str.strip_chars_end())


def check_shape(name: str, rows: int, columns: int, most_cells: int = limits.MAX_CELLS) -> None:
    for count, most, noun in (
        (columns, limits.MAX_COLUMNS, "columns"),
        (rows, limits.MAX_ROWS, "rows"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > most:
            problem = f"it has {count:,} {noun}, and the limit is {most:,}"
            raise InputError(name, problem, limits.SPLIT_REMEDY)
