"""Opens the warehouse: in place to read, and as a copy that is swapped in to write.

An idle reader's lock blocks a DuckDB writer, and a crash must leave a whole file. So a write
takes its own lock, changes a copy, syncs it and renames it over the old file.
"""

import logging
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import duckdb

from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.common.files import copy_permissions, remove_work_folder
from windyield.etl.warehouse import migrations
from windyield.etl.warehouse.database import Database, now_utc, sql_text

log = logging.getLogger("windyield")
# What a full or failing disk raises. No single input file is to blame for these.
STORAGE_ERRORS = (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)
DEFAULT_LOCK_WAIT_S = 600
# Larger sorts and joins spill to disk, so that a national load fits a small machine.
WRITE_MEMORY_LIMIT = "1500MB"


@contextmanager
def reading(path: Path) -> Iterator[Database]:
    """Open the warehouse read-only. One of an earlier version is read from an upgraded copy."""
    with closing(_open_existing(path)) as db:
        if migrations.is_current(db):
            yield db
            return
    with scratch_copy(path) as db:
        yield db


@contextmanager
def scratch_copy(path: Path) -> Iterator[Database]:
    """Open a private, upgraded copy of the warehouse, and delete it afterwards."""
    _open_existing(path).close()
    with tempfile.TemporaryDirectory(prefix="windyield-") as folder:
        copy = Path(folder, path.name)
        _copy(path, copy)
        with closing(_open_copy(copy)) as db:
            yield db


@contextmanager
def writing(path: Path, command: str) -> Iterator[Database]:
    """Open the warehouse for changes, or create it. An error leaves it as it was."""
    path = path.resolve()
    work = path.with_name(f".{path.name}.writing")
    copy = work / path.name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _write_lock(path), ExitStack() as cleanup:
            _recover(path, work)
            cleanup.callback(remove_work_folder, work)
            work.mkdir()
            before = _file_state(path)
            with _copy_and_hold(path, copy), closing(_open_copy(copy)) as db:
                db.insert_row(
                    "store.writes",
                    write_id=db.next_id("store.writes", "write_id"),
                    command=command,
                    version=VERSION,
                    started_utc=now_utc(),
                )
                yield db
                if db.discarded:
                    return
                # Closing would checkpoint too, but says nothing when the disk is full.
                db.execute("CHECKPOINT warehouse")
            _swap(copy, path, before)
    except STORAGE_ERRORS as error:
        raise WindyieldError(
            f"{path} could not be written, and is as it was: {_first_line(error)}. A write needs "
            "room for a second copy of the file: check free space and permissions. On Windows, "
            "also close programs that have it open."
        ) from error


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(".")


def require_warehouse(path: Path) -> None:
    """Raise a `WindyieldError` if there is no warehouse at this path."""
    if not path.is_file():
        raise WindyieldError(
            f"There is no warehouse in {path.parent}. Load a file with `windyield ingest`, "
            "or name another project with -C."
        )


def _open_existing(path: Path) -> Database:
    """Open the file read-only, and refuse one that is locked, damaged or too new."""
    require_warehouse(path)
    try:
        db = Database(path, read_only=True)
    except duckdb.Error as error:
        if any(sign in str(error).lower() for sign in ("lock", "conflict", "another process")):
            raise WindyieldError(
                f"Another program has {path} open for writing. Close it there, or open it "
                "read-only (`duckdb -readonly`), which blocks nothing."
            ) from error
        raise WindyieldError(
            f"{path} cannot be opened, and was not touched: {_first_line(error)}. Restore it from "
            "a backup, or move it away and load the files again."
        ) from error
    try:
        migrations.refuse_newer(db, path)
    except BaseException:
        db.close()
        raise
    return db


def _open_copy(copy: Path) -> Database:
    """Open a copy for writing, and upgrade it to this version."""
    db = Database(copy, read_only=False)
    try:
        db.execute(f"SET memory_limit = {sql_text(WRITE_MEMORY_LIMIT)}")
        db.execute(f"SET temp_directory = {sql_text(copy.with_name('spill'))}")
        migrations.upgrade(db)
    except BaseException:
        db.close()
        raise
    return db


@contextmanager
def _write_lock(path: Path) -> Iterator[None]:
    """Hold the lock that lets only one command write at a time, after waiting for it."""
    from filelock import FileLock, Timeout

    setting = os.environ.get("WINDYIELD_LOCK_WAIT_S", "")
    wait_s = int(setting) if setting.isdigit() else DEFAULT_LOCK_WAIT_S
    lock = FileLock(path.with_name(f".{path.name}.lock"))
    try:
        lock.acquire(timeout=0)
    except Timeout:
        log.warning("Another windyield command is writing here. Waiting up to %d s.", wait_s)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise WindyieldError(
                f"Another windyield command is still writing {path}. Try again when it has ended."
            ) from None
    try:
        _share_lock_file(Path(lock.lock_file), path)
        yield
    finally:
        lock.release()


def _share_lock_file(lock_file: Path, path: Path) -> None:
    """Let everyone who may write the warehouse take its lock."""
    try:
        copy_permissions(path, lock_file)
    except OSError as error:
        # Usual in a team, where the lock file belongs to whoever wrote first.
        log.info("The permissions of %s were left as they are: %s.", lock_file, error.strerror)


def _wal_path(path: Path) -> Path:
    """Return the path of the write-ahead log, which a user's read-write session can leave."""
    return path.with_name(f"{path.name}.wal")


def _file_state(path: Path) -> list[tuple[int, int]]:
    """Return the size and modification time of the warehouse and its write-ahead log."""
    stats = (file.stat() for file in (path, _wal_path(path)) if file.exists())
    return [(stat.st_size, stat.st_mtime_ns) for stat in stats]


def _copy(path: Path, copy: Path) -> None:
    """Copy the warehouse with its write-ahead log."""
    shutil.copyfile(path, copy)
    if _wal_path(path).exists():
        shutil.copyfile(_wal_path(path), _wal_path(copy))


@contextmanager
def _copy_and_hold(path: Path, copy: Path) -> Iterator[None]:
    """Copy the warehouse, and hold a reader's lock so that nobody changes it meanwhile."""
    if not path.exists():
        yield
        return
    _open_existing(path).close()
    _copy(path, copy)
    # Opened anew, because closing any handle of a file drops the process's locks on it.
    with closing(_open_existing(path)):
        yield


def _sync(path: Path) -> None:
    """Flush a file or a folder to disk."""
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _swap(copy: Path, path: Path, before: list[tuple[int, int]]) -> None:
    """Replace the warehouse by the copy, unless another program has changed it since `before`."""
    _sync(copy)
    if _file_state(path) != before:
        raise WindyieldError(
            f"Another program changed {path} during this command. Its changes were kept and this "
            "command's were not: run it again."
        )
    copy_permissions(path, copy)
    if _wal_path(path).exists():
        # The old log would spoil the new file. It steps aside first, and `_recover` puts it
        # back if the swap never happens.
        _wal_path(path).replace(copy.with_name("merged.wal"))
    try:
        copy.replace(path)
    finally:
        _recover(path, copy.parent)
    _sync(path.parent)


def _recover(path: Path, work: Path) -> None:
    """Clean up after a write, and restore the write-ahead log if the swap did not happen."""
    merged = work / "merged.wal"
    if merged.exists() and (work / path.name).exists() and not _wal_path(path).exists():
        merged.replace(_wal_path(path))
    # The log goes first: with the copy gone, it would pass for one that was merged.
    merged.unlink(missing_ok=True)
    remove_work_folder(work)
