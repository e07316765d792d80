"""Shares work that holds the interpreter between this process and helpers on the other cores.

A helper joins in only once it has started, and what it fails at is done here. So the results, and
any error, are those of a single core. `LOKY_MAX_CPU_COUNT` limits the cores.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from itertools import islice
from typing import Any, TypeVar

from windyield.common.garbage import collect_rarely

Result = TypeVar("Result")
_MOST_HELPERS = 7
# What a helper takes that writes PDFs, and how many times over it comes to hold what is shared.
_HELPER_BYTES, _GROWTH = 500_000_000, 8
# Should this process be killed, its helpers end by themselves.
_IDLE_S = 300
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "POLARS_MAX_THREADS": "1",
    # loky would replace a helper that has grown by 300 MB, and what it was sent would be lost.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}
# In a helper: what the jobs under way share, or the steps under way.
_received: list[Any] = []


def _prepare(modules: Sequence[str]) -> None:
    collect_rarely()
    for name in modules:
        import_module(name)


def _receive(pickled: bytes) -> None:
    _received[:] = pickle.loads(pickled)


def _with_received(job: Callable[..., Result]) -> Result:
    return job(*_received)


def _first_step(steps: Callable[[], Iterator[Any]]) -> Any:
    _received[:] = [steps()]
    return _next_step()


def _next_step() -> Any:
    return next(_received[0])


class Helpers:
    """Each pool is one process, so what it is sent once is there for all its jobs."""

    def __init__(self, pools: Sequence[Any], modules: Sequence[str]) -> None:
        self._starting = {pool: pool.submit(_prepare, modules) for pool in pools}

    def ahead(self, steps: Callable[[], Iterator[Result]]) -> Iterator[Result]:
        """The first two of these steps, which a helper starts on at once."""
        futures = []
        with suppress(Exception):
            pool = next(iter(self._starting))
            futures = [pool.submit(_first_step, steps), pool.submit(_next_step)]

        def results() -> Iterator[Result]:
            done = 0
            with suppress(Exception):
                for future in futures:
                    yield future.result()
                    done += 1
            yield from islice(steps(), done, 2)

        return results()

    def each(
        self,
        jobs: Sequence[Callable[..., Result]],
        progress: Callable[[int], None] | None = None,
        shared: Sequence[object] = (),
    ) -> list[Result]:
        """`job(*shared)` for each job, in their order. `progress` gets how many are done."""
        results = []
        for result in self.in_turn(jobs, shared):
            results.append(result)
            if progress:
                progress(len(results))
        return results

    def in_turn(
        self, jobs: Sequence[Callable[..., Result]], shared: Sequence[object] = ()
    ) -> Iterator[Result]:
        """The same one by one. The helpers go on while the caller uses a result."""
        left = deque(range(len(jobs)))
        results = {place: Future[Result]() for place in left}
        pickled = pickle.dumps(shared) if self._starting else b""
        pools = list(self._starting)[: _room_for(len(pickled)) if pickled else 0]

        def feed(pool: Any) -> None:
            while left and not self._starting[pool].done():
                wait([self._starting[pool]], 0.05)
            if left:
                pool.submit(_receive, pickled).result()
            while (place := _next(left)) is not None:
                try:
                    results[place].set_result(pool.submit(_with_received, jobs[place]).result())
                except BaseException as error:
                    results[place].set_exception(error)
                    return

        with ThreadPoolExecutor(len(pools) or 1) as feeders:
            for pool in pools:
                feeders.submit(feed, pool)
            try:
                for place, job in enumerate(jobs):
                    while not results[place].done() and (own := _next(left)) is not None:
                        results[own].set_result(jobs[own](*shared))
                    has_failed = results[place].exception()
                    yield job(*shared) if has_failed else results.pop(place).result()
            finally:
                left.clear()


def _room_for(shared_bytes: int) -> int:
    """How many helpers the free memory holds."""
    import psutil

    return int(psutil.virtual_memory().available // (_HELPER_BYTES + _GROWTH * shared_bytes))


def _next(left: deque[int]) -> int | None:
    with suppress(IndexError):
        return left.popleft()
    return None


@contextmanager
def helpers(most: int, *modules: str) -> Iterator[Helpers]:
    """They start at once, and import these modules."""
    with ExitStack() as ending:
        cores = Helpers([], modules)
        if most > 0:
            # Unlike the standard library's, its processes do not run the caller's script again.
            import loky

            # Some sandboxes allow no further processes.
            with suppress(OSError, NotImplementedError):
                pools = []
                for _ in range(min(loky.cpu_count() - 1, most, _MOST_HELPERS, _room_for(0))):
                    pools.append(loky.ProcessPoolExecutor(1, timeout=_IDLE_S, env=_ENVIRONMENT))
                    ending.callback(pools[-1].shutdown, kill_workers=True)
                cores = Helpers(pools, modules)
        yield cores
