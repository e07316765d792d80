"""The axes of a reanalysis file, however it names and orders them."""

from dataclasses import dataclass
from datetime import datetime

import netCDF4
import numpy as np
import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.readers.formats.netcdf.dataset import Floats, Variable, attribute, numbers

_AXIS_NAMES = {
    "time": ("valid_time", "time"),
    "latitude": ("latitude", "lat", "ydim", "y"),
    "longitude": ("longitude", "lon", "xdim", "x"),
}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
MAX_AXIS_LENGTH = 5_000_000
# The dimensions of ERA5 that are no axes: final and provisional data, and ensemble members.
VERSIONS, MEMBERS = "expver", "number"


@dataclass(frozen=True)
class Grid:
    stamps: pl.Series
    latitudes: Floats
    # From -180 to 180.
    longitudes: Floats
    # The dimensions of time, latitude and longitude. None where the file has one value and none.
    dimensions: tuple[str | None, ...]

    def slab(self, variable: Variable, times: slice, rows: slice, columns: slice) -> Floats:
        """A box of values, indexed by latitude, longitude and time."""
        cuts = dict(zip(self.dimensions, (times, rows, columns), strict=True))
        cuts[VERSIONS] = slice(None)
        values = numbers(variable, tuple(cuts.get(name, 0) for name in variable.dimensions))
        names: list[str | None] = [name for name in variable.dimensions if name in cuts]
        if VERSIONS in names:
            # Each hour is in one version. The final one comes first.
            values, *later = np.moveaxis(values, names.index(VERSIONS), 0)
            names.remove(VERSIONS)
            for version in later:
                values = np.where(np.isnan(values), version, values)
        wanted = (*self.dimensions[1:], self.dimensions[0])
        values = values.transpose([names.index(name) for name in wanted if name])
        return np.expand_dims(values, [axis for axis, name in enumerate(wanted) if not name])


def read_grid(source: Source, dataset: netCDF4.Dataset) -> Grid:
    time, latitude, longitude = (_axis(source, dataset, axis) for axis in _AXIS_NAMES)
    latitudes, longitudes = (numbers(axis).ravel().round(4) for axis in (latitude, longitude))
    dimensions = tuple(next(iter(axis.dimensions), None) for axis in (time, latitude, longitude))
    on_earth = (np.abs(latitudes) <= 90).all() and (np.abs(longitudes) <= 360).all()
    if not on_earth or (dimensions[1] and dimensions[1] == dimensions[2]):
        raise source.error(
            "the nodes are not on a grid of latitudes and longitudes",
            "Download the data on a regular grid.",
        )
    longitudes = ((longitudes + 180) % 360 - 180).round(4)
    return Grid(_stamps(source, time), latitudes, longitudes, dimensions)


def _axis(source: Source, dataset: netCDF4.Dataset, axis: str) -> Variable:
    by_name = {name.lower(): variable for name, variable in dataset.variables.items()}
    variable = next((by_name[name] for name in _AXIS_NAMES[axis] if name in by_name), None)
    if variable is None or variable.ndim > 1 or not 0 < variable.size <= MAX_AXIS_LENGTH:
        raise source.error(
            f"the file has no usable {axis} axis",
            "Download it again with time, latitude and longitude, on a regular grid.",
        )
    return variable


def _stamps(source: Source, time: Variable) -> pl.Series:
    units, calendar = attribute(time, "units"), attribute(time, "calendar") or "standard"
    offsets = numbers(time).ravel()
    try:
        if calendar.lower() not in ("standard", "gregorian", "proleptic_gregorian"):
            raise ValueError(calendar)
        # Only the first goes through the calendar, since an epoch can be as far back as year 1.
        first = datetime.fromisoformat(str(netCDF4.num2date(offsets[0], units, calendar.lower())))
        seconds = (offsets - offsets[0]) * _SECONDS[units.strip().lower()[0]]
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
