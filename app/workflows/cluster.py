"""Runs one piece of work for each station on a Dask cluster."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from windyield.common.errors import WindyieldError

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]
_CONNECT_S = 10
_WITHOUT_WORKERS_S = 60
_POLL_S = 0.1


def _itself(item: Item) -> Item:
    return item


def on_cluster(
    work: Callable[[int, Sequence[Item]], Result],
    items: Sequence[Item],
    scheduler: str,
    progress: Progress,
) -> list[Result]:
    """`work(place, items)` for each place, in their order."""
    with _connect(scheduler) as client:
        # Sent as tasks and not scattered: the scheduler can then replace what a lost worker held.
        sent = [client.submit(_itself, item, pure=False) for item in items]
        futures = [client.submit(work, place, sent, pure=False) for place in range(len(sent))]
        try:
            _wait(client, futures, progress)
            results: list[Result] = client.gather(futures)
        except WindyieldError:
            raise
        except Exception as error:
            raise WindyieldError(
                f"The work failed on the cluster at {scheduler}: {type(error).__name__}: {error}. "
                "Every worker needs this version of windyield, and the scheduler must stay up."
            ) from error
        return results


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


def _wait(client: Any, futures: Sequence[Any], progress: Progress) -> None:
    reported, last_worker_seen = 0, time.monotonic()
    while reported < len(futures):
        time.sleep(_POLL_S)
        finished = [future for future in futures if future.done()]
        for future in finished:
            if future.status != "finished":
                future.result()
        if len(finished) > reported:
            reported = len(finished)
            progress(reported, len(futures))
        if client.nthreads():
            last_worker_seen = time.monotonic()
        elif time.monotonic() - last_worker_seen > _WITHOUT_WORKERS_S:
            raise WindyieldError(
                f"The Dask scheduler has had no worker for {_WITHOUT_WORKERS_S} s. Start some with "
                "`dask worker ADDRESS`, or leave out --scheduler."
            )
