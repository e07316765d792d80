"""Reads many small files in worker processes, while the loader stores the earlier ones."""

import logging
from collections.abc import Callable, Container, Sequence
from copy import deepcopy
from functools import partial
from pathlib import Path, PurePosixPath

from windyield.common.parallel import Pending, Pool
from windyield.etl.files.finding import find_sources
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry
from windyield.etl.reading import Reading

log = logging.getLogger("windyield")
# By hash and file name: the reading, and whether the name supplied a fact.
_Readings = dict[tuple[str, str], tuple[Reading, bool]]
_SMALL_FILE_BYTES = 5_000_000
# Limits the readings that wait in memory.
_BATCH_BYTES = 40_000_000


def small_files(paths: Sequence[Path]) -> list[Path]:
    """Return the files of up to 5 MB among these files and folders."""
    inside = (
        each for path in paths for each in (sorted(path.rglob("*")) if path.is_dir() else [path])
    )
    return [each for each in inside if each.is_file() and each.stat().st_size <= _SMALL_FILE_BYTES]


class ReadAhead:
    """A reader that has a pool read `files` in batches, before the loader asks for them."""

    def __init__(self, files: Sequence[Path], pool: Pool) -> None:
        self._unsubmitted, self._pool = dict.fromkeys(files), pool
        self._pending: dict[Path, Pending[_Readings]] = {}
        self._batch_options: ReadOptions | None = None

    def read(self, source: Source, options: ReadOptions, loaded: Callable[[], set[str]]) -> Reading:
        """Return a file's reading: the worker's if it is usable, and otherwise a new one.

        `loaded` returns the hashes of the files that need no reading.
        """
        if source.path in self._unsubmitted:
            self._submit_batch(source.path, options, loaded())
        # The options change when an earlier file of the batch describes a station.
        if source.path in self._pending and options == self._batch_options:
            try:
                readings = self._pending[source.path]()
            except Exception as error:
                # Reading it again below raises the error under the file's full name.
                log.info("A worker could not read %s: %s", source.name, error)
            else:
                if _key(source) in readings:
                    reading, source.name_was_used = readings.pop(_key(source))
                    return reading
        return registry.read(source, options)

    def _submit_batch(self, first: Path, options: ReadOptions, loaded: set[str]) -> None:
        paths, size = [], 0
        for path in dict.fromkeys([first, *self._unsubmitted]):
            if size >= _BATCH_BYTES:
                break
            paths.append(path)
            size += path.stat().st_size
            del self._unsubmitted[path]
        self._batch_options = deepcopy(options)
        jobs = [partial(_read_file, path) for path in paths]
        pending = self._pool.submit_all(jobs, self._batch_options, loaded)
        self._pending = dict(zip(paths, pending, strict=True))


def _key(source: Source) -> tuple[str, str]:
    return source.sha256, PurePosixPath(source.name).name


def _read_file(path: Path, options: ReadOptions, loaded: Container[str]) -> _Readings:
    """Read a file, or each file of an archive. Readings that stream from disk are left out."""
    readings: _Readings = {}
    for source in find_sources(path):
        if isinstance(source, Source) and source.sha256 not in loaded:
            reading = registry.read(source, options)
            if isinstance(reading.series, list | tuple) and not reading.atlases:
                readings[_key(source)] = reading, source.name_was_used
    return readings
