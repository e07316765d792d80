"""A made-up turbine whose curve, stops and derating are known."""

from datetime import datetime

import numpy as np
import polars as pl

from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.fleet import ScadaFleet
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.study import study_scada

POWER, SPEED = "Power (kW)", "Wind speed (m/s)"
STEP = np.timedelta64(10, "m")


def true_kw(speeds_ms):
    return 2000 * np.clip((speeds_ms**3 - 27) / (12**3 - 27), 0, 1)


def turbine(name="T1", first="2021-01-01", until="2021-04-01", seed=1, celsius=15.0):
    """Sound records at sea level, with 3% of scatter. All turbines of one seed share their wind."""
    times = np.arange(np.datetime64(first, "m"), np.datetime64(until, "m"), STEP)
    hours = np.random.default_rng(seed).weibull(2, times.size // 18 + 2)
    speeds = 0.5 + 8 * np.interp(np.arange(times.size) / 18, np.arange(hours.size), hours)
    # A wind that is too smooth repeats itself, as a frozen one does.
    speeds += np.random.default_rng(seed).uniform(-0.02, 0.02, times.size)
    celsius = np.broadcast_to(celsius, times.shape)
    powers = true_kw(speeds * np.cbrt(288.15 / (273.15 + celsius)))
    scatter = np.random.default_rng([seed, *name.encode()]).normal(1, 0.03, times.size)
    return pl.DataFrame(
        {
            "Turbine": name,
            "Time": times.astype("datetime64[us]"),
            "Wind speed (m/s)": speeds.round(3),
            "Ambient temperature (°C)": celsius.round(2),
            "Power (kW)": np.minimum(powers * scatter, 2000).round(2),
        }
    )


def limited(records, first, until, most_kw):
    """The records with a limit on their power, and the kWh that it costs."""
    power = pl.col("Power (kW)")
    within = pl.col("Time").is_between(
        np.datetime64(first, "us"), np.datetime64(until, "us"), "left"
    )
    held = records.with_columns(pl.when(within).then(power.clip(None, most_kw)).otherwise(power))
    return held, (records["Power (kW)"].sum() - held["Power (kW)"].sum()) / 6


def as_records(frame, **reported):
    """The frame as the analysis takes it. `reported` are its own arrays of losses or downtime."""
    unknown = np.full(len(frame), np.nan)
    return TurbineRecords(
        asset_id=frame["Turbine"][0],
        times=frame["Time"].to_numpy(),
        interval_s=600,
        energy_kwh=frame[POWER].to_numpy() / 6,
        speed_ms=frame[SPEED].to_numpy(),
        air=AirReadings(unknown, frame["Ambient temperature (°C)"].to_numpy(), unknown),
        **dict.fromkeys(("unavailable_kwh", "curtailed_kwh", "downtime_h"), unknown) | reported,
    )


def fleet_of(*records, references=()):
    by_name = {each.asset_id: each for each in records}
    return ScadaFleet(dict.fromkeys(by_name), by_name.get, lambda _: references)


def study_of(*records, references=(), start=datetime.min, until=datetime.max):
    fleet = fleet_of(*records, references=references)
    return study_scada(fleet, fleet.positions, start, until)


def as_csv(*records):
    return pl.concat(records).write_csv(datetime_format="%Y-%m-%d %H:%M")
