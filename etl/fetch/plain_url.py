"""Keeps a copy of each version of the file at a URL. A cut-off download goes on where it was."""

import filecmp
import json
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import httpx

from windyield.etl.fetch.client import Client, PassingError, check_is_data
from windyield.etl.fetch.endpoint import FetchError
from windyield.etl.fetch.folder import PARTIAL, keep_partial, replies

MAX_FILE_BYTES = 20_000_000_000
# How the server identified the version in the partial download, and in the newest reply.
_PARTIAL_VERSION, _KEPT_VERSION = ".partial.json", ".kept.json"


def update(client: Client, name: str, folder: Path) -> Iterator[Path]:
    """Yield the new copy, if the file has changed."""
    if not client.retrying(partial(_download, client, folder)):
        return
    held = replies(folder)
    version = _version(folder / _PARTIAL_VERSION)
    if held and filecmp.cmp(held[-1], folder / PARTIAL, shallow=False):
        newest = held[-1]
    else:
        newest = keep_partial(folder, name)
    (folder / _KEPT_VERSION).write_text(json.dumps(version | {"reply": newest.parent.name}))
    _discard_partial(folder)
    if newest not in held:
        yield newest


def _download(client: Client, folder: Path) -> bool:
    """Complete the partial file. False if the server says that nothing has changed."""
    path = folder / PARTIAL
    headers = _conditions(folder)
    # Ranges count the bytes as sent, so they must not be compressed on the way.
    with client.get({}, {"Accept-Encoding": "identity", **headers}) as response:
        if response.status_code == 304 and replies(folder):
            return False
        resumed = response.status_code == 206
        size = path.stat().st_size if resumed and "Range" in headers else 0
        fits = response.headers.get("Content-Range", "").startswith(f"bytes {size}-")
        if not response.is_success or (resumed and not fits):
            _discard_partial(folder)
            raise PassingError("The server could not go on with the download.")
        with path.open("ab" if size else "wb") as file:
            if not size:
                (folder / _PARTIAL_VERSION).write_text(json.dumps(_version_of(response)))
            file.writelines(client.chunks(response, MAX_FILE_BYTES - size))
    total = response.headers.get("Content-Range", "").rpartition("/")[2]
    if resumed and total.isdecimal() and path.stat().st_size < int(total):
        raise PassingError("The reply was cut off.")
    try:
        _check(client, path)
    except FetchError:
        _discard_partial(folder)
        raise
    return True


def _conditions(folder: Path) -> dict[str, str]:
    """Headers that ask for the rest of a partial download, or else for a changed file only."""
    path, version = folder / PARTIAL, _version(folder / _PARTIAL_VERSION)
    if path.exists() and version.get("resume"):
        return {"Range": f"bytes={path.stat().st_size}-", "If-Range": version["resume"]}
    held, version = replies(folder), _version(folder / _KEPT_VERSION)
    if not held or version.get("reply") != held[-1].parent.name:
        return {}
    return {key: version[key] for key in ("If-None-Match", "If-Modified-Since") if version.get(key)}


def _version_of(response: httpx.Response) -> dict[str, str]:
    tag, modified = (response.headers.get(key, "") for key in ("ETag", "Last-Modified"))
    # A weak tag does not promise the same bytes.
    exact = not tag.startswith("W/") and "Content-Encoding" not in response.headers
    resume = (tag or modified) if exact else ""
    version = {"If-None-Match": tag, "If-Modified-Since": modified, "resume": resume}
    return {key: value for key, value in version.items() if value.isascii()}


def _version(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(path.read_text()))
    except (FileNotFoundError, ValueError):
        return {}


def _check(client: Client, path: Path) -> None:
    with path.open("rb") as file:
        start = file.read(65536)
    check_is_data(start)
    if start.startswith(b"PK\x03\x04") and not zipfile.is_zipfile(path):
        raise PassingError("The reply was cut off.")
    text = start.decode("latin-1")
    # A short value could be in the data by chance.
    if client.endpoint.redacted(text, shortest_key=8) != text:
        raise FetchError(
            "The reply quotes the key, so it was not kept. Check that the key is valid."
        )


def _discard_partial(folder: Path) -> None:
    for name in (_PARTIAL_VERSION, PARTIAL):
        (folder / name).unlink(missing_ok=True)
