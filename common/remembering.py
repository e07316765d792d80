"""A base class for objects that cache what they have calculated."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Remembering:
    """An object with a cache of its own, which is freed with it."""

    def __init__(self) -> None:
        self._cache: dict[Hashable, Any] = {}

    def remember(self, key: Hashable, calculate: Callable[[], T]) -> T:
        """Return the cached value for `key`, and calculate it on first use."""
        if key not in self._cache:
            self._cache[key] = calculate()
        value: T = self._cache[key]
        return value
