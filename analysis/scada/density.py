"""Estimate the air density of each SCADA record from what the turbine logs."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3, air_density, standard_pressure_hpa
from windyield.analysis.arrays import Floats


@dataclass(frozen=True)
class AirReadings:
    """What a turbine logs about the air: one value a record, NaN where it has none."""

    density_kg_m3: Floats
    temperature_c: Floats
    pressure_hpa: Floats
    # Of the hub, above sea level; 0 if it is unknown.
    altitude_m: float = 0


def estimate_density(air: AirReadings) -> tuple[Floats, str]:
    """Return each record's air density in kg/m³, and the words that name its source.

    A logged density is preferred, then temperature with pressure, then temperature with the
    standard atmosphere's pressure. With none of these the air is taken as standard. A value that
    no air has counts as missing.
    """
    air = AirReadings(
        _within(air.density_kg_m3, 0.6, 1.7),
        _within(air.temperature_c, -60, 60),
        _within(air.pressure_hpa, 500, 1100),
        air.altitude_m,
    )
    if np.isfinite(air.density_kg_m3).any():
        return _interpolate_gaps(air.density_kg_m3), "measured"
    if not np.isfinite(air.temperature_c).any():
        return np.full(air.temperature_c.size, STANDARD_DENSITY_KG_M3), "none"
    temperature_c = _interpolate_gaps(air.temperature_c)
    if np.isfinite(air.pressure_hpa).any():
        pressure_hpa = _interpolate_gaps(air.pressure_hpa)
        return air_density(temperature_c, pressure_hpa), "temperature and pressure"
    basis = "temperature and altitude" if air.altitude_m else "temperature, at sea level"
    return air_density(temperature_c, standard_pressure_hpa(air.altitude_m)), basis


def _within(values: Floats, lowest: float, highest: float) -> Floats:
    return np.where((values >= lowest) & (values <= highest), values, np.nan)


def _interpolate_gaps(values: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    return np.asarray(np.interp(np.arange(values.size), known, values[known]))
