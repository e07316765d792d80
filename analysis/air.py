"""Air density, from measurements or from the standard atmosphere (ISO 2533)."""

import numpy as np

from windyield.analysis.arrays import Floats

STANDARD_DENSITY_KG_M3 = 1.225
_ZERO_C_K = 273.15
_SEA_LEVEL_C = 15.0
_SEA_LEVEL_HPA = 1013.25
_LAPSE_K_M = 0.0065
_GRAVITY_M_S2 = 9.80665
_DRY_AIR_J_KG_K = 287.05
_VAPOUR_J_KG_K = 461.5
_PRESSURE_EXPONENT = _GRAVITY_M_S2 / (_DRY_AIR_J_KG_K * _LAPSE_K_M)


def air_density(
    temperature_c: Floats | float, pressure_hpa: Floats | float, humidity_pct: Floats | float = 0.0
) -> Floats:
    """Return the density of moist air in kg/m³.

    ρ = (p − e)/(Rd·T) + e/(Rv·T), with Magnus's formula for the vapour pressure e.
    """
    celsius = np.asarray(temperature_c, dtype=np.float64)
    vapour_hpa = humidity_pct / 100 * 6.112 * np.exp(17.62 * celsius / (243.12 + celsius))
    partial = (pressure_hpa - vapour_hpa) / _DRY_AIR_J_KG_K + vapour_hpa / _VAPOUR_J_KG_K
    return 100 * partial / (celsius + _ZERO_C_K)


def temperature_above(temperature_c: Floats | float, rise_m: float) -> Floats:
    """Return the temperature in °C `rise_m` higher up, at the standard lapse rate."""
    return np.asarray(temperature_c, dtype=np.float64) - _LAPSE_K_M * rise_m


def pressure_above(
    pressure_hpa: Floats | float, temperature_c: Floats | float, rise_m: float
) -> Floats:
    """Return the pressure `rise_m` above a level whose pressure and temperature are given."""
    cooling = (temperature_above(temperature_c, rise_m) + _ZERO_C_K) / (temperature_c + _ZERO_C_K)
    return pressure_hpa * np.power(cooling, _PRESSURE_EXPONENT)


def standard_pressure_hpa(altitude_m: float) -> float:
    """Return the standard atmosphere's pressure at a height above sea level."""
    return float(pressure_above(_SEA_LEVEL_HPA, _SEA_LEVEL_C, altitude_m))


def standard_altitude_m(pressure_hpa: float) -> float:
    """Return the height above sea level at which the standard atmosphere has a pressure."""
    cooling = float(np.power(pressure_hpa / _SEA_LEVEL_HPA, 1 / _PRESSURE_EXPONENT))
    return (1 - cooling) * (_SEA_LEVEL_C + _ZERO_C_K) / _LAPSE_K_M


def standard_density(altitude_m: float) -> float:
    """Return the standard atmosphere's density in kg/m³ at a height above sea level."""
    temperature_c = temperature_above(_SEA_LEVEL_C, altitude_m)
    return float(air_density(temperature_c, standard_pressure_hpa(altitude_m)))


def density_above(density_kg_m3: Floats | float, rise_m: float) -> Floats:
    """Scale a density to `rise_m` higher up, as the standard atmosphere does near the ground."""
    return np.asarray(density_kg_m3) * (standard_density(rise_m) / standard_density(0))
