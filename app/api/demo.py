"""The demonstration project."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from windyield.api.mast import MastMethods
from windyield.api.mcp import McpMethods
from windyield.api.monthly import MonthlyMethods
from windyield.common.errors import WindyieldError
from windyield.demo import SEED


@dataclass(frozen=True)
class DemoResult:
    folder: Path
    turbines: int
    reports: tuple[Path, ...]


class DemoMethods(MonthlyMethods, MastMethods, McpMethods):
    def demo(
        self, *, seed: int = SEED, progress: Callable[[str], None] | None = None
    ) -> DemoResult:
        """Fill the folder with a made-up Swedish project, load it and write every report.

        A folder that holds another project is refused.
        """
        from windyield.demo.project import ERROR_STUDY, MAST, write_project
        from windyield.demo.world import make_world

        announce = progress or (lambda step: None)
        announce("Making up the wind, the turbines and their files")
        world = make_world(seed=seed)
        write_project(world, self.path)
        if errors := self.run(progress=progress).errors:
            raise WindyieldError(f"The demo in {self.path} is incomplete. {errors[0]}")
        reports = self.path / "reports"
        announce("Writing the wind report")
        self.wind(MAST, pdf=reports / "wind.pdf")
        announce("Writing the error study")
        self.backtest(*ERROR_STUDY, pdf=reports / "error-study.pdf")
        return DemoResult(self.path, world.size.turbines, tuple(sorted(reports.glob("*.pdf"))))
