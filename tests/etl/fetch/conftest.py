import ssl
import time
from functools import cache

import pytest

from support.web_server import serving

# Each request builds a TLS context, which takes far longer than the request itself.
cached_tls_context = cache(ssl.create_default_context)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(ssl, "create_default_context", cached_tls_context)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as server:
        yield server


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that the client would have slept."""
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    return waits
