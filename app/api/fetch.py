"""Downloading remote sources."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from windyield.api.base import ProjectBase

if TYPE_CHECKING:
    from windyield.studies.fetch import FetchResult


class FetchMethods(ProjectBase):
    def fetch(self, *, progress: Callable[[str], None] | None = None) -> "FetchResult":
        """Bring each remote `[[source]]` up to date, as files in downloads/. `run` loads them.

        A source that fails is reported in the result. `progress` is called with each new file.
        """
        from windyield.studies.fetch import fetch

        return fetch(self.path, self._settings.source, progress)
