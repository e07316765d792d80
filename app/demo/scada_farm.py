"""The demo's farm with SCADA: its turbines' records, their status log, and its grid meter."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Times
from windyield.demo.plan import LAST_MONTH
from windyield.demo.weather import red_noise
from windyield.demo.wind_files import RATED_KW, ROTOR_M, power_curve_kw
from windyield.demo.world import World

TURBINES = ("PB1", "PB2", "PB3")
# The grid meter lacks a steady draw of the transformers, and a share that grows with the output.
_IDLE_LOSS_KW, _FULL_LOAD_LOSS = 20, 0.025


@dataclass(frozen=True)
class _Alarm:
    """A kind of stop, how often a turbine has it in a year, and how long it usually lasts."""

    code: int
    message: str
    category: str
    per_year: float
    usual_h: float


_ALARMS = (
    _Alarm(20, "Scheduled service", "Scheduled maintenance", 2, 12),
    _Alarm(310, "Pitch drive fault", "Forced outage", 5, 8),
    _Alarm(415, "Converter too hot", "Forced outage", 6, 3),
    _Alarm(530, "Ice on the blades", "Out of environmental specification", 3, 9),
    _Alarm(700, "Grid voltage out of range", "Out of electrical specification", 2, 4),
)
_REPAIR = _Alarm(620, "Gearbox bearing replaced", "Planned corrective action", 0, 260)


def write_scada_farm(world: World, folder: Path) -> None:
    """Write the farm's register, SCADA, status log and grid meter.

    One turbine has a long repair, and another loses its link for five days while it runs on.
    """
    rng, step_min = np.random.default_rng([world.seed, 1]), world.size.scada_step_min
    end = (LAST_MONTH + 1).astype("datetime64[m]")
    times = np.arange(
        LAST_MONTH + 1 - world.size.scada_months, end, step_min, dtype="datetime64[m]"
    )
    hours = (times - world.weather.hours[0]).astype(np.float64) / 60
    regional_ms = np.abs(world.weather.wind_50m)
    farm_ms = 1.2 * np.interp(hours, np.arange(regional_ms.size), regional_ms)
    farm_ms *= 1 + 0.08 * red_noise(rng, times.size, 360 / step_min)
    temperature_c = np.interp(hours, np.arange(regional_ms.size), world.weather.temperature_c)
    # Cold air is denser, and acts as a stronger wind.
    density_factors = (288.15 / (temperature_c + 273.15)) ** (1 / 3)
    records, events = [], []
    for place, name in enumerate(TURBINES):
        speed_ms = farm_ms * rng.normal(1 - 0.015 * place, 0.03, times.size)
        power_kw = power_curve_kw(speed_ms * density_factors * rng.normal(1, 0.015, times.size))
        for alarm, first, last in _stops(rng, times, has_repair=place == 1):
            power_kw[first:last] = 0
            events.append((name, times[first].item(), times[last].item(), alarm))
        columns = {
            "Wind speed (m/s)": speed_ms,
            "Power (kW)": power_kw,
            "Ambient temperature (C)": temperature_c,
        }
        records.append(
            pl.DataFrame({"Turbine": name, "Time": times.astype("datetime64[ms]")} | columns)
        )
    total_kw = np.sum([each["Power (kW)"] for each in records], axis=0)
    load = total_kw / (len(TURBINES) * RATED_KW)
    metered_kwh = (total_kw * (1 - _FULL_LOAD_LOSS * load) - _IDLE_LOSS_KW) * step_min / 60
    has_link = (times < end - 80 * 1440) | (times >= end - 75 * 1440)
    records[-1] = records[-1].filter(has_link)
    tables = {
        "turbines": _register(),
        "scada": pl.concat(records),
        "status-log": pl.DataFrame(
            [(name, a, b, "Stop", x.code, x.message, x.category) for name, a, b, x in events],
            ["Turbine", "Start", "End", "Status", "Code", "Message", "IEC category"],
            orient="row",
        ).sort("Start"),
        "grid-meter": pl.DataFrame(
            {
                "Asset": "PB-grid",
                "Time": times[:: 60 // step_min].astype("datetime64[ms]"),
                "Energy (kWh)": metered_kwh.reshape(-1, 60 // step_min).sum(axis=1),
            }
        ),
    }
    folder.mkdir()
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv", datetime_format="%Y-%m-%d %H:%M", float_precision=2)


def _stops(rng: Generator, times: Times, has_repair: bool) -> list[tuple[_Alarm, int, int]]:
    """Draw a turbine's stops, each with its first step and the step after its last."""
    steps_per_h = np.timedelta64(1, "h") / (times[1] - times[0])
    years = times.size / steps_per_h / 8766
    starts = [
        (alarm, int(first), alarm.usual_h * rng.lognormal(0, 0.5))
        for alarm in _ALARMS
        for first in rng.integers(times.size - 1, size=round(alarm.per_year * years))
    ]
    if has_repair:
        starts.append((_REPAIR, times.size - int(50 * 24 * steps_per_h), _REPAIR.usual_h))
    return [
        (alarm, first, min(first + 1 + int(hours * steps_per_h), times.size - 1))
        for alarm, first, hours in starts
    ]


def _register() -> pl.DataFrame:
    return pl.DataFrame(
        {
            "Turbine": TURBINES,
            "Latitude": [58.25, 58.26, 58.27],
            "Longitude": 12.8,
            "Rated power (kW)": RATED_KW,
            "Rotor diameter (m)": ROTOR_M,
            "Hub height (m)": 117,
        }
    )
