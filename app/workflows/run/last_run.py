"""Lets a run skip its results when nothing that they depend on has changed since the last run."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from windyield import analysis, common, etl, reports, sql, templates
from windyield.analysis.limitations import Limitation
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import paths_matching
from windyield.outputs.fingerprints import file_hash, fingerprint
from windyield.outputs.report_folder import ReportFolder
from windyield.workspace import Workspace

_MANIFEST_ENTRY = "last run"


@dataclass
class ResultSummary:
    """What a run says about its results, and the site files that they were made from.

    `sites` has each site's key, kind and P50 in kWh.
    """

    sites: list[tuple[str, str, float]] = field(default_factory=list)
    limitations: list[Limitation] = field(default_factory=list)
    files: list[str] = field(default_factory=list)


def write_row(db: Database, write_id: int) -> object:
    """Return the row of one write to the warehouse, which identifies the state that it left."""
    return db.rows("FROM store.writes WHERE write_id = $id", id=write_id)


def unchanged_summary(space: Workspace, db: Database, folder: ReportFolder) -> ResultSummary | None:
    """Return the last run's summary if it still holds, and otherwise None.

    It holds if that run was the last write, and all that it read and wrote is unchanged.
    """
    last, write = folder.entry(_MANIFEST_ENTRY), write_row(db, db.write_id - 1)
    if not last or last["fingerprint"] != _run_fingerprint(space, folder, write, last["files"]):
        return None
    limitations = [Limitation.from_json(each) for each in last["limitations"]]
    return ResultSummary(last["sites"], limitations, last["files"])


def record_run(
    space: Workspace, folder: ReportFolder, write: object, summary: ResultSummary
) -> None:
    """Record the summary and the fingerprint of a run that had no error."""
    run_fingerprint = _run_fingerprint(space, folder, write, summary.files)
    folder.set_entry(_MANIFEST_ENTRY, {"fingerprint": run_fingerprint, **vars(summary)})


def _run_fingerprint(
    space: Workspace, folder: ReportFolder, write: object, site_files: Iterable[str]
) -> str:
    hashes = [[file_hash(path) for path in paths_matching(space.path, name)] for name in site_files]
    settings = space.settings.model_dump_json()
    return fingerprint(write, settings, hashes, folder.fingerprint(), _source_file_stamps())


def _source_file_stamps() -> list[tuple[int, int]]:
    """Return the size and time of windyield's own files, which can change within a version."""
    folders = [
        Path(__file__).parents[2],
        *(Path(str(x.__file__)).parent for x in (analysis, common, etl, reports, sql, templates)),
    ]
    files = {path for each in folders for path in each.rglob("*.*") if path.suffix != ".pyc"}
    return [(stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, sorted(files))]
