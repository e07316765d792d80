"""The log that each run leaves in `logs/`."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import now_utc

log = logging.getLogger("windyield")


def _new_file(folder: Path) -> Path:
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
    """Send the package's messages to a new file, and give its name from the project's folder."""
    try:
        path = _new_file(project / "logs")
    except OSError as error:
        raise WindyieldError(f"No log can be written in {project}: {error.strerror}.") from error
    handler = logging.FileHandler(path, encoding="utf-8", errors="backslashreplace")
    formatter = logging.Formatter("%(asctime)sZ %(message)s", "%Y-%m-%d %H:%M:%S")
    formatter.converter = time.gmtime
    handler.setFormatter(formatter)
    # A full disk is reported by the write that it stops, and not once for each line of the log.
    handler.handleError = lambda record: None  # type: ignore[method-assign]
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
        with suppress(OSError):
            handler.close()
