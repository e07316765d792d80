"""Screen a new turbine: estimate its gross energy at a speed, at a place or in the best squares."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.limitations import NOTE, Limitation, by_severity, limitation
from windyield.analysis.turbines.checks import (
    check_adjustment,
    check_fleet_distance,
    check_height,
    check_model,
    check_place,
    own_sizes,
)
from windyield.analysis.turbines.fleet_checks import check_faulty_neighbours
from windyield.analysis.turbines.models import YieldModel, Yields
from windyield.analysis.turbines.neighbour_yields import points_without_place
from windyield.analysis.turbines.neighbours.positions import SQUARE_BLUR_KM, nearest, points_km
from windyield.analysis.turbines.screening import Place, RankedSquare, Screening
from windyield.common.errors import WindyieldError
from windyield.common.wording import count

# The hub height at which squares are ranked unless the user gives one.
DEFAULT_HUB_HEIGHT_M = 100.0
# A square whose mean ground level is below this is taken to be sea.
_SEA_BELOW_M = 1


def estimate_at_speed(model: YieldModel, speed_ms: float) -> Screening:
    """Estimate gross annual energy, with its 90% interval, from the mean speed at the hub."""
    point = points_without_place(np.array([speed_ms], dtype=np.float64))
    return _screening(model, point, model.at(point), ())


def estimate_at_place(model: YieldModel, place: Place, turbines: int = 1) -> Screening:
    """Estimate the gross annual energy of one of so many turbines at a place."""
    points = pl.DataFrame({"atlas_speed_ms": [place.speed_ms] * turbines}).with_columns(
        farm=0, latitude=float(place.latitude), longitude=float(place.longitude), blur_km=0.0
    )
    # They are all alike, so the first stands for them.
    return farm_screening(model, place, points.head(1), model.at(points), ())


def farm_screening(
    model: YieldModel,
    place: Place,
    points: pl.DataFrame,
    yields: Yields,
    other_limitations: Iterable[Limitation],
) -> Screening:
    """Return the screening of a farm's mean turbine, with the limitations of its place."""
    hubs_m = np.nan_to_num(own_sizes(model.turbine, points, "hub_height_m"), nan=place.heights_m[0])
    limitations = [*check_place(place, hubs_m), *other_limitations]
    if model.fleet:
        apart_km = nearest(points_km(points), points_km(model.seen), 1)[0]
        limitations += check_fleet_distance(float(apart_km.min()))
        limitations += check_faulty_neighbours(model.fleet, points)
    return replace(_screening(model, points, yields, limitations), place=place)


def _screening(
    model: YieldModel, points: pl.DataFrame, yields: Yields, other_limitations: Iterable[Limitation]
) -> Screening:
    """Average the yields over the points, by their `area_m2` if their rotors are their own."""
    turbine, speeds_ms = model.turbine, points["atlas_speed_ms"].to_numpy()
    areas_m2 = points["area_m2"].to_numpy() if "area_m2" in points.columns else None
    area_m2 = turbine.area_m2 if areas_m2 is None else float(areas_m2.mean())
    energies = [
        x[: len(points)] for x in (yields.gaep_kwh_m2, yields.low_kwh_m2, yields.high_kwh_m2)
    ]
    gaep, low, high = np.average(energies, axis=1, weights=areas_m2).tolist()
    of_farms = check_adjustment(yields.adjustment, turbine.kind) if yields.adjustment else ()
    of_model = check_model(model, points, energies[0])
    limitations = by_severity([*other_limitations, *of_farms, *of_model])
    return Screening(
        model=model.name,
        speed_ms=float(speeds_ms.mean()),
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
        adjustment=yields.adjustment,
    )


def rank_squares(model: YieldModel, squares: pl.DataFrame, top: int) -> Screening:
    """List the `top` map squares by energy after icing, and estimate the best one's energy.

    `squares` must not be empty. It has the atlas's `heights_m`, and the columns of `RankedSquare`
    that are not energies, with the speed at the turbine's hub. An offshore turbine takes no square
    that is known to be land.
    """
    is_sea = pl.col("ground_mean_m") < _SEA_BELOW_M
    if model.turbine.offshore and (squares := squares.filter(is_sea.fill_null(True))).is_empty():
        raise WindyieldError(
            "The turbine is offshore, but every suitable square lies on land. Load an atlas that "
            "covers the sea, or screen a turbine on land."
        )
    found = model.at(_square_points(squares))
    best = (
        squares.with_columns(
            gaep_kwh_m2=found.gaep_kwh_m2,
            low_kwh_m2=found.low_kwh_m2,
            high_kwh_m2=found.high_kwh_m2,
        )
        .with_columns(
            after_icing_kwh_m2=pl.col("gaep_kwh_m2") * (1 - pl.col("icing_loss_pct") / 100)
        )
        .sort("after_icing_kwh_m2", "square_id", descending=[True, False])
        .head(top)
    )
    limitations = []
    if len(best) < top:
        limitations.append(limitation("few-squares", squares=count(len(best), "square")))
    if model.turbine.offshore:
        if unknown := best["ground_mean_m"].null_count():
            limitations.append(limitation("squares-at-sea/unknown", squares=unknown))
    elif at_sea := len(best.filter(is_sea)):
        limitations.append(limitation("squares-at-sea", squares=at_sea))
    if hub_height_m := model.turbine.hub_height_m:
        limitations += check_height(best["heights_m"][0].to_list(), hub_height_m)
    limitations += check_model(model, _square_points(best), best["gaep_kwh_m2"].to_numpy())
    ranking = tuple(RankedSquare(**row) for row in best.drop("heights_m").to_dicts())
    first = _square_points(best.head(1))
    return replace(_screening(model, first, model.at(first), limitations), squares=ranking)


def _square_points(squares: pl.DataFrame) -> pl.DataFrame:
    """Return a point for each square, which may lie anywhere in it."""
    points = squares.select("latitude", "longitude", atlas_speed_ms="speed_ms")
    return points.with_columns(blur_km=SQUARE_BLUR_KM).with_row_index("farm")
