"""The part of an estimate that a layout gives, with a mast or with a climate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.energy import FarmWind, WakeChoices, farm_energy
from windyield.analysis.farm.layout import Turbine
from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.preconstruction.checks import check_curve
from windyield.analysis.preconstruction.layout_terms import horizontal_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.wind.frequencies import SPEEDS_MS
from windyield.common.wording import listed, num, pct
from windyield.etl.warehouse.database import Database
from windyield.inputs.layouts import Farm
from windyield.inputs.site_files import SiteFiles
from windyield.inputs.speed_ratios import with_ratios
from windyield.settings.site import Site

_TURBULENCE_ON_LAND, _TURBULENCE_AT_SEA = 0.10, 0.06


@dataclass(frozen=True)
class FarmEstimate:
    per_turbine: tuple[TurbineEnergy, ...]
    wakes: Wakes
    # In % of speed.
    horizontal: Term
    limitations: list[Limitation]

    @property
    def gross_kwh(self) -> float:
        return math.fsum(each.gross_kwh for each in self.per_turbine)

    @property
    def rated_kw(self) -> float:
        return math.fsum(each.rated_kw for each in self.per_turbine)

    @property
    def uses_atlas(self) -> bool:
        return any(each.ratio_source == "atlas" for each in self.per_turbine)

    @property
    def finding(self) -> str:
        wakes, losses_pct = self.wakes, [each.total_pct for each in self.wakes.models]
        others = (
            f", of which {num(wakes.total_pct - wakes.internal_pct, 1)} points to neighbours"
            * bool(wakes.neighbours)
        )
        return (
            f"The {wakes.label} model loses {pct(wakes.total_pct)} to wakes{others}. The three "
            f"models give {pct(min(losses_pct))} to {pct(max(losses_pct))}."
        )


def turbulence_of(site: Site, measured: Floats | None = None) -> tuple[Floats, str]:
    """At each speed of a frequency table, and its basis."""
    if site.turbulence_pct:
        return np.full(SPEEDS_MS.size, site.turbulence_pct / 100), "given"
    if measured is not None:
        return measured, "measured"
    return np.full(
        SPEEDS_MS.size, _TURBULENCE_AT_SEA if site.offshore else _TURBULENCE_ON_LAND
    ), "generic"


def estimate_farm(
    db: Database | None,
    files: SiteFiles,
    farm: Farm,
    wind: FarmWind,
    origin: tuple[float, float] | None,
) -> FarmEstimate:
    """`origin` is where the wind is known, if that is."""
    site = farm.site
    own, neighbours = farm.turbines(wind.density_kg_m3)
    own, doubts = with_ratios(db, files, site, own, origin)
    choices = WakeChoices(site.offshore, site.wake_model, site.wake_decay)
    per_turbine, wakes = farm_energy(own, neighbours, wind, choices)
    east_m, north_m = farm.plane.metres(*np.array([origin or (site.latitude, site.longitude)]).T)[
        :, 0
    ]
    distances_km = [math.hypot(each.east_m - east_m, each.north_m - north_m) / 1000 for each in own]
    place = (
        "the site’s position"
        if origin is None
        else "the mast"
        if site.mast
        else "the climate’s position"
    )
    horizontal = horizontal_term(per_turbine, distances_km, place, site.offshore)
    limitations = [*farm.limitations, *doubts, *_checks(site, wakes, own)]
    return FarmEstimate(per_turbine, wakes, horizontal, limitations)


def _checks(site: Site, wakes: Wakes, turbines: Sequence[Turbine]) -> Iterator[Limitation]:
    for each in {(each.curve_name, each.rotor_diameter_m): each for each in turbines}.values():
        yield from check_curve(each.curve, each.rotor_diameter_m)
    if wakes.generic_thrust:
        yield limitation("generic-thrust", curves=listed(wakes.generic_thrust))
    if wakes.turbulence_basis == "generic" and wakes.total_pct:
        yield limitation("generic-turbulence", size=pct(wakes.turbulence_pct, 0))
    if not wakes.neighbours:
        yield limitation("no-neighbours")
    if len(turbines) > 1 and "blockage" not in (site.given_losses_pct or {}):
        yield limitation("no-blockage")
    if not site.offshore and all(each.ratio_source == "none" for each in turbines):
        yield limitation("no-flow-model/layout")
