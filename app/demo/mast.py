"""The demo's mast: ten-minute records in the first region, with realistic sensor faults."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.directions import angle_difference
from windyield.demo.plan import LAST_MONTH, DemoSize
from windyield.demo.weather import Vectors, Weather, direction_deg, red_noise

TOP_M = 100
SHEAR = 0.22
# Channel: height in m, and the boom's direction.
ANEMOMETERS = {
    "Spd100mNW": (100, 315),
    "Spd100mSE": (100, 135),
    "Spd80mNW": (80, 315),
    "Spd60mNW": (60, 315),
}
STEPS_PER_DAY = 144


@dataclass(frozen=True)
class DemoMast:
    """The mast's true long-term wind, its logger's records and its cleaning log."""

    # The true mean speed at the top, over the whole of the references' period.
    long_term_mean_ms: float
    logged: pl.DataFrame
    # The faults that someone noticed. The rest are for `qc` to find.
    cleaning_log: pl.DataFrame


def make_mast(rng: Generator, size: DemoSize, weather: Weather) -> DemoMast:
    """Generate the mast's records from the region's weather, with faults and a power cut."""
    regional = weather.wind_50m
    exposure = 1.13 + 0.07 * np.cos(np.radians(direction_deg(regional) - 240))
    local = 1.1 * (red_noise(rng, regional.size, 5) + 1j * red_noise(rng, regional.size, 5))
    slow = 1 + 0.015 * red_noise(rng, regional.size, 1500)
    hourly = regional * exposure * slow * np.exp(-1j * np.radians(6)) + local

    end = (LAST_MONTH + 1).astype("datetime64[m]")
    times = np.arange(LAST_MONTH + 1 - size.mast_months, end, 10, dtype="datetime64[m]")
    # Each step's middle, counted in hours from the middle of the first hour.
    at = ((times - weather.hours[0]).astype(np.float64) + 5 - 30) / 60
    hour_numbers = np.arange(weather.hours.size)
    speed = np.interp(at, hour_numbers, np.abs(hourly)) * (1 + 0.06 * red_noise(rng, at.size, 2))
    wind: Vectors = np.interp(at, hour_numbers, hourly)
    channels = _sensors(rng, speed, direction_deg(wind))
    channels["T2m"] = np.interp(at, hour_numbers, weather.temperature_c).round(1)
    channels["P2m"] = np.interp(at, hour_numbers, weather.pressure_hpa).round(1)
    cleaning_log = _add_faults(rng, times, channels)
    logged = pl.DataFrame({"Timestamp": times.astype("datetime64[ms]")} | channels)
    power_cut = pl.int_range(pl.len()).is_between(100 * STEPS_PER_DAY, 104 * STEPS_PER_DAY)
    return DemoMast(float(np.abs(hourly).mean()), logged.filter(~power_cut), cleaning_log)


def _sensors(rng: Generator, top_speed_ms: Floats, direction: Floats) -> dict[str, Floats]:
    """Generate the anemometers' and vanes' channels, with shear, tower shadow and noise."""
    count = direction.size
    night = np.cos(2 * np.pi * np.arange(count) / STEPS_PER_DAY)
    shear = SHEAR + 0.07 * night + 0.04 * red_noise(rng, count, 20)
    channels = {}
    for name, (height_m, boom_deg) in ANEMOMETERS.items():
        behind_tower = np.abs(angle_difference(direction, np.full(count, boom_deg + 180.0)))
        shadow = 1 - 0.22 * np.exp(-((behind_tower / 11) ** 2))
        speed = top_speed_ms * (height_m / TOP_M) ** shear * shadow
        channels[name] = np.maximum(speed + rng.normal(0, 0.05, count), 0).round(2)
        gustiness = (0.25 + 0.095 * speed) * (TOP_M / height_m) ** 0.2
        channels[f"{name}Std"] = (gustiness * rng.lognormal(0, 0.2, count)).round(2)
    for name, veer_deg in (("Dir97m", 0), ("Dir57m", -3)):
        channels[name] = (direction + veer_deg + rng.normal(0, 3, count)).round(1) % 360
    return channels


def _add_faults(rng: Generator, times: Times, channels: dict[str, Floats]) -> pl.DataFrame:
    """Add faults to the channels in place, and return the cleaning log of those noticed."""
    noticed = [("All", 0, 18, "Installation")]
    for name in ANEMOMETERS:
        channels[name][:18] = 0
    freezing = np.flatnonzero(channels["T2m"][:-STEPS_PER_DAY] < -3)
    for number, start in enumerate(freezing[np.linspace(0, freezing.size - 1, 6, dtype=int)[1:5]]):
        iced = slice(start, start + int(rng.integers(50, STEPS_PER_DAY)))
        for name in ANEMOMETERS:
            channels[name][iced], channels[f"{name}Std"][iced] = 0.21, 0
        channels["Dir97m"][iced] = channels["Dir97m"][start]
        if number % 2:
            noticed += [(sensor, iced.start, iced.stop, "Icing") for sensor in ("Spd", "Dir")]
    channels["Dir57m"][-30 * STEPS_PER_DAY :] = 184.2
    channels["Spd80mNW"][rng.integers(STEPS_PER_DAY, times.size, 5)] += 25
    channels["P2m"][rng.integers(times.size, size=8)] = -999
    return pl.DataFrame(
        [
            (sensor, times[start].item(), times[stop].item(), reason)
            for sensor, start, stop, reason in noticed
        ],
        schema=["Sensor", "Start", "Stop", "Reason"],
        orient="row",
    )
