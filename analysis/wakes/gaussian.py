"""The Gaussian wake of Niayifar and Porté-Agel (2016), which widens with the local turbulence."""

import numpy as np

from windyield.analysis.wakes.model import (
    GAUSSIAN_REACH,
    Pairs,
    Rotors,
    Singles,
    centre_deficit,
    expansion,
    induction,
)
from windyield.analysis.wakes.rotor_means import (
    gaussian_means,
    overlaps_of_two_sigmas,
    table_places,
)

_MOST_THRUST = 0.899


class Gaussian:
    """σ = k·x + 0.2·√β, with k = 0.3837·I + 0.003678. Deficits are of the waked speed."""

    adds_squares = False

    def shed(self, rotors: Rotors) -> list[Singles]:
        ambient = rotors.ambient_turbulence
        growth = 0.3837 * np.hypot(ambient, rotors.added_turbulence) + 0.003678
        # Crespo and Hernández (1996), less the factor of distance.
        stirred = 0.73 * induction(rotors.thrust) ** 0.8325 * ambient**0.0325
        first = 0.2 * expansion(rotors.thrust, _MOST_THRUST)
        return [first, growth, rotors.thrust, rotors.waked_ms, stirred]

    def reach(self, shed: list[Singles]) -> tuple[Singles, Singles]:
        return GAUSSIAN_REACH * shed[0].max(axis=1), GAUSSIAN_REACH * shed[1].max(axis=1)

    def effect(self, shed: list[Singles], pairs: Pairs) -> tuple[Singles, Singles]:
        first, growth, thrust, speed_ms, stirred = shed
        sigma = first + growth * pairs.downwind
        places = table_places(pairs.offset, pairs.radius, sigma)
        deficit_ms = speed_ms * centre_deficit(thrust, sigma) * gaussian_means().take(places)
        return deficit_ms, stirred * pairs.downwind**-0.32 * overlaps_of_two_sigmas().take(places)
