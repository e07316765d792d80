"""The request parameters and response layouts of the NASA POWER and Open-Meteo services."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

ServiceName = Literal["nasa-power", "open-meteo"]
# The values of each hour, by YYYYMMDDHH. The wind speed comes first. Missing values are None.
Hours = dict[str, tuple[float | None, ...]]

_NASA_POWER_VARIABLES = ("WS50M", "WD50M", "T2M", "PS")
_OPEN_METEO_VARIABLES = (
    "wind_speed_100m",
    "wind_direction_100m",
    "temperature_2m",
    "surface_pressure",
)


@dataclass(frozen=True)
class Service:
    """A reanalysis web service.

    `query` builds the request parameters from a latitude, longitude, first day and last day.
    `hours` extracts the hourly values from the parsed JSON response.
    """

    url: str
    first_day: date
    query: Callable[[float, float, date, date], dict[str, str]]
    hours: Callable[[Any], Hours]


def _nasa_power_query(lat: float, lon: float, first: date, last: date) -> dict[str, str]:
    """Return the parameters that request hourly MERRA-2 data in UTC from NASA POWER."""
    return {
        "parameters": ",".join(_NASA_POWER_VARIABLES),
        "community": "RE",
        "latitude": f"{lat:.4f}",
        "longitude": f"{lon:.4f}",
        "start": f"{first:%Y%m%d}",
        "end": f"{last:%Y%m%d}",
        "format": "JSON",
        # The default is solar time.
        "time-standard": "utc",
    }


def _nasa_power_hours(document: Any) -> Hours:
    """Extract the hourly values from a NASA POWER response, in which -999 means missing."""
    columns = [document["properties"]["parameter"][name] for name in _NASA_POWER_VARIABLES]
    return {
        hour: tuple(None if column[hour] == -999 else column[hour] for column in columns)
        for hour in columns[0]
    }


def _open_meteo_query(lat: float, lon: float, first: date, last: date) -> dict[str, str]:
    """Return the parameters that request hourly ERA5 data in UTC from Open-Meteo."""
    return {
        "hourly": ",".join(_OPEN_METEO_VARIABLES),
        "latitude": f"{lat:.4f}",
        "longitude": f"{lon:.4f}",
        "start_date": first.isoformat(),
        "end_date": last.isoformat(),
        # The default changes model in 2017, which would put a step into the long term.
        "models": "era5",
        # The default moves an offshore site to a cell on land.
        "cell_selection": "nearest",
        "wind_speed_unit": "ms",
        "timezone": "GMT",
    }


def _open_meteo_hours(document: Any) -> Hours:
    """Extract the hourly values from an Open-Meteo response."""
    columns = (document["hourly"][name] for name in ("time", *_OPEN_METEO_VARIABLES))
    return {
        "".join(filter(str.isdigit, time))[:10]: tuple(values)
        for time, *values in zip(*columns, strict=True)
    }


SERVICES: dict[ServiceName, Service] = {
    "nasa-power": Service(
        "https://power.larc.nasa.gov/api/temporal/hourly/point",
        date(2001, 1, 1),
        _nasa_power_query,
        _nasa_power_hours,
    ),
    "open-meteo": Service(
        "https://archive-api.open-meteo.com/v1/archive",
        date(1940, 1, 1),
        _open_meteo_query,
        _open_meteo_hours,
    ),
}
