import time

import pytest

from support.web_server import serving


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as server:
        yield server


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that the client would have slept."""
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    return waits
