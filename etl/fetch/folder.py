"""The replies of one source, each in a numbered folder so that a file keeps its own name."""

import os
from pathlib import Path

PARTIAL = ".partial"


def replies(folder: Path) -> list[Path]:
    """Whole replies, oldest first."""
    files = [
        path
        for path in folder.glob("[0-9]*/[!.]*")
        if path.parent.name.isdecimal() and path.is_file()
    ]
    return sorted(files, key=lambda path: (int(path.parent.name), path.name))


def keep_partial(folder: Path, name: str) -> Path:
    """Make the finished download the newest reply. A crash leaves it whole or not at all."""
    number = max((int(path.parent.name) for path in replies(folder)), default=0) + 1
    target = folder / f"{number:04d}" / name
    target.parent.mkdir(exist_ok=True)
    with (folder / PARTIAL).open("rb+") as file:
        os.fsync(file.fileno())
    return (folder / PARTIAL).replace(target)
