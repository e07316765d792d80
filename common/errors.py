"""The errors that users see."""


class WindyieldError(Exception):
    """Input was refused or an analysis cannot be done. The message says what to do."""


class InputError(WindyieldError):
    """A file cannot be read: what is wrong, where, and the remedy."""

    def __init__(
        self,
        file: str,
        problem: str,
        remedy: str = "",
        *,
        line: int | None = None,
        column: str | None = None,
    ) -> None:
        place = file
        if line is not None:
            place += f", line {line}"
        if column is not None:
            place += f", column {column!r}"
        super().__init__(f"{place}: {problem.rstrip('.')}. {remedy}".rstrip())
        self.file, self.problem, self.remedy = file, problem.rstrip("."), remedy


class NotDataError(InputError):
    """A file is no data file at all, such as a photo. In a folder it is named and skipped."""


class OptionError(InputError):
    """An option does not fit the file. It is never passed over."""


class UsageError(WindyieldError):
    """Options that cannot go together, or a value that no data could make right."""
