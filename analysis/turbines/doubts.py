"""What a reader of a fleet regression or a screening must be told."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.result import Limitation
from windyield.analysis.turbines.fleet import SIGNIFICANT_P, Fleet
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.screening import Neighbour, Place
from windyield.analysis.turbines.selection import CAPACITY_FACTOR_PCT
from windyield.common.wording import count, num, pct

_SMALL_FLEET = 30
_COARSE_CELL_M = 5000
NEIGHBOURHOOD_KM = 50
_NOTABLE_GAP_PCT = 10
# A trait of fewer turbines than this does not move the regression.
_NOTABLE_SHARE = 0.02
_TRAITS = {
    "have a hub outside the atlas's heights, so their speed is extrapolated": pl.col(
        "atlas_extrapolated"
    ),
    "have no known ground level, and get the icing loss of low ground": pl.col(
        "ground_m"
    ).is_null(),
    "stand offshore, and share one model with those on land": pl.col("offshore"),
    "have energy that does not rise with their index": pl.col("slope") <= 0,
}
_SIZES = {
    "hub_height_m": ("hub height", "m"),
    "rotor_diameter_m": ("rotor diameter", "m"),
    "specific_power_w_m2": ("specific power", "W/m²"),
}


def fleet_doubts(fleet: Fleet) -> Iterator[Limitation]:
    slope = fleet.polynomials[0].coefficients[1]
    if not (slope.estimate > 0 and slope.p < SIGNIFICANT_P):
        yield Limitation("The fleet's energy does not clearly rise with the atlas's speed.", 3)
    if fleet.turbines < _SMALL_FLEET:
        yield Limitation(
            f"The fit rests on only {fleet.turbines} turbines in {count(fleet.places, 'place')}."
        )
    if not fleet.downtime_reported_pct:
        yield Limitation(
            "The fleet reports no downtime, so its gross energy still bears its stops.", 1
        )
    elif fleet.downtime_reported_pct < 95:
        yield Limitation(
            f"Downtime is unreported in {pct(100 - fleet.downtime_reported_pct, 0)} of the fleet's "
            "months and counts as none there, so the gross energy still bears those stops.",
            1,
        )
    for text, holds in _TRAITS.items():
        size = len(fleet.kept.filter(holds))
        if size > _NOTABLE_SHARE * fleet.turbines:
            share = "All" if size == fleet.turbines else num(size)
            yield Limitation(f"{share} of the fleet's {num(fleet.turbines)} turbines {text}.", 1)


def model_doubts(model: YieldModel, speeds_ms: Floats) -> Iterator[Limitation]:
    low_ms, high_ms = model.speed_range_ms
    beyond_ms = np.maximum(low_ms - speeds_ms, speeds_ms - high_ms)
    if beyond_ms.max() > 0:
        yield Limitation(
            f"{num(speeds_ms[beyond_ms.argmax()], 2)} m/s is outside the {model.name} model's "
            f"range of {num(low_ms, 2)} to {num(high_ms, 2)} m/s, so the energy is extrapolated.",
            3 if beyond_ms.max() > 0.5 else 2,
        )
    yield from _impossible(model, model.predict(speeds_ms)[0])
    if model.fleet is None:
        yield Limitation(
            "The published model describes the Swedish fleet of 2011 and the MIUU atlas. "
            "Newer turbines, other countries and other atlases may differ much."
        )
        if model.why_no_fleet:
            yield Limitation(f"The loaded fleet is not used. {model.why_no_fleet}")
        return
    yield from _unseen_design(model, model.fleet)
    yield from _biased_for_size(model)
    if model.name == "extended":
        yield from _assumed_design(model, model.fleet)
    yield from fleet_doubts(model.fleet)


def _impossible(model: YieldModel, gaep_kwh_m2: Floats) -> Iterator[Limitation]:
    if gaep_kwh_m2.min() <= 0:
        yield Limitation("The model gives no energy at so low a speed.", 3)
    if specific_power := model.turbine.specific_power_w_m2:
        factor_pct = 100 * gaep_kwh_m2.max() / (specific_power / 1000 * HOURS_PER_YEAR)
        if factor_pct > CAPACITY_FACTOR_PCT[1]:
            yield Limitation(
                f"The gross energy is {pct(factor_pct, 0)} of what the rated power allows, which "
                "no turbine reaches. Check that the rated power is in kW.",
                3,
            )


def _unseen_design(model: YieldModel, fleet: Fleet) -> Iterator[Limitation]:
    for column, (label, unit) in _SIZES.items():
        own, seen = getattr(model.turbine, column), fleet.kept[column].to_numpy()
        if own and not 0.95 * seen.min() <= own <= 1.05 * seen.max():
            yield Limitation(
                f"A {label} of {num(own)} {unit} is outside the fleet's {num(seen.min())} to "
                f"{num(seen.max())} {unit}: the model has seen no such turbine.",
                2 if 0.7 * seen.min() <= own <= 1.3 * seen.max() else 3,
            )


def _biased_for_size(model: YieldModel) -> Iterator[Limitation]:
    if bias := model.bias_for_size():
        size = f"{pct(abs(bias.bias_pct), 0)} too {'high' if bias.bias_pct > 0 else 'low'}"
        deducted = " A screening's P50 allows for that, unless turbine performance is given."
        yield Limitation(
            f"For the fleet's {count(bias.turbines, 'turbine')} of this size on land, the model's "
            f"gross energy is {size} on average.{deducted if bias.bias_pct > 0 else ''}"
        )


def _assumed_design(model: YieldModel, fleet: Fleet) -> Iterator[Limitation]:
    powers, heights = model.designs(fleet)
    kind = " of similar size" if model.turbine.rotor_diameter_m else ""
    if not model.turbine.specific_power_w_m2:
        rated = f" ({num(model.assumed_rated_kw)} kW)" if model.assumed_rated_kw else ""
        yield Limitation(
            f"No rated power was given, so {num(float(np.median(powers)))} W/m²{rated} is "
            f"assumed: the median of {count(len(powers), 'turbine')}{kind} in the fleet."
        )
    if not model.turbine.hub_height_m:
        yield Limitation(
            f"No hub height was given, so {num(float(np.median(heights)))} m is assumed: the "
            f"median of {count(len(heights), 'turbine')}{kind} in the fleet."
        )


def neighbour_doubts(neighbours: Sequence[Neighbour]) -> Iterator[Limitation]:
    near = [each.above_model_pct for each in neighbours if each.distance_km <= NEIGHBOURHOOD_KM]
    gaps_pct = [gap_pct for gap_pct in near if gap_pct is not None]
    if len(gaps_pct) >= 3 and abs(gap_pct := float(np.median(gaps_pct))) > _NOTABLE_GAP_PCT:
        side, verdict = ("less", "high") if gap_pct < 0 else ("more", "low")
        yield Limitation(
            f"Nearby turbines give {pct(abs(gap_pct), 0)} {side} than the model expects of them, "
            f"so this estimate is probably too {verdict}.",
            3 if gap_pct < 0 else 2,
        )


def height_doubts(heights_m: list[float], hub_height_m: float) -> Iterator[Limitation]:
    if not heights_m[0] <= hub_height_m <= heights_m[-1]:
        yield Limitation(
            f"The hub, at {num(hub_height_m)} m, is outside the atlas's {num(heights_m[0])} to "
            f"{num(heights_m[-1])} m, so its speed is extrapolated by the power law."
        )


def place_doubts(place: Place, hub_height_m: float) -> Iterator[Limitation]:
    yield from height_doubts(place.heights_m, hub_height_m)
    if not place.own_cell:
        yield Limitation("The atlas has no value at this point, so its nearest cell stands in.")
    if place.cell_size_m > _COARSE_CELL_M:
        yield Limitation(
            f"The atlas's cells are about {num(place.cell_size_m / 1000)} km wide, so it sees "
            "neither the site's terrain nor its distance from a coast."
        )
    if place.square and not place.square.suitable:
        yield Limitation(
            f"Square {place.square.square_id} is uneven ({place.square.reason}), so the yield "
            "depends much on the exact position."
        )
    if place.ground_m is None:
        yield Limitation("The ground level is unknown, so the icing loss is that of low ground.", 1)
