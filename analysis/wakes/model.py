"""The interface of a wake model, and the momentum theory that the models share.

Lengths are in rotor diameters of the upwind turbine, whose wake it is.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

# Single precision halves the solver's time, and is far finer than any model.
Float32s = NDArray[np.floating[Any]]
# Beyond this many standard deviations, a Gaussian deficit is under 0.3% of that at its centre.
GAUSSIAN_CUTOFF_SIGMAS = 3.5


@dataclass(frozen=True)
class RotorInflow:
    """The wind at some rotors: a row for each rotor, and a column for each free speed.

    `thrust` is the thrust coefficient. Turbulence intensities are fractions.
    """

    waked_ms: Float32s
    thrust: Float32s
    ambient_turbulence: Float32s
    added_turbulence: Float32s


@dataclass(frozen=True)
class TurbinePairs:
    """Where downwind rotors stand in upwind turbines' wakes: one column, with a row a pair."""

    downwind: Float32s
    # From the wake's axis to the downwind hub.
    offset: Float32s
    # The same from the axis of the wake's mirror image in the ground.
    image_offset: Float32s
    # Of the downwind rotor.
    radius: Float32s


class WakeModel(Protocol):
    """What the solver needs from a wake model."""

    def wake_parameters(self, rotors: RotorInflow) -> list[Float32s]:
        """Return the arrays that describe these rotors' wakes, for the next two methods."""

    def envelope(self, parameters: list[Float32s]) -> tuple[Float32s | float, Float32s | float]:
        """Return the cone outside which each wake is negligible: its first radius and its slope."""

    def deficits(
        self, parameters: list[Float32s], pairs: TurbinePairs
    ) -> tuple[Float32s, Float32s | None]:
        """Return the mean deficit over each downwind rotor, and any turbulence added there.

        The deficits are in the form in which they add up, which `lost_ms` then takes.
        """

    def lost_ms(self, total: Float32s, free_ms: Float32s) -> Float32s:
        """Return the speed that rotors lose, from their summed deficits and their own free wind."""


def axial_induction(thrust: Float32s) -> Float32s:
    """Return the axial induction by momentum theory: a = (1 − √(1 − Ct)) / 2, and at most ½."""
    return (1 - np.sqrt(np.maximum(1 - thrust, 0))) / 2


def expanded_diameter(thrust: Float32s, max_thrust: float) -> Float32s:
    """Return the wake's diameter just behind the rotor: √β, β = (1 + √(1 − Ct)) / (2·√(1 − Ct)).

    Ct is capped at `max_thrust`, since β has no limit as Ct nears 1.
    """
    root = np.sqrt(1 - np.minimum(thrust, max_thrust))
    return np.asarray(np.sqrt((1 + root) / (2 * root)))


def centre_deficit(thrust: Float32s, sigma: Float32s) -> Float32s:
    """Return the share of speed lost on a Gaussian wake's axis: 1 − √(1 − Ct / 8σ²).

    This conserves momentum. It is 1 where the wake is too narrow for that.
    """
    return np.asarray(1 - np.sqrt(np.maximum(1 - thrust / (8 * sigma * sigma), 0)))
