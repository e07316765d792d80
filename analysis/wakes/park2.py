"""Park2: Jensen's top-hat wake, on the waked speed and summed linearly."""

from dataclasses import dataclass

from windyield.analysis.wakes.model import Pairs, Rotors, Singles, induction
from windyield.analysis.wakes.rotor_means import overlap


@dataclass(frozen=True)
class Park2:
    """The deficit is u·(1 − √(1 − Ct)) / (1 + 2·k·x)², where k is the wake decay."""

    decay: float
    adds_squares = False

    def shed(self, rotors: Rotors) -> list[Singles]:
        return [2 * induction(rotors.thrust) * rotors.waked_ms]

    def reach(self, shed: list[Singles]) -> tuple[float, float]:
        return 0.5, self.decay

    def effect(self, shed: list[Singles], pairs: Pairs) -> tuple[Singles, None]:
        radius = 0.5 + self.decay * pairs.downwind
        return shed[0] * (overlap(pairs.offset, radius, pairs.radius) / (2 * radius) ** 2), None
