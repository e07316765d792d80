"""Find the limitations of a fleet regression and of a screening."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import (
    CAUTION,
    NOTE,
    SERIOUS,
    Limitation,
    limitation,
    severity_for,
)
from windyield.analysis.power_curve import (
    CAPACITY_FACTOR_PCT,
    HOURS_PER_YEAR,
    PowerCurve,
    betz_kwh_m2,
)
from windyield.analysis.turbines.adjustment import Adjustment, Neighbour
from windyield.analysis.turbines.fleet_checks import NEIGHBOURHOOD_KM, check_fleet
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.neighbours.farms import FarmKind
from windyield.analysis.turbines.neighbours.physics import curve_ratios
from windyield.analysis.turbines.screening import Place
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed, num, pct

_COLD_LATITUDE = 59
_COARSE_CELL_M = 5000
_FAR_FROM_FLEET_KM = 100
_NOTABLE_GAP_PCT = 10
_FEW_FARMS = 5
_SERIOUS_CORRECTION_PCT = 30
_LIKE_RATING = 0.05
# A maker's curve gives within 5% of the generic one for its rotor and rated power.
_LIKE_GENERIC_CURVE = (0.85, 1.12)
_SIZES = {
    "hub_height_m": ("hub height", "m"),
    "rotor_diameter_m": ("rotor diameter", "m"),
    "specific_power_w_m2": ("specific power", "W/m²"),
}


def check_fleet_distance(nearest_turbine_km: float) -> Iterator[Limitation]:
    """Warn if a place is far from every turbine that the model was fitted to."""
    if nearest_turbine_km > _FAR_FROM_FLEET_KM:
        severity = SERIOUS if nearest_turbine_km > 3 * _FAR_FROM_FLEET_KM else CAUTION
        yield limitation("far-from-fleet", severity, distance=num(nearest_turbine_km))


def require_clearance(hub_height_m: float | None, rotor_diameter_m: float | None) -> None:
    """Raise an error if the rotor would reach into the ground."""
    if hub_height_m and rotor_diameter_m and hub_height_m < rotor_diameter_m / 2:
        raise WindyieldError(
            f"A rotor of {num(rotor_diameter_m)} m on a hub at {num(hub_height_m)} m would reach "
            "into the ground. Correct the hub height or the rotor diameter."
        )


def checked_rating(
    given_kw: float | None, curve: PowerCurve | None
) -> tuple[float | None, list[Limitation]]:
    """Return the rated power to use: the curve's, with a warning, if the given one differs."""
    if curve and given_kw and abs(curve.rated_kw / given_kw - 1) > _LIKE_RATING:
        facts = {"curve": num(curve.rated_kw), "site": num(given_kw)}
        return curve.rated_kw, [limitation("curve-mismatch/power", **facts)]
    return given_kw or (curve.rated_kw if curve else None), []


def own_sizes(turbine: Turbine, points: pl.DataFrame, column: str) -> Floats:
    """Return one size of a layout's turbines, or else of the one turbine. It is NaN if unknown."""
    if column in points.columns:
        return points[column].to_numpy()
    return np.array([getattr(turbine, column) or np.nan])


def check_model(
    model: YieldModel, points: pl.DataFrame, gaep_kwh_m2: Floats
) -> Iterator[Limitation]:
    """Find the limitations of a model's estimates at points, which may have their own sizes."""
    speeds_ms = points["atlas_speed_ms"].to_numpy()
    low_ms, high_ms = model.speed_range_ms
    beyond_ms = np.maximum(low_ms - speeds_ms, speeds_ms - high_ms)
    if beyond_ms.max() > 0:
        speed, span = num(speeds_ms[beyond_ms.argmax()], 2), _span(low_ms, high_ms, "m/s", 2)
        facts = {"speed": speed, "model": model.name, "span": span}
        yield limitation("speed-out-of-range", severity_for(beyond_ms.max(), 0, 0.5), **facts)
    powers_w_m2 = own_sizes(model.turbine, points, "specific_power_w_m2")
    yield from _check_physical_limits(speeds_ms, powers_w_m2, gaep_kwh_m2)
    is_sea_fleet = model.fleet and model.fleet.kept["offshore"].fill_null(False).all()
    if model.turbine.offshore and model.name != "neighbours" and not is_sea_fleet:
        yield limitation("offshore-ignored", model=model.name)
    if model.fleet is None:
        yield limitation("published-model")
        if model.why_no_fleet:
            yield limitation("fleet-unused", reason=model.why_no_fleet)
        return
    # With no farm of the turbine's kind, the `neighbours` model has no range.
    if model.name != "neighbours" or len(model.fleet.farms.model(model.turbine.kind).farms):
        yield from _check_design_in_range(model, points)
    if bias := model.bias_for_size():
        key = "model-bias/high" if bias.bias_pct > 0 else "model-bias/low"
        yield limitation(
            key, turbines=count(bias.turbines, "turbine"), bias=pct(abs(bias.bias_pct), 0)
        )
    if model.uses_design:
        yield from _check_assumed_design(model)
    yield from model.fleet.limitations or check_fleet(model.fleet)


