"""What became of a file and of its columns."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal


@dataclass(frozen=True)
class ColumnUse:
    """How a column was understood, for `--dry-run` and the ledger."""

    header: str
    role: str
    unit: str | None = None
    height_m: float | None = None


@dataclass(frozen=True)
class FileOutcome:
    """What became of one file. `message` says why it was not loaded, or else warns."""

    file: str
    status: Literal["loaded", "unchanged", "skipped", "failed"]
    message: str | None = None
    load_id: int | None = None
    format: str | None = None
    first_utc: datetime | None = None
    last_utc: datetime | None = None
    clock: str | None = None
    stations: tuple[str, ...] = ()
    counts: dict[str, int] = field(default_factory=dict)
    columns: tuple[ColumnUse, ...] = ()
    notes: tuple[str, ...] = ()
    # An earlier file whose name gave the same id.
    namesake: str | None = field(default=None, repr=False)
