"""Estimate a site with neither mast nor meter: the atlas's speed, through the fleet's model."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import ENOUGH_YEARS, WholeYears, variability
from windyield.analysis.turbines.checks import NEIGHBOURHOOD_KM, check_neighbours
from windyield.analysis.turbines.losses import screening_losses
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.screening import (
    ModelEstimate,
    Neighbour,
    Screening,
    ScreeningDetails,
)
from windyield.analysis.turbines.uncertainty import model_terms, wind_terms
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, num

# The index behind the published model runs from 1979 to 2010.
_PUBLISHED_INDEX_YEARS = 32
_NEIGHBOURS = 8
_LARGE_FARM = 10


@dataclass(frozen=True, kw_only=True)
class ScreeningInputs:
    """Everything that the estimate of a screened site rests on."""

    site: PlannedSite
    # Of one turbine at the site.
    screening: Screening
    # The production index that shows the inter-annual variability, if there is one.
    index_name: str | None
    index_years: WholeYears
    # With a fleet: the length of its indices' base period, and its turbines, the nearest first.
    base_years: int | None = None
    fleet_by_distance: pl.DataFrame | None = None


def estimate(inputs: ScreeningInputs) -> SiteEstimate:
    """Estimate a site's gross energy, losses and uncertainty from one turbine's screening."""
    site, screening = inputs.site, inputs.screening
    model, place = screening.yield_model, screening.place
    if not (screening.gaep_kwh and place):
        raise WindyieldError(
            f"The atlas has {num(screening.speed_ms, 2)} m/s at the hub, where the {model.name} "
            "model gives no energy. Check the site's position and hub height."
        )
    base_years = _PUBLISHED_INDEX_YEARS if inputs.base_years is None else inputs.base_years
    neighbours = _neighbours(model, inputs.fleet_by_distance)
    known = screening_losses(model, place.icing_loss_pct if place.in_sweden else None)
    return SiteEstimate(
        kind="screening",
        gross_kwh=site.turbines * screening.gaep_kwh,
        losses=site_losses(site.losses_pct, known, site.turbines),
        terms=[
            *wind_terms(variability([inputs.index_years]), inputs.index_name, base_years),
            *model_terms(model, place.speed_ms),
        ],
        rated_kw=screening.rated_kw and screening.rated_kw * site.turbines,
        findings=list(_findings(screening)),
        limitations=[
            *screening.limitations,
            *check_neighbours(neighbours),
            *_limitations(site, base_years),
        ],
        details=ScreeningDetails(screening, tuple(_every_model(model, place.speed_ms)), neighbours),
    )


def _every_model(used: YieldModel, speed_ms: float) -> Iterator[ModelEstimate]:
    """Yield the estimate of each model that the fleet allows, for comparison."""
    models = [YieldModel("published", used.turbine)]
    if used.fleet:
        models.append(YieldModel("fitted", used.turbine, used.fleet))
    if used.fleet and used.fleet.extended:
        models.append(YieldModel("extended", used.turbine, used.fleet))
    for model in models:
        gaep, low, high = (float(each[0]) for each in model.interval(np.array([speed_ms])))
        fit = model.regression
        yield ModelEstimate(model.name, gaep, low, high, fit.cv_rmse_kwh_m2 if fit else None)


def _neighbours(model: YieldModel, by_distance: pl.DataFrame | None) -> tuple[Neighbour, ...]:
    """Pick the nearest turbines, of a like size where there are enough. A shared meter is one."""
    if by_distance is None:
        return ()
    turbines = by_distance.filter(pl.col("gaep_kwh").round().is_first_distinct())
    alike = turbines.filter(model.turbine.is_like(), pl.col("distance_km") <= NEIGHBOURHOOD_KM)
    nearest = (alike if len(alike) >= _NEIGHBOURS else turbines).head(_NEIGHBOURS)
    expected = pl.lit(pl.Series(model.predict_fleet(nearest)))
    above_pct = pl.when(expected > 0).then(100 * (pl.col("gaep_kwh_m2") / expected - 1))
    rows = nearest.with_columns(above_model_pct=above_pct).select(x.name for x in fields(Neighbour))
    return tuple(Neighbour(**row) for row in rows.iter_rows(named=True))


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


def _limitations(site: PlannedSite, base_years: int) -> Iterator[Limitation]:
    if base_years < ENOUGH_YEARS:
        yield limitation("short-long-term/base", years=count(base_years, "year"))
    if site.turbines >= _LARGE_FARM and not site.gives_loss("wake"):
        yield limitation("large-farm-wakes", turbines=site.turbines)
    yield limitation("no-flow-model/screening")
    if site.has_layout:
        yield limitation("settings-unused/layout")
    if (
        site.has_power_curve
        or site.air_density_kg_m3
        or site.displacement_m
        or site.limits_long_term
    ):
        yield limitation("settings-unused")
