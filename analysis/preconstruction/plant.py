"""From one turbine's wind to the whole site's energy, with a layout or without one.

A site with a mast and one with a climate share everything here.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windyield.analysis.farm.energy import FarmWind, WakeChoices, farm_energy
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.ratios import WindMap, with_speed_ratios
from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.checks import check_curve
from windyield.analysis.preconstruction.layout_terms import layout_horizontal_term, wake_loss
from windyield.analysis.preconstruction.uncertainty import horizontal_term, plant_terms
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import Loss, site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.terms import in_energy
from windyield.analysis.site.uncertainty import Term
from windyield.common.wording import listed, num, pct


@dataclass(frozen=True, kw_only=True)
class SiteLayout:
    """A site's turbines and its neighbours', and where they stand relative to the known wind."""

    turbines: Sequence[LayoutTurbine]
    neighbours: Sequence[LayoutTurbine] = ()
    # In the turbines' metres east and north: the mast or climate, else the site's position.
    origin_m: tuple[float, float] = (0, 0)
    is_origin_known: bool = False
    # For the speed ratios that the layout leaves out.
    wind_map: WindMap | None = None
    # Found while reading it.
    limitations: Sequence[Limitation] = ()


@dataclass(frozen=True, kw_only=True)
class Plant:
    """All of a site's turbines together."""

    gross_kwh: float
    rated_kw: float
    # In % of speed.
    horizontal: Term
    limitations: Sequence[Limitation]
    # With a layout.
    wakes: Wakes | None = None
    per_turbine: Sequence[TurbineEnergy] = ()

    @property
    def findings(self) -> list[str]:
        """The sentence on wakes for page one, if there is a layout."""
        if not (wakes := self.wakes):
            return []
        losses_pct = [each.total_pct for each in wakes.models]
        external = f", of which {num(wakes.total_pct - wakes.internal_pct, 1)} points to neighbours"
        return [
            f"The {wakes.label} model loses {pct(wakes.total_pct)} to wakes"
            f"{external if wakes.neighbours else ''}. The three models give "
            f"{pct(min(losses_pct))} to {pct(max(losses_pct))}."
        ]

    def losses(self, site: PlannedSite, known: Sequence[Loss] = ()) -> tuple[Loss, ...]:
        """Return the site's losses, with the calculated wake loss and any others that are known."""
        wake = [wake_loss(self.wakes)] if self.wakes else []
        return site_losses(site.losses_pct, [*wake, *known], site.turbines)

    def estimate(
        self,
        *,
        losses: Sequence[Loss],
        speed_terms: Sequence[Term],
        sensitivity: float,
        yearly_terms: Sequence[Term],
        findings: Sequence[str],
        limitations: Sequence[Limitation],
        details: object,
    ) -> SiteEstimate:
        """Assemble the estimate. `speed_terms` are in % of speed, and `yearly_terms` of energy."""
        return SiteEstimate(
            kind="pre-construction",
            gross_kwh=self.gross_kwh,
            losses=losses,
            terms=[
                *in_energy([*speed_terms, self.horizontal], sensitivity),
                *yearly_terms,
                *plant_terms(losses, self.wakes),
            ],
            rated_kw=self.rated_kw,
            findings=findings,
            limitations=limitations,
            details=details,
            wakes=self.wakes,
            per_turbine=self.per_turbine,
        )


def plant_without_layout(
    site: PlannedSite, curve: PowerCurve, turbine_kwh: float, distance_km: float | None
) -> Plant:
    """Give every turbine the same gross energy. `distance_km` is to where the wind is known."""
    return Plant(
        gross_kwh=turbine_kwh * site.turbines,
        rated_kw=curve.rated_kw * site.turbines,
        horizontal=horizontal_term(distance_km, site.turbines),
        limitations=list(check_curve(curve, site.rotor_diameter_m)),
    )


def plant_from_layout(site: PlannedSite, layout: SiteLayout, wind: FarmWind, source: str) -> Plant:
    """Estimate each turbine's wind, energy and wakes. `source` names where the wind is known."""
    turbines, ratio_limitations = with_speed_ratios(
        layout.turbines, layout.wind_map, site.hub_height_m, is_origin_known=layout.is_origin_known
    )
    choices = WakeChoices(site.offshore, site.wake_model, site.wake_decay)
    per_turbine, wakes = farm_energy(turbines, layout.neighbours, wind, choices)
    distances_km = [math.dist((x.east_m, x.north_m), layout.origin_m) / 1000 for x in turbines]
    origin = source if layout.is_origin_known else "the site’s position"
    return Plant(
        gross_kwh=math.fsum(each.gross_kwh for each in per_turbine),
        rated_kw=math.fsum(each.rated_kw for each in per_turbine),
        horizontal=layout_horizontal_term(per_turbine, distances_km, origin, site.offshore),
        limitations=[*layout.limitations, *ratio_limitations, *_check_layout(site, wakes)],
        wakes=wakes,
        per_turbine=per_turbine,
    )


def _check_layout(site: PlannedSite, wakes: Wakes) -> Iterator[Limitation]:
    turbines = wakes.turbines
    for each in {(each.curve_name, each.rotor_diameter_m): each for each in turbines}.values():
        yield from check_curve(each.curve, each.rotor_diameter_m)
    if wakes.generic_thrust:
        yield limitation("generic-thrust", curves=listed(wakes.generic_thrust))
    if wakes.turbulence_basis == "generic" and wakes.total_pct:
        yield limitation("generic-turbulence", size=pct(wakes.turbulence_pct, 0))
    if not wakes.neighbours:
        yield limitation("no-neighbours")
    if len(turbines) > 1 and not site.gives_loss("blockage"):
        yield limitation("no-blockage")
    if not site.offshore and all(each.ratio_source == "none" for each in turbines):
        yield limitation("no-flow-model/layout")
