"""A project's folder, as the workflows use it: its settings and its warehouse."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windyield.etl.warehouse.database import Database
    from windyield.settings.project_file import ProjectFile

# A file that an option may name.
File = str | PathLike[str] | None


@dataclass
class Workspace:
    """A project's folder, with access to its settings and its warehouse.

    Each command makes a new one, so that an edit of the project file takes effect at once.
    """

    path: Path

    @property
    def warehouse(self) -> Path:
        """The path of the DuckDB file, which need not exist yet."""
        return self.path / "warehouse.duckdb"

    @cached_property
    def settings(self) -> "ProjectFile":
        """The contents of `windyield.toml`, read on first use."""
        from windyield.settings.project_file import read_project_file

        return read_project_file(self.path)

    def read(self) -> AbstractContextManager["Database"]:
        """Open the warehouse for reading."""
        from windyield.etl.warehouse.access import reading

        return reading(self.warehouse)

    def write(self, command: str, *, create: bool = False) -> AbstractContextManager["Database"]:
        """Open the warehouse for a write, recorded under `command`. Only `create` makes one."""
        from windyield.etl.warehouse.access import require_warehouse, writing

        if not create:
            require_warehouse(self.warehouse)
        return writing(self.warehouse, command)
