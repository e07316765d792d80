"""What every part of `Project` shares: the folder, its settings and its warehouse."""

from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windyield.etl.warehouse.database import Database
    from windyield.settings.project_file import ProjectFile


class ProjectBase:
    def __init__(self, path: str | PathLike[str] = ".") -> None:
        self.path = Path(path).absolute()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.path)!r})"

    @property
    def _warehouse(self) -> Path:
        return self.path / "warehouse.duckdb"

    @property
    def _settings(self) -> "ProjectFile":
        """Read on each use, so that an edit counts in a running Python session."""
        from windyield.settings.project_file import read_project_file

        return read_project_file(self.path)

    def _read(self) -> AbstractContextManager["Database"]:
        from windyield.etl.warehouse.access import reading

        return reading(self._warehouse)

    def _write(self, command: str, *, create: bool = False) -> AbstractContextManager["Database"]:
        from windyield.etl.warehouse.access import require_warehouse, writing

        if not create:
            require_warehouse(self._warehouse)
        return writing(self._warehouse, command)
