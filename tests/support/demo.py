"""A small demo project, loaded once for each test process."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

from windyield import Project
from windyield.demo.plan import SMALL
from windyield.demo.project import write_project
from windyield.demo.world import make_world
from windyield.settings.project_file import read_project_file


@cache
def small_world():
    """The truth behind `demo_project`."""
    return make_world(SMALL)


@cache
def demo_project():
    """Shared, so only read from it. Every file is loaded; `qc` and the reports have not run."""
    folder = Path(tempfile.mkdtemp(prefix="windyield-demo-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_project(small_world(), folder)
    project = Project(folder)
    for source in read_project_file(folder).source:
        options = source.model_dump(exclude={"path"}, exclude_unset=True)
        project.ingest(*source.paths(folder), **options)
    return project


def demo_copy(tmp_path):
    """A copy that a test may change."""
    return Project(shutil.copytree(demo_project().path, tmp_path / "demo"))
