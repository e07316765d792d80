"""Shares work that holds the interpreter between this process and helpers on the other cores.

A helper joins in only once it has started, and what it fails at is done here. So the results, and
any error, are those of a single core. `LOKY_MAX_CPU_COUNT` limits the cores.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeVar

Result = TypeVar("Result")
# A helper that writes PDFs takes about half a GB.
_MOST_HELPERS = 7
# Should this process be killed, its helpers end by themselves.
_IDLE_S = 300
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1"}


def _prepare(modules: Sequence[str]) -> None:
    for name in modules:
        import_module(name)


class Helpers:
    def __init__(self, pool: Any, count: int, modules: Sequence[str]) -> None:
        self._pool = pool
        self._starting = [pool.submit(_prepare, modules) for _ in range(count)]

    def one(self, job: Callable[[], Result]) -> Result:
        """For a job whose imports a helper has made meanwhile."""
        if self._starting:
            with suppress(Exception):
                done: Result = self._pool.submit(job).result()
                return done
        return job()

    def each(
        self, jobs: Sequence[Callable[[], Result]], progress: Callable[[int], None] | None = None
    ) -> list[Result]:
        """The results in the order of the jobs. `progress` gets how many are done."""
        left, results = deque(range(len(jobs))), dict[int, Result]()

        def feed(started: Any) -> None:
            while left and not started.done():
                with suppress(Exception):
                    started.result(0.05)
            with suppress(Exception):
                while True:
                    place = left.popleft()
                    results[place] = self._pool.submit(jobs[place]).result()

        def work_here(place: int) -> None:
            results[place] = jobs[place]()
            if progress:
                progress(len(results))

        with ThreadPoolExecutor(len(self._starting) or 1) as feeders:
            for started in self._starting:
                feeders.submit(feed, started)
            try:
                while (place := _next(left)) is not None:
                    work_here(place)
            finally:
                left.clear()
        for place in sorted(set(range(len(jobs))) - results.keys()):
            work_here(place)
        if progress:
            progress(len(jobs))
        return [results[place] for place in range(len(jobs))]


def _next(left: deque[int]) -> int | None:
    with suppress(IndexError):
        return left.popleft()
    return None


@contextmanager
def helpers(most: int, *modules: str) -> Iterator[Helpers]:
    """They start at once, and import these modules."""
    pool, cores = None, Helpers(None, 0, modules)
    if most > 0:
        # Unlike the standard library's, its processes do not run the caller's script again.
        import loky

        # Some sandboxes allow no further processes.
        with suppress(OSError, NotImplementedError):
            if wanted := min(loky.cpu_count() - 1, most, _MOST_HELPERS):
                pool = loky.ProcessPoolExecutor(wanted, timeout=_IDLE_S, env=_ONE_THREAD)
                cores = Helpers(pool, wanted, modules)
    try:
        yield cores
    finally:
        if pool:
            pool.shutdown(kill_workers=True)
