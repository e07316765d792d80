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
    """Made anew for each command, so that an edited project file counts at once."""

    path: Path

    @property
    def warehouse(self) -> Path:
        return self.path / "warehouse.duckdb"

    @cached_property
    def settings(self) -> "ProjectFile":
        from windyield.settings.project_file import read_project_file

        return read_project_file(self.path)

    def read(self) -> AbstractContextManager["Database"]:
        from windyield.etl.warehouse.access import reading

        return reading(self.warehouse)

    def write(self, command: str, *, create: bool = False) -> AbstractContextManager["Database"]:
        from windyield.etl.warehouse.access import require_warehouse, writing

        if not create:
            require_warehouse(self.warehouse)
        return writing(self.warehouse, command)
