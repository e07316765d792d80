"""`ingest` and `undo`: load the files that a command names, and withdraw a load."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from glob import glob
from pathlib import Path

from windyield import sql
from windyield.analysis.limitations import (
    Limitation,
    limitation,
    with_limitations,
)
from windyield.common.errors import InputError, UsageError, WindyieldError
from windyield.common.result import Result
from windyield.common.wording import count, listed
from windyield.etl.loading import ledger
from windyield.etl.loading.held import Knowledge
from windyield.etl.loading.loader import FileOutcome, Loader
from windyield.etl.loading.read_ahead import ReadAhead, small_files
from windyield.etl.options import ReadOptions
from windyield.etl.warehouse.access import writing
from windyield.etl.warehouse.database import Database
from windyield.inputs.series import chosen_anemometer
from windyield.workflows.cores import helpers
from windyield.workflows.outdated import check_outdated, files_named, outdated_loads
from windyield.workspace import Workspace

_FILES_A_HELPER = 20


@dataclass(frozen=True, repr=False)
class IngestResult(Result):
    """Counts of files, and what became of each."""

    loaded: int
    unchanged: int
    skipped: int
    failed: int
    files: tuple[FileOutcome, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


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
        ahead = ReadAhead(small, cores.each) if len(small) >= _FILES_A_HELPER else None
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


def _shared_id(outcome: FileOutcome) -> Limitation:
    return limitation("shared-id", file=outcome.file, other=outcome.namesake)


def check_loads(db: Database, files: Sequence[FileOutcome]) -> Iterator[Limitation]:
    yield from (_shared_id(each) for each in files if each.namesake)
    if noted := sum(bool(each.notes) for each in files):
        yield limitation("load-notes", files=count(noted, "file"))
    loaded_ids = [each.load_id for each in files if each.load_id and each.stations]
    if loaded_ids:
        yield from _check_stations(db, loaded_ids)
    if nodes := [each.load_id for each in files if each.format == "ERA5 netCDF"]:
        for station_id, file, other in db.rows(sql.query("overwritten_stations"), load_ids=nodes)[
            :3
        ]:
            yield limitation("overwritten-series", station=station_id, file=file, other=other)
    if any("cleaning_entries" in each.counts for each in files):
        for station_id, sensors in db.rows(
            """SELECT station_id, list(DISTINCT sensor ORDER BY sensor) FROM store.cleaning
            SEMI JOIN internal.active_loads USING (load_id)
            ANTI JOIN internal.cleaned_channels USING (station_id, sensor)
            GROUP BY ALL ORDER BY ALL"""
        ):
            names = ", ".join(sensors[:6])
            yield limitation("unmatched-cleaning-log", sensors=names, station=repr(station_id))


def _check_stations(db: Database, load_ids: list[int]) -> Iterator[Limitation]:
    stations = db.rows(sql.query("loaded_stations"), load_ids=load_ids)
    for station_id, _, _ in [row for row in stations if row[1]][:3]:
        yield from chosen_anemometer(db, station_id)
    if halves := [station_id for station_id, _, is_half in stations if is_half]:
        yield limitation("half-a-wind", stations=listed(halves[:3]))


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


def load_power_curve(
    db: Database, path: Path, *, revive: bool = False, thrust: bool = False
) -> str:
    """Load a curve's file if it is new, or with `revive` withdrawn, and return its `curve_id`.

    With `thrust`, one that was loaded before thrust was read is read again.
    """
    if not path.is_file():
        raise InputError(str(path), "there is no such power curve file", "Check the path.")
    loader = Loader(db, rereads=thrust)
    known: ledger.Known = "any active" if revive else "any options"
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
