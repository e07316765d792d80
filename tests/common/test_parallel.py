"""A pool gives the results and the errors of its jobs, on one core or on several."""

import os
from functools import partial
from operator import truediv

import pytest

from windyield.common.errors import InputError, WindyieldError
from windyield.common.parallel import IN_PROCESS, process_pool


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)


@pytest.fixture(params=[1, 2], ids=["in this process", "in workers"])
def pool(request):
    with process_pool(request.param) as opened:
        yield opened


def test_results_keep_their_order_and_each_call_has_its_own_shared_data(pool):
    jobs, progress = [partial(lambda at, text: text[at], at) for at in range(4)], []
    for text in ("abcd", "wxyz"):
        assert pool.run_all(jobs, text, progress=lambda *x: progress.append(x)) == list(text)
    assert progress == [(1, 4), (2, 4), (3, 4), (4, 4)] * 2


def test_shared_data_may_hold_a_local_function(pool):
    assert pool.run_all([lambda double: double(4)], lambda x: 2 * x) == [8]


def test_an_error_reaches_the_caller_whole_and_spoils_no_other_job(pool):
    def refuse():
        raise InputError("a.csv", "it is empty", "Export it again.", line=3)

    refused, divided, fine = pool.submit_all([refuse, partial(truediv, 1, 0), int])
    with pytest.raises(InputError, match=r"^a.csv, line 3: it is empty. Export") as caught:
        refused()
    assert caught.value.remedy == "Export it again."
    with pytest.raises(ZeroDivisionError):
        divided()
    assert fine() == 0


@pytest.mark.parametrize(("including_this_one", "most"), [(False, 2), (True, 1)])
def test_there_are_no_more_processes_than_cores(including_this_one, most):
    with process_pool(8, including_this_one=including_this_one) as pool:
        assert os.getpid() not in pool.run_all([os.getpid] * 4)
        assert len(pool._executor._processes) == most


def test_one_core_or_too_little_memory_starts_no_worker(monkeypatch):
    with process_pool(8, shared_bytes=10**15) as pool:
        assert pool is IN_PROCESS
    monkeypatch.setattr("loky.cpu_count", lambda: 1)
    with process_pool(8) as pool:
        assert pool is IN_PROCESS


def test_a_worker_that_dies_is_reported():
    with process_pool(2) as pool, pytest.raises(WindyieldError, match="LOKY_MAX_CPU_COUNT=1"):
        pool.run_all([partial(os._exit, 1)])


def test_where_no_process_can_start_the_jobs_run_here_with_a_warning(monkeypatch, caplog):
    def forbidden(*_, **__):
        raise OSError("no semaphores")

    monkeypatch.setattr("loky.ProcessPoolExecutor", forbidden)
    with process_pool(2) as pool:
        assert pool.run_all([os.getpid]) == [os.getpid()]
    assert "no semaphores" in caplog.text
