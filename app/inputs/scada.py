"""Reads turbines' output together with their wind and air."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3, air_density, standard_pressure_hpa
from windyield.analysis.arrays import Floats
from windyield.analysis.scada.records import TurbineRecords
from windyield.etl.warehouse.database import Database


def scada_turbines(db: Database) -> dict[str, dict[str, Any]]:
    """By asset, what `read_scada` takes."""
    return {row["asset_id"]: row for row in db.records(sql.query("scada_turbines"))}


def read_scada(db: Database, turbine: Mapping[str, Any]) -> TurbineRecords:
    name, interval_s = turbine["asset_id"], turbine["interval_s"]
    columns = db.arrays(sql.query("scada_records"), asset_id=name, interval_s=interval_s)
    return TurbineRecords(
        name,
        columns["time_utc"],
        interval_s,
        columns["energy_kwh"],
        columns["speed"],
        *_density(columns, turbine["altitude_m"]),
        columns["unavailable_kwh"].clip(0),
        columns["curtailed_kwh"].clip(0),
        columns["downtime_h"],
        turbine["rated_kw"],
        turbine["rotor_diameter_m"],
    )


def _density(columns: Mapping[str, Floats], altitude_m: float) -> tuple[Floats, str]:
    if np.isfinite(columns["density"]).any():
        return _filled(columns["density"]), "measured"
    if not np.isfinite(columns["temperature"]).any():
        return np.full(columns["speed"].size, STANDARD_DENSITY_KG_M3), "none"
    temperature_c = _filled(columns["temperature"])
    if np.isfinite(columns["pressure"]).any():
        return air_density(temperature_c, _filled(columns["pressure"])), "temperature and pressure"
    basis = "temperature and altitude" if altitude_m else "temperature, at sea level"
    return air_density(temperature_c, standard_pressure_hpa(altitude_m)), basis


def _filled(values: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    return np.asarray(np.interp(np.arange(values.size), known, values[known]))
