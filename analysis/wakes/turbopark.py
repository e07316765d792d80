"""The TurbOPark model (Nygaard and others, 2022): a Gaussian wake that recovers ever slower."""

import numpy as np

from windyield.analysis.wakes.model import (
    GAUSSIAN_CUTOFF_SIGMAS,
    Float32s,
    RotorInflow,
    TurbinePairs,
    centre_deficit,
    expanded_diameter,
)
from windyield.analysis.wakes.rotor_means import gaussian_mean_table, table_indices

_GROWTH = 0.04
_MAX_THRUST, _MIN_THRUST = 0.96, 1e-4
# The most that a wake's own turbulence adds to its σ, within 400 diameters.
_MAX_OWN_WIDENING = 0.27


class TurbOPark:
    """A Gaussian wake that widens as dσ/dx = 0.04·√(I² + Iw²), from σ = 0.25·√β.

    Iw = 1 / (1.5 + 0.8·x/√Ct) is Frandsen's wake turbulence. Deficits are shares of the downwind
    turbine's free speed and add in quadrature, and each wake has a mirror image in the ground.
    """

    def wake_parameters(self, rotors: RotorInflow) -> list[Float32s]:
        """Return the constants of σ = constant + scale·F(alpha + beta·x), and Ct.

        F is `_width_integral`.
        """
        turbulence = rotors.ambient_turbulence
        alpha = 1.5 * turbulence
        beta = 0.8 * turbulence / np.sqrt(np.maximum(rotors.thrust, _MIN_THRUST))
        scale = _GROWTH * turbulence / beta
        first_sigma = 0.25 * expanded_diameter(rotors.thrust, _MAX_THRUST)
        constant = first_sigma - scale * _width_integral(alpha)
        return [constant, scale, alpha, beta, rotors.thrust]

    def envelope(self, parameters: list[Float32s]) -> tuple[Float32s, Float32s]:
        """Return the first radius and the slope of the cone that holds the wake at every speed."""
        constant, scale, alpha, beta, *_ = parameters
        first_sigma = (constant + scale * _width_integral(alpha)).max(axis=1)
        return (
            GAUSSIAN_CUTOFF_SIGMAS * (first_sigma + _MAX_OWN_WIDENING),
            GAUSSIAN_CUTOFF_SIGMAS * (scale * beta).max(axis=1),
        )

    def deficits(self, parameters: list[Float32s], pairs: TurbinePairs) -> tuple[Float32s, None]:
        """Return the squared share of speed that each rotor loses. No turbulence is added."""
        constant, scale, alpha, beta, thrust = parameters
        sigma = constant + scale * _width_integral(alpha + beta * pairs.downwind)
        direct, image = (
            gaussian_mean_table().take(table_indices(offset, pairs.radius, sigma))
            for offset in (pairs.offset, pairs.image_offset)
        )
        return centre_deficit(thrust, sigma) ** 2 * (direct**2 + image**2), None

    def lost_ms(self, total: Float32s, free_ms: Float32s) -> Float32s:
        """Return the root of the summed squares, times the waked rotor's own free speed."""
        return np.asarray(np.sqrt(total) * free_ms)


def _width_integral(t: Float32s) -> Float32s:
    """Return ∫ √(1 + 1/t²) dt."""
    root = np.sqrt(1 + t * t)
    return np.asarray(root - np.log((root + 1) / t))
