"""`demo`: writes a made-up project, loads it and writes every report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.demo.project import ERROR_STUDY, MAST, write_project
from windyield.demo.world import make_world
from windyield.workflows.cores import helpers
from windyield.workflows.error_studies import set_up, study_site
from windyield.workflows.run.command import run
from windyield.workflows.site.report import DRAWING_MODULES
from windyield.workflows.wind import wind
from windyield.workspace import Workspace

# The run writes six reports.
_HELPERS = 5


@dataclass(frozen=True, repr=False)
class DemoResult(Result):
    folder: Path
    turbines: int
    reports: tuple[Path, ...]


def demo(space: Workspace, seed: int, progress: Callable[[str], None] | None) -> DemoResult:
    announce, reports = progress or (lambda step: None), space.path / "reports"
    with helpers(_HELPERS, __name__, *DRAWING_MODULES) as cores:
        announce("Making up the wind, the turbines and their files")
        world = make_world(seed=seed)
        write_project(world, space.path)
        if errors := run(space, progress, cores).errors:
            raise WindyieldError(f"The demo in {space.path} is incomplete. {errors[0]}")
        announce("Writing the wind report and the error study")
        site, *references = ERROR_STUDY
        jobs: list[Callable[[], object]] = [
            partial(study_site, space, site, references, set_up(), pdf=reports / "error-study.pdf"),
            partial(wind, space, MAST, pdf=reports / "wind.pdf"),
        ]
        cores.each(jobs)
    return DemoResult(space.path, world.size.turbines, tuple(sorted(reports.glob("*.pdf"))))
