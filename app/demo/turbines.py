"""Generate the demo's turbines, with their true monthly energy and downtime."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import hours_in
from windyield.demo.plan import (
    INTERCEPT_KWH_M2,
    REGIONS,
    SLOPE_KWH_M2_PER_MS,
    DemoSize,
    last_months,
)
from windyield.demo.terrain import HEIGHTS_M
from windyield.demo.weather import Weather

MAKES = ("Exempelvind", "Provkraft", "Modellmölla")
ROTORS_M = np.array([47, 53, 70, 82, 90, 100, 112])
_NAME_STARTS = ("Ask", "Björk", "En", "Gran", "Häll", "Ljung", "Mo", "Rönn", "Sten", "Älg")
_NAME_ENDS = ("backen", "gärdet", "heden", "höjden", "kullen", "åsen")


@dataclass(frozen=True)
class DemoFleet:
    """The turbines and their true production.

    Arrays are by turbine and month, and NaN while the turbine is not in service.
    """

    turbines: pl.DataFrame
    months: Times
    gross_kwh: Floats
    downtime_h: Floats
    net_kwh: Floats


def make_fleet(rng: Generator, size: DemoSize, cells: pl.DataFrame, weather: Weather) -> DemoFleet:
    """Generate the turbines, and each month's gross energy, downtime and net energy."""
    months = last_months(12 * size.production_years)
    turbines = _make_turbines(rng, size.turbines, cells, months.size)
    age = np.arange(months.size) - turbines["first_month"].to_numpy()[:, None]
    in_service = (age >= 0) & (np.arange(months.size) <= turbines["last_month"].to_numpy()[:, None])
    gross = np.where(in_service, _gross_kwh(rng, turbines, months, weather), np.nan)
    hours = hours_in(months)
    downtime = np.where(in_service, _downtime_h(rng, age, hours), np.nan)
    icing = np.array([region.icing_loss_pct / 100 for region in REGIONS])[turbines["region"]]
    net = gross * np.maximum(1 - downtime / hours - icing[:, None], 0)
    return DemoFleet(turbines, months, gross, downtime, net.round())


def _make_turbines(rng: Generator, count: int, cells: pl.DataFrame, months: int) -> pl.DataFrame:
    """Generate each turbine's square, dimensions, true GAEP and months in service.

    The first is the demo's operating site, so it is large, old enough and on even ground.
    """
    squares = cells.group_by("region", "square_id", "rough").agg(pl.col("^speed_.*$").mean())
    squares = squares.sort("region", "rough", "square_id")
    home_squares = squares[np.append(2, rng.integers(squares.height, size=count - 1))]
    rotor_m = np.append(100, rng.choice(ROTORS_M, count - 1))
    hub_m = np.clip(5 * np.round(rotor_m * rng.uniform(0.95, 1.2, count) / 5), 50, 140)
    area_m2 = np.pi * rotor_m**2 / 4
    specific_w_m2 = rng.choice([330, 380, 440], count)
    profiles = home_squares.select("^speed_.*$").to_numpy().round(6)
    speed_ms = np.array(
        [np.interp(hub, HEIGHTS_M, each) for hub, each in zip(hub_m, profiles, strict=True)]
    )
    # A larger generator gives more for each m², and no turbine stands on its square's mean.
    deviation_kwh_m2 = 350 * np.log(specific_w_m2 / 380) + rng.normal(0, 70, count)
    gaep_kwh_m2 = INTERCEPT_KWH_M2 + SLOPE_KWH_M2_PER_MS * speed_ms + deviation_kwh_m2
    new, retired = (rng.random((2, count)) > [[0.85], [0.96]]) & (np.arange(count) > 0)
    return home_squares.select("region", "square_id", "rough").with_columns(
        asset_id=pl.int_range(9001, 9001 + count),
        name=pl.Series(
            f"{rng.choice(_NAME_STARTS)}{rng.choice(_NAME_ENDS)} {number % 5 + 1}"
            for number in range(count)
        ),
        make=rng.choice(MAKES, count),
        rated_kw=50 * np.round(specific_w_m2 * area_m2 / 50_000),
        rotor_diameter_m=rotor_m,
        hub_height_m=hub_m,
        atlas_speed_ms=speed_ms,
        gaep_kwh=gaep_kwh_m2 * area_m2,
        first_month=np.where(
            new, rng.integers(months - 6, size=count), -rng.integers(13, 120, size=count)
        ),
        last_month=np.where(retired & ~new, rng.integers(12, months, size=count), months - 1),
    )


def _gross_kwh(rng: Generator, turbines: pl.DataFrame, months: Times, weather: Weather) -> Floats:
    """Generate monthly gross energy that follows the wind, with ageing and scatter.

    A turbine makes its GAEP when the index is 100 and it is halfway through its record.
    """
    count = turbines.height
    windiness = weather.power / weather.power.mean(axis=1, keepdims=True)
    windiness = windiness[turbines["region"].to_numpy(), -months.size :]
    response = 1 + rng.normal(1.1, 0.04, (count, 1)) * (windiness - 1)
    years = (np.arange(months.size) - (months.size - 1) / 2) / 12
    ageing = np.exp(rng.normal(-0.006, 0.005, (count, 1)) * years)
    yearly = rng.normal(0, 0.015, (count, months.size // 12)).repeat(12, axis=1)
    scatter = 1 + yearly + rng.normal(0, 0.04, yearly.shape)
    usual_kwh = turbines["gaep_kwh"].to_numpy()[:, None] * hours_in(months) / 8766
    return np.asarray(usual_kwh * response * ageing * scatter)


def _downtime_h(rng: Generator, age_months: Floats, hours: Floats) -> Floats:
    """Generate monthly downtime: regular service, some faults, rare breakdowns and a slow start."""
    shape = age_months.shape
    downtime = rng.lognormal(2.0, 0.9, shape)
    downtime += (rng.random(shape) < 0.025) * rng.uniform(100, 450, shape)
    broke = rng.random(shape) < 0.003
    broke[0, -20] = True
    downtime += 744 * broke + rng.uniform(200, 900, shape) * np.roll(broke, 1, axis=1)
    downtime += np.select([age_months == 0, age_months == 1], [520, 260])
    return np.minimum(downtime.round(), hours)
