"""An HTTP client with time-outs, retries and exponential back-off."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import httpx

from windyield.etl.fetch.endpoint import Endpoint, FetchError

T = TypeVar("T")

FIRST_WAIT_S = 2.0
# If the server asks for a longer wait than this, give up until the next run.
MAX_WAIT_S = 900.0
# A slow trickle never triggers the time-out, so a whole response is limited to this many of them.
TIMEOUTS_PER_REPLY = 30
MAX_REDIRECTS = 10
_TRANSIENT_STATUSES = {408, 425, 429, 500, 502, 503, 504}
_REMEDIES = {
    401: "Check the key.",
    403: "Check the key, and that it gives access to this address.",
    404: "Check the source's url.",
}


class TransientError(FetchError):
    """A temporary failure, so the request is worth retrying."""

    def __init__(self, problem: str, retry_after_s: float = 0.0) -> None:
        super().__init__(problem)
        self.retry_after_s = retry_after_s


@dataclass(frozen=True)
class Client:
    """An HTTP client for one endpoint, which keeps API keys out of its error messages."""

    endpoint: Endpoint
    timeout_s: float
    retries: int

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Call `attempt` and return its result, retrying after each temporary failure.

        The wait doubles each time, and is never shorter than the server's Retry-After.
        """
        tries = 0
        while True:
            tries += 1
            try:
                return attempt()
            except TransientError as error:
                if error.retry_after_s > MAX_WAIT_S:
                    minutes = error.retry_after_s / 60
                    raise FetchError(f"{error} It asks to wait {minutes:.0f} minutes.") from None
                if tries > self.retries:
                    count = "once" if tries == 1 else f"{tries} times"
                    raise FetchError(f"{error} Tried {count}; the next fetch goes on.") from None
                back_off_s = min(FIRST_WAIT_S * 2 ** (tries - 1), MAX_WAIT_S)
                time.sleep(max(back_off_s, error.retry_after_s))

    @contextmanager
    def get(self, query: Mapping[str, str], headers: Mapping[str, str]) -> Iterator[httpx.Response]:
        """Send one GET request and yield the streaming response.

        Errors from httpx are replaced by our own, because their text can contain an API key.
        """
        # These libraries log whole URLs and headers, which may contain keys.
        for name in ("httpx", "httpcore"):
            logging.getLogger(name).setLevel(logging.WARNING)
        try:
            with (
                httpx.Client(timeout=self.timeout_s, headers={"User-Agent": "windyield"}) as http,
                closing(self._send_following_redirects(http, query, headers)) as response,
            ):
                self._check_status(response)
                yield response
        except httpx.TimeoutException:
            raise TransientError(f"The server was silent for {self.timeout_s:g} s.") from None
        except (httpx.ConnectError, httpx.ProxyError) as error:
            raise TransientError(
                f"There is no connection ({self._sanitised(str(error))})."
            ) from None
        except (
            httpx.InvalidURL,
            httpx.UnsupportedProtocol,
            httpx.LocalProtocolError,
            UnicodeError,
        ):
            raise FetchError("The url, a header or a redirect is not valid HTTP.") from None
        except httpx.HTTPError:
            raise TransientError("The reply was cut off.") from None

    def chunks(self, response: httpx.Response, max_bytes: int) -> Iterator[bytes]:
        """Yield the response body in chunks, and raise if it is too large or takes too long."""
        deadline = time.monotonic() + TIMEOUTS_PER_REPLY * self.timeout_s
        size = 0
        for chunk in response.iter_bytes():
            size += len(chunk)
            if size > max_bytes:
                raise FetchError(f"The reply is larger than the limit of {max_bytes:,} bytes.")
            yield chunk
            if time.monotonic() > deadline:
                raise TransientError("The reply came too slowly.")

    def _send_following_redirects(
        self, http: httpx.Client, query: Mapping[str, str], headers: Mapping[str, str]
    ) -> httpx.Response:
        """Send the request and follow redirects.

        Other servers do not get the configured headers.
        """
        url = httpx.URL(self.endpoint.url_with_keys())
        secret_headers = self.endpoint.headers_with_keys()
        request = http.build_request(
            "GET",
            url.copy_merge_params(query) if query else url,
            headers={**secret_headers, **headers},
        )
        for _ in range(MAX_REDIRECTS):
            response = http.send(request, stream=True)
            if response.next_request is None:
                return response
            response.close()
            request = response.next_request
            # On a redirect httpx strips only Authorization, but a key can be in any header.
            is_https_upgrade = (request.url.scheme, request.url.netloc) == ("https", url.netloc)
            if not is_https_upgrade and (request.url.scheme, request.url.netloc) != (
                url.scheme,
                url.netloc,
            ):
                for name in secret_headers:
                    request.headers.pop(name, None)
        raise FetchError("The server redirects in a loop. It may want a login.")

    def _check_status(self, response: httpx.Response) -> None:
        """Raise for an error status, as a temporary failure if a retry may help."""
        status = response.status_code
        # The caller handles 304 (not modified) and 416 (range not satisfiable).
        if response.is_success or status in (304, 416):
            return
        problem = f"The server answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
        reason = self._sanitised(_error_reason(next(response.iter_bytes(65536), b"")))
        problem += f" ({reason})." if reason else "."
        if status in _TRANSIENT_STATUSES:
            raise TransientError(problem, _retry_after_s(response.headers.get("Retry-After", "")))
        raise FetchError(
            f"{problem} {_REMEDIES.get(status, 'Check the source in windyield.toml.')}"
        )

    def _sanitised(self, text: str) -> str:
        """Return text that is safe to show: printable, without API keys, and cut short."""
        words = " ".join(self.endpoint.redacted(text).split())
        return "".join(filter(str.isprintable, words))[:300].rstrip(".")


def check_is_data(start: bytes) -> None:
    """Raise if the start of a response body is empty or an HTML page.

    Servers send these with status 200 when they are down or want a login.
    """
    text = start[:2000].removeprefix(b"\xef\xbb\xbf").strip().lower()
    if not text:
        raise TransientError("The reply was empty.")
    if text.startswith(b"<") and any(
        tag in text for tag in (b"<!doctype html", b"<html", b"<body")
    ):
        raise TransientError("The reply is a web page, not data.")


def _error_reason(body: bytes) -> str:
    """Return the explanation in a JSON error response, or "" if the body has none.

    Open-Meteo uses the key `reason`, and NASA POWER uses `messages` or `detail`.
    """
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        return ""
    keys = ("reason", "messages", "message", "detail") if isinstance(document, dict) else ()
    reason = next((document[key] for key in keys if document.get(key)), "")
    return "; ".join(map(str, reason)) if isinstance(reason, list) else str(reason)


def _retry_after_s(header: str) -> float:
    """Return the wait that a Retry-After header gives as seconds or a date, or 0 if invalid."""
    if header.strip().isdecimal():
        return float(header)
    try:
        retry_at = parsedate_to_datetime(header)
    except ValueError:
        return 0.0
    return (retry_at.replace(tzinfo=retry_at.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
