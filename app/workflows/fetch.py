"""`fetch`: brings each remote source up to date. A failure of one does not stop the others."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from windyield.common.result import Result
from windyield.etl.fetch import plain_url, reanalysis
from windyield.etl.fetch.client import Client
from windyield.etl.fetch.endpoint import Endpoint, FetchError
from windyield.etl.fetch.services import SERVICES
from windyield.settings.source import SourceEntry
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


@dataclass(frozen=True)
class SourceOutcome:
    """The outcome of fetching one source.

    `files` are the new downloads, relative to the project. A source that failed can have some.
    """

    source: str
    status: Literal["updated", "unchanged", "failed"]
    files: tuple[str, ...]
    message: str | None = None


@dataclass(frozen=True, repr=False)
class FetchResult(Result):
    """The number of sources updated, unchanged and failed, and the outcome of each."""

    updated: int
    unchanged: int
    failed: int
    sources: tuple[SourceOutcome, ...]


def fetch(space: Workspace, progress: Callable[[str], None] | None) -> FetchResult:
    """Download what is new from each remote source of the project."""
    remote = (source for source in space.settings.source if source.is_remote)
    outcomes = tuple(_outcome(space.path, source, progress) for source in remote)
    count = [outcome.status for outcome in outcomes].count
    return FetchResult(count("updated"), count("unchanged"), count("failed"), outcomes)


def _outcome(
    project: Path, source: SourceEntry, progress: Callable[[str], None] | None
) -> SourceOutcome:
    """Update one source under its lock, and turn any failure into its outcome."""
    url = source.url or (SERVICES[source.service].url if source.service else "")
    endpoint = Endpoint(url, source.headers)
    folder = source.folder(project)
    files: list[str] = []
    message = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            for found in _update(
                Client(endpoint, source.timeout_s, source.retries), source, folder
            ):
                if isinstance(found, reanalysis.GapWarning):
                    message = f"{source.label}: {found.message}"
                    log.warning("%s", message)
                    continue
                files.append(found.relative_to(project).as_posix())
                if progress:
                    progress(files[-1])
    except FetchError as error:
        problem = str(error)
    except Timeout:
        problem = "Another job is fetching it. Try again when that has ended."
    except OSError as error:
        problem = f"Its folder in downloads/ cannot be written ({error.strerror})."
    else:
        return SourceOutcome(
            source.label, "updated" if files else "unchanged", tuple(files), message
        )
    message = f"{source.label}, from {endpoint.shown}: {problem}"
    return SourceOutcome(source.label, "failed", tuple(files), message)


def _update(
    client: Client, source: SourceEntry, folder: Path
) -> Iterator[Path | reanalysis.GapWarning]:
    """Download a plain URL or a reanalysis point, and yield each new file and each gap."""
    options = source.read_options()
    if source.service is None or options.lat is None or options.lon is None:
        return plain_url.update(client, source.file_name, folder)
    point = reanalysis.Point(SERVICES[source.service], options.lat, options.lon, source.start)
    return reanalysis.update(client, point, folder, datetime.now(UTC).date())
