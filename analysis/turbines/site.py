"""Estimate a site with neither mast nor meter: the atlas's speed, through the fleet's model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import polars as pl

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import Loss, site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.variability import ENOUGH_YEARS, WholeYears, variability
from windyield.analysis.turbines.adjustment import Neighbour
from windyield.analysis.turbines.checks import check_curves, check_neighbours, require_clearance
from windyield.analysis.turbines.choice import select_model
from windyield.analysis.turbines.estimate import estimate_at_place
from windyield.analysis.turbines.fleet_checks import NEIGHBOURHOOD_KM
from windyield.analysis.turbines.layouts import (
    ScreenedLayout,
    borne_share,
    fleet_rotors,
    screen_layout,
)
from windyield.analysis.turbines.losses import (
    FLEET_WAKES,
    assumed_wake_loss,
    layout_wake_loss,
    screening_losses,
    wake_loss_pct,
    without_double_counting,
)
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.neighbour_yields import LISTED_NEIGHBOURS
from windyield.analysis.turbines.neighbours.positions import EARTH_RADIUS_KM, points_km
from windyield.analysis.turbines.neighbours.register import least_spacings
from windyield.analysis.turbines.neighbours.wake_index import wake_index
from windyield.analysis.turbines.scores import ModelName
from windyield.analysis.turbines.screening import (
    ModelEstimate,
    Place,
    Screening,
    ScreeningDetails,
)
from windyield.analysis.turbines.uncertainty import model_terms, neighbour_terms, wind_terms
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, energy, listed, num, pct

# The index behind the published model runs from 1979 to 2010.
_PUBLISHED_INDEX_YEARS = 32
_LARGE_FARM = 10
_NOTABLE_WAKE_PCT = 1


@dataclass(frozen=True, kw_only=True)
class ScreeningInputs:
    """Everything that the estimate of a screened site rests on."""

    site: PlannedSite
    model: YieldModel
    place: Place
    # None if the site has no layout, or is to be screened as one turbine in its middle.
    layout: ScreenedLayout | None = None
    # The production index that shows the inter-annual variability, if there is one.
    index_name: str | None
    index_years: WholeYears
    # With a fleet: the length of its indices' base period.
    base_years: int | None = None
    # What the site gives and no screening uses, in words.
    unused: Sequence[str] = ()
    limitations: Sequence[Limitation] = ()


@dataclass(frozen=True)
class _Farm:
    """The screening of a site's mean turbine, and the wakes that are still to be deducted."""

    screening: Screening
    wake: Loss
    per_turbine: Sequence[TurbineEnergy] = ()
    wakes: Wakes | None = None


