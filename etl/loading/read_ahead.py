"""Reads many small files on several cores, while the earlier ones are stored."""

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from pathlib import Path, PurePosixPath

from windyield.etl.files.finding import find
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers import registry
from windyield.etl.reading import Reading

# By hash and name: a reading, and whether the name supplied a fact.
Readings = dict[tuple[str, str], tuple[Reading, bool]]
Spread = Callable[[Sequence[Callable[[], Readings]]], Iterator[Readings]]
_SMALL_BYTES, _BYTES_AT_ONCE = 5_000_000, 40_000_000
_MOST_JOBS = 48


def small_files(paths: Sequence[Path]) -> list[Path]:
    inside = (
        each for path in paths for each in (sorted(path.rglob("*")) if path.is_dir() else [path])
    )
    return [each for each in inside if each.is_file() and each.stat().st_size <= _SMALL_BYTES]


def _key(source: Source) -> tuple[str, str]:
    return source.sha256, PurePosixPath(source.name).name


def _read_files(paths: Sequence[Path], options: ReadOptions, loaded: Container[str]) -> Readings:
    """Any fault is left for the file's own turn. So is a reading that streams from its file."""
    found: Readings = {}
    for path in paths:
        with suppress(Exception):
            for source in find(path):
                if isinstance(source, Source) and source.sha256 not in loaded:
                    reading = registry.read(source, options)
                    if isinstance(reading.series, list | tuple) and not reading.atlases:
                        found[_key(source)] = reading, source.name_was_used
    return found


class ReadAhead:
    def __init__(self, files: Sequence[Path], spread: Spread) -> None:
        self._left, self._spread = dict.fromkeys(files), spread
        self._readings: Readings = {}
        self._awaited: set[Path] = set()
        self._coming: Iterator[tuple[list[Path], Readings]] = iter(())
        self._options: ReadOptions | None = None

    def read(self, source: Source, options: ReadOptions, loaded: Callable[[], set[str]]) -> Reading:
        if source.path in self._left:
            self._options, known = deepcopy(options), loaded()
            paths = self._batch(source.path)
            # Handing a job to another process takes as long as reading a day's file.
            step = 1 + len(paths) // _MOST_JOBS
            groups = [paths[at : at + step] for at in range(0, len(paths), step)]
            jobs = [partial(_read_files, group, options, known) for group in groups]
            self._readings, self._awaited = {}, set(paths)
            self._coming = zip(groups, self._spread(jobs), strict=True)
        while source.path in self._awaited:
            group, readings = next(self._coming)
            self._awaited.difference_update(group)
            self._readings |= readings
        # An earlier file may have taught something that bears on this one.
        if options != self._options or _key(source) not in self._readings:
            return registry.read(source, options)
        reading, source.name_was_used = self._readings.pop(_key(source))
        return reading

    def _batch(self, first: Path) -> list[Path]:
        batch, size = [], 0
        for path in dict.fromkeys([first, *self._left]):
            if size < _BYTES_AT_ONCE:
                batch.append(path)
                size += path.stat().st_size
                del self._left[path]
        return batch
