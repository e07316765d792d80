"""Download the file at a URL, keep each version of it, and resume interrupted downloads."""

import filecmp
import json
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import httpx

from windyield.etl.fetch.client import Client, TransientError, check_is_data
from windyield.etl.fetch.endpoint import FetchError
from windyield.etl.fetch.folder import PARTIAL_FILE, store_download, stored_downloads

MAX_FILE_BYTES = 20_000_000_000
# Files with the server's version identifiers for the partial download and the newest stored one.
_PARTIAL_VERSION, _KEPT_VERSION = ".partial.json", ".kept.json"


def update(client: Client, name: str, folder: Path) -> Iterator[Path]:
    """Download the file, and yield the path of the new copy if its content has changed."""
    if not client.retrying(partial(_download, client, folder)):
        return
    stored = stored_downloads(folder)
    version = _saved_version(folder / _PARTIAL_VERSION)
    if stored and filecmp.cmp(stored[-1], folder / PARTIAL_FILE, shallow=False):
        newest = stored[-1]
    else:
        newest = store_download(folder, name)
    (folder / _KEPT_VERSION).write_text(json.dumps(version | {"reply": newest.parent.name}))
    _discard_partial(folder)
    if newest not in stored:
        yield newest


def _download(client: Client, folder: Path) -> bool:
    """Download or resume into the partial file. Return False if the server reports no change."""
    path = folder / PARTIAL_FILE
    headers = _conditional_headers(folder)
    # Byte ranges refer to the bytes as sent, so ask for them uncompressed.
    with client.get({}, {"Accept-Encoding": "identity", **headers}) as response:
        if response.status_code == 304 and stored_downloads(folder):
            return False
        resumed = response.status_code == 206
        size = path.stat().st_size if resumed and "Range" in headers else 0
        range_matches = response.headers.get("Content-Range", "").startswith(f"bytes {size}-")
        if not response.is_success or (resumed and not range_matches):
            _discard_partial(folder)
            raise TransientError("The server could not go on with the download.")
        with path.open("ab" if size else "wb") as file:
            if not size:
                (folder / _PARTIAL_VERSION).write_text(json.dumps(_response_version(response)))
            file.writelines(client.chunks(response, MAX_FILE_BYTES - size))
    total = response.headers.get("Content-Range", "").rpartition("/")[2]
    if resumed and total.isdecimal() and path.stat().st_size < int(total):
        raise TransientError("The reply was cut off.")
    try:
        _check_download(client, path)
    except FetchError:
        _discard_partial(folder)
        raise
    return True


def _conditional_headers(folder: Path) -> dict[str, str]:
    """Return headers that ask for the rest of a partial download, or else for a changed file."""
    path, version = folder / PARTIAL_FILE, _saved_version(folder / _PARTIAL_VERSION)
    if path.exists() and version.get("resume"):
        return {"Range": f"bytes={path.stat().st_size}-", "If-Range": version["resume"]}
    stored, version = stored_downloads(folder), _saved_version(folder / _KEPT_VERSION)
    if not stored or version.get("reply") != stored[-1].parent.name:
        return {}
    return {key: version[key] for key in ("If-None-Match", "If-Modified-Since") if version.get(key)}


def _response_version(response: httpx.Response) -> dict[str, str]:
    """Return the ETag and modification time that identify this version in later requests."""
    etag, modified = (response.headers.get(key, "") for key in ("ETag", "Last-Modified"))
    # A weak ETag does not guarantee identical bytes, so it cannot be used to resume.
    is_resumable = not etag.startswith("W/") and "Content-Encoding" not in response.headers
    resume = (etag or modified) if is_resumable else ""
    version = {"If-None-Match": etag, "If-Modified-Since": modified, "resume": resume}
    return {key: value for key, value in version.items() if value.isascii()}


def _saved_version(path: Path) -> dict[str, str]:
    """Read the version identifiers saved by an earlier run.

    They only save bandwidth: a missing or half-written file gives none, so the whole file is
    downloaded again.
    """
    try:
        return dict(json.loads(path.read_text()))
    except (FileNotFoundError, ValueError):
        return {}


def _check_download(client: Client, path: Path) -> None:
    """Raise if the download is empty, a web page or a truncated zip, or contains an API key."""
    with path.open("rb") as file:
        start = file.read(65536)
    check_is_data(start)
    if start.startswith(b"PK\x03\x04") and not zipfile.is_zipfile(path):
        raise TransientError("The reply was cut off.")
    text = start.decode("latin-1")
    # A short value could be in the data by chance.
    if client.endpoint.redacted(text, shortest_key=8) != text:
        raise FetchError(
            "The reply quotes the key, so it was not kept. Check that the key is valid."
        )


def _discard_partial(folder: Path) -> None:
    for name in (_PARTIAL_VERSION, PARTIAL_FILE):
        (folder / name).unlink(missing_ok=True)