def check_adjustment(adjustment: Adjustment, kind: FarmKind) -> Iterator[Limitation]:
    """Warn if the fleet has few farms of the site's kind, or if those nearby move it very far."""
    if not adjustment.farms:
        yield limitation("few-like-farms/none", kind=kind)
    elif adjustment.farms < _FEW_FARMS:
        facts = {"farms": count(adjustment.farms, "farm"), "kind": kind}
        yield _correction("few-like-farms", adjustment.total_pct, facts)
    if adjustment.local_sd:
        local_pct = adjustment.neighbours_pct
        names = [x.asset_id for x in adjustment.neighbours if (x.effect_pct or 0) / local_pct > 0.1]
        key = "large-correction/up" if local_pct > 0 else "large-correction/down"
        yield _correction(key, local_pct, {"names": listed(names or ["many"])})


def _correction(key: str, change_pct: float, facts: dict[str, str]) -> Limitation:
    severity = SERIOUS if abs(change_pct) > _SERIOUS_CORRECTION_PCT else CAUTION
    side = "above" if change_pct > 0 else "below"
    return limitation(key, severity, change=pct(abs(change_pct), 0), side=side, **facts)


def check_curves(
    turbines: pl.DataFrame, curves: Sequence[PowerCurve | None]
) -> Iterator[Limitation]:
    """Warn of a power curve that gives far more or less than its rotor and rated power should."""
    ratios = curve_ratios(turbines, curves)
    worst = float(ratios[np.abs(np.log(ratios)).argmax()])
    if not _LIKE_GENERIC_CURVE[0] <= worst <= _LIKE_GENERIC_CURVE[1]:
        gap = f"{pct(100 * abs(worst - 1), 0)} {'more' if worst > 1 else 'less'}"
        yield limitation("curve-unlike-turbine", SERIOUS if worst > 1 else CAUTION, gap=gap)


def _check_physical_limits(
    speeds_ms: Floats, powers_w_m2: Floats, gaep_kwh_m2: Floats
) -> Iterator[Limitation]:
    """Warn of a predicted energy that is not positive, or too high for the rotor or the rating."""
    if (gaep_kwh_m2 > betz_kwh_m2(speeds_ms)).any():
        yield limitation("beyond-physics/rotor", energy=num(gaep_kwh_m2.max()), rotors="the rotor")
    if gaep_kwh_m2.min() <= 0:
        yield limitation("speed-out-of-range/no-energy")
    factor_pct = (100 * gaep_kwh_m2 / (powers_w_m2 / 1000 * HOURS_PER_YEAR)).max()
    if factor_pct > CAPACITY_FACTOR_PCT[1]:
        yield limitation("beyond-physics/rating", factor=pct(factor_pct, 0))


def _check_design_in_range(model: YieldModel, points: pl.DataFrame) -> Iterator[Limitation]:
    """Warn if any turbine's hub height, rotor or specific power lies outside the fleet's range."""
    seen = model.seen
    for column, (size, unit) in _SIZES.items():
        own, in_fleet = own_sizes(model.turbine, points, column), seen[column].to_numpy()
        low, high = in_fleet.min(), in_fleet.max()
        for value in (own.min(), own.max()):
            if value < 0.95 * low or value > 1.05 * high:
                severity = CAUTION if 0.7 * low <= value <= 1.3 * high else SERIOUS
                facts = {"own": f"{num(value)} {unit}", "span": _span(low, high, unit)}
                yield limitation("unseen-design", severity, size=size, **facts)


def _span(low: float, high: float, unit: str, decimals: int = 0) -> str:
    first, last = num(low, decimals), num(high, decimals)
    return (
        f"range, which is just {last} {unit}"
        if first == last
        else f"range of {first} to {last} {unit}"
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


def check_place(place: Place, hub_heights_m: Floats) -> Iterator[Limitation]:
    """Find the limitations of the atlas's speed and of the icing estimate at a place."""
    for hub_height_m in (hub_heights_m.min(), hub_heights_m.max()):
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
