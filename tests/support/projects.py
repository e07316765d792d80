"""Small projects for tests, and the real command."""

import os
import subprocess
import sys
from pathlib import Path

from windyield import Project

COMMAND = str(Path(sys.executable).with_name("windyield"))


def write_files(folder, files):
    paths = []
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        paths.append(path)
    return paths


def project_with(folder, files, **options):
    """A project with these files, given as {name: text}, loaded in order."""
    project = Project(folder)
    project.ingest(*write_files(folder, files), **options)
    return project


def cli(folder, *arguments, stdin="", env=None):
    return subprocess.run(
        [COMMAND, *map(str, arguments)],
        cwd=folder,
        input=stdin,
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        timeout=300,
    )
