"""The air density at a height, from the best that a station measures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis import air
from windyield.analysis.arrays import Floats, Times
from windyield.analysis.channels import Channel, nearby_values, with_quantity
from windyield.analysis.months import calendar_month
from windyield.analysis.statistics import group_means
from windyield.analysis.wind.coverage import mean_of_months
from windyield.common.wording import num

# Where a file gives no height, a thermometer or barometer is taken to be in a screen.
_SCREEN_HEIGHT_M = 2.0


@dataclass(frozen=True)
class AirDensity:
    """A mean air density, and a phrase for what it is based on."""

    mean_kg_m3: float
    basis: str
    # January first; empty unless all twelve months were measured.
    monthly_kg_m3: tuple[float, ...] = ()

    def at(self, times: Times) -> Floats:
        """Return the density at each time: its calendar month's if known, else the mean."""
        return np.array(self.monthly_kg_m3 or (self.mean_kg_m3,) * 12)[calendar_month(times)]


def measured_density(
    channels: Sequence[Channel], height_m: float | None, elevation_m: float | None
) -> AirDensity | None:
    """Compute the air density at a height from a station's channels.

    It needs a density channel, or a temperature with a pressure or the ground's elevation, and is
    otherwise None.
    """
    found = _from_density_channel(channels, height_m) or _from_weather(
        channels, height_m, elevation_m
    )
    if found is None:
        return None
    density, basis = found
    if (yearly := mean_of_months(density)) is None:
        return AirDensity(float(density.values.mean()), basis)
    monthly = group_means(calendar_month(density.times), density.values, 12)
    return AirDensity(yearly, basis, tuple(monthly.tolist()))


def _longest_channel(channels: Sequence[Channel], quantity: str) -> Channel | None:
    return max(with_quantity(channels, quantity), key=lambda each: each.values.size, default=None)


def _from_density_channel(
    channels: Sequence[Channel], height_m: float | None
) -> tuple[Channel, str] | None:
    """Return a logged density moved to the height, and its basis."""
    if not (logged := _longest_channel(channels, "density")):
        return None
    rise_m = height_m - logged.height_m if height_m and logged.height_m else 0
    moved = air.density_above(logged.values, rise_m)
    return replace(logged, values=moved), f"the channel {logged.name}"


def _from_weather(
    channels: Sequence[Channel], height_m: float | None, elevation_m: float | None
) -> tuple[Channel, str] | None:
    """Return the density at the height from temperature, pressure and humidity, and its basis."""
    if not (thermometer := _longest_channel(channels, "temperature")):
        return None
    sensor_m = thermometer.height_m or _SCREEN_HEIGHT_M
    height_m = height_m or sensor_m
    if not (found := _pressure(thermometer, channels, elevation_m)):
        return None
    pressure_hpa, level_m, source = found
    at_level_c = air.temperature_above(thermometer.values, level_m - sensor_m)
    humidity_pct = nearby_values(thermometer, channels, "humidity")
    density = air.air_density(
        air.temperature_above(thermometer.values, height_m - sensor_m),
        air.pressure_above(pressure_hpa, at_level_c, height_m - level_m),
        np.clip(np.nan_to_num(humidity_pct), 0, 100),
    )
    measured = "temperature, humidity" if np.isfinite(humidity_pct).any() else "temperature"
    series = replace(thermometer, values=density).where(np.isfinite(density))
    return series, f"measured {measured} and {source}"


def _pressure(
    thermometer: Channel, channels: Sequence[Channel], elevation_m: float | None
) -> tuple[Floats | float, float, str] | None:
    """Return the pressure at the thermometer's times, its height above ground, and its source."""
    barometer = _longest_channel(channels, "pressure")
    if barometer and np.isfinite(pressure_hpa := barometer.near(thermometer.times)).mean() > 0.5:
        return pressure_hpa, barometer.height_m or _SCREEN_HEIGHT_M, "pressure"
    if elevation_m is None:
        return None
    reduced_hpa = nearby_values(thermometer, channels, "sea_level_pressure")
    if np.isfinite(reduced_hpa).mean() > 0.5:
        return (
            reduced_hpa,
            -elevation_m,
            f"sea-level pressure, with the ground at {elevation_m:.0f} m",
        )
    standard_hpa = air.standard_pressure_hpa(elevation_m)
    return standard_hpa, 0, f"the standard pressure for ground at {elevation_m:.0f} m"


def assumed_density(elevation_m: float | None, height_m: float) -> AirDensity:
    """Return the standard atmosphere's density at a height above the ground.

    Ground of unknown elevation is taken to be at sea level.
    """
    ground = f"{num(elevation_m)} m" if elevation_m else "sea level"
    density_kg_m3 = air.standard_density((elevation_m or 0) + height_m)
    return AirDensity(density_kg_m3, f"the standard atmosphere over ground at {ground}")
