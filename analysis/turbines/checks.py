"""Find the limitations of a fleet regression and of a screening."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import (
    CAUTION,
    NOTE,
    SERIOUS,
    Limitation,
    by_severity,
    limitation,
    severity_for,
)
from windyield.analysis.power_curve import (
    CAPACITY_FACTOR_PCT,
    HOURS_PER_YEAR,
    PowerCurve,
    betz_kwh_m2,
)
from windyield.analysis.turbines.adjustment import Neighbour
from windyield.analysis.turbines.fleet import SIGNIFICANT_P, Fleet
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.neighbours.farms import FarmKind
from windyield.analysis.turbines.neighbours.physics import with_physics
from windyield.analysis.turbines.screening import Place
from windyield.common.wording import count, num, pct

_COLD_LATITUDE = 59
_SMALL_FLEET = 30
_COARSE_CELL_M = 5000
NEIGHBOURHOOD_KM = 50
_FAR_FROM_FLEET_KM = 100
_NOTABLE_GAP_PCT = 10
_FEW_FARMS = 5
# A maker's curve gives within 5% of the generic one for its rotor and rated power.
_LIKE_GENERIC_CURVE = (0.85, 1.12)
# A trait of fewer turbines than this does not move the regression.
_NOTABLE_SHARE = 0.02
_TRAITS = {
    "have a hub outside the atlas's heights, so their speed is extrapolated": pl.col(
        "atlas_extrapolated"
    ),
    "have no known ground level, and get the icing loss of low ground": pl.col("ground_m").is_null()
    & pl.col("in_sweden"),
    "stand offshore, and only the neighbours model keeps them apart": pl.col("offshore"),
    "have energy that does not rise with their index": pl.col("slope") <= 0,
}
_SIZES = {
    "hub_height_m": ("hub height", "m"),
    "rotor_diameter_m": ("rotor diameter", "m"),
    "specific_power_w_m2": ("specific power", "W/m²"),
}


def check_fleet(fleet: Fleet) -> Iterator[Limitation]:
    """Warn of a small fleet, a flat regression, unreported downtime and unusual turbines."""
    slope = fleet.polynomials[0].coefficients[1]
    if not (slope.estimate > 0 and slope.p < SIGNIFICANT_P):
        yield limitation("flat-fleet")
    if fleet.turbines < _SMALL_FLEET:
        yield limitation(
            "small-fleet", turbines=fleet.turbines, places=count(fleet.places, "place")
        )
    if not fleet.downtime_reported_pct:
        yield limitation("fleet-downtime/none")
    elif fleet.downtime_reported_pct < 95:
        yield limitation("fleet-downtime/partly", share=pct(100 - fleet.downtime_reported_pct, 0))
    for trait, has_trait in _TRAITS.items():
        size = len(fleet.kept.filter(has_trait))
        if size > _NOTABLE_SHARE * fleet.turbines:
            some = "All" if size == fleet.turbines else num(size)
            yield limitation("fleet-trait", some=some, turbines=num(fleet.turbines), trait=trait)


def with_fleet_limitations(fleet: Fleet, index_limitations: Iterable[Limitation]) -> Fleet:
    """Return the fleet with its own limitations and those of its production indices."""
    limitations = by_severity([*check_fleet(fleet), *index_limitations])
    # A fleet has no `notes`, so its warnings hold those too.
    warnings = tuple(each.text for each in limitations)
    return replace(fleet, limitations=limitations, warnings=warnings)


def check_fleet_distance(nearest_turbine_km: float) -> Iterator[Limitation]:
    """Warn if a place is far from every turbine that the model was fitted to."""
    if nearest_turbine_km > _FAR_FROM_FLEET_KM:
        severity = SERIOUS if nearest_turbine_km > 3 * _FAR_FROM_FLEET_KM else CAUTION
        yield limitation("far-from-fleet", severity, distance=num(nearest_turbine_km))


def check_model(model: YieldModel, speeds_ms: Floats, gaep_kwh_m2: Floats) -> Iterator[Limitation]:
    """Find the limitations of a model's estimates for its turbine at these mean speeds."""
    low_ms, high_ms = model.speed_range_ms
    beyond_ms = np.maximum(low_ms - speeds_ms, speeds_ms - high_ms)
    if beyond_ms.max() > 0:
        speed, low, high = (num(x, 2) for x in (speeds_ms[beyond_ms.argmax()], low_ms, high_ms))
        facts = {"speed": speed, "model": model.name, "low": low, "high": high}
        yield limitation("speed-out-of-range", severity_for(beyond_ms.max(), 0, 0.5), **facts)
    yield from _check_physical_limits(model, speeds_ms, gaep_kwh_m2)
    if model.fleet is None:
        yield limitation("published-model")
        if model.why_no_fleet:
            yield limitation("fleet-unused", reason=model.why_no_fleet)
        return
    yield from _check_design_in_range(model)
    if bias := model.bias_for_size():
        key = "model-bias/high" if bias.bias_pct > 0 else "model-bias/low"
        yield limitation(
            key, turbines=count(bias.turbines, "turbine"), bias=pct(abs(bias.bias_pct), 0)
        )
    if model.uses_design:
        yield from _check_assumed_design(model)
    if model.name == "neighbours":
        yield from _check_like_farms(model.fleet, model.turbine.kind)
    yield from model.fleet.limitations or check_fleet(model.fleet)


