"""Walk folders and archives to find data files.

Archives are recognised by their content. A path inside one is only used as a name, and nothing is
ever written to it.
"""

import gzip
import io
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NoReturn, cast

from windyield.common.errors import InputError
from windyield.etl.files import limits
from windyield.etl.files.companions import companions_by_main_file, is_main_or_companion
from windyield.etl.files.source import UNPACKING_ERRORS, FileEntry, Source, unreadable

GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
# Workbooks and other documents are zip files with one of these.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}


@dataclass(frozen=True)
class Skipped:
    """A file or archive that is not read, with the reason to give the user."""

    name: str
    reason: str


@dataclass
class _ArchiveUsage:
    """The unpacked bytes and members counted so far in one file on disk, for the archive limits."""

    size_bytes: int = 0
    members: int = 0


@dataclass(frozen=True)
class _Origin:
    """The file on disk that an entry comes from, and how many archives deep the entry lies."""

    path: Path
    named_directly: bool
    hashed: Sequence[FileEntry]
    neighbours: Sequence[FileEntry] | None
    usage: _ArchiveUsage
    depth: int = 0


Found = Iterator[Source | Skipped]


def find_sources(path: Path) -> Found:
    """Yield every data file in a file, folder or archive, in the order of their names.

    A file that cannot be opened is still yielded, and raises its error when it is read.
    """
    if path.is_dir():
        yield from _walk(path, "", set())
        return
    if not path.exists():
        raise InputError(str(path), "there is no such file or folder", "Check the path.")
    if not path.is_file():
        raise InputError(str(path), "it is not an ordinary file", "Save the data to a file first.")
    entry = _disk_entry(path, "")
    beside = _disk_entries(path.parent, "") if is_main_or_companion(path.name) else [entry]
    for main_file, companions in _with_companions(beside):
        if entry.name in [companion.name for companion in companions]:
            yield Skipped(entry.name, f"{entry.name}: it is read as a part of {main_file.name}.")
            return
        if main_file.name == entry.name:
            entry, beside = main_file, companions
            break
    else:
        beside = []
    yield from _unpack(entry, _Origin(path, True, [entry, *beside], None, _ArchiveUsage()))


def _is_hidden(name: str) -> bool:
    """Return whether a name is that of a hidden, lock or system file."""
    return name.startswith((".", "~$", "__MACOSX")) or name.lower() in ("thumbs.db", "desktop.ini")


def _printable(name: str) -> str:
    """Return a file name with undecodable and control characters replaced."""
    text = unicodedata.normalize(
        "NFC", name.encode(errors="surrogateescape").decode(errors="replace")
    )
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _disk_entry(path: Path, prefix: str) -> FileEntry:
    return FileEntry(
        prefix + _printable(path.name), lambda: path.open("rb"), path.stat().st_size, path
    )


def _disk_entries(folder: Path, prefix: str) -> list[FileEntry]:
    """List the visible files of a folder, sorted by name."""
    paths = sorted(path for path in folder.iterdir() if not _is_hidden(path.name))
    return [_disk_entry(path, prefix) for path in paths if path.is_file()]


def _with_companions(entries: Sequence[FileEntry]) -> list[tuple[FileEntry, list[FileEntry]]]:
    """Pair each of a folder's files with its companions, which are not listed by themselves."""
    by_name = {entry.base_name: entry for entry in entries}
    companions = companions_by_main_file(by_name)
    taken = {name for names in companions.values() for name in names}
    return [
        (entry, [by_name[name] for name in companions.get(entry.base_name, [])])
        for entry in entries
        if entry.base_name not in taken
    ]


def _walk(folder: Path, prefix: str, seen: set[Path]) -> Found:
    """Yield the data files in a folder and its subfolders. `seen` guards against link loops."""
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        entries = _disk_entries(folder, prefix)
        others = sorted(p for p in folder.iterdir() if not (_is_hidden(p.name) or p.is_file()))
    except OSError as error:
        name = prefix or _printable(folder.name)
        yield _failing_source(name, folder, unreadable(name, error))
        return
    for entry, companions in _with_companions(entries):
        path = entry.on_disk or folder
        yield from _unpack(
            entry, _Origin(path, False, [entry, *companions], entries, _ArchiveUsage())
        )
    for path in others:
        name = prefix + _printable(path.name)
        if path.is_dir():
            yield from _walk(path, f"{name}/", seen)
        else:
            yield Skipped(name, f"{name}: it is a broken link, or not an ordinary file.")


