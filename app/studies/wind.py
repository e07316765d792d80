"""The statistics of a measured series, and wind simulated from them or from parameters."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any, cast, get_args

import numpy as np

from windyield.analysis.channels import Channel
from windyield.analysis.weibull import Weibull, WeibullMethod, fit_weibull
from windyield.analysis.wind import simulation
from windyield.analysis.wind.climate import SEASONS, in_season
from windyield.analysis.wind.statistics import WindStatistics, describe_wind
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.settings.qc import QcSettings
from windyield.studies.channels import read_measurements
from windyield.studies.provenance import loads_behind
from windyield.studies.qc import unchecked
from windyield.studies.series import passed_over, resolve_series

# About 230 MB of speeds.
_MAX_CYCLES = 20_000
_REPORT_CYCLES = 1000
_MIN_PAIRS = 30


def _require_within(option: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise UsageError(f"{option} is {value:g}. It must be from {low:g} to {high:g}.")


def _require_one_of(option: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f"{option} is {value!r}. Choose from {', '.join(choices)}.")


def study_wind(
    db: Database,
    name: str,
    period: tuple[datetime, datetime],
    sectors: int,
    fit: str,
    qc: QcSettings,
) -> WindStatistics:
    _require_within("--sectors", sectors, 1, 72)
    _require_one_of("--fit", fit, get_args(WeibullMethod))
    series = resolve_series(db, name)
    wind = describe_wind(read_measurements(db, series, *period), sectors, cast(WeibullMethod, fit))
    doubts = (*unchecked(db, series.station_id, qc), *passed_over(db, series))
    return replace(wind, warnings=(*doubts, *wind.warnings))


def simulate_from(
    weibull: Weibull, laplace: float, cycles: int, seed: int
) -> simulation.Simulation:
    _require_within("--weibull-a", weibull.a_ms, 0.1, 50)
    _require_within("--weibull-k", weibull.k, 0.5, 20)
    _require_within("--laplace", laplace, 0, 2)
    _require_within("--cycles", cycles, 1, _MAX_CYCLES)
    return simulation.simulate(weibull, laplace, cycles, seed)


def simulate_like(
    db: Database,
    name: str,
    period: tuple[datetime, datetime],
    season: str | None,
    cycles: int,
    seed: int,
) -> simulation.Simulation:
    _require_within("--cycles", cycles, 1, _MAX_CYCLES)
    measured = read_measurements(db, resolve_series(db, name), *period)
    speed = measured.speed
    if season is not None:
        _require_one_of("--season", season, SEASONS)
        speed = in_season(speed, season, measured.southern)
    if result := _fitted_model(name, speed, fit_weibull(speed.values), cycles, seed):
        return result
    raise WindyieldError(
        f"{name} has {simulation.relative_changes(speed).size} pairs of adjacent records from "
        f"1 m/s up. A fit needs {_MIN_PAIRS}, and speeds that vary. Use a longer period."
    )


def _fitted_model(
    name: str, speed: Channel, weibull: Weibull, cycles: int, seed: int
) -> simulation.Simulation | None:
    if simulation.relative_changes(speed).size < _MIN_PAIRS or math.isnan(weibull.k):
        return None
    result = simulation.simulate(weibull, simulation.laplace_scale(speed) or 0, cycles, seed, speed)
    if (step_s := float(np.median(speed.interval_s))) == simulation.STEP_S:
        return result
    warning = (
        f"{name} has a record every {step_s / 60:g} minutes, and the model steps every 10. The "
        f"simulated noise is that of {step_s / 60:g}-minute changes."
    )
    return replace(result, warnings=(warning,))


def report_context(db: Database, wind: WindStatistics) -> dict[str, Any]:
    """What the wind report shows beside the statistics."""
    station_id = resolve_series(db, wind.series).station_id
    name = db.value("SELECT name FROM stations WHERE station_id = $id", id=station_id)
    return {
        "name": f"{name} ({station_id})" if name and name != station_id else station_id,
        "model": _fitted_model(wind.series, wind.speed, wind.weibull, _REPORT_CYCLES, seed=0),
        "inputs": loads_behind(db, stations=[station_id]),
        "settings": {
            "series": wind.series,
            "from": f"{wind.start_utc:%Y-%m-%d}",
            "to": f"{wind.last_day}",
            "sectors": len(wind.sectors) or None,
            "fit": wind.weibull_method,
        },
    }