def _check_like_farms(fleet: Fleet, kind: FarmKind) -> Iterator[Limitation]:
    """Warn if the fleet has few farms of the site's kind, or none."""
    if not (farms := len(fleet.farms.model(kind).farms)):
        yield limitation("few-like-farms/none", kind=kind)
    elif farms < _FEW_FARMS:
        yield limitation("few-like-farms", farms=count(farms, "farm"), kind=kind)


def check_curves(
    turbines: pl.DataFrame, curves: Sequence[PowerCurve | None]
) -> Iterator[Limitation]:
    """Warn of a power curve that gives far more or less than its rotor and rated power should."""
    given, generic = (with_physics(turbines, x)["physical_kwh_m2"].to_numpy() for x in (curves, ()))
    ratios = given / generic
    worst = float(ratios[np.abs(np.log(ratios)).argmax()])
    if not _LIKE_GENERIC_CURVE[0] <= worst <= _LIKE_GENERIC_CURVE[1]:
        gap = f"{pct(100 * abs(worst - 1), 0)} {'more' if worst > 1 else 'less'}"
        yield limitation("curve-unlike-turbine", SERIOUS if worst > 1 else CAUTION, gap=gap)


def _check_physical_limits(
    model: YieldModel, speeds_ms: Floats, gaep_kwh_m2: Floats
) -> Iterator[Limitation]:
    """Warn of a predicted energy that is not positive, or too high for the rotor or the rating."""
    if (gaep_kwh_m2 > betz_kwh_m2(speeds_ms)).any():
        yield limitation("beyond-physics/rotor", energy=num(gaep_kwh_m2.max()), rotors="the rotor")
    if gaep_kwh_m2.min() <= 0:
        yield limitation("speed-out-of-range/no-energy")
    if specific_power := model.turbine.specific_power_w_m2:
        factor_pct = 100 * gaep_kwh_m2.max() / (specific_power / 1000 * HOURS_PER_YEAR)
        if factor_pct > CAPACITY_FACTOR_PCT[1]:
            yield limitation("beyond-physics/rating", factor=pct(factor_pct, 0))


def _check_design_in_range(model: YieldModel) -> Iterator[Limitation]:
    """Warn if the turbine's hub height, rotor or specific power lies outside the fleet's range."""
    seen = model.seen
    for column, (size, unit) in _SIZES.items():
        value, in_fleet = getattr(model.turbine, column), seen[column].to_numpy()
        low, high = in_fleet.min(), in_fleet.max()
        if value and not 0.95 * low <= value <= 1.05 * high:
            severity = CAUTION if 0.7 * low <= value <= 1.3 * high else SERIOUS
            span = {"low": num(low), "high": f"{num(high)} {unit}"}
            yield limitation(
                "unseen-design", severity, size=size, own=f"{num(value)} {unit}", **span
            )


def _check_assumed_design(model: YieldModel) -> Iterator[Limitation]:
    """State the specific power and hub height that the model assumes if none is given."""
    powers, heights = model.designs()
    kind = " of similar size" if model.turbine.rotor_diameter_m else ""
    if not model.turbine.specific_power_w_m2:
        rated = f" ({num(model.assumed_rated_kw)} kW)" if model.assumed_rated_kw else ""
        power = f"{num(float(np.median(powers)))} W/m²{rated}"
        yield limitation(
            "assumed-design/power", power=power, turbines=count(len(powers), "turbine") + kind
        )
    if not model.turbine.hub_height_m:
        height, turbines = num(float(np.median(heights))), count(len(heights), "turbine") + kind
        yield limitation("assumed-design/height", height=height, turbines=turbines)


def check_neighbours(neighbours: Sequence[Neighbour]) -> Iterator[Limitation]:
    """Warn if the median of three or more nearby turbines is over 10% off the model."""
    near = [each.above_model_pct for each in neighbours if each.distance_km <= NEIGHBOURHOOD_KM]
    gaps_pct = [gap_pct for gap_pct in near if gap_pct is not None]
    if len(gaps_pct) >= 3 and abs(gap_pct := float(np.median(gaps_pct))) > _NOTABLE_GAP_PCT:
        side, verdict, severity = (
            ("less", "high", SERIOUS) if gap_pct < 0 else ("more", "low", CAUTION)
        )
        gap = f"{pct(abs(gap_pct), 0)} {side}"
        yield limitation("neighbours-disagree", severity, gap=gap, verdict=verdict)


def check_height(heights_m: list[float], hub_height_m: float) -> Iterator[Limitation]:
    """Warn if the hub is above or below the atlas's heights, which are in rising order."""
    if not heights_m[0] <= hub_height_m <= heights_m[-1]:
        hub, low, high = map(num, (hub_height_m, heights_m[0], heights_m[-1]))
        yield limitation("hub-outside-atlas", hub=hub, low=low, high=high)


def check_place(place: Place, hub_height_m: float) -> Iterator[Limitation]:
    """Find the limitations of the atlas's speed and of the icing estimate at a place."""
    yield from check_height(place.heights_m, hub_height_m)
    if not place.own_cell:
        yield limitation("nearest-cell")
    if place.cell_size_m > _COARSE_CELL_M:
        yield limitation("coarse-atlas", size=num(place.cell_size_km))
    if place.square and not place.square.suitable:
        yield limitation("uneven-square", square=place.square.square_id, reason=place.square.reason)
    if not place.in_sweden:
        yield limitation(
            "icing-not-estimated", CAUTION if abs(place.latitude) > _COLD_LATITUDE else NOTE
        )
    elif place.ground_m is None:
        yield limitation("unknown-ground", NOTE)
