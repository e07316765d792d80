"""Runs CPU-bound jobs in worker processes. All parallel work goes through a `Pool`.

The results do not depend on the number of workers, which `LOKY_MAX_CPU_COUNT` limits.
"""

import logging
import pickle
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

from windyield.common.errors import WindyieldError

log = logging.getLogger("windyield")
T = TypeVar("T")
# A submitted job. Calling it waits for the job, and returns its result or raises its error.
Pending = Callable[[], T]

_MAX_PROCESSES = 8
# The memory of a worker that writes PDFs, and what it needs for each byte of shared data.
_WORKER_BYTES, _BYTES_PER_SHARED_BYTE = 500_000_000, 8
# Idle workers exit after this time, so a killed command leaves none behind.
_IDLE_S = 300
_WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "POLARS_MAX_THREADS": "1",
    # By default loky restarts a worker that has grown by 300 MB, which is normal here.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


class Pool:
    """A place to run jobs. This base class runs each in this process, when its result is due."""

    def submit_all(self, jobs: Sequence[Callable[..., T]], *shared: Any) -> list[Pending[T]]:
        """Submit `job(*shared)` for each job. A worker receives `shared` only once."""
        return [partial(job, *shared) for job in jobs]

    def run_all(
        self,
        jobs: Sequence[Callable[..., T]],
        *shared: Any,
        progress: Callable[[int, int], None] | None = None,
    ) -> list[T]:
        """Return `job(*shared)` for each job, in order, or raise the first error.

        `progress` is called with the number of jobs done and the number of jobs.
        """
        results = []
        for pending in self.submit_all(jobs, *shared):
            results.append(pending())
            if progress:
                progress(len(results), len(jobs))
        return results


IN_PROCESS = Pool()


class _ProcessPool(Pool):
    """Worker processes on this machine, which read the shared data from a temporary file."""

    def __init__(self, executor: Executor, folder: str) -> None:
        self._executor, self._folder = executor, folder

    def submit_all(self, jobs: Sequence[Callable[..., T]], *shared: Any) -> list[Pending[T]]:
        from loky import wrap_non_picklable_objects

        with tempfile.NamedTemporaryFile(dir=self._folder, delete=False) as file:
            # Some results hold local functions, which plain pickle refuses.
            pickle.dump(wrap_non_picklable_objects(shared, keep_wrapper=False), file)
        with _explaining_lost_workers():
            futures = [self._executor.submit(_run_in_worker, job, file.name) for job in jobs]
        return [partial(_result, future) for future in futures]


@contextmanager
def process_pool(
    processes: int, *, including_this_one: bool = False, shared_bytes: int = 0
) -> Iterator[Pool]:
    """Open a pool of up to `processes`, as far as the cores and the free memory allow.

    With room for fewer than two, the jobs run in this process. `including_this_one` leaves a core
    for a caller that goes on working. `shared_bytes` is the size of the data that the jobs share.
    Jobs that are unfinished when the pool closes are stopped.
    """
    with ExitStack() as cleanup:
        pool = IN_PROCESS
        if processes > 1 and (allowed := min(processes, _process_limit(shared_bytes))) > 1:
            try:
                pool = _start_workers(allowed - 1 if including_this_one else allowed, cleanup)
            except (OSError, NotImplementedError) as error:
                log.warning("No worker process can be started, so one core is used: %s", error)
        yield pool


def _process_limit(shared_bytes: int) -> int:
    import loky
    import psutil

    bytes_each = _WORKER_BYTES + _BYTES_PER_SHARED_BYTE * shared_bytes
    return int(
        min(loky.cpu_count(), psutil.virtual_memory().available // bytes_each, _MAX_PROCESSES)
    )


def _start_workers(count: int, cleanup: ExitStack) -> Pool:
    # Unlike the standard library's workers, loky's do not run the user's script again.
    import loky

    folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="windyield-"))
    executor = loky.ProcessPoolExecutor(count, timeout=_IDLE_S, env=_WORKER_ENVIRONMENT)
    cleanup.callback(executor.shutdown, kill_workers=True)
    # The first job starts the processes, so a sandbox that forbids them raises here.
    executor.submit(int)
    return _ProcessPool(executor, folder)


def _run_in_worker(job: Callable[..., T], shared_file: str) -> T:
    return job(*_read_shared(shared_file))


@lru_cache(maxsize=1)
def _read_shared(file: str) -> Any:
    return pickle.loads(Path(file).read_bytes())


def _result(future: Future[T]) -> T:
    with _explaining_lost_workers():
        return future.result()


@contextmanager
def _explaining_lost_workers() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor as error:
        raise WindyieldError(
            "A worker process ended unexpectedly, perhaps for lack of memory. Run the command "
            "again, with LOKY_MAX_CPU_COUNT=1 to use no workers."
        ) from error
