"""The loads that today's readers would read differently, and where their files are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from windyield import sql
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed
from windyield.etl.warehouse.access import scratch_copy
from windyield.etl.warehouse.database import Database
from windyield.workspace import Workspace

# `status` reads this much again to be sure, and must stay quick.
_MOST_TRIED_BYTES = 10_000_000


@dataclass(frozen=True)
class OutdatedLoad:
    """Unless `is_certain`, only reading its file again can tell."""

    load_id: int
    file: str
    reason: str
    is_certain: bool


def outdated_loads(db: Database) -> list[OutdatedLoad]:
    if not db.value("FROM internal.load_readers WHERE reader = 1 OR is_described_anew"):
        return []
    return [OutdatedLoad(*row) for row in db.rows(sql.query("outdated_loads"))]


def check_outdated(loads: Sequence[OutdatedLoad]) -> Iterator[Limitation]:
    for key, is_certain in (("misread-load", True), ("misread-load/perhaps", False)):
        if ids := [each.load_id for each in loads if each.is_certain == is_certain]:
            yield limitation(key, loads=listed(ids[:5]) + " and more" * (len(ids) > 5))


def files_named(space: Workspace, names: Sequence[str], places: Sequence[Path] = ()) -> list[Path]:
    """The ledger has only names.

    These are such files in `places`, or the project and its sources.
    """
    wanted = {part for name in names for part in PurePosixPath(name).parts}
    roots = list(places)
    if not roots:
        roots.append(space.path)
        with suppress(WindyieldError):
            roots += [path for source in space.settings.source for path in source.paths(space.path)]
    files = (file for root in roots for file in (root.rglob("*") if root.is_dir() else [root]))
    found = {file.resolve() for file in files if file.name in wanted or file in places}
    return sorted(file for file in found if file.is_file())


def tried(space: Workspace, loads: Sequence[OutdatedLoad]) -> list[OutdatedLoad]:
    """Settle the doubtful ones whose files are at hand and small, on a copy of the warehouse."""
    doubtful = {each.load_id: each for each in loads if not each.is_certain}
    files, size = [], 0
    for file in files_named(space, [each.file for each in doubtful.values()]) if doubtful else []:
        if (size := size + file.stat().st_size) <= _MOST_TRIED_BYTES:
            files.append(file)
    if not files:
        return list(loads)
    from windyield.etl.loading.loader import Loader

    settled: dict[int, bool] = {}
    with scratch_copy(space.warehouse) as db:
        loader = Loader(db)
        for file in files:
            settled |= {
                old_id: new.status != "unchanged" for old_id, new in loader.reread(file, doubtful)
            }
    return [
        replace(each, is_certain=each.is_certain or each.load_id in settled)
        for each in loads
        if settled.get(each.load_id, True)
    ]
