"""Generate each region's hourly weather, and the imperfect reference series of it."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from windyield.analysis.arrays import Floats, Times
from windyield.demo.plan import LAST_MONTH, DemoSize, last_months

# Wind as east + i × north, m/s.
Vectors = NDArray[np.complex128]
# Latitude and longitude of the MERRA-2 nodes round the first region.
NODE_LATITUDES, NODE_LONGITUDES = (58.0, 58.5), (12.5, 13.125)
STATION_STEP = -0.07


@dataclass(frozen=True, kw_only=True)
class Weather:
    """The true weather, and what the reanalysis nodes and the weather station record of it."""

    hours: Times
    months: Times
    # By region and month: mean min(u, 13)² at 50 m, the wind's power as the index sees it.
    power: Floats
    # The rest is for the first region.
    wind_50m: Vectors
    temperature_c: Floats
    pressure_hpa: Floats
    node_winds: Vectors
    # A weather station, whose speed steps by STATION_STEP when its mast is moved.
    station_wind: Vectors
    station_moved: np.datetime64


def red_noise(rng: Generator, count: int, memory: float) -> Floats:
    """Return normal noise of unit variance, whose correlation falls to 1/e in `memory` steps."""
    size = 1 << count.bit_length()
    correlation = np.exp(-1 / memory)
    gain = np.sqrt(1 - correlation**2) / (
        1 - correlation * np.exp(-2j * np.pi * np.fft.rfftfreq(size))
    )
    return np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * gain)[:count]


def _vector_noise(rng: Generator, count: int, memory: float) -> Vectors:
    """Return independent red noise in the east and north components."""
    return red_noise(rng, count, memory) + 1j * red_noise(rng, count, memory)


def make_weather(rng: Generator, size: DemoSize) -> Weather:
    """Generate hourly wind with seasons and a daily cycle, which the regions largely share."""
    months = last_months(12 * size.reference_years)
    hours = np.arange(months[0], LAST_MONTH + 1, dtype="datetime64[h]")
    count = hours.size
    winter = np.cos(2 * np.pi * (np.arange(count) / 8766 - 0.03))
    daytime = np.cos(2 * np.pi * (np.arange(count) % 24 - 13) / 24)
    national = _vector_noise(rng, count, 30)
    strength = 1 + 0.13 * winter + 0.03 * daytime + 0.04 * red_noise(rng, count, 4000)
    winds = [
        strength * (2.3 + 1.5j + 4.2 * national + 2.0 * _vector_noise(rng, count, 20))
        for _ in range(size.regions)
    ]
    month_of = (hours.astype("datetime64[M]") - months[0]).astype(np.int64)
    power = [np.bincount(month_of, np.minimum(np.abs(wind), 13) ** 2) for wind in winds]
    nodes = [
        [winds[0] * rng.uniform(0.96, 1.04) + _vector_noise(rng, count, 8) for _ in NODE_LONGITUDES]
        for _ in NODE_LATITUDES
    ]
    moved = months[12 * (size.reference_years // 3)]
    station = 0.62 * (1 + 0.1 * daytime) * winds[0] + 0.8 * _vector_noise(rng, count, 4)
    return Weather(
        hours=hours,
        months=months,
        power=np.array(power) / np.bincount(month_of),
        wind_50m=winds[0],
        temperature_c=7 - 9 * winter + 2 * daytime + 3.5 * red_noise(rng, count, 90),
        pressure_hpa=993 + 10 * red_noise(rng, count, 70),
        node_winds=np.array(nodes),
        station_wind=station * np.where(hours >= moved, 1 + STATION_STEP, 1),
        station_moved=moved,
    )


def direction_deg(wind: Vectors) -> Floats:
    """Return the direction that the wind comes from, in degrees from north."""
    return np.degrees(np.arctan2(-wind.real, -wind.imag)) % 360
