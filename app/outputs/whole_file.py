"""Writes a file so that a reader finds the old one or the new one, never a part."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windyield.common.errors import WindyieldError
from windyield.common.ownership import take_after


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Gives a draft to write, which then takes the file's place."""
    draft = path.parent / f".{path.name[:40]}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            take_after(draft, path)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WindyieldError(
            f"{path} cannot be written: {error.strerror or error}. "
            "Close it if it is open, or choose another place."
        ) from None
