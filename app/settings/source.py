"""The `[[source]]` tables of the project file."""

import hashlib
import re
from datetime import date
from glob import glob
from pathlib import Path, PurePosixPath
from typing import Self
from urllib.parse import unquote, urlsplit

from pydantic import Field, field_validator, model_validator

from windyield.etl.fetch.folder import stored_downloads
from windyield.etl.fetch.services import SERVICES, ServiceName
from windyield.settings.ingest_options import IngestOptions

# The first day that both services have.
DEFAULT_START = date(2001, 1, 1)
_REMOTE_KEYS = {"headers", "timeout_s", "retries"}


def _is_web_address(url: str) -> bool:
    parts = urlsplit(url)
    return parts.scheme in ("http", "https") and bool(parts.hostname)


class SourceEntry(IngestOptions):
    """Files to load or to fetch, with the options of `ingest` to read them with."""

    path: str | None = Field(None, min_length=1)
    service: ServiceName | None = None
    # With a service, another address for it. `${NAME}` is taken from the environment.
    url: str | None = Field(None, repr=False)
    headers: dict[str, str] = Field({}, repr=False)
    start: date = Field(DEFAULT_START, strict=False)
    timeout_s: float = Field(120, gt=0, le=3600)
    retries: int = Field(5, ge=0, le=20)

    @field_validator("start", mode="before")
    @classmethod
    def _year_or_month_as_date(cls, value: object) -> object:
        if re.fullmatch(r"\d{4}(-\d\d)?", str(value)):
            return f"{value}-01-01"[:10]
        return value

    @model_validator(mode="after")
    def _check_origin(self) -> Self:
        if (self.path is not None) == self.is_remote:
            raise ValueError("a source needs either a path, or a url or service")
        # Not a field validator, whose message would quote the URL with any API key in it.
        if self.url is not None and not _is_web_address(self.url):
            raise ValueError("url must be an address that starts with https:// or http://")
        if self.path and (keys := _REMOTE_KEYS & self.model_fields_set):
            raise ValueError(f"{min(keys)} is only for a source with a url or service")
        if self.service is None and "start" in self.model_fields_set:
            raise ValueError("start is only for a source with a service")
        if self.service and self.lat is None:
            raise ValueError(f"{self.service} needs the site's lat and lon")
        if self.service and self.start < (first := SERVICES[self.service].first_day):
            raise ValueError(f"{self.service} has nothing before {first}; choose a later start")
        return self

    @property
    def is_remote(self) -> bool:
        """Whether the source must be fetched, from a URL or a service."""
        return self.url is not None or self.service is not None

    @property
    def label(self) -> str:
        """The source's name in messages, and its folder if it is remote. It holds no API key."""
        if self.service:
            return f"{self.service}_{self.lat:.4f}_{self.lon:.4f}"
        if self.url:
            digest = hashlib.sha256(self.url.encode()).hexdigest()[:8]
            return f"{PurePosixPath(self.file_name).stem}_{digest}"
        return str(self.path)

    @property
    def file_name(self) -> str:
        """The file name in the URL. Readers take facts from it, such as a station or a height."""
        name = PurePosixPath(unquote(urlsplit(self.url or "").path)).name
        return re.sub(r"[^\w.-]+", "_", name)[-100:].strip("._") or "download"

    def folder(self, project: Path) -> Path:
        """Return the folder that a remote source is downloaded to."""
        return project / "downloads" / self.label

    def paths(self, project: Path) -> list[Path]:
        """Return the files and folders that the entry matches now. Newer downloads come later."""
        if self.path is None:
            return stored_downloads(self.folder(project))
        pattern = Path(self.path.replace("\\", "/")).expanduser()
        if (project / pattern).exists():
            return [project / pattern]
        matches = glob(str(pattern), root_dir=project, recursive=True)  # noqa: PTH207
        return [project / match for match in sorted(matches)]
