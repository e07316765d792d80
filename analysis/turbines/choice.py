"""Choose the yield model: the one that is named, or the best that the fleet allows."""

from dataclasses import replace

from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.neighbour_yields import NeighbourYieldModel
from windyield.analysis.turbines.scores import ModelName
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num

# A smaller fleet says less about a new place than the published model does.
TRUSTED_TURBINES, TRUSTED_PLACES = 10, 3


def select_model(name: ModelName | None, turbine: Turbine, fleet: Fleet) -> YieldModel:
    """Return the named model of a fleet, or the best one if `name` is None."""
    if name is None:
        return best_model(fleet, turbine)
    if name == "extended" and fleet.extended is None:
        raise WindyieldError(
            "The extended model needs 5 turbines that differ in speed, specific power and hub "
            f"height, which the fleet's {num(fleet.turbines)} do not. Use the fitted model."
        )
    if name == "neighbours":
        return NeighbourYieldModel(name, turbine, fleet)
    return YieldModel(name, turbine, None if name == "published" else fleet)


def best_model(fleet: Fleet, turbine: Turbine) -> YieldModel:
    """Choose the model that predicted the fleet's later farms best, if the input allows it.

    Without a test on farms of the turbine's kind, that is `neighbours`.
    """
    if fleet.turbines < TRUSTED_TURBINES or fleet.places < TRUSTED_PLACES:
        why = (
            f"It has {fleet.turbines} usable turbines in {count(fleet.places, 'place')}, and "
            f"{TRUSTED_TURBINES} in {TRUSTED_PLACES} are needed."
        )
        return YieldModel("published", turbine, why_no_fleet=why)
    test = fleet.forward_test
    name = test.best if test and test.kind == turbine.kind else "neighbours"
    if turbine.offshore and name == "neighbours":
        return select_model(name, turbine, fleet)
    if name == "published":
        why = "The published model predicts its farms better than any that is fitted to it."
        return YieldModel(name, turbine, why_no_fleet=why, is_default=True)
    if not turbine.hub_height_m or (name == "extended" and not turbine.rotor_diameter_m):
        name = "fitted"
    return replace(select_model(name, turbine, fleet), is_default=True)
