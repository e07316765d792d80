"""What the last run's results rested on, so that a run with nothing new need not redo them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from windyield import analysis, common, etl, reports, sql, templates
from windyield.analysis.limitations import Limitation
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import path_of
from windyield.outputs.fingerprints import file_hash, fingerprint
from windyield.outputs.json_text import to_json
from windyield.outputs.report_folder import ReportFolder
from windyield.workspace import Workspace


@dataclass
class Memo:
    """`sites` has each site's key, kind and P50."""

    sites: list[tuple[str, str, float]] = field(default_factory=list)
    limitations: list[Limitation] = field(default_factory=list)
    files: list[str] = field(default_factory=list)


def _path(space: Workspace) -> Path:
    return space.path / "logs" / ".last-run.json"


def _code() -> list[Any]:
    """The version's number does not change with every change of a method."""
    homes = [
        Path(__file__).parents[2],
        *(Path(str(x.__file__)).parent for x in (analysis, common, etl, reports, sql, templates)),
    ]
    files = sorted({path for home in homes for path in home.rglob("*.*") if path.suffix != ".pyc"})
    return [(found.st_size, found.st_mtime_ns) for found in map(Path.stat, files)]


def _mark(space: Workspace, write: object, files: Iterable[str]) -> str:
    hashes = [file_hash(path_of(space.path, name)) for name in files]
    made = ReportFolder(space.path, space.settings.report).state()
    return fingerprint(write, space.settings.model_dump_json(), hashes, made, _code())


def last_write(db: Database, back: int = 0) -> object:
    return db.rows("FROM store.writes WHERE write_id = $id", id=db.write_id - back)


def recall(space: Workspace, db: Database) -> Memo | None:
    """Only if that run was the last write, and all that it read and wrote is unchanged."""
    try:
        kept = json.loads(_path(space).read_text(encoding="utf-8"))
        if kept["mark"] == _mark(space, last_write(db, 1), kept["files"]):
            return Memo(
                kept["sites"], [Limitation.from_json(x) for x in kept["limitations"]], kept["files"]
            )
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return None


def remember(space: Workspace, write: object, memo: Memo) -> None:
    _path(space).write_text(
        to_json({"mark": _mark(space, write, memo.files), **vars(memo)}), encoding="utf-8"
    )
