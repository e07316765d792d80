"""A first estimate of a turbine's energy: at a speed, at a point, or in the best squares."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.site.result import Limitation
from windyield.analysis.turbines.doubts import height_doubts, model_doubts, place_doubts
from windyield.analysis.turbines.models import ModelName, Turbine, YieldModel, best_model
from windyield.analysis.turbines.screening import Place, RankedSquare, Screening, Square
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num, position
from windyield.etl.atlas import profiles_at
from windyield.etl.squares import square_at
from windyield.etl.warehouse.database import Database
from windyield.studies.limitations import ranked_limitations
from windyield.studies.turbines import study_fleet

_FAR_FROM_FLEET_KM = 100
_LOAD_AN_ATLAS = "Load a wind atlas with `ingest`: MIUU grids, or GeoTIFFs with --height."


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
    limitations = ranked_limitations([*doubts, *model_doubts(model, speeds_ms)], [])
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
        warnings=tuple(each.text for each in limitations if each.severity > 1),
        limitations=limitations,
        yield_model=model,
    )


def screen_place(db: Database, model: YieldModel, place: Place) -> Screening:
    doubts = list(place_doubts(place, model.turbine.hub_height_m or place.heights_m[0]))
    if model.fleet:
        nearest_km = by_distance(db, model.fleet.kept, place)["distance_km"][0]
        if nearest_km > _FAR_FROM_FLEET_KM:
            text = f"The fleet's nearest turbine is {num(nearest_km)} km away, in other conditions."
            doubts.append(Limitation(text, 3 if nearest_km > 3 * _FAR_FROM_FLEET_KM else 2))
    return replace(screen_speed(model, place.speed_ms, doubts), place=place)


def by_distance(db: Database, turbines: pl.DataFrame, place: Place) -> pl.DataFrame:
    with db.showing("turbines", turbines):
        return db.frame(
            """SELECT *, distance_km(latitude, longitude, $latitude, $longitude) AS distance_km
            FROM turbines ORDER BY distance_km, asset_id""",
            latitude=place.latitude,
            longitude=place.longitude,
        )


def find_place(
    db: Database,
    latitude: float,
    longitude: float,
    hub_height_m: float,
    ground_m: float | None = None,
) -> Place:
    """The atlas at a point. A given ground level goes before the atlas's."""
    point = {"point_id": ["site"], "latitude": [float(latitude)], "longitude": [float(longitude)]}
    profiles = profiles_at(db, pl.DataFrame(point))
    if profiles.is_empty():
        loaded = db.value("SELECT count(*) FROM atlas_grids")
        remedy = "Check the position, or load one that does." if loaded else _LOAD_AN_ATLAS
        raise WindyieldError(f"No wind atlas covers {position(latitude, longitude)}. {remedy}")
    profile = profiles.drop("point_id", "cell_id", "atlas_id").row(0, named=True)
    if ground_m is not None:
        profile["ground_m"] = ground_m
    ((speed_ms, icing_pct),) = db.rows(
        """SELECT speed_at_height($heights::DOUBLE[], $speeds::DOUBLE[], $hub::DOUBLE),
            icing_loss_pct($ground::DOUBLE, $latitude::DOUBLE)""",
        heights=profile["heights_m"],
        speeds=profile["speeds_ms"],
        hub=hub_height_m,
        ground=profile["ground_m"],
        latitude=latitude,
    )
    if speed_ms is None:
        raise WindyieldError(
            f"The atlas has only the height {num(profile['heights_m'][0])} m at "
            f"{position(latitude, longitude)}, and the hub is at {num(hub_height_m)} m. "
            "Load a second height."
        )
    squares = db.rows(
        """SELECT square_id, suitable, reason, ground_min_m, ground_max_m, speed_span_ms
        FROM grid_squares WHERE square_id = $id::VARCHAR AND cells > 1""",
        id=square_at(latitude, longitude),
    )
    square = Square(*squares[0]) if squares else None
    return Place(latitude, longitude, speed_ms, **profile, icing_loss_pct=icing_pct, square=square)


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
        doubts.append(Limitation(f"Only {count(len(best), 'square')} passed the square filter."))
    if at_sea := len(best.filter(pl.col("ground_mean_m") < 1)):
        doubts.append(Limitation(f"{at_sea} of these lie at sea level, and may be open water."))
    doubts += height_doubts(best["heights_m"][0].to_list(), hub_height_m)
    doubts += model_doubts(model, best["speed_ms"].to_numpy())
    ranked = tuple(RankedSquare(**row) for row in best.drop("heights_m").to_dicts())
    return replace(screen_speed(model, ranked[0].speed_ms, doubts), squares=ranked)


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
