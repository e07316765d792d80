"""A project's folder, as the workflows use it: its settings and its warehouse."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from windyield.common.errors import WindyieldError

if TYPE_CHECKING:
    from windyield.analysis.limitations import Limitation
    from windyield.etl.warehouse.database import Database
    from windyield.settings.project_file import ProjectFile

log = logging.getLogger("windyield")
# A file that an option may name.
File = str | PathLike[str] | None


@dataclass
class Workspace:
    """A project's folder, with access to its settings and its warehouse.

    Each command makes a new one, so that an edit of the project file takes effect at once. However
    the warehouse is opened, its energy account follows the data and the project file.
    """

    path: Path
    # What the last write found when it brought the account up to date.
    account_limitations: "list[Limitation]" = field(default_factory=list, init=False, repr=False)
    _has_tried_settings: bool = field(default=False, init=False, repr=False)

    @property
    def warehouse(self) -> Path:
        """The path of the DuckDB file, which need not exist yet."""
        return self.path / "warehouse.duckdb"

    @cached_property
    def settings(self) -> "ProjectFile":
        """The contents of `windyield.toml`, read on first use."""
        from windyield.settings.project_file import read_project_file

        self._has_tried_settings = True
        return read_project_file(self.path)

    @contextmanager
    def read(self) -> Iterator["Database"]:
        """Open the warehouse for reading, or a copy if it lags this version or the settings."""
        from windyield.accounts.upkeep import catch_up, follows
        from windyield.etl.warehouse.access import reading

        with reading(self.warehouse) as db:
            if db.was_upgraded:
                catch_up(db, self._account_settings(db))
            if db.was_upgraded or follows(db, self._account_settings(db)):
                yield db
                return
        with self.scratch() as db:
            yield db

    @contextmanager
    def scratch(self) -> Iterator["Database"]:
        """Open a private copy of the warehouse, which is deleted afterwards."""
        from windyield.accounts.upkeep import catch_up
        from windyield.etl.warehouse.access import scratch_copy

        with scratch_copy(self.warehouse) as db:
            catch_up(db, self._account_settings(db))
            yield db

    @contextmanager
    def write(self, command: str, *, create: bool = False) -> Iterator["Database"]:
        """Open the warehouse for a write, recorded under `command`. Only `create` makes one."""
        from windyield.accounts.upkeep import catch_up, update_accounts
        from windyield.etl.warehouse.access import require_warehouse, writing

        if not create:
            require_warehouse(self.warehouse)
        with writing(self.warehouse, command) as db:
            catch_up(db, self._account_settings(db))
            yield db
            if not db.discarded:
                self.account_limitations = update_accounts(db)

    def _account_settings(self, db: "Database") -> "ProjectFile | None":
        """Return the settings for the account, or None to leave those that are stored.

        A mistake in the project file does not stop a command that has no other use for it.
        """
        from windyield.accounts.upkeep import has_stored_settings

        if not (self.path / "windyield.toml").exists() and not has_stored_settings(db):
            return None
        is_told = self._has_tried_settings
        try:
            return self.settings
        except WindyieldError as error:
            if not is_told:
                log.warning("%s Until then, the energy account keeps its last settings.", error)
            return None
