"""The inputs of a reader other than the file: the user's options and facts already stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Kind = Literal["assets", "production", "index", "atlas", "series", "flags", "power-curve", "events"]
Stamp = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class StoredMetadata:
    """Facts from the warehouse that affect how a file is read. The user does not set them."""

    # Rows of `reading.LOGGER_COLUMNS` for all stations. The registry narrows them to the file's.
    logger_columns: Sequence[Mapping[str, Any]] = ()
    # The ground level that each reanalysis station was first loaded with.
    elevations_m: Mapping[str, float] = field(default_factory=dict)

    @property
    def zone(self) -> str | None:
        """The logger's time zone according to the station description, if there is one."""
        return next((row["zone"] for row in self.logger_columns), None)

    @property
    def stamp(self) -> Stamp | None:
        """The part of its interval that a timestamp marks, according to the station description."""
        return next((row["stamp"] for row in self.logger_columns), None)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `ingest` that control how a file is read. None means not given."""

    kind: Kind | None = None
    station: str | None = None
    asset: str | None = None
    # The column headers for each role. A role such as `speed` can have several.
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
    # The codes in status columns that mark a value as valid.
    good_codes: Sequence[str] = ()
    # Apply the anemometer calibrations and vane dead bands in the station description.
    calibrate: bool = False
    held: StoredMetadata = field(default_factory=StoredMetadata)