def _failing_source(name: str, path: Path, error: InputError) -> Source:
    """Return a source that raises `error` when it is read, so that it stops no other file."""

    def fail() -> NoReturn:
        raise error

    entry = FileEntry(name, fail)
    return Source(entry, path, named_directly=True, hashed=[entry], neighbours=list)


def _unpack(entry: FileEntry, origin: _Origin) -> Found:
    """Yield the entry as a source, or the files inside it if it is a zip or gzip archive."""
    try:
        signature = entry.head(4)
        if signature.startswith((GZIP, *ZIP)) and origin.depth >= limits.MAX_NESTING:
            problem = f"its archives are nested deeper than the limit of {limits.MAX_NESTING}"
            raise InputError(entry.name, problem, "Unpack the outer ones first.")
        archive = _open_archive(entry, origin.usage) if signature in ZIP else None
    except InputError as error:
        yield _failing_source(entry.name, origin.path, error)
        return
    inside = replace(origin, depth=origin.depth + 1)
    if archive:
        with archive:
            yield from _archive_members(entry.name, archive, inside)
    elif signature.startswith(GZIP):
        yield from _unpack(FileEntry(entry.name, partial(gunzipped, entry)), inside)
    else:
        source = Source(
            entry,
            origin.path,
            named_directly=origin.named_directly,
            hashed=origin.hashed,
            neighbours=lambda: origin.neighbours or _disk_entries(origin.path.parent, ""),
        )
        with closing(source):
            yield source


@contextmanager
def gunzipped(entry: FileEntry) -> Iterator[IO[bytes]]:
    """Open a gzip entry as a stream of its unpacked bytes."""
    with entry.opener() as packed, gzip.GzipFile(fileobj=packed) as stream:
        yield cast(IO[bytes], stream)


def _open_archive(entry: FileEntry, used: _ArchiveUsage) -> zipfile.ZipFile | None:
    """Open a zip file and check it against the limits. Return None if it is an office document."""
    try:
        archive = zipfile.ZipFile(entry.on_disk or io.BytesIO(entry.read_bytes()))
    except UNPACKING_ERRORS as error:
        raise unreadable(entry.name, error) from error
    if _DOCUMENT_PARTS.intersection(archive.namelist()):
        archive.close()
        return None
    used.members += len(archive.infolist())
    used.size_bytes += sum(member.file_size for member in archive.infolist())
    if used.members > limits.MAX_ARCHIVE_MEMBERS or used.size_bytes > limits.MAX_ARCHIVE_BYTES:
        archive.close()
        raise InputError(
            entry.name,
            f"the archive is over the limit of {limits.MAX_ARCHIVE_MEMBERS:,} files or "
            f"{limits.MAX_ARCHIVE_BYTES / 1e9:g} GB unpacked",
            "Unpack it, and load the folder.",
        )
    return archive


def _archive_members(name: str, archive: zipfile.ZipFile, origin: _Origin) -> Found:
    """Yield the data files in a zip archive.

    An archive with one data file stands for that file, which takes the archive's hash.
    """
    folders = defaultdict(list)
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        path = PurePosixPath(member.filename.replace("\\", "/"))
        parts = [part for part in path.parts if part.strip("/.")]
        if parts and not member.is_dir() and not any(map(_is_hidden, parts)):
            member_name = "/".join([name, *map(_printable, parts)])
            entry = FileEntry(member_name, partial(archive.open, member), member.file_size)
            folders[tuple(parts[:-1])].append(entry)
    files = [(*file, entries) for entries in folders.values() for file in _with_companions(entries)]
    if not files:
        yield Skipped(name, f"{name}: the archive is empty.")
    for entry, companions, neighbours in files:
        inner = replace(origin, neighbours=neighbours)
        if len(files) > 1:
            inner = replace(inner, named_directly=False, hashed=[entry, *companions])
        yield from _unpack(entry, inner)
