"""A text file as a sheet. Polars reads a clean file at once, and any other line by line."""

import codecs
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.files import limits
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode_noting
from windyield.etl.grid.separators import BETWEEN, SPACE, separator_of, split_head, split_line
from windyield.etl.grid.sheet import HEAD_ROWS, LAST_ROWS, Cells, Sheet, check_shape
from windyield.etl.options import ReadOptions

# A quoted cell may span this many lines. A quote that stays open for longer is a stray one.
MAX_CELL_LINES = 20
# So many lines show the form that a whole last line would have.
_END_LINES = 200
_PLAIN_NUMBERS = re.compile(r"(?:(?:-?\d{1,9}(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|nan|)\n)*+")
# NULs, the end mark of DOS, and the start of a terminal's colour codes.
_NOISE_STARTS = "\0\x1a\x1b" + BETWEEN
_NOISE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f]")


class TextSheet(Sheet):
    separator: str

    def __init__(self, source: Source, options: ReadOptions) -> None:
        data, notes = _as_utf8(source, options)
        _check_lines(source.name, data)
        self._line_count = data.count(b"\n") + (not data.endswith(b"\n"))
        check_shape(source.name, self._line_count, 1)
        self._data, self._has_stray_quote = (
            _with_whole_cells(data) if b'"' in data else (data, False)
        )
        lines = self._data[: self._offset(HEAD_ROWS)].decode().removesuffix("\n").split("\n")
        self.separator = separator_of(lines)
        check_shape(source.name, 1, max(line.count(self.separator) for line in lines) // 4)
        rows = split_head(lines, self.separator)
        check_shape(source.name, 1, max(map(len, rows)))
        super().__init__(source, options, rows, lines)
        self.notes = notes

    def _offset(self, row: int) -> int:
        offset = 0
        for _ in range(row):
            offset = self._data.find(b"\n", offset) + 1
            if not offset:
                return len(self._data)
        return offset

    def _body(self, first_row: int, end_row: int | None) -> bytes:
        end = None if end_row is None else self._offset(end_row)
        return self._data[self._offset(first_row) : end]

    @cached_property
    def _lines(self) -> pl.Series:
        return _lines_of(self._data)

    def rows_upwards(self) -> Iterator[list[str]]:
        lines = self._data[-LAST_ROWS * 200 :].decode(errors="ignore").split("\n")[1:][-LAST_ROWS:]
        return ([x.strip() for x in split_line(line, self.separator)] for line in reversed(lines))

    def line_texts(self) -> pl.Series:
        return self._lines

    def cells(self, first_row: int, end_row: int | None, width: int) -> Cells:
        count = max(0, min(end_row or self._line_count, self._line_count) - first_row)
        check_shape(self.name, count, width)
        body = self._body(first_row, end_row)
        # Polars cannot start on an empty line.
        if body.startswith(b"\n") and 0 < (blank := len(body) - len(body.lstrip(b"\n"))) < count:
            return _below_blanks(self.cells(first_row + blank, end_row, width), blank)
        tail = b"" if body.endswith(b"\n") else body[-limits.MAX_LINE_BYTES :]
        open_end = tail.decode(errors="ignore").split("\n")[-_END_LINES:] if tail else []
        for types in (self._likely_types(first_row, width), [pl.String()] * width):
            frame = self._read_clean(body, types)
            if frame is None or frame.height != count:
                continue
            if self._is_whole(frame, body):
                return Cells(frame, None, open_end)
            if self.separator != SPACE and b'"' not in body:
                marks = self._lines.slice(first_row, count).str.count_matches(
                    self.separator, literal=True
                )
                return Cells(frame, marks + 1, open_end)
        return Cells(*self._read_lines(self._lines.slice(first_row, count), width), open_end)

    def written(self, first_row: int, end_row: int | None, width: int, column: int) -> pl.Series:
        body = self._body(first_row, end_row)
        filled = body.lstrip(b"\n")
        frame = self._read_clean(filled, [pl.String()] * width, [column])
        assert frame is not None
        return pl.concat([frame.clear(len(body) - len(filled)), frame]).to_series()

    def _likely_types(self, first_row: int, width: int) -> list[pl.DataType]:
        rows = [row for row in self.rows[first_row : first_row + 50] if len(row) == width]
        columns = ("\n".join(cells) + "\n" for cells in zip(*rows, strict=True))
        kinds: list[pl.DataType] = [
            pl.Float64() if _PLAIN_NUMBERS.fullmatch(x) else pl.String() for x in columns
        ]
        return kinds or [pl.String()] * width

    def _read_clean(
        self, body: bytes, types: Sequence[pl.DataType], columns: list[int] | None = None
    ) -> pl.DataFrame | None:
        # Polars would drop the last digit of a number after a quote that never closes.
        if self._has_stray_quote and any(line.count(b'"') % 2 for line in body.split(b"\n")):
            return None
        schema = {str(place): kind for place, kind in enumerate(types)}
        try:
            return pl.read_csv(
                body, has_header=False, separator=self.separator, schema=schema, columns=columns
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None

    def _is_whole(self, frame: pl.DataFrame, body: bytes) -> bool:
        """Polars refuses long lines, but pads short ones. Nor does it know ` "a"` as quoted."""
        mark = self.separator.encode()
        has_quotes = b'"' in body
        if (has_quotes and mark + b' "' in body) or (
            mark == b" " and frame.null_count().sum_horizontal()[0]
        ):
            return False
        if not frame.to_series(-1).has_nulls():
            return True
        marks = body.count(mark)
        if has_quotes:
            for cells in frame.select(pl.col(pl.String)):
                marks -= int(cells.str.count_matches(self.separator, literal=True).sum())
        return marks == frame.height * (frame.width - 1)

    def _read_lines(self, lines: pl.Series, width: int) -> tuple[pl.DataFrame, pl.Series]:
        marked = self._marked(lines)
        # Empty cells beyond the last column do not count.
        filled = marked.str.strip_chars_end(f"{BETWEEN} \t").str.count_matches(
            BETWEEN, literal=True
        )
        counts = pl.select(
            pl.max_horizontal(
                filled, marked.str.count_matches(BETWEEN, literal=True).clip(None, width - 1)
            )
            + 1
        ).to_series()
        cells = marked.str.split_exact(BETWEEN, width - 1).struct.unnest()
        cells.columns = [str(place) for place in range(width)]
        return cells.select(pl.when(pl.all() != "").then(pl.all())), counts

    def _marked(self, lines: pl.Series) -> pl.Series:
        """The lines without their quotes, and with BETWEEN for each real separator."""
        if self.separator == SPACE:
            marked = lines.str.strip_chars().str.replace_all(r"\s+", BETWEEN)
        else:
            marked = lines.str.replace_all(self.separator, BETWEEN, literal=True)
        if not lines.str.contains('"', literal=True).any():
            return marked
        simple = f' *(?:"[^"{BETWEEN}]*"|[^"{BETWEEN}]*) *'
        hard = marked.str.contains(f"^{simple}(?:{BETWEEN}{simple})*$").not_().arg_true()
        resolved = [BETWEEN.join(split_line(line, self.separator)) for line in lines.gather(hard)]
        if self.separator == SPACE:
            resolved = [line.replace('"', "") for line in resolved]
        marked = marked.str.replace_all('"', "", literal=True)
        return marked.scatter(hard, resolved) if resolved else marked


def _below_blanks(cells: Cells, blank: int) -> Cells:
    counts = cells.counts
    if counts is not None:
        counts = pl.concat([pl.Series([1] * blank, dtype=counts.dtype), counts])
    return Cells(
        pl.concat([cells.frame.clear(blank), cells.frame], rechunk=True), counts, cells.open_end
    )


def _as_utf8(source: Source, options: ReadOptions) -> tuple[bytes, list[str]]:
    data = source.read_bytes()
    plain = data.removeprefix(codecs.BOM_UTF8)
    if plain.isascii() and not any(noise in plain for noise in _NOISE_STARTS.encode()):
        plain = plain.replace(b"\r\n", b"\n") if b"\r" in plain else plain
        if b"\r" not in plain:
            return plain, []
    text, notes = decode_noting(data, source.name, options.encoding)
    if any(noise in text for noise in _NOISE_STARTS):
        # Inside a number they stand where digits were lost, so it must not close up.
        text = _NOISE.sub("", re.sub(r"(?<=[\d.,])[\x00-\x08\x0e-\x1f]+(?=[\d.])", "?", text))
    return text.encode(errors="replace"), notes


def _check_lines(name: str, data: bytes) -> None:
    """Hops from line end to line end, as far each time as a line may be long."""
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


def _lines_of(data: bytes) -> pl.Series:
    return pl.read_lines(data).to_series()


def _with_whole_cells(data: bytes) -> tuple[bytes, bool]:
    """The text with each quoted cell on one line, and whether a quote is left open.

    Empty lines stay behind, so that line numbers hold.
    """
    lines = _lines_of(data)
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
    return (
        text + "\n" * (data.endswith(b"\n") or len(lines) - 1 in joined)
    ).encode(), has_stray_quote
