"""Open the files that a site names: in the project, or as they were for a stored result."""

import hashlib
import io
import json
import os
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from glob import glob
from pathlib import Path
from typing import Any

from windyield.common.errors import InputError
from windyield.etl.files.finding import GZIP, gunzipped
from windyield.etl.files.source import FileEntry, Source
from windyield.etl.warehouse.database import Database


def path_of(folder: Path, name: str) -> Path:
    """Return the path of a file that the project file names, with either kind of slash."""
    return folder / Path(name.replace("\\", "/")).expanduser()


def paths_matching(folder: Path, name: str) -> list[Path]:
    """List the files that a name stands for: itself, those in a folder, or those of a pattern."""
    path = path_of(folder, name)
    if path.exists():
        found = list(path.rglob("*")) if path.is_dir() else [path]
    else:
        pattern = str(path_of(Path(), name))
        found = [folder / each for each in glob(pattern, root_dir=folder, recursive=True)]  # noqa: PTH207
    return sorted(x for x in found if x.is_file() and (x == path or not x.name.startswith(".")))


def _is_file(path: Path) -> bool:
    """Return whether a file exists. Unlike `Path.is_file`, an impossible name raises no error."""
    return os.path.isfile(path)  # noqa: PTH113


def _on_disk(path: Path) -> FileEntry:
    return FileEntry(path.name, lambda: path.open("rb"), path.stat().st_size, path)


class SiteFiles:
    """The files that one estimate reads, with a record of their contents.

    `stored` gives each name's SHA-256 at an earlier time, whose content is then read instead.
    """

    def __init__(
        self, folder: Path, db: Database | None, stored: Mapping[str, str] | None = None
    ) -> None:
        self.folder, self._db, self._stored = folder, db, stored or {}
        self._read: dict[str, tuple[str, bytes]] = {}
        # By kind: a line of JSON with each file's name and hash, and then what was taken from them.
        self._extracts: dict[str, bytes] = {}
        self._watched: list[str] = []

    def exists(self, name: str) -> bool:
        """Return whether there is a file of this name, or was at the earlier time."""
        return name in self._stored or (not self._stored and _is_file(path_of(self.folder, name)))

    @contextmanager
    def opened(self, name: str, what: str) -> Iterator[Source]:
        """Open a file for a reader. `what` is its kind, for messages and the provenance."""
        path = path_of(self.folder, name)
        if (content := self._stored_content(name)) is None:
            if not _is_file(path):
                raise InputError(str(path), f"there is no such {what} file", "Check the path.")
            content = _on_disk(path).read_bytes()
        self._read[name] = what, content
        entry = FileEntry(path.name, lambda: io.BytesIO(content), len(content))
        if content.startswith(GZIP):
            entry = FileEntry(path.name, partial(gunzipped, entry))
        with closing(
            Source(entry, path, named_directly=True, hashed=[entry], neighbours=list)
        ) as source:
            yield source

    def extract(self, what: str, read: Callable[[], tuple[bytes, Sequence[Path]]]) -> bytes:
        """Return the part that an estimate needs of files that may be too large to store.

        `read` returns that part, and the files that it comes from. The part is stored in their
        place, and they are listed in the provenance as files of the kind `what`.
        """
        if (content := self._stored_content(what)) is None:
            part, paths = read()
            hashes = [(path.name, _on_disk(path).sha256()) for path in paths]
            content = json.dumps(hashes).encode() + b"\n" + part
        self._extracts[what] = content
        return content.partition(b"\n")[2]

    def watch(self, name: str) -> None:
        """Record that the estimate depends on the files of this name, folder or pattern."""
        self._watched.append(name)

    @property
    def names(self) -> list[str]:
        """The files, folders and patterns whose change can change the estimate."""
        return [*self._read, *self._watched]

    @property
    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file that was read, by name, and of each extract, by kind."""
        return {
            name: hashlib.sha256(content).hexdigest() for name, content in self._contents.items()
        }

    def inputs(self) -> list[dict[str, Any]]:
        """List the files that were read, like rows of the ledger but with no load."""
        found = [
            (path_of(self.folder, name).name, hashlib.sha256(content).hexdigest(), what)
            for name, (what, content) in self._read.items()
        ]
        for what, content in self._extracts.items():
            found += [(*each, what) for each in json.loads(content[: content.index(b"\n")])]
        return [
            {"load_id": None, "file": file, "sha256": sha256, "format": what, "synthetic": False}
            for file, sha256, what in found
        ]

    def keep(self, db: Database) -> None:
        """Store each file that was read and each extract, so that the result can be made again."""
        for name, sha256 in self.hashes.items():
            if not db.value("SELECT 1 FROM store.site_files WHERE sha256 = $hash", hash=sha256):
                content = zlib.compress(self._contents[name])
                db.insert_row("store.site_files", sha256=sha256, content=content)

    @property
    def _contents(self) -> dict[str, bytes]:
        return {name: content for name, (_, content) in self._read.items()} | self._extracts

    def _stored_content(self, name: str) -> bytes | None:
        if not (self._db and name in self._stored):
            return None
        query = "SELECT content FROM store.site_files WHERE sha256 = $hash"
        return zlib.decompress(self._db.value(query, hash=self._stored[name]))
