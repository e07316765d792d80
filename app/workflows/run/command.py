"""Starts the monthly job, with a log file that gets each step and the whole result."""

import logging
from collections.abc import Callable

from windyield.common.errors import WindyieldError
from windyield.workflows.run.job import MonthlyJob, RunResult
from windyield.workflows.run.log_file import run_log
from windyield.workflows.run.summary import log_lines
from windyield.workspace import Workspace

log = logging.getLogger("windyield")


def run(space: Workspace, progress: Callable[[str], None] | None) -> RunResult:
    """Run the monthly job on a project. `progress` is called with the name of each step."""
    if not any(
        (space.path / name).exists() for name in ("windyield.toml", "inbox", space.warehouse)
    ):
        raise WindyieldError(
            f"{space.path} is no project. Start one with `windyield init`, or name one with -C."
        )

    def announce(step: str) -> None:
        log.info("%s", step)
        if progress:
            progress(step)

    with run_log(space.path) as log_name:
        result = MonthlyJob(space, log_name, announce).run()
        log.info("%s", "\n".join(log_lines(result)))
    return result
