"""The Park2 wake model: Jensen's top-hat wake, on the waked speed and summed linearly."""

from dataclasses import dataclass

from windyield.analysis.wakes.model import Float32s, RotorInflow, TurbinePairs, axial_induction
from windyield.analysis.wakes.rotor_means import overlap


@dataclass(frozen=True)
class Park2:
    """A top-hat wake with the deficit u·(1 − √(1 − Ct)) / (1 + 2·k·x)², where k is `decay`."""

    decay: float

    def wake_parameters(self, rotors: RotorInflow) -> list[Float32s]:
        """Return the deficit just behind each rotor, in m/s."""
        return [2 * axial_induction(rotors.thrust) * rotors.waked_ms]

    def envelope(self, parameters: list[Float32s]) -> tuple[float, float]:
        """Return the wake's first radius and its slope, which are the same for every rotor."""
        return 0.5, self.decay

    def deficits(self, parameters: list[Float32s], pairs: TurbinePairs) -> tuple[Float32s, None]:
        """Return the mean deficit over each downwind rotor, in m/s. No turbulence is added."""
        (first_deficit_ms,) = parameters
        wake_radius = 0.5 + self.decay * pairs.downwind
        waked_share = overlap(pairs.offset, wake_radius, pairs.radius)
        return first_deficit_ms * (waked_share / (2 * wake_radius) ** 2), None

    def lost_ms(self, total: Float32s, free_ms: Float32s) -> Float32s:
        """Return the sum of the deficits, which is in m/s already."""
        return total
