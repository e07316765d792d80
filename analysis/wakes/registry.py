"""The wake models by name, and the defaults. docs/validation/farms.md has the evidence."""

from windyield.analysis.wakes.gaussian import Gaussian
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wakes.park2 import Park2
from windyield.analysis.wakes.turbopark import TurbOPark

LABELS = {"gaussian": "Gaussian", "park2": "Park2", "turbopark": "TurbOPark"}
# Neighbours count too. Smaller groups at sea behave like single rows.
_LARGE_FARM_TURBINES = 20


def wake_models(decay: float) -> dict[str, WakeModel]:
    """Return every wake model by its name. `decay` is Park2's wake decay constant."""
    return {"gaussian": Gaussian(), "park2": Park2(decay), "turbopark": TurbOPark()}


def default_decay(is_offshore: bool) -> float:
    """Return Park2's usual wake decay constant, at sea or on land."""
    return 0.06 if is_offshore else 0.09


def default_model(is_offshore: bool, turbines: int) -> str:
    """Name the model to use for so many turbines, where the user has chosen none.

    The Gaussian fits measured rows best, and TurbOPark the output of large farms at sea.
    """
    return "turbopark" if is_offshore and turbines >= _LARGE_FARM_TURBINES else "gaussian"
