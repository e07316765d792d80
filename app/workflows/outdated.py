"""Finds the loads that today's readers would read differently, and their files."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from windyield import sql
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed
from windyield.etl.loading import ledger
from windyield.etl.warehouse.access import scratch_copy
from windyield.etl.warehouse.database import Database
from windyield.workspace import Workspace

log = logging.getLogger("windyield")
# `status` reads this much again to be sure, and must stay quick.
_MAX_REREAD_BYTES = 10_000_000


@dataclass(frozen=True)
class OutdatedLoad:
    """A load that today's readers would, or might, read differently.

    Unless `is_certain`, only reading its file again can tell.
    """

    load_id: int
    file: str
    reason: str
    is_certain: bool


def outdated_loads(db: Database) -> list[OutdatedLoad]:
    """Return the active loads whose ledger entries show signs of being outdated."""
    if not ledger.loads_to_reread(db):
        return []
    rows = db.rows(sql.query("outdated_loads"), reader=ledger.READER_VERSION)
    return [OutdatedLoad(*row) for row in rows]


def check_outdated(loads: Sequence[OutdatedLoad]) -> Iterator[Limitation]:
    """Yield one limitation for the certainly outdated loads, and one for the others."""
    for key, is_certain in (("misread-load", True), ("misread-load/perhaps", False)):
        if ids := [each.load_id for each in loads if each.is_certain == is_certain]:
            yield limitation(key, loads=listed(ids[:5]) + (" and more" if len(ids) > 5 else ""))


def files_named(space: Workspace, names: Sequence[str], places: Sequence[Path] = ()) -> list[Path]:
    """Find files by the names in the ledger, which holds no paths.

    The search covers `places`, or with none the project and its sources.
    """
    wanted = {part for name in names for part in PurePosixPath(name).parts}
    roots = list(places)
    if not roots:
        roots.append(space.path)
        try:
            roots += [path for source in space.settings.source for path in source.paths(space.path)]
        except WindyieldError as error:
            log.warning("The sources were not searched for the files of old loads. %s", error)
    files = (file for root in roots for file in (root.rglob("*") if root.is_dir() else [root]))
    found = {file.resolve() for file in files if file.name in wanted or file in places}
    return sorted(file for file in found if file.is_file())


def confirm_by_rereading(space: Workspace, loads: Sequence[OutdatedLoad]) -> list[OutdatedLoad]:
    """Read uncertain loads again on a copy of the warehouse, to confirm or drop them.

    Only files that can be found are read, and only up to 10 MB in all.
    """
    uncertain = {each.load_id: each for each in loads if not each.is_certain}
    files, size = [], 0
    for file in files_named(space, [each.file for each in uncertain.values()]) if uncertain else []:
        if (size := size + file.stat().st_size) <= _MAX_REREAD_BYTES:
            files.append(file)
    if not files:
        return list(loads)
    from windyield.etl.loading.loader import Loader

    settled: dict[int, bool] = {}
    with scratch_copy(space.warehouse) as db:
        loader = Loader(db)
        for file in files:
            settled |= {
                old_id: new.status != "unchanged" for old_id, new in loader.reread(file, uncertain)
            }
    return [
        replace(each, is_certain=each.is_certain or each.load_id in settled)
        for each in loads
        if settled.get(each.load_id, True)
    ]
