"""`screen`: a turbine's energy at a speed, at a point, or in the best squares."""

from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

import numpy as np
import polars as pl

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation, ranked
from windyield.analysis.turbines.checks import check_height, check_model, check_place
from windyield.analysis.turbines.models import ModelName, Turbine, YieldModel, best_model
from windyield.analysis.turbines.screening import Place, RankedSquare, Screening
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.wording import count, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.places import by_distance, find_place
from windyield.settings.choices import require_one_of, require_within
from windyield.workflows.fleet import study_fleet
from windyield.workspace import Workspace

_FAR_FROM_FLEET_KM = 100
_SHORTLIST_HUB_HEIGHT_M = 100.0


def screen(
    space: Workspace,
    sizes: tuple[float | None, float | None, float | None],
    model: ModelName | None,
    speed: float | None,
    lat: float | None,
    lon: float | None,
    top: int | None,
) -> Screening:
    hub_height_m, rotor_diameter_m, rated_kw = sizes
    require_within("--speed", speed, 0.1, 30)
    require_within("--lat", lat, -90, 90)
    require_within("--lon", lon, -180, 180)
    require_within("--hub-height", hub_height_m, 1, 400)
    require_within("--rotor-diameter", rotor_diameter_m, 1, 400)
    require_within("--rated-kw", rated_kw, 0.1, 100_000)
    require_within("--top", top, 1, 100_000)
    require_one_of("--model", model, get_args(ModelName))
    if sum(each is not None for each in (speed, top, lon if lat is None else lat)) != 1:
        raise UsageError("Give one of --speed, --lat with --lon and --hub-height, or --top.")
    if rated_kw and not rotor_diameter_m:
        raise UsageError("--rated-kw counts only in relation to the rotor; add --rotor-diameter.")
    if top and not hub_height_m:
        hub_height_m = _SHORTLIST_HUB_HEIGHT_M
    turbine = Turbine(hub_height_m, rotor_diameter_m, rated_kw)
    if speed and (model == "published" or not (model or space.warehouse.exists())):
        return screen_speed(YieldModel("published", turbine), speed)
    with space.read() as db:
        if speed:
            return screen_speed(choose_model(db, model, turbine), speed)
        if top:
            return screen_squares(db, choose_model(db, model, turbine), top)
        if lat is None or lon is None or hub_height_m is None:
            raise UsageError("A point needs all of --lat, --lon and --hub-height.")
        place = find_place(db, lat, lon, hub_height_m)
        return screen_place(db, choose_model(db, model, turbine), place)


def choose_model(db: Database, name: ModelName | None, turbine: Turbine) -> YieldModel:
    """The named model, or the best that the data allows."""
    if name == "published":
        return YieldModel(name, turbine)
    try:
        fleet = study_fleet(db)
    except WindyieldError as error:
        if name is None:
            has_fleet = db.value("SELECT count(*) > 1 FROM internal.asset_facts")
            return YieldModel("published", turbine, why_no_fleet=str(error) if has_fleet else None)
        raise WindyieldError(f"The {name} model cannot be fitted. {error}") from None
    if name == "extended" and fleet.extended is None:
        raise WindyieldError(
            "The extended model needs 5 turbines that differ in speed, specific power and hub "
            f"height, which the fleet's {num(fleet.turbines)} do not. Use the fitted model."
        )
    return YieldModel(name, turbine, fleet) if name else best_model(fleet, turbine)


def screen_speed(
    model: YieldModel, speed_ms: float, doubts: Iterable[Limitation] = ()
) -> Screening:
    speeds_ms, turbine = np.array([speed_ms], dtype=np.float64), model.turbine
    gaep, low, high = (float(each[0]) for each in model.interval(speeds_ms))
    area_m2 = turbine.area_m2
    limitations = ranked([*doubts, *check_model(model, speeds_ms)])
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


def screen_place(db: Database, model: YieldModel, place: Place) -> Screening:
    doubts = list(check_place(place, model.turbine.hub_height_m or place.heights_m[0]))
    if model.fleet:
        nearest_km = by_distance(db, model.fleet.kept, place)["distance_km"][0]
        if nearest_km > _FAR_FROM_FLEET_KM:
            severity = SERIOUS if nearest_km > 3 * _FAR_FROM_FLEET_KM else CAUTION
            doubts.append(limitation("far-from-fleet", severity, distance=num(nearest_km)))
    return replace(screen_speed(model, place.speed_ms, doubts), place=place)


def screen_squares(db: Database, model: YieldModel, top: int) -> Screening:
    """The suitable squares with the most energy left after icing."""
    hub_height_m, doubts = model.turbine.hub_height_m, []
    squares = db.frame(
        """SELECT square_id, latitude, longitude, ground_mean_m, icing_loss_pct, heights_m,
            speed_at_height(heights_m, speeds_ms, $hub::DOUBLE) AS speed_ms
        FROM grid_squares WHERE suitable AND speed_ms NOTNULL""",
        hub=hub_height_m,
    )
    if squares.is_empty() or hub_height_m is None:
        raise WindyieldError(_why_no_squares(db))
    gaep, low, high = model.interval(squares["speed_ms"].to_numpy())
    best = (
        squares.with_columns(gaep_kwh_m2=gaep, low_kwh_m2=low, high_kwh_m2=high)
        .with_columns(
            after_icing_kwh_m2=pl.col("gaep_kwh_m2") * (1 - pl.col("icing_loss_pct") / 100)
        )
        .sort("after_icing_kwh_m2", "square_id", descending=[True, False])
        .head(top)
    )
    if len(best) < top:
        doubts.append(limitation("few-squares", squares=count(len(best), "square")))
    if at_sea := len(best.filter(pl.col("ground_mean_m") < 1)):
        doubts.append(limitation("squares-at-sea", squares=at_sea))
    doubts += check_height(best["heights_m"][0].to_list(), hub_height_m)
    doubts += check_model(model, best["speed_ms"].to_numpy())
    listing = tuple(RankedSquare(**row) for row in best.drop("heights_m").to_dicts())
    return replace(screen_speed(model, listing[0].speed_ms, doubts), squares=listing)


def _why_no_squares(db: Database) -> str:
    ((covered, suitable),) = db.rows(
        "SELECT count(suitable), count(*) FILTER (suitable) FROM grid_squares"
    )
    if not covered:
        return (
            "Squares are ninths of Sweden's map sheets, and no loaded atlas covers any in detail. "
            "Load MIUU grids or a fine GeoTIFF, or screen points with --lat and --lon."
        )
    if suitable:
        return "The atlas has one height only, and the hub is at another. Load a second height."
    return (
        f"None of the {count(covered, 'square')} with atlas values is suitable. "
        "The view grid_squares gives the reasons."
    )
