"""Writes a file atomically: a reader finds the old one or the new one, never a part."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windyield.common.errors import WindyieldError
from windyield.common.files import copy_permissions


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, and then move that file to `path`."""
    draft = path.parent / f".{path.name[:40]}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            copy_permissions(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WindyieldError(
            f"{path} cannot be written: {error.strerror or error}. "
            "Close it if it is open, or choose another place."
        ) from None
