"""Store a source's downloads, each in a numbered folder so that it keeps its file name."""

import os
from pathlib import Path

PARTIAL_FILE = ".partial"


def stored_downloads(folder: Path) -> list[Path]:
    """Return the paths of the completed downloads, oldest first."""
    files = [
        path
        for path in folder.glob("[0-9]*/[!.]*")
        if path.parent.name.isdecimal() and path.is_file()
    ]
    return sorted(files, key=lambda path: (int(path.parent.name), path.name))


def store_download(folder: Path, name: str) -> Path:
    """Move the finished temporary file into a new numbered folder, and return its path.

    The move is atomic, so a crash cannot leave half a download among the completed ones.
    """
    number = max((int(path.parent.name) for path in stored_downloads(folder)), default=0) + 1
    target = folder / f"{number:04d}" / name
    target.parent.mkdir(exist_ok=True)
    with (folder / PARTIAL_FILE).open("rb+") as file:
        os.fsync(file.fileno())
    return (folder / PARTIAL_FILE).replace(target)
