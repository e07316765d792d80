"""`ingest` and `undo`: load the files that a command names, and withdraw a load."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from glob import glob
from pathlib import Path

from windyield.analysis.limitations import with_limitations
from windyield.common.errors import InputError, UsageError, WindyieldError
from windyield.common.parallel import IN_PROCESS, process_pool
from windyield.common.result import Result
from windyield.etl.loading import ledger
from windyield.etl.loading.loader import Loader
from windyield.etl.loading.read_ahead import ReadAhead, small_files
from windyield.etl.loading.refresh import refresh_loads
from windyield.etl.loading.station_facts import StationFacts
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.access import writing
from windyield.etl.warehouse.database import Database
from windyield.workflows.load_checks import IngestResult, check_loads, count_outcomes
from windyield.workflows.outdated import check_outdated, files_named, outdated_loads
from windyield.workflows.portfolio.withdrawn import mark_withdrawn, withdrawn_reports
from windyield.workspace import Workspace

# A worker process takes as long to start as it takes to read dozens of small files.
_FILES_PER_PROCESS = 60


@dataclass(frozen=True, repr=False)
class UndoResult(Result):
    """The load that was withdrawn, and the loads that it had replaced and that are back.

    `withdrawn_reports` are the owner's reports that showed its readings, under their new names.
    """

    load_id: int
    file: str
    restored_load_ids: tuple[int, ...]
    withdrawn_reports: tuple[Path, ...] = ()


def _checked_options(options: Mapping[str, object]) -> ReadOptions:
    """Validate the options that the user gave, and return them for the readers."""
    if not options:
        return ReadOptions()
    from pydantic import ValidationError

    from windyield.settings.ingest_options import IngestOptions
    from windyield.settings.problems import describe_problem

    try:
        return IngestOptions.model_validate(options).read_options()
    except ValidationError as error:
        raise UsageError(f"In the options, {describe_problem(error, IngestOptions)[1]}") from None


def _expanded(paths: Sequence[Path]) -> list[Path]:
    """Expand wildcards in paths, which Windows shells and Python callers do not do."""
    if not paths:
        raise UsageError("Name at least one file or folder.")
    found: list[Path] = []
    for path in paths:
        matches = [str(path)] if path.exists() else sorted(glob(str(path)))  # noqa: PTH207
        if not matches:
            raise InputError(str(path), "there is no such file or folder", "Check the path.")
        found += map(Path, matches)
    return found


def ingest(
    space: Workspace,
    paths: Sequence[Path],
    given: Mapping[str, object],
    *,
    dry_run: bool,
    keep_going: bool,
    progress: Callable[[int, int], None] | None,
    reread: bool = False,
) -> IngestResult:
    """Load files and folders with the `given` options, or with `reread` read old loads again."""
    if reread:
        if given:
            raise UsageError(
                "--reread reads each file with the options that it had. Give no others."
            )
        return _reread(space, _expanded(paths) if paths else [], dry_run)
    options = _checked_options(given)
    if dry_run:
        return _dry_run(space, paths, options)
    small = small_files(_expanded(paths))
    with (
        process_pool(len(small) // _FILES_PER_PROCESS) as pool,
        space.write("ingest", create=True) as db,
    ):
        ahead = None if pool is IN_PROCESS else ReadAhead(small, pool)
        result = _load(db, paths, options, keep_going, progress, ahead)
    return with_limitations(result, space.account_limitations)


def _load(
    db: Database,
    paths: Sequence[Path],
    options: ReadOptions,
    keep_going: bool,
    progress: Callable[[int, int], None] | None,
    ahead: ReadAhead | None = None,
) -> IngestResult:
    """Load the paths. The first file that fails raises, unless `keep_going` is set."""
    loader, outcomes = Loader(db, rereads=True, ahead=ahead), []
    files = _expanded(paths)
    loader.preview(files, options)
    for done, path in enumerate(files, 1):
        for outcome in loader.load(path, options):
            if outcome.status == "failed" and not keep_going:
                several = len(files) > 1 or path.is_dir()
                others = (
                    " Nothing was loaded; --keep-going loads the other files." if several else ""
                )
                raise WindyieldError(f"{outcome.message}{others}")
            outcomes.append(outcome)
        if progress:
            progress(done, len(files))
    loader.finish()
    result = count_outcomes(outcomes)
    if not (result.loaded or result.unchanged or result.failed):
        skipped = "".join(f" Skipped {outcome.message}" for outcome in outcomes[:5])
        raise WindyieldError(f"No data file was found in {', '.join(map(str, files))}.{skipped}")
    if not (result.loaded or loader.confirmed):
        db.discard()
    return with_limitations(result, check_loads(db, result.files))


def _reread(space: Workspace, places: Sequence[Path], dry_run: bool) -> IngestResult:
    """Read the outdated loads' files again, looking in `places` or else in the project.

    A file that is now refused keeps its old load, and does not stop the others.
    """
    with space.write("ingest") as db:
        outcomes, tried_ids = [], set[int]()
        # A description that is read again can outdate its station's files in turn.
        while names := {
            key: name for key, name in ledger.loads_to_reread(db).items() if key not in tried_ids
        }:
            tried_ids |= names.keys()
            loader = Loader(db)
            files = files_named(space, list(names.values()), places)
            for file in sorted(files, key=lambda file: file.suffix != ".json"):
                outcomes += [outcome for _, outcome in loader.reread(file, names)]
            loader.finish()
        result = count_outcomes(outcomes)
        result = with_limitations(
            result, [*check_loads(db, result.files), *check_outdated(outdated_loads(db))]
        )
        if dry_run or not outcomes:
            db.discard()
    return with_limitations(result, space.account_limitations)


def _dry_run(space: Workspace, paths: Sequence[Path], options: ReadOptions) -> IngestResult:
    """Load into a temporary warehouse, so that a dry run finds every error of a real one."""
    facts = None
    if space.warehouse.is_file():
        with space.read() as existing:
            facts = StationFacts(existing)
    with (
        tempfile.TemporaryDirectory(prefix="windyield-") as folder,
        writing(Path(folder, "warehouse.duckdb"), "ingest") as db,
    ):
        db.discard()
        loader = Loader(db, facts=facts)
        loader.preview(_expanded(paths), options)
        return count_outcomes(
            replace(outcome, load_id=None)
            for path in _expanded(paths)
            for outcome in loader.load(path, options)
        )


def undo(space: Workspace, load_id: int) -> UndoResult:
    """Withdraw a load, unless the production index uses its power curve."""
    with space.write("undo") as db:
        restored = ledger.withdraw(db, load_id)
        refresh_loads(db, [load_id, *restored])
        if curve_id := db.value(
            "SELECT curve_id FROM internal.index_settings ANTI JOIN power_curves USING (curve_id)"
        ):
            raise WindyieldError(
                f"The production index uses the power curve {curve_id}, so load {load_id} was "
                "kept. Change that first with `windyield index`."
            )
        file = db.value("SELECT file FROM loads WHERE load_id = $id", id=load_id)
        reports = withdrawn_reports(db, space.path)
    return UndoResult(load_id, file, tuple(restored), mark_withdrawn(reports))
