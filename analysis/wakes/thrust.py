"""A turbine's thrust coefficient, from its own curve or estimated from its power curve."""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve

_GENERIC_PEAK_THRUST = 0.8


def thrust_at(curve: PowerCurve, speeds_ms: Floats, density_kg_m3: float) -> Floats:
    """Return the thrust coefficient at these speeds and this air density.

    The curve is read at the speed that gives the same power in its own air. Below cut-in it is 0.
    """
    thrusts = generic_thrusts(curve) if curve.thrusts is None else curve.thrusts
    equivalent_ms = curve.equivalent_speeds_ms(speeds_ms, density_kg_m3)
    return np.asarray(np.interp(equivalent_ms, curve.speeds_ms, thrusts, left=0))


def generic_thrusts(curve: PowerCurve) -> Floats:
    """Estimate the thrust coefficient at each speed of a power curve that gives none.

    It is 0.8 up to the best efficiency, and then follows the falling efficiency by momentum
    theory: power goes as 4a(1 − a)² and thrust as 4a(1 − a), where a is the axial induction.
    """
    # Below 4 m/s, a table's rounding would decide where the best efficiency lies.
    efficiency = curve.powers_kw / np.maximum(curve.speeds_ms, 4) ** 3
    inductions = np.linspace(0, (1 - np.sqrt(1 - _GENERIC_PEAK_THRUST)) / 2, 200)
    powers = inductions * (1 - inductions) ** 2
    induction = np.interp(efficiency / efficiency.max(), powers / powers[-1], inductions)
    induction[: efficiency.argmax()] = inductions[-1]
    return np.where(curve.powers_kw > 0, 4 * induction * (1 - induction), 0.0)
