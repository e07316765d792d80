"""A `Pool` whose jobs run on a Dask cluster, for `network --scheduler`."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from windyield.common.errors import WindyieldError
from windyield.common.parallel import Pending, Pool

T = TypeVar("T")
_CONNECT_S = 10
_WITHOUT_WORKERS_S = 60
_POLL_S = 0.1


@contextmanager
def dask_pool(scheduler: str) -> Iterator[Pool]:
    """Connect to the Dask scheduler at this address, and yield a pool of its workers."""
    with _connect(scheduler) as client:
        yield _DaskPool(client, scheduler)


class _DaskPool(Pool):
    """The workers of one Dask scheduler."""

    def __init__(self, client: Any, scheduler: str) -> None:
        self._client, self._scheduler = client, scheduler

    def submit_all(self, jobs: Sequence[Callable[..., T]], *shared: Any) -> list[Pending[T]]:
        submit = partial(self._client.submit, pure=False)
        # Sent as tasks and not scattered, so the scheduler can replace what a lost worker held.
        sent = [submit(_identity, each) for each in shared]
        return [partial(self._result, submit(job, *sent)) for job in jobs]

    def _result(self, future: Any) -> Any:
        try:
            self._wait_for(future)
            return future.result()
        except WindyieldError:
            raise
        except Exception as error:
            raise WindyieldError(
                f"The work failed on the cluster at {self._scheduler}: "
                f"{type(error).__name__}: {error}. "
                "Every worker needs this version of windyield, and the scheduler must stay up."
            ) from error

    def _wait_for(self, future: Any) -> None:
        """Wait until the job ends, but not for ever on a cluster that has no workers."""
        worker_last_seen = time.monotonic()
        while not future.done():
            time.sleep(_POLL_S)
            if self._client.nthreads():
                worker_last_seen = time.monotonic()
            elif time.monotonic() - worker_last_seen > _WITHOUT_WORKERS_S:
                raise WindyieldError(
                    f"The Dask scheduler has had no worker for {_WITHOUT_WORKERS_S} s. Start some "
                    "with `dask worker ADDRESS`, or leave out --scheduler."
                )


def _identity(value: T) -> T:
    return value


def _connect(scheduler: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise WindyieldError(
            "--scheduler needs Dask. Install it with `pip install 'dask[distributed]'`."
        ) from None
    client: Any = distributed.Client
    try:
        return client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WindyieldError(
            f"No Dask scheduler answers at {scheduler!r}: {error}. Start one with `dask scheduler` "
            "and give its address, such as tcp://127.0.0.1:8786."
        ) from None
