"""The log that each run leaves in `logs/`."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import now_utc

log = logging.getLogger("windyield")


class _LogFile(logging.FileHandler):
    """A log file that keeps its last error, so that a full disk is reported only once."""

    error: BaseException | None = None

    def handleError(self, record: logging.LogRecord) -> None:
        self.error = sys.exception()

    def close(self) -> None:
        try:
            super().close()
        except OSError as error:
            self.error = error


def _new_file(folder: Path) -> Path:
    """Create a log file named after the time, with a number if that name is taken."""
    folder.mkdir(exist_ok=True)
    stem = f"run-{now_utc():%Y%m%d-%H%M%S}"
    for attempt in count(1):
        path = folder / (f"{stem}.log" if attempt == 1 else f"{stem}-{attempt}.log")
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            continue
        break
    return path


@contextmanager
def run_log(project: Path) -> Iterator[str]:
    """Send windyield's messages to a new log file, and yield its path within the project."""
    try:
        path = _new_file(project / "logs")
    except OSError as error:
        raise WindyieldError(f"No log can be written in {project}: {error.strerror}.") from error
    handler = _LogFile(path, encoding="utf-8", errors="backslashreplace")
    formatter = logging.Formatter("%(asctime)sZ %(message)s", "%Y-%m-%d %H:%M:%S")
    formatter.converter = time.gmtime
    handler.setFormatter(formatter)
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        log.info("windyield %s starts a run.", VERSION)
        yield path.relative_to(project).as_posix()
    except BaseException as error:
        log.info("The run stopped: %s", error, exc_info=not isinstance(error, WindyieldError))
        raise
    finally:
        log.setLevel(level)
        log.removeHandler(handler)
        handler.close()
        if handler.error:
            log.warning("The log %s is incomplete: %s", path, handler.error)
