"""`ingest` and `undo`: load the files that a command names, and withdraw a load."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from glob import glob
from pathlib import Path

from windyield.analysis.limitations import with_limitations
from windyield.common.errors import InputError, UsageError, WindyieldError
from windyield.common.result import Result
from windyield.etl.loading import ledger
from windyield.etl.loading.held import Knowledge
from windyield.etl.loading.loader import Loader
from windyield.etl.loading.read_ahead import ReadAhead, small_files
from windyield.etl.loading.refresh import refresh_loads
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.access import writing
from windyield.etl.warehouse.database import Database
from windyield.workflows.cores import helpers
from windyield.workflows.load_checks import IngestResult, check_loads, count_outcomes
from windyield.workflows.outdated import check_outdated, files_named, outdated_loads
from windyield.workspace import Workspace

_FILES_A_HELPER = 20


@dataclass(frozen=True, repr=False)
class UndoResult(Result):
    load_id: int
    file: str
    restored_load_ids: tuple[int, ...]


def _checked(options: Mapping[str, object]) -> ReadOptions:
    if not options:
        return ReadOptions()
    from pydantic import ValidationError

    from windyield.settings.ingest_options import IngestOptions
    from windyield.settings.problems import describe

    try:
        return IngestOptions.model_validate(options).read_options()
    except ValidationError as error:
        raise UsageError(f"In the options, {describe(error, IngestOptions)[1]}") from None


def _expanded(paths: Sequence[Path]) -> list[Path]:
    """Windows shells and Python callers leave patterns for the program to expand."""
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
    dry_run: bool,
    keep_going: bool,
    progress: Callable[[int, int], None] | None,
    reread: bool = False,
) -> IngestResult:
    if reread:
        if given:
            raise UsageError(
                "--reread reads each file with the options that it had. Give no others."
            )
        return _reread(space, _expanded(paths) if paths else [], dry_run)
    options = _checked(given)
    if dry_run:
        return _rehearse(space, paths, options)
    small = small_files(_expanded(paths))
    with (
        helpers(len(small) // _FILES_A_HELPER, "windyield.etl.loading.read_ahead") as cores,
        space.write("ingest", create=True) as db,
    ):
        ahead = ReadAhead(small, cores.in_turn) if len(small) >= _FILES_A_HELPER else None
        return _load(db, paths, options, keep_going, progress, ahead)


def _load(
    db: Database,
    paths: Sequence[Path],
    options: ReadOptions,
    keep_going: bool,
    progress: Callable[[int, int], None] | None,
    ahead: ReadAhead | None = None,
) -> IngestResult:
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
    """A file that is now refused stops no other, and its old load stays."""
    with space.write("ingest") as db:
        query = """SELECT load_id, file FROM loads
            JOIN internal.load_readers AS last USING (load_id)
            WHERE last.reader < $reader OR is_described_anew ORDER BY load_id"""
        outcomes, tried_ids = [], set[int]()
        # A description that is read again can outdate its station's files in turn.
        while names := {
            key: name
            for key, name in db.rows(query, reader=ledger.READER_VERSION)
            if key not in tried_ids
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
        return result


def _rehearse(space: Workspace, paths: Sequence[Path], options: ReadOptions) -> IngestResult:
    """Load into a warehouse that is thrown away, so that a dry run meets every refusal."""
    knowledge = None
    if space.warehouse.is_file():
        with space.read() as held:
            knowledge = Knowledge(held)
    with (
        tempfile.TemporaryDirectory(prefix="windyield-") as folder,
        writing(Path(folder, "warehouse.duckdb"), "ingest") as db,
    ):
        db.discard()
        loader = Loader(db, knowledge=knowledge)
        loader.preview(_expanded(paths), options)
        return count_outcomes(
            replace(outcome, load_id=None)
            for path in _expanded(paths)
            for outcome in loader.load(path, options)
        )


def undo(space: Workspace, load_id: int) -> UndoResult:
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
    return UndoResult(load_id, file, tuple(restored))
