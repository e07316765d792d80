"""The whole truth behind the demo. It knows nothing of files."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from windyield.demo import SEED
from windyield.demo.mast import Mast, make_mast
from windyield.demo.plan import FULL, Size
from windyield.demo.reporting import Reports, make_reports
from windyield.demo.terrain import make_cells
from windyield.demo.turbines import Fleet, make_fleet
from windyield.demo.weather import Weather, make_weather


@dataclass(frozen=True)
class World:
    size: Size
    seed: int
    cells: pl.DataFrame
    weather: Weather
    fleet: Fleet
    reports: Reports
    mast: Mast


def make_world(size: Size = FULL, seed: int = SEED) -> World:
    terrain_rng, weather_rng, fleet_rng, mast_rng = np.random.default_rng(seed).spawn(4)
    cells = make_cells(terrain_rng, size)
    weather = make_weather(weather_rng, size)
    fleet = make_fleet(fleet_rng, size, cells, weather)
    reports = make_reports(fleet_rng, fleet)
    return World(size, seed, cells, weather, fleet, reports, make_mast(mast_rng, size, weather))
