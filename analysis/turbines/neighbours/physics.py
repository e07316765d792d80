"""The physical estimate: a Weibull wind at the atlas's speed, through a power curve."""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import HOURS_PER_YEAR, PowerCurve

WEIBULL_K = 2.2
_BIN_EDGES_MS = np.arange(0, 30.1, 0.5)
_SPEEDS_MS = (_BIN_EDGES_MS[:-1] + _BIN_EDGES_MS[1:]) / 2
# The generic curve, compared with makers' curves in docs/validation/fleet.md.
_POWER_COEFFICIENT, _IDLING_SHARE, _KNEE_SHARPNESS = 0.455, 0.015, 5
_CUT_IN_MS, _CUT_OUT_MS = 3, 25
# Keeps the logarithm finite in a wind that is too weak to turn a rotor.
_LEAST_KWH_M2 = 1e-3
_SPEED_STEP = 1.02


def generic_powers_w_m2(specific_powers_w_m2: Floats) -> Floats:
    """Return a generic power curve for each specific power: a row of W/m² by speed bin.

    The rotor takes a fixed share of the wind's power, less a constant loss, and the curve bends
    smoothly into the rated power.
    """
    distinct, rows = np.unique(specific_powers_w_m2, return_inverse=True)
    rated = distinct[:, None]
    wind_w_m2 = STANDARD_DENSITY_KG_M3 / 2 * _SPEEDS_MS**3
    unlimited = np.maximum(_POWER_COEFFICIENT * wind_w_m2 - _IDLING_SHARE * rated, 0)
    limited = unlimited / (1 + (unlimited / rated) ** _KNEE_SHARPNESS) ** (1 / _KNEE_SHARPNESS)
    runs = (_SPEEDS_MS >= _CUT_IN_MS) & (_SPEEDS_MS <= _CUT_OUT_MS)
    return np.asarray((limited * runs)[rows])


def generic_curve(specific_power_w_m2: float, rotor_diameter_m: float) -> PowerCurve:
    """Return the generic power curve of one turbine."""
    powers_w_m2 = generic_powers_w_m2(np.array([specific_power_w_m2]))[0]
    return PowerCurve(_SPEEDS_MS, powers_w_m2 * rotor_area_m2(rotor_diameter_m) / 1000)


def rotor_area_m2(rotor_diameter_m: float) -> float:
    """Return the area that a rotor sweeps."""
    return math.pi * rotor_diameter_m**2 / 4


def yearly_kwh_m2(mean_speeds_ms: Floats, powers_w_m2: Floats) -> Floats:
    """Return the yearly energy per m² of rotor at each mean speed, by that row's power curve."""
    scales_ms = mean_speeds_ms / math.gamma(1 + 1 / WEIBULL_K)
    shares = -np.diff(np.exp(-np.outer(scales_ms**-WEIBULL_K, _BIN_EDGES_MS**WEIBULL_K)))
    mean_w_m2 = (shares * powers_w_m2).sum(axis=1)
    return np.asarray(np.maximum(mean_w_m2 * HOURS_PER_YEAR / 1000, _LEAST_KWH_M2))


def with_physics(turbines: pl.DataFrame, curves: Sequence[PowerCurve | None] = ()) -> pl.DataFrame:
    """Add each turbine's `physical_kwh_m2`, and its `sensitivity` in % of energy per % of speed.

    A turbine takes its entry of `curves`, or else the generic curve for its specific power.
    """
    speeds_ms = turbines["atlas_speed_ms"].to_numpy()
    powers_w_m2 = generic_powers_w_m2(turbines["specific_power_w_m2"].to_numpy())
    for row, curve in enumerate(curves):
        if curve:
            powers_kw = curve.power_kw(_SPEEDS_MS, STANDARD_DENSITY_KG_M3)
            powers_w_m2[row] = 1000 * powers_kw / rotor_area_m2(turbines["rotor_diameter_m"][row])
    energy_kwh_m2 = yearly_kwh_m2(speeds_ms, powers_w_m2)
    gain = yearly_kwh_m2(speeds_ms * _SPEED_STEP, powers_w_m2) / energy_kwh_m2
    return turbines.with_columns(
        physical_kwh_m2=energy_kwh_m2,
        sensitivity=np.maximum(np.log(gain) / math.log(_SPEED_STEP), 0),
    )


def curve_ratios(turbines: pl.DataFrame, curves: Sequence[PowerCurve | None]) -> Floats:
    """Return each turbine's energy by its entry of `curves`, over that by the generic curve."""
    given, generic = (with_physics(turbines, x)["physical_kwh_m2"].to_numpy() for x in (curves, ()))
    return np.asarray(given / generic)
