"""The table that readers work on: its rows, its remarks, and the use of each column."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import chain

import polars as pl

from windyield.common.errors import InputError, OptionError
from windyield.etl.grid.remarks import Remarks, legend_of, remarks_on
from windyield.etl.grid.rows import Rows
from windyield.etl.grid.sheet import Sheet
from windyield.etl.outcomes import ColumnUse
from windyield.etl.words import name_key, quote


class Table(Rows):
    """A table's rows, with the text round them and a record of how each column was read."""

    def __init__(
        self,
        sheet: Sheet,
        header_row: int,
        first_row: int | None = None,
        end_row: int | None = None,
        headers: Sequence[str] | None = None,
        ragged: bool = False,
    ) -> None:
        """Take the rows from `first_row` up to `end_row`, and check their lengths.

        With `ragged`, rows may have more or fewer cells than the header.
        """
        headers = sheet.rows[header_row] if headers is None else headers
        first_row = header_row + 1 if first_row is None else first_row
        super().__init__(sheet, first_row, end_row, headers, ragged)
        # Each column's unit, if there is a row of units under the header.
        self.units: list[str | None] = [None] * len(headers)
        self._header_row = header_row
        # Unused columns that need no further note.
        self.explained: set[int] = set()
        # The columns whose unit was assumed, each with the note that says so.
        self.assumed_units: dict[int, str] = {}
        # Each row's time on the file's own clock, once it has been read.
        self.local_times: pl.Series | None = None
        self.uses: list[tuple[int, ColumnUse]] = []

    def trial(self) -> "Table":
        """Return a copy to read from, whose notes, uses and rejects do not reach this table."""
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | set | dict):
                setattr(other, name, copy(value))
        return other

    def adopt(self, trial: "Table") -> None:
        """Take over the notes, uses and rejects of a trial."""
        self.notes += [note for note in trial.notes if note not in self.notes]
        self.uses += [use for use in trial.uses if use not in self.uses]
        self._rejects = list(dict.fromkeys(self._rejects + trial._rejects))
        self.passed_over = list(dict.fromkeys(self.passed_over + trial.passed_over))
        self.kept = self.kept & trial.kept

    def option_error(self, problem: str, remedy: str, column: int | None = None) -> OptionError:
        """Build an error for an option that does not fit this table."""
        header = None if column is None else self.headers[column][:60] or None
        return OptionError(self.name, problem, remedy, column=header)

    def matching(self, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        """Return the match for each column whose whole header matches the pattern."""
        return {at: hit for at, name in enumerate(self.headers) if (hit := pattern.fullmatch(name))}

    def filled_down(self, column: int, text: pl.Series) -> pl.Series:
        """Fill blank cells from the row above, as merged cells need.

        This is done only if the column has more blank cells than filled ones.
        """
        is_blank = text.is_null() & self.kept
        if not 0 < text.count() < is_blank.sum():
            return text
        self.note(f"Rows with no {quote(self.headers[column])} took that of the row above.")
        return text.fill_null(strategy="forward").zip_with(is_blank, text)

    @cached_property
    def _remarks(self) -> Remarks:
        """The text around the table."""
        return remarks_on(self.sheet, self._header_row)

    @property
    def titles(self) -> list[str]:
        """The text above the header, one statement each."""
        return self._remarks.titles

    def remarks(self) -> list[str]:
        """Return the titles, the footnotes, and the text on other sheets."""
        return self._remarks.titles + self._remarks.elsewhere

    @cached_property
    def legend(self) -> list[list[str]]:
        """The explanations that the remarks give for each column."""
        return legend_of(self.sheet, self._header_row, self.headers)

    @contextmanager
    def optional_column(self, column: int) -> Iterator[None]:
        """Treat a column as optional: an InputError in the block drops it, with a note.

        If an option names the column, the error is raised as usual.
        """
        given = (*self.options.units, *chain(*self.options.columns.values()))
        if name_key(self.headers[column]) in map(name_key, given):
            yield
            return
        with self.optional_columns(quote(self.headers[column]), column):
            yield

    @contextmanager
    def optional_columns(self, subject: str, *columns: int) -> Iterator[None]:
        """Turn an InputError in the block into a note that `subject` was left out.

        An OptionError is still raised. The block's rejects are counted apart from the table's
        others.
        """
        earlier_rejects, self._rejects, uses = self._rejects, [], len(self.uses)
        notes = len(self.notes)
        try:
            yield
        except OptionError:
            raise
        except InputError as error:
            self._rejects, self.uses = [], self.uses[:uses]
            if columns:
                del self.notes[notes:]
            self.explained.update(columns)
            is_elsewhere = columns and error.column not in (None, self.headers[columns[0]][:60])
            problem = f"in {quote(error.column or '')}, " * bool(is_elsewhere) + error.problem
            self.note(f"{subject} was left out: {problem}. {error.remedy}".strip())
        finally:
            self._optional_rejects += self._rejects
            self._rejects = earlier_rejects

    def leave_out(self, column: int, problem: str, remedy: str = "") -> None:
        """Note that a column was left out, and why."""
        self.explained.add(column)
        self.note(f"{quote(self.headers[column])} was left out: {problem}. {remedy}".strip())

    def use(
        self, column: int, role: str, unit: str | None = None, height_m: float | None = None
    ) -> None:
        """Record the role that a column was read in, for the summary of the load."""
        self.uses.append((column, ColumnUse(self.headers[column], role, unit, height_m)))

    def revise_unit(self, column: int, unit: str) -> None:
        """Replace the unit that was assumed for a column, and withdraw the note on it."""
        self.notes.remove(self.assumed_units.pop(column))
        self.uses = [(at, replace(u, unit=unit) if at == column else u) for at, u in self.uses]
