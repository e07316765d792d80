"""The options of `ingest`, which are also the keys of `[[source]]`."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from windyield.etl.options import Kind, ReadOptions, Stamp
from windyield.settings.section import Section

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}
_INTERVAL = re.compile(
    r"(\d+(?:\.\d+)?)\s*(s(?:ec(?:ond)?)?|m(?:in(?:ute)?)?|h(?:our|r)?|d(?:ay)?)?s?"
)


def _interval_s(text: str) -> int:
    """Parse an interval such as "10min" into seconds. A bare number is minutes."""
    match = _INTERVAL.fullmatch(text.strip().lower())
    seconds = round(float(match[1]) * _SECONDS[(match[2] or "m")[0]]) if match else 0
    if not 0 < seconds <= 31 * _SECONDS["d"]:
        raise ValueError("write a step such as 10min, 1h or 1d; a bare number is minutes")
    return seconds


def _parse_assignments(value: object) -> dict[str, list[object]] | None:
    """Group `NAME=TEXT` strings, as on the command line, by name. Return None for other types."""
    texts = [value] if isinstance(value, str) else value
    if not isinstance(texts, list | tuple):
        return None
    gathered: dict[str, list[object]] = {}
    for text in texts:
        name, _, given = str(text).partition("=")
        if not name.strip() or not given.strip():
            raise ValueError(f"{text!r} needs a name and a value with = between them")
        gathered.setdefault(name.strip(), []).append(given.strip())
    return gathered


class IngestOptions(Section):
    """The checked options that say how to read a file, named as the user writes them."""

    kind: Kind | None = None
    station: str | None = Field(None, min_length=1)
    asset: str | None = Field(None, min_length=1)
    column: dict[str, list[str]] = {}
    unit: dict[str, str] = {}
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=360)
    height: float | None = Field(None, gt=0, le=1000)
    crs: str | None = None
    interval: str | None = None
    timezone: str | None = None
    stamp: Stamp | None = None
    day_first: bool = False
    month_first: bool = False
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    month: str | None = None
    synthetic: bool = False
    good_code: list[str] = []
    calibrate: bool = False

    @field_validator("column", mode="before")
    @classmethod
    def _headers_as_lists(cls, value: object) -> object:
        if isinstance(value, dict):
            return {role: [each] if isinstance(each, str) else each for role, each in value.items()}
        return _parse_assignments(value)

    @field_validator("good_code", mode="before")
    @classmethod
    def _codes_as_texts(cls, value: object) -> object:
        return [str(code) for code in (value if isinstance(value, list | tuple) else [value])]

    @field_validator("unit", mode="before")
    @classmethod
    def _units_by_name(cls, value: object) -> object:
        pairs = _parse_assignments(value)
        return value if pairs is None else {name: units[-1] for name, units in pairs.items()}

    @field_validator("interval")
    @classmethod
    def _check_interval(cls, text: str | None) -> str | None:
        if text is not None:
            _interval_s(text)
        return text

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        if self.day_first and self.month_first:
            raise ValueError("dates cannot be both day-first and month-first")
        if (self.lat is None) != (self.lon is None):
            raise ValueError("a position needs both lat and lon")
        return self

    def read_options(self) -> ReadOptions:
        """Convert the options to the form that the readers take."""
        return ReadOptions(
            kind=self.kind,
            station=self.station,
            asset=self.asset,
            columns=self.column,
            units=self.unit,
            lat=self.lat,
            lon=self.lon - 360 if self.lon is not None and self.lon > 180 else self.lon,
            height_m=self.height,
            crs=self.crs,
            interval_s=None if self.interval is None else _interval_s(self.interval),
            timezone=self.timezone,
            stamp=self.stamp,
            day_first=self.day_first if self.day_first or self.month_first else None,
            decimal=self.decimal,
            encoding=self.encoding,
            sheet=self.sheet,
            month=self.month,
            synthetic=self.synthetic,
            good_codes=tuple(self.good_code),
            calibrate=self.calibrate,
        )
