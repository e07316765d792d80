"""The losses and uncertainty terms that follow from a layout."""

import math
from collections.abc import Sequence

import numpy as np

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.terrain.results import TerrainEffects
from windyield.common.wording import num, pct

# As shares of the wake loss: the least uncertainty, and that of a generic thrust curve.
_LEAST_SHARE, _GENERIC_THRUST_SHARE = 0.2, 0.15
# In % of speed: beside the mast, with a speed ratio and without; and for each km, up to a limit.
_NEAR_PCT, _NEAR_UNMODELLED_PCT = 2.0, 3.0
_ON_LAND_PCT_KM, _AT_SEA_PCT_KM, _MOST_FOR_DISTANCE_PCT = 1.0, 0.1, 10.0
# In % of speed, for each point by which a turbine's ruggedness index differs from the origin's, and
# for each point of the higher of the two, up to a limit. These are planning figures.
_PER_RUGGEDNESS_GAP, _PER_RUGGEDNESS, _MOST_FOR_RUGGEDNESS_PCT = 1.0, 0.25, 15.0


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
    turbines: Sequence[TurbineEnergy],
    distances_km: Sequence[float],
    origin: str,
    is_offshore: bool,
    terrain: TerrainEffects | None = None,
) -> Term:
    """Return the uncertainty of the wind at the turbines against that at `origin`, in % of speed.

    A flow model errs alike for neighbours, so the turbines' errors are averaged.
    """
    per_km = _AT_SEA_PCT_KM if is_offshore else _ON_LAND_PCT_KM
    sizes = []
    steep_pct = _ruggedness_errors_pct(terrain) if terrain else [0.0] * len(turbines)
    # Wind from an unknown place may or may not hold the speed-up that the turbines share.
    shared_pct = terrain.unplaced_speed_up_pct / 2 if terrain else 0
    for each, km, for_slopes_pct in zip(turbines, distances_km, steep_pct, strict=True):
        on_land_pct = _NEAR_UNMODELLED_PCT if each.ratio_source == "none" else _NEAR_PCT
        near_pct = 0 if is_offshore else on_land_pct
        distance_pct = min(per_km * km, _MOST_FOR_DISTANCE_PCT)
        ratio_pct = 100 * (each.speed_ratio - 1) / 2
        sizes.append(math.hypot(near_pct, distance_pct, ratio_pct, for_slopes_pct, shared_pct))
    span = f"From {pct(min(sizes))} to {pct(max(sizes))} by turbine" if sizes[1:] else pct(sizes[0])
    note = (
        f"{span}, with {per_km:g}% a km for up to "
        f"{num(max(distances_km), 1)} km from {origin}, and half of each speed ratio’s "
        "distance from 1."
    )
    if max(steep_pct):
        note += f" Steep slopes add up to {pct(max(steep_pct))}."
    if shared_pct:
        note += f" The unknown place of the measurements adds {pct(abs(shared_pct))}."
    size = float(np.average(sizes, weights=[each.gross_kwh for each in turbines]))
    return make_term("horizontal-extrapolation", size, "calculated", note)


def _ruggedness_errors_pct(terrain: TerrainEffects) -> list[float]:
    """Return the uncertainty of each turbine's speed that is due to steep slopes.

    A linear model's errors at two equally rugged places largely cancel, so the gap counts most.
    """
    own_pct = np.array([each.ruggedness_pct for each in terrain.turbines])
    origin_pct = 0 if terrain.is_wind_over_flat_ground else own_pct.mean()
    if terrain.origin:
        origin_pct = terrain.origin.ruggedness_pct
    sizes = np.hypot(
        _PER_RUGGEDNESS_GAP * (own_pct - origin_pct),
        _PER_RUGGEDNESS * np.maximum(own_pct, origin_pct),
    )
    return [min(float(each), _MOST_FOR_RUGGEDNESS_PCT) for each in sizes]
