"""The Gaussian wake of Niayifar and Porté-Agel (2016), which widens with the local turbulence."""

import numpy as np

from windyield.analysis.wakes.model import (
    GAUSSIAN_CUTOFF_SIGMAS,
    Float32s,
    RotorInflow,
    TurbinePairs,
    axial_induction,
    centre_deficit,
    expanded_diameter,
)
from windyield.analysis.wakes.rotor_means import (
    gaussian_mean_table,
    table_indices,
    two_sigma_overlap_table,
)

_MAX_THRUST = 0.899


class Gaussian:
    """A Gaussian wake of width σ = k·x + 0.2·√β, with k = 0.3837·I + 0.003678.

    Deficits are shares of the waked speed, and add linearly. Within 2σ of its axis a wake adds
    the turbulence of Crespo and Hernández (1996), 0.73·a^0.8325·I₀^0.0325·x^−0.32.
    """

    def wake_parameters(self, rotors: RotorInflow) -> list[Float32s]:
        """Return σ at the rotor, k, Ct, the waked speed and the added turbulence at x = 1."""
        ambient = rotors.ambient_turbulence
        growth = 0.3837 * np.hypot(ambient, rotors.added_turbulence) + 0.003678
        added_turbulence = 0.73 * axial_induction(rotors.thrust) ** 0.8325 * ambient**0.0325
        first_sigma = 0.2 * expanded_diameter(rotors.thrust, _MAX_THRUST)
        return [first_sigma, growth, rotors.thrust, rotors.waked_ms, added_turbulence]

    def envelope(self, parameters: list[Float32s]) -> tuple[Float32s, Float32s]:
        """Return the first radius and the slope of the cone that holds the wake at every speed."""
        first_sigma, growth, *_ = parameters
        return (
            GAUSSIAN_CUTOFF_SIGMAS * first_sigma.max(axis=1),
            GAUSSIAN_CUTOFF_SIGMAS * growth.max(axis=1),
        )

    def deficits(
        self, parameters: list[Float32s], pairs: TurbinePairs
    ) -> tuple[Float32s, Float32s]:
        """Return the mean deficit in m/s and the added turbulence over each downwind rotor."""
        first_sigma, growth, thrust, speed_ms, added_turbulence = parameters
        sigma = first_sigma + growth * pairs.downwind
        indices = table_indices(pairs.offset, pairs.radius, sigma)
        return (
            speed_ms * centre_deficit(thrust, sigma) * gaussian_mean_table().take(indices),
            added_turbulence * pairs.downwind**-0.32 * two_sigma_overlap_table().take(indices),
        )

    def lost_ms(self, total: Float32s, free_ms: Float32s) -> Float32s:
        """Return the sum of the deficits, which is in m/s already."""
        return total
