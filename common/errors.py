"""The errors that windyield shows to users."""


class WindyieldError(Exception):
    """An error for refused input or an impossible analysis. The message says what to do."""

    def __reduce__(self) -> tuple[object, ...]:
        # Lets a subclass with its own arguments come back from a worker process.
        return _unpickle, (type(self), self.args), vars(self)


def _unpickle(kind: type[WindyieldError], args: tuple[object, ...]) -> WindyieldError:
    return kind.__new__(kind, *args)


class InputError(WindyieldError):
    """An error in a file: what is wrong, where, and the remedy."""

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
        self.line, self.column = line, column


class NotDataError(InputError):
    """An error for a file that holds no data, such as a photo.

    In a folder, such a file is named and skipped.
    """


class OptionError(InputError):
    """An error for an option that does not fit the file. It is never ignored."""


class UsageError(WindyieldError):
    """An error for options that cannot go together, or a value that is always invalid."""
