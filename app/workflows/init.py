"""`init`: starts a project."""

from importlib.resources import files
from pathlib import Path

from windyield.workspace import Workspace


def init(space: Workspace) -> tuple[Path, ...]:
    """Create the project file and the inbox where they are missing, and return those created."""
    project_file, inbox = space.path / "windyield.toml", space.path / "inbox"
    created = tuple(path for path in (project_file, inbox) if not path.exists())
    inbox.mkdir(parents=True, exist_ok=True)
    if project_file in created:
        project_file.write_bytes(files("windyield.settings").joinpath("starter.toml").read_bytes())
    return created
