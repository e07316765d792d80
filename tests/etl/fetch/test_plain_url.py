import gzip
import logging
import socket
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from support.web_server import Reply, serving
from windyield.etl.fetch import plain_url
from windyield.etl.fetch.client import Client
from windyield.etl.fetch.endpoint import Endpoint, FetchError
from windyield.etl.fetch.folder import stored_downloads

BODY = b"ID,Month,Energy\n24,201104,100\n"
KEY = "s3cret/+key"


def update(url, folder, headers=None, retries=2, timeout_s=5):
    client = Client(Endpoint(url, headers or {}), timeout_s, retries)
    return [path.read_bytes() for path in plain_url.update(client, "energy.csv", folder)]


def file_server(body, tag):
    def answer(request):
        if request.headers.get("If-None-Match") == tag:
            return Reply(status=304)
        if request.headers.get("If-Range") == tag:
            first = int(request.headers["Range"].removeprefix("bytes=").rstrip("-"))
            span = f"bytes {first}-{len(body) - 1}/{len(body)}"
            return Reply(body[first:], 206, {"Content-Range": span, "ETag": tag})
        return Reply(body, headers={"ETag": tag})

    return answer


def test_each_version_is_kept_once_under_its_own_name(server, tmp_path):
    server.answer = file_server(BODY, '"a"')
    assert update(server.url, tmp_path) == [BODY]
    assert update(server.url, tmp_path) == []
    assert server.requests[1].headers["If-None-Match"] == '"a"'
    server.answer = file_server(BODY, '"only the tag is new"')
    assert update(server.url, tmp_path) == []
    server.answer = file_server(BODY + b"24,201105,200\n", '"b"')
    assert update(server.url, tmp_path) == [BODY + b"24,201105,200\n"]
    names = [path.relative_to(tmp_path).as_posix() for path in stored_downloads(tmp_path)]
    assert names == ["0001/energy.csv", "0002/energy.csv"]


def test_a_deleted_copy_is_fetched_again(server, tmp_path):
    server.answer = file_server(BODY, '"a"')
    update(server.url, tmp_path)
    stored_downloads(tmp_path)[0].unlink()
    assert update(server.url, tmp_path) == [BODY]


@pytest.mark.parametrize(("body", "tag"), [(BODY, '"a"'), (b"changed,meanwhile\n", '"b"')])
def test_a_cut_off_download_resumes_in_the_next_run(server, tmp_path, body, tag):
    server.script = [Reply(BODY, headers={"ETag": '"a"'}, cut_at=10)]
    with pytest.raises(FetchError, match="cut off"):
        update(server.url, tmp_path, retries=0)
    assert stored_downloads(tmp_path) == []
    server.answer = file_server(body, tag)
    assert update(server.url, tmp_path) == [body]
    assert server.requests[1].headers["Range"] == "bytes=10-"


@pytest.mark.parametrize(
    "misfit", [Reply(status=416), Reply(BODY[5:], 206, {"Content-Range": "bytes 5-29/30"})]
)
def test_a_range_that_does_not_fit_starts_the_download_again(server, tmp_path, misfit):
    server.script = [Reply(BODY, headers={"ETag": '"a"'}, cut_at=10), misfit]
    server.answer = file_server(BODY, '"a"')
    assert update(server.url, tmp_path) == [BODY]


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (Reply(b"<html><body>Log in</body></html>"), "web page"),
        (Reply(b" \n"), "empty"),
        (Reply(b"PK\x03\x04 half a workbook"), "cut off"),
        (Reply(status=404), "404 Not Found. Check the source's url"),
        (Reply(status=302, headers={"Location": "/"}), "loop"),
        (Reply(silent=True), "silent for 0.1 s"),
    ],
)
def test_a_bad_reply_leaves_the_last_good_copy_newest(server, tmp_path, reply, words):
    server.script = [Reply(BODY)]
    update(server.url, tmp_path)
    server.answer = lambda request: reply
    with pytest.raises(FetchError, match=words):
        update(server.url, tmp_path, retries=0, timeout_s=0.1 if reply.silent else 5)
    assert [path.read_bytes() for path in stored_downloads(tmp_path)] == [BODY]


def test_retry_after_is_honoured_as_seconds_and_as_a_date(server, tmp_path, waits):
    moment = format_datetime(datetime.now(UTC) + timedelta(minutes=10), usegmt=True)
    server.script = [Reply(status=429, headers={"Retry-After": wait}) for wait in (45, moment, "?")]
    server.answer = file_server(BODY, '"a"')
    assert update(server.url, tmp_path, retries=3) == [BODY]
    assert waits == [45, pytest.approx(600, abs=60), 8]


def test_a_long_retry_after_is_left_to_the_next_run(server, tmp_path, waits):
    server.script = [Reply(status=503, headers={"Retry-After": 7200})]
    with pytest.raises(FetchError, match="wait 120 minutes"):
        update(server.url, tmp_path)
    assert (waits, len(server.requests)) == ([], 1)


def test_the_size_limit_counts_unpacked_bytes(server, tmp_path, monkeypatch):
    monkeypatch.setattr(plain_url, "MAX_FILE_BYTES", 1000)
    server.script = [Reply(gzip.compress(b"0" * 5000), headers={"Content-Encoding": "gzip"})]
    with pytest.raises(FetchError, match="larger than the limit"):
        update(server.url, tmp_path)


@pytest.mark.parametrize("status", [200, 401])
def test_a_key_reaches_the_server_and_nothing_else(server, tmp_path, monkeypatch, caplog, status):
    monkeypatch.setenv("TEST_KEY", KEY)
    caplog.set_level(logging.DEBUG)
    server.script = [Reply(f'{{"reason": "{KEY} has expired"}}'.encode(), status)]
    with pytest.raises(FetchError, match="Check") as caught:
        update(server.url + "/?key=${TEST_KEY}", tmp_path, {"X-Key": "${TEST_KEY}"})
    assert server.requests[0].query["key"] == server.requests[0].headers["X-Key"] == KEY
    written = "".join(path.read_text() for path in tmp_path.rglob("*") if path.is_file())
    assert "s3cret" not in str(caught.value) + caplog.text + written


def test_a_redirect_to_another_server_does_not_carry_the_key(server, tmp_path, monkeypatch):
    monkeypatch.setenv("TEST_KEY", KEY)
    with serving() as other:
        other.script = [Reply(BODY)]
        server.script = [Reply(status=302, headers={"Location": to}) for to in ("/b", other.url)]
        assert update(server.url, tmp_path, {"X-Key": "${TEST_KEY}"}) == [BODY]
    assert server.requests[1].headers["X-Key"] == KEY
    assert "X-Key" not in other.requests[0].headers


def test_a_missing_key_is_named_before_any_request(server, tmp_path):
    with pytest.raises(FetchError, match="NO_SUCH_KEY is not set"):
        update(server.url + "/?key=${NO_SUCH_KEY}", tmp_path)
    assert server.requests == []


def test_a_reply_that_takes_too_long_in_all_is_given_up(server, tmp_path, monkeypatch):
    monkeypatch.setattr("windyield.etl.fetch.client.TIMEOUTS_PER_REPLY", 0)
    server.script = [Reply(BODY)]
    with pytest.raises(FetchError, match="too slowly"):
        update(server.url, tmp_path, retries=0)


def test_a_refused_connection_is_retried(server, tmp_path, waits):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        with pytest.raises(FetchError, match=r"no connection.*Tried 3 times"):
            update(f"http://127.0.0.1:{not_listening.getsockname()[1]}", tmp_path)
    assert waits == [2, 4]
