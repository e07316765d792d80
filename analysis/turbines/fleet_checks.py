"""Find the limitations of a fleet: of its regression, its meters and its register."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.limitations import (
    CAUTION,
    NOTE,
    SERIOUS,
    Limitation,
    by_severity,
    limitation,
)
from windyield.analysis.turbines.fleet import SIGNIFICANT_P, Fleet
from windyield.analysis.turbines.neighbours.farms import IS_PLANT
from windyield.analysis.turbines.neighbours.positions import nearest, points_km
from windyield.analysis.turbines.neighbours.register import (
    COPY_SPACING,
    IS_DATED_TOO_LATE,
    least_spacings,
)
from windyield.analysis.turbines.selection import IMPLAUSIBLE
from windyield.common.wording import count, listed, num, pct

NEIGHBOURHOOD_KM = 50
_SMALL_FLEET = 30
# Over a narrower range of speeds, the differences between turbines hide that of the wind.
_TELLING_SPAN_MS = 1
# The median farm of the real fleets gives 0.66 to 0.9 of the physical estimate, and their best
# model is 10 to 13% off in its test.
_LIKE_PHYSICS, _POOR_TEST_PCT = (0.45, 1.25), 30
# Of real fleets' turbines, at most one in ten stands as near to another as a copy would.
_CROWDED_SHARE = 0.25
_NEAREST_METERS = 20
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
    "produced before their date of commissioning, which is therefore ignored": IS_DATED_TOO_LATE,
}


def check_fleet(fleet: Fleet) -> Iterator[Limitation]:
    """Warn of a small fleet, a flat regression, unreported downtime and unusual turbines."""
    slope = fleet.polynomials[0].coefficients[1]
    if not (slope.estimate > 0 and slope.p < SIGNIFICANT_P):
        low_ms, high_ms = fleet.speed_range_ms
        is_narrow = high_ms - low_ms < _TELLING_SPAN_MS
        yield limitation("flat-fleet/narrow" if is_narrow else "flat-fleet")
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
    yield from _check_meters(fleet)
    yield from _check_register(fleet)


def with_fleet_limitations(fleet: Fleet, index_limitations: Iterable[Limitation]) -> Fleet:
    """Return the fleet with its own limitations and those of its production indices."""
    limitations = by_severity([*check_fleet(fleet), *index_limitations])
    # A fleet has no `notes`, so its warnings hold those too.
    warnings = tuple(each.text for each in limitations)
    return replace(fleet, limitations=limitations, warnings=warnings)


def named_assets(assets: pl.DataFrame) -> dict[str, str]:
    """Return the facts of a limitation about these assets: their count, and the first few ids."""
    return {"count": count(len(assets), "asset"), "names": listed(assets["asset_id"].head(3))}


def _check_meters(fleet: Fleet) -> Iterator[Limitation]:
    """Warn of meters that are impossible, stand for several turbines, or defy every model."""
    for reason in IMPLAUSIBLE:
        if len(assets := fleet.per_turbine.filter(excluded=reason)):
            severity = CAUTION if len(assets) > _NOTABLE_SHARE * fleet.turbines else NOTE
            yield limitation("implausible-assets", severity, reason=reason, **named_assets(assets))
    if len(plants := fleet.kept.filter(IS_PLANT)):
        share = len(plants) / fleet.turbines
        severity = SERIOUS if share > 0.5 else CAUTION if share > _NOTABLE_SHARE else NOTE
        yield limitation("plants-as-turbines", severity, **named_assets(plants))
    if len(farms := fleet.farms.model(fleet.farms.main_kind).farms):
        ratio = float(np.exp(np.median(farms["log_ratio"].to_numpy())))
        if not _LIKE_PHYSICS[0] <= ratio <= _LIKE_PHYSICS[1]:
            yield limitation("fleet-unlike-physics", share=pct(100 * ratio, 0))
    if test := fleet.forward_test:
        error_pct = min(each.mean_abs_error_pct for each in test.scores)
        if error_pct > _POOR_TEST_PCT:
            yield limitation("fleet-poorly-predicted", error=pct(error_pct, 0))


def _check_register(fleet: Fleet) -> Iterator[Limitation]:
    """Warn of turbines that seem to be registered twice."""
    if len(copies := fleet.farms.rotors.filter("is_copy")):
        yield limitation("turbines-listed-twice/register", **named_assets(copies))
    rotors = fleet.farms.rotors_today
    apart = least_spacings(rotors, rotors, rank=2)
    # Turbines with one position between them get an assumed layout's wakes, which does no harm.
    crowded = rotors.filter((apart >= 0.5) & (apart < COPY_SPACING))
    if len(crowded) > _CROWDED_SHARE * len(rotors):
        yield limitation("turbines-listed-twice/crowded", **named_assets(crowded))


def check_faulty_neighbours(fleet: Fleet, points: pl.DataFrame) -> Iterator[Limitation]:
    """Warn if some of the meters nearest to a site have impossible figures, and are not used."""
    is_faulty = pl.col("excluded").is_in(IMPLAUSIBLE).fill_null(IS_PLANT)
    meters = fleet.per_turbine.filter(is_faulty | pl.col("excluded").is_null())
    apart_km, rows = nearest(points_km(points.head(1)), points_km(meters), _NEAREST_METERS)
    if len(faulty := meters[rows[apart_km <= NEIGHBOURHOOD_KM]].filter(is_faulty)):
        yield limitation("implausible-assets/nearby", **named_assets(faulty))
