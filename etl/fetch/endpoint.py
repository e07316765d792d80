"""An address whose keys come from the environment, and stay out of every message."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import quote, quote_plus, urlsplit

from windyield.common.errors import WindyieldError

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class FetchError(WindyieldError):
    """A source cannot be brought up to date."""


@dataclass(frozen=True)
class Endpoint:
    """`${NAME}` in the URL or in a header stands for that environment variable."""

    url: str
    headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def shown(self) -> str:
        """The address without its login and query, where a key may have been typed in."""
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"

    def url_with_keys(self) -> str:
        return _VARIABLE.sub(lambda found: quote(_key(found[1]), safe=""), self.url)

    def headers_with_keys(self) -> dict[str, str]:
        return {
            name: _VARIABLE.sub(lambda found: _key(found[1]), value)
            for name, value in self.headers.items()
        }

    def redacted(self, text: str, shortest_key: int = 1) -> str:
        """The text with each key, in any of its spellings, replaced by its variable."""
        for name in _VARIABLE.findall(" ".join([self.url, *self.headers.values()])):
            key = os.environ.get(name, "").strip()
            if len(key) >= shortest_key:
                for spelling in (key, quote(key, safe=""), quote(key), quote_plus(key)):
                    text = text.replace(spelling, f"${{{name}}}")
        return text


def _key(name: str) -> str:
    key = os.environ.get(name, "").strip()
    if not key:
        raise FetchError(
            f"The environment variable {name} is not set. Set it, in the scheduler's job too."
        )
    if not (key.isascii() and key.isprintable()):
        raise FetchError(f"The environment variable {name} holds characters that no key has.")
    return key
