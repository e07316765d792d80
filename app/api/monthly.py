"""Setting up a project, and its monthly job."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase
from windyield.common.errors import WindyieldError

if TYPE_CHECKING:
    from windyield.monthly.job import RunResult

log = logging.getLogger("windyield")


class MonthlyMethods(ProjectBase):
    def init(self) -> tuple[Path, ...]:
        """Write a commented windyield.toml and inbox/, and return those that were not there."""
        project_file, inbox = self.path / "windyield.toml", self.path / "inbox"
        created = tuple(path for path in (project_file, inbox) if not path.exists())
        inbox.mkdir(parents=True, exist_ok=True)
        if project_file in created:
            project_file.write_bytes(
                (Path(__file__).parents[1] / "monthly/starter.toml").read_bytes()
            )
        return created

    def run(self, *, progress: Callable[[str], None] | None = None) -> "RunResult":
        """The monthly job. What failed is in the result's `errors`; `progress` gets each step."""
        from windyield.monthly.job import Job
        from windyield.monthly.run_log import run_log
        from windyield.monthly.summary import log_lines

        if not any(
            (self.path / name).exists() for name in ("windyield.toml", "inbox", self._warehouse)
        ):
            raise WindyieldError(
                f"{self.path} is no project. Start one with `windyield init`, or name one with -C."
            )

        def announce(step: str) -> None:
            log.info("%s", step)
            if progress:
                progress(step)

        with run_log(self.path) as log_name:
            result = Job(self.path, self._warehouse, log_name, announce).run()
            log.info("%s", "\n".join(log_lines(result)))
        return result

    def schedule(self, scheduler: str | None = None, *, day: int = 10, at: str = "06:00") -> str:
        """What makes `cron`, `systemd` or `windows` start `run` monthly. Nothing is installed."""
        from windyield.monthly.schedule import schedule_text

        return schedule_text(self.path, scheduler, day, at)
