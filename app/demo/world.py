"""Generate all of the demo's data in memory, from one seed."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from windyield.demo import SEED
from windyield.demo.mast import DemoMast, make_mast
from windyield.demo.plan import FULL, DemoSize
from windyield.demo.reporting import OwnerReports, make_reports
from windyield.demo.terrain import make_cells
from windyield.demo.turbines import DemoFleet, make_fleet
from windyield.demo.weather import Weather, make_weather


@dataclass(frozen=True, kw_only=True)
class World:
    """The demo's atlas, weather, turbines and mast, and what is reported of them."""

    size: DemoSize
    seed: int
    cells: pl.DataFrame
    weather: Weather
    fleet: DemoFleet
    reports: OwnerReports
    mast: DemoMast


def make_world(size: DemoSize = FULL, seed: int = SEED) -> World:
    """Generate a demo. The same size and seed always give the same data."""
    terrain_rng, weather_rng, fleet_rng, mast_rng = np.random.default_rng(seed).spawn(4)
    cells = make_cells(terrain_rng, size)
    weather = make_weather(weather_rng, size)
    fleet = make_fleet(fleet_rng, size, cells, weather)
    reports = make_reports(fleet_rng, fleet)
    return World(
        size=size,
        seed=seed,
        cells=cells,
        weather=weather,
        fleet=fleet,
        reports=reports,
        mast=make_mast(mast_rng, size, weather),
    )
