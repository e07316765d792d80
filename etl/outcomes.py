"""The report on loading a file: its status, and how each column was used."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

# The part of a note by which a load is known to have energy signals that contradict each other.
SIGNALS_DISAGREE = "Nothing shows which is right"
# The opening of the note about energy that follows another row's wind.
OUT_OF_STEP = "The energy is out of step with the wind"


@dataclass(frozen=True)
class ColumnUse:
    """The role, unit and height assigned to a column, shown by `--dry-run` and in the ledger."""

    header: str
    role: str
    unit: str | None = None
    height_m: float | None = None


@dataclass(frozen=True)
class FileOutcome:
    """The result of loading one file.

    `message` gives the reason if the file was not loaded, and otherwise any warning.
    """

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
    # An earlier file that got the same station or asset id from its file name.
    namesake: str | None = field(default=None, repr=False)
