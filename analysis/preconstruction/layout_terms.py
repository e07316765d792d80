"""The losses and uncertainty terms that follow from a layout."""

import math
from collections.abc import Sequence

import numpy as np

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.common.wording import num, pct

# As shares of the wake loss: the least uncertainty, and that of a generic thrust curve.
_LEAST_SHARE, _GENERIC_THRUST_SHARE = 0.2, 0.15
# In % of speed: beside the mast, with a speed ratio and without; and for each km, up to a limit.
_NEAR_PCT, _NEAR_UNMODELLED_PCT = 2.0, 3.0
_ON_LAND_PCT_KM, _AT_SEA_PCT_KM, _MOST_FOR_DISTANCE_PCT = 1.0, 0.1, 10.0


def wake_loss(wakes: Wakes) -> Loss:
    """Return the chosen model's wake loss, with its parts in the note."""
    note = f"The {wakes.label} model: {pct(wakes.internal_pct)} from the farm’s own turbines"
    external = f", and {pct(wakes.external_pct)} of the rest from its neighbours"
    others = external if wakes.neighbours else ""
    return Loss("wake", wakes.total_pct, "calculated", f"{note}{others}.")


def wake_term(wakes: Wakes) -> Term:
    """Return the wakes' uncertainty: the spread of the models' losses, in % of the energy left."""
    losses_pct = [each.total_pct for each in wakes.models]
    size = max(float(np.std(losses_pct)), _LEAST_SHARE * wakes.total_pct)
    note = (
        f"The spread of the models, from {pct(min(losses_pct))} to {pct(max(losses_pct))}, and at "
        "least a fifth of the loss."
    )
    if wakes.generic_thrust:
        size = math.hypot(size, _GENERIC_THRUST_SHARE * wakes.total_pct)
        note += " Widened for a generic thrust curve."
    return make_term("wakes", size / (1 - wakes.total_pct / 100), "calculated", note)


def layout_horizontal_term(
    turbines: Sequence[TurbineEnergy], distances_km: Sequence[float], origin: str, is_offshore: bool
) -> Term:
    """Return the uncertainty of the wind at the turbines against that at `origin`, in % of speed.

    A flow model errs alike for neighbours, so the turbines' errors are averaged.
    """
    per_km = _AT_SEA_PCT_KM if is_offshore else _ON_LAND_PCT_KM
    sizes = []
    for each, km in zip(turbines, distances_km, strict=True):
        on_land_pct = _NEAR_UNMODELLED_PCT if each.ratio_source == "none" else _NEAR_PCT
        near_pct = 0 if is_offshore else on_land_pct
        distance_pct = min(per_km * km, _MOST_FOR_DISTANCE_PCT)
        sizes.append(math.hypot(near_pct, distance_pct, 100 * (each.speed_ratio - 1) / 2))
    note = (
        f"From {pct(min(sizes))} to {pct(max(sizes))} by turbine, with {per_km:g}% a km for up to "
        f"{num(max(distances_km), 1)} km from {origin}, and half of each speed ratio’s "
        "distance from 1."
    )
    size = float(np.average(sizes, weights=[each.gross_kwh for each in turbines]))
    return make_term("horizontal-extrapolation", size, "calculated", note)
