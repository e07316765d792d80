"""TurbOPark (Nygaard and others, 2022): a Gaussian wake that recovers ever more slowly."""

import numpy as np

from windyield.analysis.wakes.model import (
    GAUSSIAN_REACH,
    Pairs,
    Rotors,
    Singles,
    centre_deficit,
    expansion,
)
from windyield.analysis.wakes.rotor_means import gaussian_means, table_places

_GROWTH = 0.04
_MOST_THRUST, _LEAST_THRUST = 0.96, 1e-4
# The most that a wake's own turbulence widens it, within 400 diameters.
_OWN_WIDENING = 0.27


class TurbOPark:
    """dσ/dx = 0.04·√(I² + Iw²), with Frandsen's Iw = 1 / (1.5 + 0.8·x/√Ct).

    Deficits are of the free speed, and each wake has an image in the ground.
    """

    adds_squares = True

    def shed(self, rotors: Rotors) -> list[Singles]:
        turbulence = rotors.ambient_turbulence + np.zeros_like(rotors.thrust)
        alpha = 1.5 * turbulence
        beta = 0.8 * turbulence / np.sqrt(np.maximum(rotors.thrust, _LEAST_THRUST))
        scale = _GROWTH * turbulence / beta
        first = 0.25 * expansion(rotors.thrust, _MOST_THRUST)
        return [first - scale * _integral(alpha), scale, alpha, beta, rotors.thrust, rotors.free_ms]

    def reach(self, shed: list[Singles]) -> tuple[Singles, Singles]:
        start, scale, alpha, beta, *_ = shed
        first = (start + scale * _integral(alpha)).max(axis=1) + _OWN_WIDENING
        return GAUSSIAN_REACH * first, GAUSSIAN_REACH * (scale * beta).max(axis=1)

    def effect(self, shed: list[Singles], pairs: Pairs) -> tuple[Singles, None]:
        start, scale, alpha, beta, thrust, speed_ms = shed
        sigma = start + scale * _integral(alpha + beta * pairs.downwind)
        direct, image = (
            gaussian_means().take(table_places(offset, pairs.radius, sigma))
            for offset in (pairs.offset, pairs.image_offset)
        )
        return (speed_ms * centre_deficit(thrust, sigma)) ** 2 * (direct**2 + image**2), None


def _integral(t: Singles) -> Singles:
    """∫ √(1 + 1/t²) dt."""
    root = np.sqrt(1 + t * t)
    return np.asarray(root - np.log((root + 1) / t))
