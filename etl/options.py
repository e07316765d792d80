"""What the user tells a reader that the file does not say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["assets", "production", "index", "atlas", "series", "flags", "power-curve"]
Stamp = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class ReadOptions:
    """The options of `ingest`. None means that the user did not say."""

    kind: Kind | None = None
    station: str | None = None
    asset: str | None = None
    # Role to headers. A role such as `speed` can have several.
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    lat: float | None = None
    lon: float | None = None
    height_m: float | None = None
    crs: str | None = None
    interval_s: int | None = None
    timezone: str | None = None
    stamp: Stamp | None = None
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    # The unit of a role or header whose header gives none, such as {"speed": "km/h"}.
    units: Mapping[str, str] = field(default_factory=dict)
    # The month, as YYYY-MM, of a Vindstat report that names none.
    month: str | None = None
    synthetic: bool = False
