"""Keeps what has been worked out, for the many sites or fits that would ask again."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Remembering:
    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def remember(self, key: Hashable, work_out: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = work_out()
        value: T = self._known[key]
        return value

    def forget(self) -> None:
        self._known.clear()
