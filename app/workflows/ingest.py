"""`ingest` and `undo`: load the files that a command names, and withdraw a load."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from glob import glob
from pathlib import Path

from windyield.analysis.limitations import (
    Limitation,
    limitation,
    with_limitations,
)
from windyield.common.errors import InputError, UsageError, WindyieldError
from windyield.common.wording import count
from windyield.etl.loading import ledger
from windyield.etl.loading.loader import FileOutcome, Loader
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.access import writing
from windyield.etl.warehouse.database import Database
from windyield.workspace import Workspace


@dataclass(frozen=True)
class IngestResult:
    """Counts of files, and what became of each."""

    loaded: int
    unchanged: int
    skipped: int
    failed: int
    files: tuple[FileOutcome, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


@dataclass(frozen=True)
class UndoResult:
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


def count_outcomes(outcomes: Iterable[FileOutcome]) -> IngestResult:
    files = tuple(
        replace(each, message=_shared_id(each).text) if each.namesake else each for each in outcomes
    )
    statuses = [outcome.status for outcome in files]
    counts = (statuses.count(status) for status in ("loaded", "unchanged", "skipped", "failed"))
    loaded, unchanged, skipped, failed = counts
    return IngestResult(loaded, unchanged, skipped, failed, files)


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
) -> IngestResult:
    options = _checked(given)
    if dry_run:
        return _rehearse(paths, options)
    with space.write("ingest", create=True) as db:
        return _load(db, paths, options, keep_going, progress)


def _load(
    db: Database,
    paths: Sequence[Path],
    options: ReadOptions,
    keep_going: bool,
    progress: Callable[[int, int], None] | None,
) -> IngestResult:
    loader, outcomes = Loader(db), []
    files = _expanded(paths)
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
    if not result.loaded:
        db.discard()
    return with_limitations(result, check_loads(db, result.files))


def _shared_id(outcome: FileOutcome) -> Limitation:
    return limitation("shared-id", file=outcome.file, other=outcome.namesake)


def check_loads(db: Database, files: Sequence[FileOutcome]) -> Iterator[Limitation]:
    yield from (_shared_id(each) for each in files if each.namesake)
    if noted := sum(bool(each.notes) for each in files):
        yield limitation("load-notes", files=count(noted, "file"))
    if any("cleaning_entries" in each.counts for each in files):
        for station_id, sensors in db.rows(
            """SELECT station_id, list(DISTINCT sensor ORDER BY sensor) FROM store.cleaning
            SEMI JOIN internal.active_loads USING (load_id)
            ANTI JOIN internal.cleaned_channels USING (station_id, sensor)
            GROUP BY ALL ORDER BY ALL"""
        ):
            names = ", ".join(sensors[:6])
            yield limitation("unmatched-cleaning-log", sensors=names, station=repr(station_id))


def _rehearse(paths: Sequence[Path], options: ReadOptions) -> IngestResult:
    """Load into a warehouse that is thrown away, so that a dry run meets every refusal."""
    with (
        tempfile.TemporaryDirectory(prefix="windyield-") as folder,
        writing(Path(folder, "warehouse.duckdb"), "ingest") as db,
    ):
        db.discard()
        loader = Loader(db)
        return count_outcomes(
            replace(outcome, load_id=None)
            for path in _expanded(paths)
            for outcome in loader.load(path, options)
        )


def load_power_curve(db: Database, path: Path, *, revive: bool = False) -> str:
    """Load a curve's file if it is new, or with `revive` withdrawn, and return its `curve_id`."""
    if not path.is_file():
        raise InputError(str(path), "there is no such power curve file", "Check the path.")
    loader = Loader(db)
    known: ledger.Known = "active" if revive else "any options"
    outcomes = list(loader.load(path, ReadOptions(kind="power-curve"), known))
    loader.finish()
    for outcome in outcomes:
        if outcome.status in ("failed", "skipped"):
            raise WindyieldError(str(outcome.message))
    query = "SELECT curve_id FROM store.power_curves WHERE load_id = $id LIMIT 1"
    curve_id = db.value(query, id=outcomes[0].load_id) if len(outcomes) == 1 else None
    if curve_id is None:
        raise InputError(path.name, "it is not one power curve", "Name a .wtg, .pow or CSV curve.")
    current = db.value("SELECT load_id FROM power_curves WHERE curve_id = $id", id=curve_id)
    if current != outcomes[0].load_id:
        raise InputError(
            path.name,
            f"its load {outcomes[0].load_id} is withdrawn, or a later file has taken its name",
            "Load it again with `windyield ingest`, or give the two files different names.",
        )
    return str(curve_id)


def undo(space: Workspace, load_id: int) -> UndoResult:
    with space.write("undo") as db:
        restored = ledger.withdraw(db, load_id)
        if curve_id := db.value(
            "SELECT curve_id FROM internal.index_settings ANTI JOIN power_curves USING (curve_id)"
        ):
            raise WindyieldError(
                f"The production index uses the power curve {curve_id}, so load {load_id} was "
                "kept. Change that first with `windyield index`."
            )
        file = db.value("SELECT file FROM loads WHERE load_id = $id", id=load_id)
    return UndoResult(load_id, file, tuple(restored))
