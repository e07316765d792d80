"""Loading files, and taking them out again."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windyield.api.base import ProjectBase

if TYPE_CHECKING:
    from windyield.studies.index_settings import IndexSettings
    from windyield.studies.ingest import IngestResult, UndoResult


class IngestMethods(ProjectBase):
    def ingest(
        self,
        *paths: str | PathLike[str],
        dry_run: bool = False,
        keep_going: bool = False,
        progress: Callable[[int, int], None] | None = None,
        **options: Any,
    ) -> "IngestResult":
        """Load files, folders and archives. `options` are the keys of `[[source]]`.

        A refused file raises and leaves the warehouse as it was, unless `keep_going` is set.
        """
        from windyield.studies import ingest

        read_options = ingest.checked_options(options)
        files = [Path(path) for path in paths]
        if dry_run:
            return ingest.rehearse(files, read_options)
        with self._write("ingest", create=True) as db:
            return ingest.ingest(db, files, read_options, keep_going=keep_going, progress=progress)

    def undo(self, load: int) -> "UndoResult":
        """Withdraw a load. Its rows stay stored, and `run` does not bring it back."""
        from windyield.studies.ingest import undo

        with self._write("undo") as db:
            return undo(db, load)

    def index(
        self,
        *,
        power_curve: str | PathLike[str] | None = None,
        base_from: str | None = None,
        base_to: str | None = None,
        reset: bool = False,
    ) -> "IndexSettings":
        """Change how the production index is computed; with no argument, only say how."""
        from windyield.studies.index_settings import change_index, current_index

        if not (power_curve or base_from or base_to or reset):
            with self._read() as db:
                return current_index(db)
        with self._write("index") as db:
            curve = Path(power_curve) if power_curve else None
            return change_index(db, curve, base_from, base_to, reset=reset)