def estimate(inputs: ScreeningInputs) -> SiteEstimate:
    """Estimate a site's gross energy, losses and uncertainty."""
    site, place = inputs.site, inputs.place
    require_clearance(site.hub_height_m, site.rotor_diameter_m)
    farm = _screen_farm(inputs.model, place, site.turbines, inputs.layout)
    screening = farm.screening
    model, adjustment = screening.yield_model, screening.adjustment
    if not screening.gaep_kwh:
        raise WindyieldError(
            f"The atlas has {num(screening.speed_ms, 2)} m/s at the hub, where the {model.name} "
            "model gives no energy. Check the site's position and hub height."
        )
    base_years = _PUBLISHED_INDEX_YEARS if inputs.base_years is None else inputs.base_years
    known = screening_losses(model, place.icing_loss_pct if place.in_sweden else None, farm.wake)
    borne_wake_pct = 100 * (1 - borne_share(model))
    losses, put_back = without_double_counting(
        site.losses_pct, known, site.turbines, borne_wake_pct
    )
    borne = []
    if put_back > 1 and (model.follows_site or inputs.layout):
        borne.append(limitation("losses-in-meters", share=pct(100 * (put_back - 1))))
    elif put_back > 1:
        twice = pct(100 * (1 - 1 / put_back))
        borne.append(limitation("losses-in-meters/twice", model=model.name, share=twice))
        losses, put_back = site_losses(site.losses_pct, known, site.turbines), 1.0
    neighbours = adjustment.neighbours if adjustment else _nearest_turbines(model, place)
    return SiteEstimate(
        kind="screening",
        gross_kwh=site.turbines * screening.gaep_kwh * put_back,
        losses=losses,
        terms=[
            *wind_terms(variability([inputs.index_years]), inputs.index_name, base_years),
            *(
                neighbour_terms(adjustment)
                if adjustment
                else model_terms(model, screening.speed_ms)
            ),
        ],
        rated_kw=screening.rated_kw and screening.rated_kw * site.turbines,
        findings=list(_findings(screening)),
        limitations=[
            *screening.limitations,
            *(() if adjustment else check_neighbours(neighbours)),
            *borne,
            *inputs.limitations,
            *_limitations(inputs, farm, base_years),
        ],
        details=ScreeningDetails(
            screening, tuple(_every_model(screening, place)), neighbours, 100 * (put_back - 1)
        ),
        wakes=farm.wakes,
        per_turbine=[replace(x, gross_kwh=x.gross_kwh * put_back) for x in farm.per_turbine],
    )


def after_wakes(
    model: YieldModel, place: Place, site: PlannedSite, layout: ScreenedLayout | None
) -> Screening:
    """Screen one turbine in the middle of a site, after the site's wakes."""
    screening = estimate_at_place(model, place, site.turbines)
    if not screening.adjustment:
        return screening
    wake_pct = (site.losses_pct or {}).get("wake")
    if wake_pct is None:
        wake_pct = _screen_farm(model, place, site.turbines, layout).wake.loss_pct
    names = (x.name for x in fields(screening) if x.name.endswith(("_kwh", "_kwh_m2")))
    return replace(screening, **{x: getattr(screening, x) * (1 - wake_pct / 100) for x in names})


def _screen_farm(
    model: YieldModel, place: Place, turbines: int, layout: ScreenedLayout | None
) -> _Farm:
    if layout:
        found = screen_layout(model, place, layout)
        return _Farm(found.screening, layout_wake_loss(found.wakes), found.per_turbine, found.wakes)
    screening = estimate_at_place(model, place, turbines)
    if not model.fleet:
        return _Farm(screening, FLEET_WAKES)
    turbine = pl.select(
        latitude=place.latitude,
        longitude=place.longitude,
        atlas_speed_ms=place.speed_ms,
        specific_power_w_m2=float(np.median(model.designs()[0])),
        rotor_diameter_m=model.turbine.rotor_diameter_m,
    )
    others, limitations = fleet_rotors(model.fleet, turbine)
    if screening.adjustment:
        wake, key = assumed_wake_loss(model, turbine, turbines, others), "fleet-wakes"
    else:
        wake, key, limitations = FLEET_WAKES, "fleet-wakes/not-counted", []
    external_pct = wake_loss_pct(model, turbine, wake_index(turbine, others))
    if external_pct >= _NOTABLE_WAKE_PCT:
        nearest_first = others["turbine_id"].gather(least_spacings(others, turbine).argsort()[:3])
        facts = {"count": count(len(others), "turbine"), "names": listed(nearest_first)}
        limitations.append(limitation(key, loss=pct(external_pct), **facts))
    if model.follows_site:
        limitations += check_curves(turbine, [model.turbine.curve])
    return _Farm(replace(screening, limitations=(*screening.limitations, *limitations)), wake)


