"""Open the files that a site names: in the project, or as they were for a stored result."""

import gzip
import hashlib
import io
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from windyield.common.errors import InputError
from windyield.etl.files.source import FileEntry, Source
from windyield.etl.warehouse.database import Database


def path_of(folder: Path, name: str) -> Path:
    """Return the path of a file that the project file names, with either kind of slash."""
    return folder / Path(name.replace("\\", "/")).expanduser()


class SiteFiles:
    """The files that one estimate reads, with a record of their contents.

    `stored` gives each name's SHA-256 at an earlier time, whose content is then read instead.
    """

    def __init__(
        self, folder: Path, db: Database | None, stored: Mapping[str, str] | None = None
    ) -> None:
        self.folder, self._db, self._stored = folder, db, stored or {}
        self._read: dict[str, tuple[str, bytes]] = {}

    def exists(self, name: str) -> bool:
        """Return whether there is a file of this name, or was at the earlier time."""
        return name in self._stored or (not self._stored and path_of(self.folder, name).is_file())

    @contextmanager
    def opened(self, name: str, what: str) -> Iterator[Source]:
        """Open a file for a reader. `what` is its kind, for messages and the provenance."""
        path = path_of(self.folder, name)
        if self._db and name in self._stored:
            query = "SELECT content FROM store.site_files WHERE sha256 = $hash"
            content = zlib.decompress(self._db.value(query, hash=self._stored[name]))
        elif path.is_file():
            content = FileEntry(
                path.name, lambda: path.open("rb"), path.stat().st_size, path
            ).read_bytes()
        else:
            raise InputError(str(path), f"there is no such {what} file", "Check the path.")
        self._read[name] = what, content
        data = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
        entry = FileEntry(path.name, lambda: io.BytesIO(data), len(data))
        with closing(
            Source(entry, path, named_directly=True, hashed=[entry], neighbours=list)
        ) as source:
            yield source

    @property
    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file that was read, by name."""
        return {
            name: hashlib.sha256(content).hexdigest() for name, (_, content) in self._read.items()
        }

    def inputs(self) -> list[dict[str, Any]]:
        """List the files that were read, like rows of the ledger but with no load."""
        return [
            {
                "load_id": None,
                "file": path_of(self.folder, name).name,
                "sha256": sha256,
                "format": self._read[name][0],
                "synthetic": False,
            }
            for name, sha256 in self.hashes.items()
        ]

    def keep(self, db: Database) -> None:
        """Store the content of each file that was read, so that the result can be made again."""
        for name, sha256 in self.hashes.items():
            if not db.value("SELECT 1 FROM store.site_files WHERE sha256 = $hash", hash=sha256):
                db.insert_row(
                    "store.site_files", sha256=sha256, content=zlib.compress(self._read[name][1])
                )
