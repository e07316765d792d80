"""A turbine's thrust coefficient: its own curve, or a generic one that follows its power."""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve

GENERIC_PEAK = 0.8


def thrust_at(curve: PowerCurve, speeds_ms: Floats, density_kg_m3: float) -> Floats:
    """At the speed that gives the same power in the curve's air. Zero below cut-in."""
    thrusts = generic_thrusts(curve) if curve.thrusts is None else curve.thrusts
    equivalent_ms = speeds_ms * np.cbrt(density_kg_m3 / curve.reference_density_kg_m3)
    return np.asarray(np.interp(equivalent_ms, curve.speeds_ms, thrusts, left=0))


def generic_thrusts(curve: PowerCurve) -> Floats:
    """0.8 up to the best efficiency. Above it, momentum theory's thrust for the falling power.

    Power goes as 4a(1 − a)² and thrust as 4a(1 − a), where a is the induction.
    """
    efficiency = curve.powers_kw / np.maximum(curve.speeds_ms, 4) ** 3
    inductions = np.linspace(0, (1 - np.sqrt(1 - GENERIC_PEAK)) / 2, 200)
    powers = inductions * (1 - inductions) ** 2
    induction = np.interp(efficiency / efficiency.max(), powers / powers[-1], inductions)
    induction[: efficiency.argmax()] = inductions[-1]
    return np.where(curve.powers_kw > 0, 4 * induction * (1 - induction), 0.0)
