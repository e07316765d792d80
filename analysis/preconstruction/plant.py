"""From one turbine's wind to the whole site's energy, with a layout or without one.

A site with a mast and one with a climate share everything here.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from windyield.analysis.farm.energy import FarmWind, WakeChoices, farm_energy
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.ratios import ResourceGrid, WindMap, with_speed_ratios
from windyield.analysis.farm.results import DirectionLoss, TurbineEnergy, Wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.checks import check_curve
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.preconstruction.layout_terms import layout_horizontal_term, wake_loss
from windyield.analysis.preconstruction.on_terrain import (
    modelled_share,
    place_on_terrain,
    terrain_losses,
)
from windyield.analysis.preconstruction.steps import TurbineStep, turbine_steps
from windyield.analysis.preconstruction.uncertainty import horizontal_term, plant_terms
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.losses import Loss, site_losses
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.terms import in_energy
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.terrain.effects import STEEP_PCT, check_flow
from windyield.analysis.terrain.results import TerrainEffects
from windyield.analysis.terrain.site import SiteTerrain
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
    # With an elevation map.
    terrain: TerrainEffects | None = None
    terrain_by_direction: Sequence[DirectionLoss] = ()
    # From one turbine in the known wind to the average turbine of the site.
    steps: Sequence[TurbineStep] = ()

    @property
    def speed_factor(self) -> float:
        """The turbines' mean speed at their own hubs, over the known wind's at the site's."""
        return self.steps[-1].speed_factor if self.steps else 1.0

    def wind_at_turbines(self, hub_mean_ms: float) -> str:
        """Give the turbines' mean wind in a sentence, if it differs from the known wind's."""
        mean_ms = hub_mean_ms * self.speed_factor
        if num(mean_ms, 2) == num(hub_mean_ms, 2):
            return ""
        cause = "With the terrain’s effect, it" if self.terrain_by_direction else "It"
        return f" {cause} averages {num(mean_ms, 2)} m/s at the turbines."

    def losses_by_direction(self, *, with_wakes: bool) -> Sequence[DirectionLoss]:
        """Return what depends on the wind's direction: the terrain's effect, and any wakes."""
        terrain = self.terrain_by_direction
        if not (with_wakes and self.wakes):
            return terrain
        if not terrain:
            return self.wakes.by_direction
        left = {round(each.centre_deg): 1 - each.total_pct / 100 for each in terrain}
        return [
            replace(each, total_pct=100 - (100 - each.total_pct) * left[round(each.centre_deg)])
            for each in self.wakes.by_direction
        ]

    @property
    def speed_ratio(self) -> float:
        """The mean of the turbines' speed ratios."""
        turbines = self.per_turbine or (self.terrain.turbines if self.terrain else ())
        return fmean(each.speed_ratio for each in turbines) if turbines else 1.0

    @property
    def findings(self) -> list[str]:
        """One paragraph for page one on steep slopes and wakes, if there is anything to say."""
        sentences = []
        if self.terrain and (index_pct := self.terrain.ruggedness_pct) >= STEEP_PCT:
            sentences.append(
                f"Steep slopes, with a ruggedness index of up to {pct(index_pct)}, make the "
                "wind at the turbines less certain."
            )
        if wakes := self.wakes:
            losses_pct = [each.total_pct for each in wakes.models]
            points = num(wakes.total_pct - wakes.internal_pct, 1)
            external = f", of which {points} points to neighbours" if wakes.neighbours else ""
            sentences.append(
                f"The {wakes.label} model loses {pct(wakes.total_pct)} to wakes{external}. The "
                f"three models give {pct(min(losses_pct))} to {pct(max(losses_pct))}."
            )
        return [" ".join(sentences)] if sentences else []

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
            terrain=self.terrain,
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


