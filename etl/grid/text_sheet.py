"""Read a text file as a sheet: by Polars' CSV reader if it is regular, or else line by line."""

import codecs
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.files import limits
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode_with_notes
from windyield.etl.grid.separators import (
    INTERNAL_SEPARATOR,
    SPACE,
    detect_separator,
    split_head,
    split_line,
)
from windyield.etl.grid.sheet import HEAD_ROWS, LAST_ROWS, CellBlock, Sheet, check_shape
from windyield.etl.options import ReadOptions

# A quoted cell may span this many lines. A quote that stays open for longer is a stray one.
MAX_CELL_LINES = 20
# The last line is compared with this many before it, to see whether it is cut off.
_END_LINES = 200
_PLAIN_NUMBERS = re.compile(r"(?:(?:-?\d{1,9}(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|nan|)\n)*+")
# NULs, the end mark of DOS, and the start of a terminal's colour codes.
_NOISE_STARTS = "\0\x1a\x1b" + INTERNAL_SEPARATOR
_NOISE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f]")


class TextSheet(Sheet):
    """A sheet from a delimited or space-aligned text file, held in memory as UTF-8."""

    separator: str

    def __init__(self, source: Source, options: ReadOptions) -> None:
        data, notes = _as_utf8(source, options)
        _check_line_lengths(source.name, data)
        self._line_count = data.count(b"\n") + (not data.endswith(b"\n"))
        check_shape(source.name, self._line_count, 1)
        self._data, self._has_stray_quote = (
            _join_multiline_cells(data) if b'"' in data else (data, False)
        )
        lines = self._data[: self._offset(HEAD_ROWS)].decode().removesuffix("\n").split("\n")
        self.separator = detect_separator(lines)
        check_shape(source.name, 1, max(line.count(self.separator) for line in lines) // 4)
        rows = split_head(lines, self.separator)
        check_shape(source.name, 1, max(map(len, rows)))
        super().__init__(source, options, rows, lines)
        self.notes = notes

    def _offset(self, row: int) -> int:
        """Return the byte offset at which a row starts, or the file's length if it has ended."""
        offset = 0
        for _ in range(row):
            offset = self._data.find(b"\n", offset) + 1
            if not offset:
                return len(self._data)
        return offset

    def _body(self, first_row: int, end_row: int | None) -> bytes:
        """Return the bytes of the rows from `first_row` up to `end_row`."""
        end = None if end_row is None else self._offset(end_row)
        return self._data[self._offset(first_row) : end]

    @cached_property
    def _lines(self) -> pl.Series:
        """Every line of the file."""
        return _split_lines(self._data)

    def last_rows_reversed(self) -> Iterator[list[str]]:
        """Yield the last lines as cells, from the bottom upwards."""
        lines = self._data[-LAST_ROWS * 200 :].decode(errors="ignore").split("\n")[1:][-LAST_ROWS:]
        return ([x.strip() for x in split_line(line, self.separator)] for line in reversed(lines))

    def line_texts(self) -> pl.Series:
        """Return every line of the file."""
        return self._lines

    def cells(self, first_row: int, end_row: int | None, width: int) -> CellBlock:
        """Parse a range of rows by the fastest way that works: typed, as text, or line by line."""
        count = max(0, min(end_row or self._line_count, self._line_count) - first_row)
        check_shape(self.name, count, width)
        body = self._body(first_row, end_row)
        # Polars cannot start on an empty line.
        if body.startswith(b"\n") and 0 < (blank := len(body) - len(body.lstrip(b"\n"))) < count:
            return _prepend_blank_rows(self.cells(first_row + blank, end_row, width), blank)
        tail = b"" if body.endswith(b"\n") else body[-limits.MAX_LINE_BYTES :]
        unterminated_lines = tail.decode(errors="ignore").split("\n")[-_END_LINES:] if tail else []
        for types in (self._likely_types(first_row, width), [pl.String()] * width):
            frame = self._read_csv(body, types)
            if frame is None or frame.height != count:
                continue
            if self._has_all_cells(frame, body):
                return CellBlock(frame, None, unterminated_lines)
            if self.separator != SPACE and b'"' not in body:
                separator_count = self._lines.slice(first_row, count).str.count_matches(
                    self.separator, literal=True
                )
                return CellBlock(frame, separator_count + 1, unterminated_lines)
        return CellBlock(
            *self._read_lines(self._lines.slice(first_row, count), width), unterminated_lines
        )

    def column_text(
        self, first_row: int, end_row: int | None, width: int, column: int
    ) -> pl.Series:
        """Parse one column again, as text."""
        body = self._body(first_row, end_row)
        filled = body.lstrip(b"\n")
        frame = self._read_csv(filled, [pl.String()] * width, [column])
        assert frame is not None
        return pl.concat([frame.clear(len(body) - len(filled)), frame]).to_series()

    def _likely_types(self, first_row: int, width: int) -> list[pl.DataType]:
        """Guess from the first 50 rows whether each column is numbers or text."""
        rows = [row for row in self.rows[first_row : first_row + 50] if len(row) == width]
        columns = ("\n".join(cells) + "\n" for cells in zip(*rows, strict=True))
        dtypes: list[pl.DataType] = [
            pl.Float64() if _PLAIN_NUMBERS.fullmatch(x) else pl.String() for x in columns
        ]
        return dtypes or [pl.String()] * width

    def _read_csv(
        self, body: bytes, types: Sequence[pl.DataType], columns: list[int] | None = None
    ) -> pl.DataFrame | None:
        """Parse with Polars' CSV reader. Return None if it fails, so that a slower way is tried."""
        # Polars would drop the last digit of a number after a quote that never closes.
        if self._has_stray_quote and any(line.count(b'"') % 2 for line in body.split(b"\n")):
            return None
        schema = {str(index): dtype for index, dtype in enumerate(types)}
        try:
            return pl.read_csv(
                body, has_header=False, separator=self.separator, schema=schema, columns=columns
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None

    def _has_all_cells(self, frame: pl.DataFrame, body: bytes) -> bool:
        """Return whether every line had all its cells, and Polars read them correctly.

        Polars refuses long lines but pads short ones, and does not see a quote that follows a
        space.
        """
        separator_bytes = self.separator.encode()
        has_quotes = b'"' in body
        if (has_quotes and separator_bytes + b' "' in body) or (
            separator_bytes == b" " and frame.null_count().sum_horizontal()[0]
        ):
            return False
        if not frame.to_series(-1).has_nulls():
            return True
        separator_count = body.count(separator_bytes)
        if has_quotes:
            for cells in frame.select(pl.col(pl.String)):
                separator_count -= int(cells.str.count_matches(self.separator, literal=True).sum())
        return separator_count == frame.height * (frame.width - 1)

    def _read_lines(self, lines: pl.Series, width: int) -> tuple[pl.DataFrame, pl.Series]:
        """Split irregular lines into `width` columns of text, and count each line's cells."""
        marked = self._with_internal_separators(lines)
        # Empty cells beyond the last column do not count.
        filled = marked.str.strip_chars_end(f"{INTERNAL_SEPARATOR} \t").str.count_matches(
            INTERNAL_SEPARATOR, literal=True
        )
        counts = pl.select(
            pl.max_horizontal(
                filled,
                marked.str.count_matches(INTERNAL_SEPARATOR, literal=True).clip(None, width - 1),
            )
            + 1
        ).to_series()
        cells = marked.str.split_exact(INTERNAL_SEPARATOR, width - 1).struct.unnest()
        cells.columns = [str(index) for index in range(width)]
        return cells.select(pl.when(pl.all() != "").then(pl.all())), counts

    def _with_internal_separators(self, lines: pl.Series) -> pl.Series:
        """Remove the quotes, and replace each separator outside them with the internal one."""
        if self.separator == SPACE:
            marked = lines.str.strip_chars().str.replace_all(r"\s+", INTERNAL_SEPARATOR)
        else:
            marked = lines.str.replace_all(self.separator, INTERNAL_SEPARATOR, literal=True)
        if not lines.str.contains('"', literal=True).any():
            return marked
        simple = f' *(?:"[^"{INTERNAL_SEPARATOR}]*"|[^"{INTERNAL_SEPARATOR}]*) *'
        complex_rows = (
            marked.str.contains(f"^{simple}(?:{INTERNAL_SEPARATOR}{simple})*$").not_().arg_true()
        )
        resolved = [
            INTERNAL_SEPARATOR.join(split_line(line, self.separator))
            for line in lines.gather(complex_rows)
        ]
        if self.separator == SPACE:
            resolved = [line.replace('"', "") for line in resolved]
        marked = marked.str.replace_all('"', "", literal=True)
        return marked.scatter(complex_rows, resolved) if resolved else marked


def _prepend_blank_rows(cells: CellBlock, blank: int) -> CellBlock:
    """Put `blank` empty rows above a block of cells."""
    counts = cells.counts
    if counts is not None:
        counts = pl.concat([pl.Series([1] * blank, dtype=counts.dtype), counts])
    return CellBlock(
        pl.concat([cells.frame.clear(blank), cells.frame], rechunk=True),
        counts,
        cells.unterminated_lines,
    )


def _as_utf8(source: Source, options: ReadOptions) -> tuple[bytes, list[str]]:
    """Return a file as UTF-8 with Unix line ends and no control codes, and any notes."""
    data = source.read_bytes()
    plain = data.removeprefix(codecs.BOM_UTF8)
    if plain.isascii() and not any(noise in plain for noise in _NOISE_STARTS.encode()):
        plain = plain.replace(b"\r\n", b"\n") if b"\r" in plain else plain
        if b"\r" not in plain:
            return plain, []
    text, notes = decode_with_notes(data, source.name, options.encoding)
    if any(noise in text for noise in _NOISE_STARTS):
        # Control codes inside a number replace lost digits, so a ? keeps that number invalid.
        text = _NOISE.sub("", re.sub(r"(?<=[\d.,])[\x00-\x08\x0e-\x1f]+(?=[\d.])", "?", text))
    return text.encode(errors="replace"), notes


def _check_line_lengths(name: str, data: bytes) -> None:
    """Refuse a file with a line over the length limit.

    For speed, each step jumps to the last line end that is within the limit.
    """
    start = 0
    while len(data) - start > limits.MAX_LINE_BYTES:
        end = data.rfind(b"\n", start, start + limits.MAX_LINE_BYTES + 1)
        if end < 0:
            raise InputError(
                name,
                f"the line is longer than the limit of {limits.MAX_LINE_BYTES:,} characters",
                "Check that this is a table with one record on each line.",
                line=data.count(b"\n", 0, start) + 1,
            )
        start = end + 1


def _split_lines(data: bytes) -> pl.Series:
    return pl.read_lines(data).to_series()


def _join_multiline_cells(data: bytes) -> tuple[bytes, bool]:
    """Join quoted cells that span several lines, and say whether a quote is left open.

    Empty lines are left in their place, so that line numbers stay the same.
    """
    lines = _split_lines(data)
    odd = (lines.str.count_matches('"', literal=True) % 2 == 1).arg_true().to_list()
    joined: dict[int, str] = {}
    for first, last in pairwise(odd):
        # Between them, a line with quotes ends one cell of the row and opens the next.
        quoted = lines[first : last + 1].head(limits.MAX_COLUMNS)
        inner = quoted.str.contains('^[^"]*"[,;\t]("[^"]*"[,;\t]|[^",;\t]*[,;\t])*"[^"]*$').sum()
        if first in joined or last - first > MAX_CELL_LINES + 3 * inner:
            continue
        opens = re.search(r'(^|[,;\t]) ?"([^"]|"")*$', lines[first])
        if opens and re.match(r'([^"]|"")*"([,;\t]|$)', lines[last]):
            joined |= dict.fromkeys(range(first, last + 1), "")
            joined[first] = " ".join(lines[first : last + 1])
    has_stray_quote = not joined.keys() >= set(odd)
    if not joined:
        return data, has_stray_quote
    text = "\n".join(lines.scatter(list(joined), list(joined.values())))
    if data.endswith(b"\n") or len(lines) - 1 in joined:
        text += "\n"
    return text.encode(), has_stray_quote
