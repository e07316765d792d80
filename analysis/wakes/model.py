"""What the solver asks of a wake model. Lengths are in diameters of the turbine that wakes."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

# Single precision halves the time, and is far finer than any model.
Singles = NDArray[np.floating[Any]]
# Beyond this many standard deviations, a Gaussian wake is under 0.3% of its centre.
GAUSSIAN_REACH = 3.5


@dataclass(frozen=True)
class Rotors:
    """Turbines as they meet the wind: one row each, and a column for each free speed."""

    free_ms: Singles
    waked_ms: Singles
    thrust: Singles
    ambient_turbulence: Singles
    added_turbulence: Singles


@dataclass(frozen=True)
class Pairs:
    """One row for each turbine that may reach another. Each is a single column."""

    downwind: Singles
    # From the wake's axis to the other's hub, and from that of the wake's image in the ground.
    offset: Singles
    image_offset: Singles
    # Of the other's rotor.
    radius: Singles


class WakeModel(Protocol):
    @property
    def adds_squares(self) -> bool:
        """Whether deficits add as squares. Otherwise they add as they are."""

    def shed(self, rotors: Rotors) -> list[Singles]:
        """All that the wakes of these rotors depend on."""

    def reach(self, shed: list[Singles]) -> tuple[Singles | float, Singles | float]:
        """For each rotor, a radius and its growth downwind, outside which its wake is nothing."""

    def effect(self, shed: list[Singles], pairs: Pairs) -> tuple[Singles, Singles | None]:
        """The deficit in m/s, or its square, over the other rotor; and any added turbulence."""


def induction(thrust: Singles) -> Singles:
    """a = (1 − √(1 − Ct)) / 2, by momentum theory."""
    return (1 - np.sqrt(np.maximum(1 - thrust, 0))) / 2


def expansion(thrust: Singles, most_thrust: float) -> Singles:
    """√β, the wake's first diameter: β = (1 + √(1 − Ct)) / (2·√(1 − Ct))."""
    root = np.sqrt(1 - np.minimum(thrust, most_thrust))
    return np.asarray(np.sqrt((1 + root) / (2 * root)))


def centre_deficit(thrust: Singles, sigma: Singles) -> Singles:
    """1 − √(1 − Ct / 8σ²), which conserves momentum in a Gaussian wake."""
    return np.asarray(1 - np.sqrt(np.maximum(1 - thrust / (8 * sigma * sigma), 0)))