def _every_model(used: Screening, place: Place) -> Iterator[ModelEstimate]:
    """Yield the estimate of each model that the fleet allows, for comparison."""
    fleet, turbine = used.yield_model.fleet, used.yield_model.turbine
    names: list[ModelName] = ["published", "fitted", "extended", "neighbours"]
    for name in names if fleet else names[:1]:
        if fleet and name == "extended" and not fleet.extended:
            continue
        model = select_model(name, turbine, fleet) if fleet else used.yield_model
        found = used if name == used.model else estimate_at_place(model, place)
        score = fleet.forward_test.score(name) if fleet and fleet.forward_test else None
        yield ModelEstimate(
            name,
            found.gaep_kwh_m2,
            found.low_kwh_m2,
            found.high_kwh_m2,
            model.regression.cv_rmse_kwh_m2 if model.regression else None,
            score.mean_abs_error_pct if score else None,
        )


def _nearest_turbines(model: YieldModel, place: Place) -> tuple[Neighbour, ...]:
    """Pick the nearest turbines, of a like size where there are enough. A shared meter is one."""
    if model.fleet is None:
        return ()
    site_km = points_km(pl.select(latitude=place.latitude, longitude=place.longitude))
    chords_km = np.linalg.norm(points_km(model.seen) - site_km, axis=1)
    turbines = (
        model.seen.with_columns(
            distance_km=2 * EARTH_RADIUS_KM * np.arcsin(chords_km / 2 / EARTH_RADIUS_KM)
        )
        .sort("distance_km", "asset_id")
        .filter(pl.col("gaep_kwh").round().is_first_distinct())
    )
    alike = turbines.filter(model.turbine.is_like(), pl.col("distance_km") <= NEIGHBOURHOOD_KM)
    nearest = (alike if len(alike) >= LISTED_NEIGHBOURS else turbines).head(LISTED_NEIGHBOURS)
    expected = pl.lit(pl.Series(model.predict_fleet(nearest)))
    above_pct = pl.when(expected > 0).then(100 * (pl.col("gaep_kwh_m2") / expected - 1))
    rows = nearest.with_columns(above_model_pct=above_pct)
    columns = [each.name for each in fields(Neighbour) if each.name in rows.columns]
    return tuple(Neighbour(**row) for row in rows[columns].iter_rows(named=True))


def _findings(screening: Screening) -> Iterator[str]:
    model, adjustment = screening.yield_model, screening.adjustment
    source = (
        f"the yields of {count(len(model.seen), 'turbine')}" if model.fleet else "a published model"
    )
    moved = ""
    if adjustment and not adjustment.farms:
        source = "physics alone"
    elif adjustment and abs(adjustment.neighbours_pct) >= 1:
        way = "raise" if adjustment.neighbours_pct > 0 else "lower"
        moved = f" The farms nearby {way} the estimate by {pct(abs(adjustment.neighbours_pct), 0)}."
    yield (
        f"The wind atlas gives {num(screening.speed_ms, 1)} m/s at the hub. Going by {source}, "
        f"each turbine would make {energy(screening.gaep_kwh)} a year before losses. Nine in ten "
        f"such turbines make between {energy(screening.low_kwh)} and {energy(screening.high_kwh)}."
        f"{moved}"
    )
    yield (
        "No wind was measured at the site. This screening shows whether a mast is worth its "
        "cost, and is no basis for financing."
    )


def _limitations(inputs: ScreeningInputs, farm: _Farm, base_years: int) -> Iterator[Limitation]:
    site = inputs.site
    if base_years < ENOUGH_YEARS:
        yield limitation("short-long-term/base", years=count(base_years, "year"))
    if site.turbines >= _LARGE_FARM and farm.wake is FLEET_WAKES and not site.gives_loss("wake"):
        yield limitation("large-farm-wakes", turbines=site.turbines)
    yield limitation("no-flow-model/screening")
    if site.has_layout and not inputs.layout:
        yield limitation("settings-unused/layout", model=inputs.model.name)
    if site.has_power_curve and not inputs.model.follows_site:
        yield limitation("settings-unused/curve", model=inputs.model.name)
    if inputs.unused:
        yield limitation("settings-unused", settings=listed(inputs.unused))
