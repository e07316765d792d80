"""What a reader is told beside the file: the user's options, and what is known already."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Kind = Literal["assets", "production", "index", "atlas", "series", "flags", "power-curve"]
Stamp = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Held:
    """What the warehouse knows that bears on reading a file. It is no option of the user's."""

    # Rows of `reading.LOGGER_COLUMNS`: every station's, until the registry has picked the file's.
    logger_columns: Sequence[Mapping[str, Any]] = ()
    # The ground level that each reanalysis station was first loaded with.
    elevations_m: Mapping[str, float] = field(default_factory=dict)

    @property
    def zone(self) -> str | None:
        return next((row["zone"] for row in self.logger_columns), None)

    @property
    def stamp(self) -> Stamp | None:
        return next((row["stamp"] for row in self.logger_columns), None)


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
    # The unit of a role or header, such as {"speed": "km/h"}.
    units: Mapping[str, str] = field(default_factory=dict)
    # The month, as YYYY-MM, of a Vindstat report that names none.
    month: str | None = None
    synthetic: bool = False
    # The codes of status columns that mark a sound value.
    good_codes: Sequence[str] = ()
    # Correct by the calibrations and dead bands of the station's description.
    calibrate: bool = False
    held: Held = field(default_factory=Held)
