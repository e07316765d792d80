"""`network` on a real scheduler and two worker processes, all on loopback."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from support.projects import project_with
from support.winds import as_csv, stations
from windyield.common.errors import WindyieldError
from windyield.outputs.json_text import to_document
from windyield.workflows import cluster as on_dask

distributed = pytest.importorskip("distributed")
DASK = str(Path(sys.executable).with_name("dask"))
STUDY = {"methods": ["linear", "rolling", "auto"], "months": 3}


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    files = {f"{one.name}.csv": as_csv(one) for one in stations(8, years=1)}
    return project_with(tmp_path_factory.mktemp("network"), files)


@pytest.fixture
def start(tmp_path):
    """Starts Dask processes, in a folder that holds nothing of the project."""
    processes = []

    def launch(*arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        web = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        env = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        processes.append(subprocess.Popen([DASK, *arguments, *web], cwd=tmp_path, env=env, **quiet))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_the_results_are_the_same_also_when_a_worker_is_killed(project, start, monkeypatch):
    address = free_address()
    start("scheduler", "--host", address)
    options = ["--no-nanny", "--nthreads", "1", "--host", "127.0.0.1", "--local-directory", "."]
    first, second = (start("worker", address, *options) for _ in range(2))
    local = to_document(project.network(**STUDY))
    with distributed.Client(address, timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    assert to_document(project.network(**STUDY, scheduler=address)) == local

    done_at_kill = []

    def kill_one(done, _total):
        if not done_at_kill:
            done_at_kill.append(done)
            first.kill()

    monkeypatch.setattr(on_dask, "_POLL_S", 0.005)
    assert to_document(project.network(**STUDY, scheduler=address, progress=kill_one)) == local
    assert done_at_kill[0] < 8

    second.kill()
    monkeypatch.setattr(on_dask, "_WITHOUT_WORKERS_S", 0.2)
    with pytest.raises(WindyieldError, match="has had no worker"):
        project.network(**STUDY, scheduler=address)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(on_dask, "_CONNECT_S", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        with (
            pytest.raises(WindyieldError, match="No Dask scheduler answers"),
            on_dask.dask_pool(address),
        ):
            pass
