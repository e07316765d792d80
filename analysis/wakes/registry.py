"""The wake models by name, and which is the default. docs/validation/farms.md has the evidence."""

from windyield.analysis.wakes.gaussian import Gaussian
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wakes.park2 import Park2
from windyield.analysis.wakes.turbopark import TurbOPark

LABELS = {"gaussian": "Gaussian", "park2": "Park2", "turbopark": "TurbOPark"}
DECAY_ON_LAND, DECAY_AT_SEA = 0.09, 0.06
# With its neighbours. Smaller groups at sea behave like single rows.
LARGE_FARM = 20


def wake_models(decay: float) -> dict[str, WakeModel]:
    return {"gaussian": Gaussian(), "park2": Park2(decay), "turbopark": TurbOPark()}


def default_model(is_offshore: bool, turbines: int) -> str:
    """The Gaussian fits measured rows best, and TurbOPark the output of large farms at sea."""
    return "turbopark" if is_offshore and turbines >= LARGE_FARM else "gaussian"
