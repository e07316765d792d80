"""The options of `Project.ingest`, as types that an editor can complete."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict


class Frame(Protocol):
    """A Polars or pandas frame."""

    @property
    def columns(self) -> Any:
        """The frame's column names."""


class IngestKeywords(TypedDict, total=False):
    """The keyword arguments of `Project.ingest` that say how to read a file."""

    kind: (
        Literal[
            "production", "assets", "index", "series", "atlas", "flags", "power-curve", "events"
        ]
        | None
    )
    station: str | None
    asset: str | None
    column: Mapping[str, str | Sequence[str]] | Sequence[str]
    unit: Mapping[str, str] | Sequence[str]
    lat: float | None
    lon: float | None
    height: float | None
    crs: str | None
    interval: str | None
    timezone: str | None
    stamp: Literal["start", "middle", "end"] | None
    day_first: bool
    month_first: bool
    decimal: Literal[".", ","] | None
    encoding: str | None
    sheet: str | None
    month: str | None
    synthetic: bool
    good_code: Sequence[str | int]
    calibrate: bool
