"""Screen a new turbine: estimate its gross energy at a speed, at a place or in the best squares."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.limitations import NOTE, Limitation, by_severity, limitation
from windyield.analysis.turbines.checks import (
    check_fleet_distance,
    check_height,
    check_model,
    check_place,
)
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.screening import Place, RankedSquare, Screening
from windyield.common.wording import count

# The hub height at which squares are ranked unless the user gives one.
DEFAULT_HUB_HEIGHT_M = 100.0
# A square whose mean ground level is below this is taken to be sea.
_SEA_BELOW_M = 1


def estimate_at_speed(
    model: YieldModel, speed_ms: float, other_limitations: Iterable[Limitation] = ()
) -> Screening:
    """Estimate gross annual energy, with its 90% interval, from the mean speed at the hub."""
    speeds_ms, turbine = np.array([speed_ms], dtype=np.float64), model.turbine
    gaep, low, high = (float(each[0]) for each in model.interval(speeds_ms))
    area_m2 = turbine.area_m2
    limitations = by_severity([*other_limitations, *check_model(model, speeds_ms)])
    return Screening(
        model=model.name,
        speed_ms=speed_ms,
        gaep_kwh_m2=gaep,
        low_kwh_m2=low,
        high_kwh_m2=high,
        gaep_kwh=area_m2 and gaep * area_m2,
        low_kwh=area_m2 and low * area_m2,
        high_kwh=area_m2 and high * area_m2,
        hub_height_m=turbine.hub_height_m,
        rotor_diameter_m=turbine.rotor_diameter_m,
        rated_kw=turbine.rated_kw or model.assumed_rated_kw,
        place=None,
        squares=(),
        warnings=tuple(each.text for each in limitations if each.severity > NOTE),
        limitations=limitations,
        yield_model=model,
    )


def estimate_at_place(
    model: YieldModel, place: Place, nearest_turbine_km: float | None
) -> Screening:
    """Estimate gross annual energy from the atlas's speed at a place.

    `nearest_turbine_km` is the distance to the model's fleet, or None if it has no fleet.
    """
    limitations = list(check_place(place, model.turbine.hub_height_m or place.heights_m[0]))
    if nearest_turbine_km is not None:
        limitations += check_fleet_distance(nearest_turbine_km)
    return replace(estimate_at_speed(model, place.speed_ms, limitations), place=place)


def rank_squares(model: YieldModel, squares: pl.DataFrame, top: int) -> Screening:
    """List the `top` map squares by energy after icing, and estimate the best one's energy.

    `squares` must not be empty. It has the atlas's `heights_m`, and the columns of `RankedSquare`
    that are not energies, with the speed at the turbine's hub.
    """
    gaep, low, high = model.interval(squares["speed_ms"].to_numpy())
    best = (
        squares.with_columns(gaep_kwh_m2=gaep, low_kwh_m2=low, high_kwh_m2=high)
        .with_columns(
            after_icing_kwh_m2=pl.col("gaep_kwh_m2") * (1 - pl.col("icing_loss_pct") / 100)
        )
        .sort("after_icing_kwh_m2", "square_id", descending=[True, False])
        .head(top)
    )
    limitations = []
    if len(best) < top:
        limitations.append(limitation("few-squares", squares=count(len(best), "square")))
    if at_sea := len(best.filter(pl.col("ground_mean_m") < _SEA_BELOW_M)):
        limitations.append(limitation("squares-at-sea", squares=at_sea))
    if hub_height_m := model.turbine.hub_height_m:
        limitations += check_height(best["heights_m"][0].to_list(), hub_height_m)
    limitations += check_model(model, best["speed_ms"].to_numpy())
    ranking = tuple(RankedSquare(**row) for row in best.drop("heights_m").to_dicts())
    return replace(estimate_at_speed(model, ranking[0].speed_ms, limitations), squares=ranking)
