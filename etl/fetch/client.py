"""HTTP with time-outs, retries and back-off."""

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
# A longer wait is left to the next run.
MAX_WAIT_S = 900.0
# A reply that trickles in never trips the time-out, so a whole one may take this many.
TIMEOUTS_PER_REPLY = 30
MAX_REDIRECTS = 10
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
_REMEDIES = {
    401: "Check the key.",
    403: "Check the key, and that it gives access to this address.",
    404: "Check the source's url.",
}


class PassingError(FetchError):
    """A fault that another try may not meet."""

    def __init__(self, problem: str, retry_after_s: float = 0.0) -> None:
        super().__init__(problem)
        self.retry_after_s = retry_after_s


@dataclass(frozen=True)
class Client:
    endpoint: Endpoint
    timeout_s: float
    retries: int

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Call `attempt` until it passes, waiting twice as long after each fault."""
        tries = 0
        while True:
            tries += 1
            try:
                return attempt()
            except PassingError as fault:
                if fault.retry_after_s > MAX_WAIT_S:
                    minutes = fault.retry_after_s / 60
                    raise FetchError(f"{fault} It asks to wait {minutes:.0f} minutes.") from None
                if tries > self.retries:
                    count = "once" if tries == 1 else f"{tries} times"
                    raise FetchError(f"{fault} Tried {count}; the next fetch goes on.") from None
                back_off_s = min(FIRST_WAIT_S * 2 ** (tries - 1), MAX_WAIT_S)
                time.sleep(max(back_off_s, fault.retry_after_s))

    @contextmanager
    def get(self, query: Mapping[str, str], headers: Mapping[str, str]) -> Iterator[httpx.Response]:
        """One request. The library's errors are reworded, since they can quote a key."""
        # Its log holds whole URLs and headers.
        for name in ("httpx", "httpcore"):
            logging.getLogger(name).setLevel(logging.WARNING)
        try:
            with (
                httpx.Client(timeout=self.timeout_s, headers={"User-Agent": "windyield"}) as http,
                closing(self._follow(http, query, headers)) as response,
            ):
                self._check_status(response)
                yield response
        except httpx.TimeoutException:
            raise PassingError(f"The server was silent for {self.timeout_s:g} s.") from None
        except (httpx.ConnectError, httpx.ProxyError) as error:
            raise PassingError(f"There is no connection ({self._quoted(str(error))}).") from None
        except (
            httpx.InvalidURL,
            httpx.UnsupportedProtocol,
            httpx.LocalProtocolError,
            UnicodeError,
        ):
            raise FetchError("The url, a header or a redirect is not valid HTTP.") from None
        except httpx.HTTPError:
            raise PassingError("The reply was cut off.") from None

    def chunks(self, response: httpx.Response, max_bytes: int) -> Iterator[bytes]:
        deadline = time.monotonic() + TIMEOUTS_PER_REPLY * self.timeout_s
        size = 0
        for chunk in response.iter_bytes():
            size += len(chunk)
            if size > max_bytes:
                raise FetchError(f"The reply is larger than the limit of {max_bytes:,} bytes.")
            yield chunk
            if time.monotonic() > deadline:
                raise PassingError("The reply came too slowly.")

    def _follow(
        self, http: httpx.Client, query: Mapping[str, str], headers: Mapping[str, str]
    ) -> httpx.Response:
        url = httpx.URL(self.endpoint.url_with_keys())
        private = self.endpoint.headers_with_keys()
        request = http.build_request(
            "GET", url.copy_merge_params(query) if query else url, headers={**private, **headers}
        )
        for _ in range(MAX_REDIRECTS):
            response = http.send(request, stream=True)
            if response.next_request is None:
                return response
            response.close()
            request = response.next_request
            # The library keeps only Authorization from other servers; a key can have any header.
            upgraded = (request.url.scheme, request.url.netloc) == ("https", url.netloc)
            if not upgraded and (request.url.scheme, request.url.netloc) != (
                url.scheme,
                url.netloc,
            ):
                for name in private:
                    request.headers.pop(name, None)
        raise FetchError("The server redirects in a loop. It may want a login.")

    def _check_status(self, response: httpx.Response) -> None:
        status = response.status_code
        # The caller deals with these two: unchanged, and a range that no longer fits.
        if response.is_success or status in (304, 416):
            return
        problem = f"The server answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
        reason = self._quoted(_reason(next(response.iter_bytes(65536), b"")))
        problem += f" ({reason})." if reason else "."
        if status in _PASSING_STATUSES:
            raise PassingError(problem, _retry_after_s(response.headers.get("Retry-After", "")))
        raise FetchError(
            f"{problem} {_REMEDIES.get(status, 'Check the source in windyield.toml.')}"
        )

    def _quoted(self, text: str) -> str:
        words = " ".join(self.endpoint.redacted(text).split())
        return "".join(filter(str.isprintable, words))[:300].rstrip(".")


def check_is_data(start: bytes) -> None:
    """Refuse what servers send with status 200 when they are down or want a login."""
    text = start[:2000].removeprefix(b"\xef\xbb\xbf").strip().lower()
    if not text:
        raise PassingError("The reply was empty.")
    if text.startswith(b"<") and any(
        tag in text for tag in (b"<!doctype html", b"<html", b"<body")
    ):
        raise PassingError("The reply is a web page, not data.")


def _reason(body: bytes) -> str:
    """What a JSON error says. Open-Meteo has `reason`; NASA POWER `messages` or `detail`."""
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        return ""
    keys = ("reason", "messages", "message", "detail") if isinstance(document, dict) else ()
    said = next((document[key] for key in keys if document.get(key)), "")
    return "; ".join(map(str, said)) if isinstance(said, list) else str(said)


def _retry_after_s(header: str) -> float:
    """The header holds seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return 0.0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
