"""A site with neither mast nor meter: the atlas's speed, put through the fleet regression."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from windyield import sql
from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.site.losses import site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import ENOUGH_YEARS, WholeYears, variability
from windyield.analysis.turbines.checks import NEIGHBOURHOOD_KM, check_neighbours
from windyield.analysis.turbines.losses import known_losses
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.screening import (
    ModelEstimate,
    Neighbour,
    Place,
    Screening,
    ScreeningDetails,
)
from windyield.analysis.turbines.uncertainty import PUBLISHED_INDEX_YEARS, model_terms, wind_terms
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import require_index
from windyield.inputs.names import station_label
from windyield.inputs.places import by_distance, find_place
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import loads_behind
from windyield.settings.periods import ALL_TIME
from windyield.settings.site import Site
from windyield.workflows.screen import choose_model, screen_place

_NEIGHBOURS = 8
_LARGE_FARM = 10


def cross_check(db: Database, site: Site, rated_kw: float | None = None) -> Screening | None:
    """One turbine's screening, if an atlas covers the site and a fleet is loaded."""
    try:
        screening = _screen(db, site, rated_kw or site.rated_kw)
    except WindyieldError:
        return None
    return screening if screening.yield_model.fleet or site.model == "published" else None


def estimate(db: Database, site: Site, curve_id: str | None) -> SiteEstimate:
    rated_kw = site.rated_kw
    if curve_id and not rated_kw:
        rated_kw = read_power_curve(db, curve_id, STANDARD_DENSITY_KG_M3).rated_kw
    screening = _screen(db, site, rated_kw)
    model, place = screening.yield_model, screening.place
    if not (screening.gaep_kwh and place):
        raise WindyieldError(
            f"The atlas has {num(screening.speed_ms, 2)} m/s at the hub, where the {model.name} "
            "model gives no energy. Check the site's position and hub height."
        )
    stations = model.fleet.kept["station_id"].unique().to_list() if model.fleet else []
    base_years = PUBLISHED_INDEX_YEARS
    if stations:
        base_years = db.value(sql.query("index_base_years"), stations=stations)
    station_id, years = _index_years(db, site, stations)
    neighbours = tuple(_neighbours(db, model, place))
    return SiteEstimate(
        gross_kwh=site.turbines * screening.gaep_kwh,
        losses=site_losses(
            site.given_losses_pct,
            known_losses(model, place.icing_loss_pct if place.in_sweden else None),
            site.turbines,
        ),
        terms=[
            *wind_terms(
                variability([years]), station_id and station_label(db, station_id), base_years
            ),
            *model_terms(model, place.speed_ms),
        ],
        rated_kw=screening.rated_kw and screening.rated_kw * site.turbines,
        findings=list(_findings(screening)),
        limitations=[
            *screening.limitations,
            *check_neighbours(neighbours),
            *_limitations(site, base_years, curve_id),
        ],
        inputs=loads_behind(
            db,
            stations=[*stations, *filter(None, [station_id])],
            all_assets=model.fleet is not None,
            atlas=True,
            curves=filter(None, [curve_id]),
        ),
        details=ScreeningDetails(screening, tuple(_models(model, place.speed_ms)), neighbours),
    )


def _screen(db: Database, site: Site, rated_kw: float | None) -> Screening:
    place = find_place(db, site.latitude, site.longitude, site.hub_height_m, site.elevation_m)
    turbine = Turbine(site.hub_height_m, site.rotor_diameter_m, rated_kw)
    return screen_place(db, choose_model(db, site.model, turbine), place)


def _index_years(db: Database, site: Site, stations: list[str]) -> tuple[str | None, WholeYears]:
    named = [reference.partition(":")[0] for reference in site.references]
    for station_id in named:
        require_index(db, station_id)
    years = db.frame(
        sql.query("nearest_index_years"),
        preferred=named or (stations if len(stations) == 1 else []),
        latitude=site.latitude,
        longitude=site.longitude,
    )
    whole = WholeYears(years["year"].to_numpy(), years["ltm_index_pct"].to_numpy())
    return next(iter(years["station_id"]), None), whole


def _models(used: YieldModel, speed_ms: float) -> Iterator[ModelEstimate]:
    models = [YieldModel("published", used.turbine)]
    if used.fleet:
        models.append(YieldModel("fitted", used.turbine, used.fleet))
    if used.fleet and used.fleet.extended:
        models.append(YieldModel("extended", used.turbine, used.fleet))
    for model in models:
        gaep, low, high = (float(each[0]) for each in model.interval(np.array([speed_ms])))
        fit = model.regression
        yield ModelEstimate(model.name, gaep, low, high, fit.cv_rmse_kwh_m2 if fit else None)


def _neighbours(db: Database, model: YieldModel, place: Place) -> list[Neighbour]:
    """The nearest turbines, of a like size where there are enough. A shared meter counts once."""
    if model.fleet is None:
        return []
    turbines = by_distance(db, model.fleet.kept, place).filter(
        pl.col("gaep_kwh").round().is_first_distinct()
    )
    alike = turbines.filter(
        model.turbine.is_like(),
        pl.col("distance_km") <= NEIGHBOURHOOD_KM,
    )
    nearest = (alike if len(alike) >= _NEIGHBOURS else turbines).head(_NEIGHBOURS)
    expected = pl.lit(pl.Series(model.predict_fleet(nearest)))
    above_pct = pl.when(expected > 0).then(100 * (pl.col("gaep_kwh_m2") / expected - 1))
    rows = nearest.with_columns(above_model_pct=above_pct).select(*Neighbour.__match_args__)
    return [Neighbour(*row) for row in rows.iter_rows()]


def _findings(screening: Screening) -> Iterator[str]:
    fleet = screening.yield_model.fleet
    source = f"the yields of {count(fleet.turbines, 'turbine')}" if fleet else "a published model"
    yield (
        f"The wind atlas gives {num(screening.speed_ms, 1)} m/s at the hub. Going by {source}, "
        f"each turbine would make {energy(screening.gaep_kwh)} a year before losses. Nine in ten "
        f"such turbines make between {energy(screening.low_kwh)} and {energy(screening.high_kwh)}."
    )
    yield (
        "No wind was measured at the site. This screening shows whether a mast is worth its "
        "cost, and is no basis for financing."
    )


def _limitations(site: Site, base_years: int, curve_id: str | None) -> Iterator[Limitation]:
    if base_years < ENOUGH_YEARS:
        yield limitation("short-long-term/base", years=count(base_years, "year"))
    if site.turbines >= _LARGE_FARM and "wake" not in (site.given_losses_pct or {}):
        yield limitation("large-farm-wakes", turbines=site.turbines)
    yield limitation("no-flow-model/screening")
    if site.layout:
        yield limitation("settings-unused/layout")
    if (
        curve_id
        or site.air_density_kg_m3
        or site.displacement_height_m
        or site.long_term != ALL_TIME
    ):
        yield limitation("settings-unused")
