"""Reword the advice of the shared table readers for a site's file, which takes no options."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from windyield.common.errors import InputError

_REMEDIES = {
    "--unit": "Give the values in m, m/s or degrees, and put that unit in the header.",
    "--decimal": "Write the numbers with one kind of decimal mark, and no thousands separator.",
    "--encoding": "Save it as UTF-8.",
}


@contextmanager
def remedies_without_options() -> Iterator[None]:
    """Replace a remedy that names an option of `ingest` with what to change in the file."""
    try:
        yield
    except InputError as error:
        if not (option := re.search(r"--[a-z]+", error.remedy)):
            raise
        remedy = _REMEDIES.get(option[0], "Correct the file.")
        raise InputError(
            error.file, error.problem, remedy, line=error.line, column=error.column
        ) from error
