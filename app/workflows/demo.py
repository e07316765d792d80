"""`demo`: writes a made-up project, loads it and writes every report."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.demo.project import ERROR_STUDY, MAST, write_project
from windyield.demo.world import make_world
from windyield.workflows.error_studies import checked_options, study_site
from windyield.workflows.run.command import run
from windyield.workflows.scada import scada
from windyield.workflows.wind import wind
from windyield.workspace import Workspace


@dataclass(frozen=True, repr=False)
class DemoResult(Result):
    """The demo's folder, its number of turbines, and the reports that were written."""

    folder: Path
    turbines: int
    reports: tuple[Path, ...]


def demo(space: Workspace, seed: int, progress: Callable[[str], None] | None) -> DemoResult:
    """Write the demo project, run it, and add the three reports that `run` does not write."""
    announce, reports = progress or (lambda step: None), space.path / "reports"
    announce("Making up the wind, the turbines and their files")
    world = make_world(seed=seed)
    write_project(world, space.path)
    if errors := run(space, progress).errors:
        raise WindyieldError(f"The demo in {space.path} is incomplete. {errors[0]}")
    announce("Writing the wind report, the SCADA report and the error study")
    site, *references = ERROR_STUDY
    study_site(space, site, references, checked_options(), pdf=reports / "error-study.pdf")
    wind(space, MAST, pdf=reports / "wind.pdf")
    scada(space, (), None, None, pdf=reports / "scada.pdf")
    return DemoResult(space.path, world.size.turbines, tuple(sorted(reports.glob("*.pdf"))))
