"""A URL and headers whose API keys come from environment variables and never show in messages."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import quote, quote_plus, urlsplit

from windyield.common.errors import WindyieldError

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class FetchError(WindyieldError):
    """A failure to bring a remote source up to date."""


@dataclass(frozen=True)
class Endpoint:
    """A URL and its request headers, in which `${NAME}` stands for an environment variable."""

    url: str
    headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def shown(self) -> str:
        """The URL for use in messages, without the login and query, which may contain a key."""
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"

    def url_with_keys(self) -> str:
        """Return the URL with each variable replaced by its URL-encoded value."""
        return _VARIABLE.sub(
            lambda match: quote(_key_from_environment(match[1]), safe=""), self.url
        )

    def headers_with_keys(self) -> dict[str, str]:
        """Return the headers with each variable replaced by its value."""
        return {
            name: _VARIABLE.sub(lambda match: _key_from_environment(match[1]), value)
            for name, value in self.headers.items()
        }

    def redacted(self, text: str, shortest_key: int = 1) -> str:
        """Return the text with each key, plain or URL-encoded, replaced by its `${NAME}`.

        Keys of fewer than `shortest_key` characters are left alone.
        """
        for name in _VARIABLE.findall(" ".join([self.url, *self.headers.values()])):
            key = os.environ.get(name, "").strip()
            if len(key) >= shortest_key:
                for spelling in (key, quote(key, safe=""), quote(key), quote_plus(key)):
                    text = text.replace(spelling, f"${{{name}}}")
        return text


def _key_from_environment(name: str) -> str:
    """Return an environment variable's value, and raise if it is unset or not printable ASCII."""
    key = os.environ.get(name, "").strip()
    if not key:
        raise FetchError(
            f"The environment variable {name} is not set. Set it, in the scheduler's job too."
        )
    if not (key.isascii() and key.isprintable()):
        raise FetchError(f"The environment variable {name} holds characters that no key has.")
    return key
