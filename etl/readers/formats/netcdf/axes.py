"""Read the time, latitude and longitude axes of a reanalysis file, in any naming and order."""

from dataclasses import dataclass
from datetime import datetime

import netCDF4
import numpy as np
import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.readers.formats.netcdf.dataset import Floats, Variable, attribute, read_floats

_AXIS_NAMES = {
    "time": ("valid_time", "time"),
    "latitude": ("latitude", "lat", "ydim", "y"),
    "longitude": ("longitude", "lon", "xdim", "x"),
}
_SECONDS_PER_UNIT = {"s": 1, "m": 60, "h": 3600, "d": 86400}
MAX_AXIS_LENGTH = 5_000_000
# ERA5's extra dimensions: final or provisional data, and ensemble members.
VERSION_DIMENSION, MEMBER_DIMENSION = "expver", "number"


@dataclass(frozen=True)
class Grid:
    """The timestamps, latitudes and longitudes of a reanalysis file."""

    stamps: pl.Series
    latitudes: Floats
    # From -180 to 180.
    longitudes: Floats
    # The dimensions of time, latitude and longitude. None for an axis that is a scalar.
    dimensions: tuple[str | None, ...]

    def slab(self, variable: Variable, times: slice, rows: slice, columns: slice) -> Floats:
        """Read a subset of a variable as an array indexed by latitude, longitude and time.

        ERA5's final and provisional versions are merged, and only an ensemble's first member is
        read.
        """
        slices = dict(zip(self.dimensions, (times, rows, columns), strict=True))
        slices[VERSION_DIMENSION] = slice(None)
        values = read_floats(variable, tuple(slices.get(name, 0) for name in variable.dimensions))
        names: list[str | None] = [name for name in variable.dimensions if name in slices]
        if VERSION_DIMENSION in names:
            # Each hour is in one version. The final one comes first.
            values, *later = np.moveaxis(values, names.index(VERSION_DIMENSION), 0)
            names.remove(VERSION_DIMENSION)
            for version in later:
                values = np.where(np.isnan(values), version, values)
        wanted = (*self.dimensions[1:], self.dimensions[0])
        values = values.transpose([names.index(name) for name in wanted if name])
        return np.expand_dims(values, [axis for axis, name in enumerate(wanted) if not name])


def read_grid(source: Source, dataset: netCDF4.Dataset) -> Grid:
    """Read the axes, and raise unless the nodes lie on a latitude-longitude grid."""
    time, latitude, longitude = (_find_axis(source, dataset, axis) for axis in _AXIS_NAMES)
    latitudes, longitudes = (read_floats(axis).ravel().round(4) for axis in (latitude, longitude))
    dimensions = tuple(next(iter(axis.dimensions), None) for axis in (time, latitude, longitude))
    on_earth = (np.abs(latitudes) <= 90).all() and (np.abs(longitudes) <= 360).all()
    if not on_earth or (dimensions[1] and dimensions[1] == dimensions[2]):
        raise source.error(
            "the nodes are not on a grid of latitudes and longitudes",
            "Download the data on a regular grid.",
        )
    longitudes = ((longitudes + 180) % 360 - 180).round(4)
    return Grid(_read_timestamps(source, time), latitudes, longitudes, dimensions)


def _find_axis(source: Source, dataset: netCDF4.Dataset, axis: str) -> Variable:
    """Find the variable for the time, latitude or longitude axis by its usual names."""
    by_name = {name.lower(): variable for name, variable in dataset.variables.items()}
    variable = next((by_name[name] for name in _AXIS_NAMES[axis] if name in by_name), None)
    if variable is None or variable.ndim > 1 or not 0 < variable.size <= MAX_AXIS_LENGTH:
        raise source.error(
            f"the file has no usable {axis} axis",
            "Download it again with time, latitude and longitude, on a regular grid.",
        )
    return variable


def _read_timestamps(source: Source, time: Variable) -> pl.Series:
    """Decode the time axis to UTC timestamps, rounded to the minute."""
    units, calendar = attribute(time, "units"), attribute(time, "calendar") or "standard"
    offsets = read_floats(time).ravel()
    try:
        if calendar.lower() not in ("standard", "gregorian", "proleptic_gregorian"):
            raise ValueError(calendar)
        # Only the first goes through the calendar, since an epoch can be as far back as year 1.
        first = datetime.fromisoformat(str(netCDF4.num2date(offsets[0], units, calendar.lower())))
        seconds = (offsets - offsets[0]) * _SECONDS_PER_UNIT[units.strip().lower()[0]]
        if units.startswith(("milli", "micro", "month")) or not (abs(seconds) < 1e10).all():
            raise ValueError(units)
    except (ValueError, KeyError, OverflowError, TypeError) as error:
        raise source.error(
            f"its times, in {units!r} on the {calendar} calendar, cannot be read",
            "Use the file as NASA or Copernicus serves it.",
        ) from error
    # Times in fractions of a day are a little off the minute.
    minutes = np.round((seconds + first.second + first.microsecond / 1e6) / 60)
    start = np.datetime64(first.replace(second=0, microsecond=0), "us")
    return pl.Series("time_utc", start + minutes.astype("timedelta64[m]"))
