"""How an error in mean speed becomes an error in energy (Hirai, Honda and Shibata)."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.weibull import weibull_with_mean

SPEED_ERRORS_PCT = (-10, -5, -2, -1, 1, 2, 5, 10)
_MEANS_MS = (4, 5, 6, 7, 8, 9, 10)
_SHAPE = 2.0
_EDGES_MS = np.linspace(0, 40, 801)
_SPEEDS_MS = np.linspace(3, 25, 221)
GENERIC_CURVE = PowerCurve(
    _SPEEDS_MS,
    np.minimum((_SPEEDS_MS**3 - 3**3) / (11**3 - 3**3), 1),
    description="a generic turbine (cubic from 3 to 11 m/s, stopping at 25 m/s)",
)


@dataclass(frozen=True)
class EnergyMap:
    """The error in energy that follows from each error in mean speed, for one power curve."""

    power_curve: str
    speed_errors_pct: tuple[int, ...]
    # By the true mean speed in m/s of a Weibull climate with k = 2, one for each speed error.
    energy_errors_pct: dict[int, tuple[float, ...]]


def energy_map(curve: PowerCurve = GENERIC_CURVE, name: str | None = None) -> EnergyMap:
    """Tabulate errors in energy against errors in mean speed, for Weibull climates with k = 2."""
    power = curve.power_kw((_EDGES_MS[1:] + _EDGES_MS[:-1]) / 2)

    def energy(mean_ms: float) -> float:
        return float(power @ np.diff(weibull_with_mean(mean_ms, _SHAPE).cdf(_EDGES_MS)))

    errors = {
        mean: tuple(
            100 * (energy(mean * (1 + e / 100)) / energy(mean) - 1) for e in SPEED_ERRORS_PCT
        )
        for mean in _MEANS_MS
    }
    return EnergyMap(name or str(curve.description), SPEED_ERRORS_PCT, errors)