def plant_at_position(
    site: PlannedSite,
    terrain: SiteTerrain,
    curve: PowerCurve,
    wind: FarmWind,
    source: str,
    lift: ShearExtrapolation | None,
) -> Plant:
    """Give every turbine of a site with no layout the terrain's effect at the site's position."""
    one = LayoutTurbine(
        turbine_id="",
        latitude=site.latitude,
        longitude=site.longitude,
        east_m=0,
        north_m=0,
        hub_height_m=site.hub_height_m,
        rotor_diameter_m=site.rotor_diameter_m,
        curve_name="",
        curve=curve,
    )
    (one,), _, effects = place_on_terrain(site, terrain, [one], [], wind, lift)
    own_air = replace(wind, density_kg_m3=one.air_density_kg_m3 or wind.density_kg_m3)
    turbine_kwh = float(own_air.gross_kwh(curve, wind.speed_factor(one)).sum())
    # One ratio says as little about a group of turbines as none does.
    energy = TurbineEnergy(
        turbine_id="",
        gross_kwh=1,
        net_kwh=1,
        speed_ratio=one.speed_ratio,
        ratio_source="terrain" if site.turbines == 1 else "none",
    )
    origin = effects.origin
    distance_km = math.hypot(origin.east_m, origin.north_m) / 1000 if origin else 0
    limitations = [
        *check_curve(curve, site.rotor_diameter_m),
        *check_flow(terrain, effects, gives_ratios=True),
    ]
    if site.turbines > 1:
        limitations.append(limitation("terrain-without-layout", turbines=site.turbines))
    return Plant(
        gross_kwh=turbine_kwh * site.turbines,
        rated_kw=curve.rated_kw * site.turbines,
        horizontal=layout_horizontal_term([energy], [distance_km], source, site.offshore, effects),
        limitations=limitations,
        terrain=effects,
        terrain_by_direction=terrain_losses([one], effects, wind),
        steps=turbine_steps([one], wind, site.hub_height_m, turbine_kwh),
    )


def plant_from_layout(
    site: PlannedSite,
    layout: SiteLayout,
    wind: FarmWind,
    source: str,
    lift: ShearExtrapolation | None = None,
    *,
    flat_ground_ms: Callable[[float], float] | None = None,
) -> Plant:
    """Estimate each turbine's wind, energy and wakes.

    `source` names where the wind is known, and `lift` takes it to the hub. If it is the wind over
    flat ground, `flat_ground_ms` gives its mean at a height.
    """
    turbines, limitations = with_speed_ratios(
        layout.turbines,
        layout.wind_map,
        site.hub_height_m,
        is_origin_known=layout.is_origin_known,
        flat_ground_ms=flat_ground_ms,
    )
    neighbours, effects = layout.neighbours, None
    if terrain := site.terrain:
        # A grid's only limitation is that it has no speed where the wind is known.
        is_untied = isinstance(layout.wind_map, ResourceGrid) and bool(limitations)
        turbines, neighbours, effects = place_on_terrain(
            site, terrain, turbines, neighbours, wind, lift, is_grid_untied=is_untied
        )
        if effects.ties_resource_grid:
            limitations = [limitation("speed-ratios/grid-on-terrain")]
        gives_ratios = bool(modelled_share(turbines, effects))
        limitations += check_flow(terrain, effects, gives_ratios=gives_ratios)
    choices = WakeChoices(site.offshore, site.wake_model, site.wake_decay)
    per_turbine, wakes = farm_energy(turbines, neighbours, wind, choices)
    if effects:
        per_turbine = tuple(
            replace(
                energy,
                ground_m=place.ground_m,
                air_density_kg_m3=turbine.air_density_kg_m3,
                ruggedness_pct=place.ruggedness_pct,
            )
            for energy, turbine, place in zip(per_turbine, turbines, effects.turbines, strict=True)
        )
    distances_km = [math.dist((x.east_m, x.north_m), layout.origin_m) / 1000 for x in turbines]
    origin = source if layout.is_origin_known else "the site’s position"
    gross_kwh = math.fsum(each.gross_kwh for each in per_turbine)
    return Plant(
        gross_kwh=gross_kwh,
        rated_kw=math.fsum(each.rated_kw for each in per_turbine),
        horizontal=layout_horizontal_term(
            per_turbine, distances_km, origin, site.offshore, effects
        ),
        limitations=[*layout.limitations, *limitations, *_check_layout(site, wakes)],
        wakes=wakes,
        per_turbine=per_turbine,
        terrain=effects,
        terrain_by_direction=terrain_losses(turbines, effects, wind) if effects else (),
        steps=turbine_steps(turbines, wind, site.hub_height_m, gross_kwh / len(turbines)),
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
