"""The types that readers return: tables in SI units, with UTC times at the interval's start.

Each data frame has the columns of its table in the `store` schema, except those that the file does
not provide.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from windyield.etl.outcomes import ColumnUse

Schema = dict[str, pl.DataType]
TEXT, NUMBER, TIME = pl.String(), pl.Float64(), pl.Datetime("us")

# Speeds in m/s, directions in degrees, temperature in °C, pressure in hPa, humidity in %,
# density in kg/m³; turbulence and capacity factor are fractions.
Quantity = Literal[
    "speed",
    "speed_sd",
    "speed_max",
    "speed_min",
    "turbulence",
    "direction",
    "direction_sd",
    "temperature",
    "pressure",
    "sea_level_pressure",
    "humidity",
    "density",
    "capacity_factor",
]
# One wind component from a file that lacks the other. Loading combines the two.
Component = Literal["u", "v"]
# The physically possible range of each quantity. `qc` has narrower limits, which users can set.
PHYSICAL_RANGES: dict[Quantity | Component, tuple[float, float]] = {
    "u": (-75, 75),
    "v": (-75, 75),
    "speed": (0, 75),
    "speed_sd": (0, 30),
    "speed_max": (0, 115),
    "speed_min": (0, 75),
    "turbulence": (0, 10),
    "direction": (0, 360),
    "direction_sd": (0, 180),
    "temperature": (-90, 60),
    "pressure": (450, 1100),
    "sea_level_pressure": (850, 1100),
    "humidity": (0, 120),
    "density": (0.6, 1.8),
    "capacity_factor": (0, 1.05),
}
# `series` is a plain table that does not say where it was measured.
StationKind = Literal["mast", "lidar", "weather", "reanalysis", "index", "turbine", "series"]

# The start is included and the stop is not; a null stop is open.
CLEANING: Schema = {
    "station_id": TEXT,
    "sensor": TEXT,
    "start_utc": TIME,
    "stop_utc": TIME,
    "reason": TEXT,
}
# Channel metadata from a station description. It overrides what column headers say.
SENSORS: Schema = {
    "station_id": TEXT,
    "channel": TEXT,
    "height_m": NUMBER,
    "boom_deg": NUMBER,
    "sensor": TEXT,
}
# One row per column of a logger and span of time, on the logger's clock and open where null.
# A column with a null quantity is not loaded. The true value is gain × logged value + shift.
LOGGER_COLUMNS: Schema = {
    "station_id": TEXT,
    "header": TEXT,
    "channel": TEXT,
    "quantity": TEXT,
    "unit": TEXT,
    "height_m": NUMBER,
    "boom_deg": NUMBER,
    "sensor": TEXT,
    "from_local": TIME,
    "until_local": TIME,
    "gain": NUMBER,
    "shift": NUMBER,
    "zone": TEXT,
    "stamp": TEXT,
}
# One row per point of a table. A table's last point is its cut-out.
POWER_CURVES: Schema = {
    "curve_id": TEXT,
    "table_no": pl.Int32(),
    "description": TEXT,
    "mode": TEXT,
    "rotor_diameter_m": NUMBER,
    "air_density_kg_m3": NUMBER,
    "speed_ms": NUMBER,
    "power_kw": NUMBER,
    "thrust_coefficient": NUMBER,
    "is_stall_regulated": pl.Boolean(),
}


@dataclass(frozen=True)
class Station:
    """A source of time series, such as a mast, lidar, weather station or reanalysis node."""

    station_id: str
    kind: StationKind = "series"
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class ChannelMetadata:
    """The identity and metadata of one measured signal at a station, without its values."""

    station_id: str
    name: str
    quantity: Quantity | Component
    height_m: float | None = None
    boom_deg: float | None = None
    # For a standard deviation, maximum or minimum: the name of the channel with its mean.
    sensor: str | None = None
    # Computed from measurements, so a measured channel is preferred as the station's main one.
    is_derived: bool = False


@dataclass(frozen=True)
class SeriesBlock:
    """The values of several channels that share the same timestamps and interval.

    A channel may continue in later blocks, at other times. Missing values are null or NaN. Repeated
    times and impossible values are flagged later, on loading.
    """

    time_utc: pl.Series
    interval_s: int
    values: dict[ChannelMetadata, pl.Series]
    # True where the file's own status columns mark a value as suspect.
    doubtful: dict[ChannelMetadata, pl.Series] = field(default_factory=dict)


@dataclass(frozen=True)
class AtlasGrid:
    """A map of mean wind speeds at one height.

    `cells` yields frames with the cell centres `x` and `y`, `speed_ms` and, if known, `ground_m`.
    The centres and the cell size are in the units of `crs`.
    """

    crs: str
    height_m: float
    cell_width: float
    cell_height: float
    cells: Iterable[pl.DataFrame]
    # The atlas is a list of points with possible gaps, so a look-up may use a nearby cell.
    listed_points: bool = False


@dataclass(frozen=True)
class Reject:
    """A row or cell that could not be loaded, with its line number and the reason."""

    line: int
    reason: str
    text: str


@dataclass(kw_only=True)
class Reading:
    """Everything read from one file.

    For large files, `series` and the atlas cells may be generators, which can be consumed only
    once.
    """

    format: str
    assets: pl.DataFrame | None = None
    # One row per asset and month. `resolution_kwh` is the last printed digit: 1000 for whole MWh.
    production: pl.DataFrame | None = None
    # One row per asset and step, for steps shorter than a month.
    meter: pl.DataFrame | None = None
    # One row per asset of `meter` and time from which its clock has a zone. None stands for UTC.
    meter_zones: pl.DataFrame | None = None
    # One row per entry of a status log.
    events: pl.DataFrame | None = None
    # One row per station and month: a ready-made LTM index, a monthly one, or both.
    index: pl.DataFrame | None = None
    cleaning: pl.DataFrame | None = None
    sensors: pl.DataFrame | None = None
    logger_columns: pl.DataFrame | None = None
    power_curves: pl.DataFrame | None = None
    stations: list[Station] = field(default_factory=list)
    series: Iterable[SeriesBlock] = ()
    atlases: list[AtlasGrid] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    # How times were read, such as "UTC+01:00 (from the file), stamps at the end".
    clock: str | None = None
    # Messages for the user about everything that was assumed or skipped.
    notes: list[str] = field(default_factory=list)
