"""Read one data file, on disk or inside an archive. Nothing is unpacked until it is needed."""

import hashlib
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any

from windyield.common.errors import InputError
from windyield.etl.files import limits

HEAD_BYTES = 65_536
CHUNK_BYTES = 1 << 22
# A larger packed file is measured before it is kept, so that one over the limit takes no memory.
MAX_UNMEASURED_BYTES = 200 * 10**6
# zipfile raises RuntimeError for a password or an unknown compression.
UNPACKING_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


@dataclass(frozen=True)
class FileEntry:
    """A named file on disk or in an archive, and the function that opens it.

    `size` is in bytes, and is None if it is not known before unpacking.
    """

    name: str
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    size: int | None = None
    on_disk: Path | None = None

    @property
    def base_name(self) -> str:
        """The file's name without its folders."""
        return PurePosixPath(self.name).name

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the file as a binary stream. Errors in reading or unpacking become InputError."""
        try:
            with self.opener() as stream:
                yield stream
        except UNPACKING_ERRORS as error:
            raise unreadable(self.name, error) from error

    def head(self, count: int) -> bytes:
        """Return the first `count` bytes."""
        with self.open() as stream:
            return stream.read(count)

    def chunks(self) -> Iterator[bytes]:
        """Yield the content in chunks. A file in an archive is refused once it passes the limit."""
        if not self.on_disk:
            self._check_size(self.size or 0)
        total = 0
        with self.open() as stream:
            while chunk := stream.read(CHUNK_BYTES):
                total += len(chunk)
                if not self.on_disk:
                    self._check_size(total)
                yield chunk

    def read_bytes(self) -> bytes:
        """Return the whole content, or refuse a file that is over the size limit."""
        if self.size is None:
            parts = []
            for count, chunk in enumerate(self.chunks()):
                if count * CHUNK_BYTES < MAX_UNMEASURED_BYTES:
                    parts.append(chunk)
            if len(parts) * CHUNK_BYTES < MAX_UNMEASURED_BYTES:
                return b"".join(parts)
            del parts
        self._check_size(self.size or 0)
        with self.open() as stream:
            return stream.read()

    def sha256(self) -> str:
        """Return the SHA-256 hash of the content, in hexadecimal."""
        digest = hashlib.sha256()
        for chunk in self.chunks():
            digest.update(chunk)
        return digest.hexdigest()

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_FILE_BYTES:
            state = "it is" if self.on_disk else "unpacked, it is"
            problem = f"{state} larger than the limit of {limits.MAX_FILE_BYTES / 1e9:g} GB"
            raise InputError(self.name, problem, limits.SPLIT_REMEDY)


def unreadable(name: str, error: Exception) -> InputError:
    """Translate an error in opening or unpacking a file into a message for the user."""
    if isinstance(error, OSError) and error.strerror:
        return InputError(name, f"it cannot be opened ({error.strerror})", "Check path and rights.")
    if "password" in str(error):
        return InputError(name, "the archive needs a password", "Unpack it first.")
    if isinstance(error, NotImplementedError):
        return InputError(name, "the archive's compression is not supported", "Unpack it first.")
    return InputError(name, "the archive is damaged or cut off", "Copy or download it again.")


class Source:
    """A data file, as readers see it. It is valid until the iterator that yielded it advances.

    `path` is the file on disk, which may be an archive around it. `named_directly` says that the
    user named this file, and not its folder. `hashed` are the entries that its hash covers, and
    `neighbours` lists the entries in its folder.
    """

    def __init__(
        self,
        entry: FileEntry,
        path: Path,
        *,
        named_directly: bool,
        hashed: Sequence[FileEntry],
        neighbours: Callable[[], Sequence[FileEntry]],
    ) -> None:
        self.name = entry.name
        self.path = path
        self.named_directly = named_directly
        self.name_was_used = False
        # What readers have worked out about the content, so that each need not do it again.
        self.cache: dict[str, Any] = {}
        self._entry = entry
        self._hashed = hashed
        self._neighbours = neighbours
        self._siblings: list[Source] = []
        self._temporary_folder: tempfile.TemporaryDirectory[str] | None = None

    @cached_property
    def sha256(self) -> str:
        """The hash that identifies the file together with its companions."""
        digests = [entry.sha256() for entry in self._hashed]
        if len(digests) == 1:
            return digests[0]
        return hashlib.sha256("".join(digests).encode()).hexdigest()

    @cached_property
    def head(self) -> bytes:
        """The first bytes of the file, for recognising its format."""
        return self._entry.head(HEAD_BYTES)

    def error(self, problem: str, remedy: str = "", line: int | None = None) -> InputError:
        """Build an InputError that names this file."""
        return InputError(self.name, problem, remedy, line=line)

    def read_bytes(self) -> bytes:
        """Return the whole content, or refuse a file that is over the size limit."""
        return self._entry.read_bytes()

    def local_path(self) -> Path:
        """Return a path on disk with this content, unpacking to a temporary file if needed.

        The temporary file's name never comes from the archive.
        """
        if self._entry.on_disk:
            return self._entry.on_disk
        if self._temporary_folder is None:
            self._temporary_folder = tempfile.TemporaryDirectory(prefix="windyield-")
            with Path(self._temporary_folder.name, "unpacked").open("wb") as file:
                file.writelines(self._entry.chunks())
        return Path(self._temporary_folder.name, "unpacked")

    def siblings(self, glob: str) -> list["Source"]:
        """Return the other files in the same folder or archive that match `glob`, ignoring case."""
        found = [
            Source(entry, self.path, named_directly=False, hashed=[entry], neighbours=list)
            for entry in self._neighbours()
            if entry.name != self.name and fnmatchcase(entry.base_name.lower(), glob.lower())
        ]
        self._siblings += found
        return found

    def stem(self) -> str:
        """Return the file's name without extensions, and record that the name was used.

        Call it only when the name supplies data, such as a station's id: the same content under
        another name then counts as a different file.
        """
        self.name_was_used = True
        return re.sub(r"(?i)(?<=.)(\.[a-z][a-z0-9]{1,6})?(\.gz)?$", "", self._entry.base_name)

    def close(self) -> None:
        """Clear the cache, and delete any temporary copies of this file and its siblings."""
        self.cache.clear()
        for sibling in self._siblings:
            sibling.close()
        if self._temporary_folder:
            self._temporary_folder.cleanup()
