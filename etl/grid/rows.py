"""The rows of a table, with a record of those that were rejected or skipped."""

from collections.abc import Sequence
from functools import cached_property

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.grid import non_records
from windyield.etl.grid.separators import SPACE, split_line
from windyield.etl.grid.sheet import Sheet
from windyield.etl.reading import Reject
from windyield.etl.words import quote

MAX_BAD_SHARE = 0.05
# With more bad rows than this and than half the table, it is too slow to look for totals in them.
_MANY_ROWS = 5000
_CUT_OFF = "the last line seems to be cut off"
_CUT_REMEDY = "Copy the file again, or end the line if it is whole."


def _has_a_cell(frame: pl.DataFrame) -> pl.Series:
    """Return which rows have at least one non-empty cell."""
    if not frame.to_series().has_nulls():
        return frame.to_series().is_not_null()
    return frame.select(~pl.all_horizontal(pl.all().is_null())).to_series()


class Rows:
    """The rows under a header, and the notes and rejects that reading them produces.

    Columns are addressed by position, and every series has one value for each line. `kept` marks
    the rows that are still good, and `select` returns only those. Read a row's id and time before
    its values, so that a row of totals is recognised and not rejected.
    """

    def __init__(
        self,
        sheet: Sheet,
        first_row: int,
        end_row: int | None,
        headers: Sequence[str],
        ragged: bool,
    ) -> None:
        """Take the rows from `first_row` up to `end_row`, and check their lengths."""
        self.sheet, self.source, self.options = sheet, sheet.source, sheet.options
        self.name = sheet.name
        self.headers = [" ".join(header.split()) for header in headers]
        self.first_row = first_row
        self.notes = list(sheet.notes)
        self._span = (first_row, end_row, len(headers))
        cells = sheet.cells(*self._span)
        self._cells = cells.frame
        self.height = cells.frame.height
        self.kept = _has_a_cell(cells.frame)
        self._blank = ~self.kept
        self._top_rows = {non_records.normalised(row) for row in sheet.rows[:first_row]}
        # Rows that were skipped because they are not data.
        self.passed_over: list[int] = []
        self._rejects: list[tuple[int, str]] = []
        self._optional_rejects: list[tuple[int, str]] = []
        if cells.counts is not None:
            self._check_widths(cells.counts, ragged, bool(cells.unterminated_lines))
        if cells.unterminated_lines:
            self._check_last_cell(cells.unterminated_lines)

    def error(
        self, problem: str, remedy: str = "", row: int | None = None, column: int | None = None
    ) -> InputError:
        """Build an InputError that names the file, and the line and column if they are given."""
        line = None if row is None else self.first_row + row + 1
        header = None if column is None else self.headers[column][:60] or None
        return InputError(self.name, problem, remedy, line=line, column=header)

    @property
    def row_numbers(self) -> pl.Series:
        """The index of each row, from 0."""
        return pl.int_range(self.height, eager=True)

    def cells(self, column: int) -> pl.Series:
        """Return a column as it was parsed: text, numbers or times."""
        return self._cells.to_series(column)

    def text(self, column: int) -> pl.Series:
        """Return a column's original text, stripped, and null where it is empty."""
        cells = self.cells(column)
        if cells.dtype != pl.String:
            cells = self.sheet.column_text(*self._span, column)
        return cells.str.strip_chars().replace("", None)

    def rewrite(self, column: int, text: pl.Series) -> None:
        """Replace a column with new text, such as the same values in a simpler notation."""
        self._cells = self._cells.with_columns(text.alias(self._cells.columns[column]))

    def note(self, sentence: str) -> None:
        """Add a note for the user, unless the table already has it."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def pass_over(self, mask: pl.Series) -> None:
        """Skip rows that are not data, such as totals, without counting them as bad."""
        self.passed_over += (mask & self.kept).arg_true().to_list()
        self.kept = self.kept & ~mask.fill_null(False)

    def reject(
        self,
        mask: pl.Series,
        reason: str,
        column: int | None = None,
        whole_row: bool = True,
        remedy: str = "Correct or remove such rows.",
    ) -> None:
        """Reject the rows in `mask`, and refuse the file if more than 5% of its rows are bad.

        Without `whole_row` the rows are kept, and only their cell in `column` is reported. `{}` in
        `reason` is replaced with that cell. Totals, comments and footnotes are skipped, not
        rejected.
        """
        mask = mask.fill_null(False) & self.kept
        if not mask.any():
            return
        rows = self._records_among(mask, whole_row)
        if not rows:
            return
        max_bad = int(MAX_BAD_SHARE * self._record_count)
        cells = self.text(column).gather(rows).to_list() if column is not None else [""] * len(rows)
        reasons = [reason.replace("{}", quote(cell or "")) for cell in cells[: max_bad + 1]]
        bad = len({row for row, _ in self._rejects}.union(rows))
        if bad > max_bad:
            if bad > 1:
                total = self._record_count
                reasons[0] += f"; {bad:,} of {total:,} rows are bad, and the limit is 5%"
            raise self.error(reasons[0], remedy, rows[0], column)
        where = "" if column is None else f"column {quote(self.headers[column])}: "
        self._rejects += [(row, where + text) for row, text in zip(rows, reasons, strict=True)]
        if whole_row:
            self.kept = self.kept.clone().scatter(rows, False)

    @property
    def _record_count(self) -> int:
        """The number of rows that are neither blank nor skipped."""
        return self.height - int(self._blank.sum()) - len(self.passed_over)

    def _records_among(self, mask: pl.Series, whole_row: bool) -> list[int]:
        """Return the rows in `mask` that are meant as data, and skip the others."""
        rows: list[int] = mask.arg_true().to_list()
        if len(rows) > max(_MANY_ROWS, self.kept.sum() / 2):
            return rows
        last_good = max((self.kept & ~mask).arg_true().tail(1), default=self.height)
        gap = min(self._blank.slice(last_good).arg_true().head(1) + last_good, default=self.height)
        faulty = self._cells[rows].cast(pl.String).fill_null("").iter_rows()
        records: list[int] = []
        others: list[int] = []
        for row, cells in zip(rows, map(non_records.normalised, faulty), strict=True):
            is_record = not self._is_non_data(row, cells) and not (
                whole_row
                and (
                    non_records.is_total(cells)
                    or (row > last_good and non_records.is_footnote(cells, row > gap))
                )
            )
            (records if is_record else others).append(row)
        if others:
            self.passed_over += others
            self.kept = self.kept.clone().scatter(others, False)
        return records

    @cached_property
    def _header_cells(self) -> tuple[str, ...]:
        """The header's cells, normalised for comparing with other rows."""
        return non_records.normalised(self.headers)

    def _is_non_data(self, row: int, cells: tuple[str, ...]) -> bool:
        """Return whether a row is blank, a comment, or a repeat of a title or the header.

        The header of a different table is refused.
        """
        if not cells or cells in self._top_rows or non_records.is_comment(cells):
            return True
        if non_records.is_second_header(cells, self._header_cells):
            remedy = "Put each table in a file of its own."
            raise self.error("a second header starts here, with other columns", remedy, row)
        return False

    def _check_widths(self, counts: pl.Series, ragged: bool, is_unterminated: bool) -> None:
        """Reject rows with too many cells, and short rows whose cells cannot be placed."""
        width = len(self.headers)
        named = max((at + 1 for at, header in enumerate(self.headers) if header), default=width)
        short = (counts < named) & self.kept
        # Some programs leave out a row's last cells when they are empty.
        short_is_usual = short.sum() > max(2, self.kept.sum() / 2)
        if is_unterminated and not short_is_usual:
            self.reject(short & (self.row_numbers == self.height - 1), _CUT_OFF, remedy=_CUT_REMEDY)
        if ragged:
            return
        self.reject(
            counts > width,
            f"the row has more cells than the header's {width}",
            remedy="Look for a stray separator, or a decimal comma that is not in quotes.",
        )
        if short.any() and not short_is_usual:
            # Between spaces, any cell may be the one that is missing. One cell is no record.
            is_unclear = counts < (named if self.sheet.separator == SPACE else 2)
            is_unclear &= ~self.text(0).str.contains(
                r"^\d{4}-\d\d-\d\d.\d\d:\d\d(:\d\d)?$"
            ).fill_null(False)
            self.reject(short & is_unclear, f"the row has fewer cells than the header's {named}")
            self._records_among(short & self.kept, whole_row=True)
        if len(rows := (short & self.kept).arg_true()):
            first = self.first_row + rows[0] + 1
            self.note(
                f"Rows that stop early, their last cells taken as missing: {len(rows):,} (from "
                f"line {first})."
            )

    def _check_last_cell(self, lines: Sequence[str]) -> None:
        """Reject a last line that seems cut off, or note it if that is only possible."""
        rows = [split_line(line, self.sheet.separator or ",") or [""] for line in lines]
        *others, last = [row[-1].strip() for row in rows]
        if lines[-1].count('"') % 2 or non_records.is_cut_off(last, others):
            self.reject(self.row_numbers == self.height - 1, _CUT_OFF, remedy=_CUT_REMEDY)
        elif last[:1].isdigit() and len(others) > 2 and len(last) < min(map(len, others)):
            self.note(f"The last line has no line end: check that {quote(last)} is not cut off.")

    def require_rows(self) -> None:
        """Refuse a table that has no good rows."""
        if not self.kept.any():
            raise self.error("it has a header but no rows", "Check that the export is whole.")

    def select(self, **columns: pl.Series) -> pl.DataFrame:
        """Build a frame from these columns, with only the good rows."""
        frame = pl.DataFrame(columns)
        return frame if self.kept.all() else frame.filter(self.kept)

    def rejects(self) -> list[Reject]:
        """Return the rejected rows in order, each with its line number, reason and text."""
        rejects = sorted(self._rejects + self._optional_rejects)
        lines = self.sheet.line_texts() if rejects else pl.Series([])
        return [
            Reject(self.first_row + row + 1, reason, lines[self.first_row + row][:1000])
            for row, reason in rejects
        ]
