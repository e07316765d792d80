"""Give turbines the speed ratios and air densities that follow from a site's terrain."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, mode

import numpy as np

from windyield.analysis.air import standard_density
from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.ratios import ResourceGrid
from windyield.analysis.farm.results import DirectionLoss
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.terrain.effects import terrain_effects
from windyield.analysis.terrain.results import TerrainEffects
from windyield.analysis.terrain.site import MapPlace, SiteTerrain
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG


def place_on_terrain(
    site: PlannedSite,
    terrain: SiteTerrain,
    turbines: Sequence[LayoutTurbine],
    neighbours: Sequence[LayoutTurbine],
    wind: FarmWind,
    lift: ShearExtrapolation | None,
    *,
    is_grid_untied: bool = False,
) -> tuple[list[LayoutTurbine], list[LayoutTurbine], TerrainEffects]:
    """Return the turbines and their neighbours on the terrain, and the flow model's results.

    A turbine keeps a speed ratio that it already has. `lift` takes the known wind to the hub.
    `is_grid_untied` says that a resource grid's ratios average 1, since it misses the known wind.
    """
    # A measured shear already holds the hill's effect on the profile above the mast.
    origin_height_m = lift.from_m if lift and lift.basis != "measured" else site.hub_height_m
    curve, to_hub = main_curve(turbines), wind.lift(site.hub_height_m)
    effects, others = terrain_effects(
        terrain,
        wind.table,
        lambda speeds_ms: curve.power_kw(speeds_ms * to_hub, wind.density_kg_m3),
        [each.hub_height_m for each in turbines],
        origin_height_m,
        displacement_m=site.displacement_m,
        neighbours=[
            (MapPlace(x.turbine_id, x.east_m, x.north_m), x.hub_height_m) for x in neighbours
        ],
    )
    if is_grid_untied and (effects.origin or effects.is_wind_over_flat_ground):
        effects = replace(effects, ties_resource_grid=True)
        mean = fmean(each.speed_ratio for each in effects.turbines)
        turbines = [
            replace(x, speed_ratio=round(x.speed_ratio * mean, 4))
            if x.ratio_source == ResourceGrid.source
            else x
            for x in turbines
        ]
    # The site's air density is for this altitude.
    site_air = standard_density(terrain.elevation_m + site.hub_height_m)
    placed = []
    for turbine, place in zip(turbines, effects.turbines, strict=True):
        share = standard_density(place.ground_m + turbine.hub_height_m) / site_air
        density_kg_m3 = site.air_density_kg_m3 or wind.density_kg_m3 * share
        placed.append(
            replace(_with_ratio(turbine, place.speed_ratio), air_density_kg_m3=density_kg_m3)
        )
    if modelled_share(placed, effects):
        neighbours = [_with_ratio(*each) for each in zip(neighbours, others, strict=True)]
    return placed, list(neighbours), effects


def main_curve(turbines: Sequence[LayoutTurbine]) -> PowerCurve:
    """Return the power curve that most turbines have."""
    name = mode(each.curve_name for each in turbines)
    return next(each.curve for each in turbines if each.curve_name == name)


def modelled_share(turbines: Sequence[LayoutTurbine], effects: TerrainEffects) -> float:
    """Return the share of the turbines whose speed ratio rests on the flow model."""
    sources = {"terrain", *([ResourceGrid.source] if effects.ties_resource_grid else [])}
    return fmean(each.ratio_source in sources for each in turbines)


def terrain_losses(
    turbines: Sequence[LayoutTurbine], effects: TerrainEffects, wind: FarmWind
) -> tuple[DirectionLoss, ...]:
    """Return how much less than with their one ratio the turbines make in wind from each sector.

    That shows what a turned wind rose does to the energy. There is nothing if the model is unused.
    """
    if not (share := modelled_share(turbines, effects)):
        return ()
    curve, to_hub = main_curve(turbines), fmean(wind.lift(x.hub_height_m) for x in turbines)
    gross_kwh = wind.gross_kwh(curve, to_hub * fmean(x.speed_ratio for x in effects.turbines))
    own_kwh = np.array([wind.gross_kwh(curve, to_hub * x).sum() for x in effects.ratios_by_sector])
    centres_deg = np.linspace(0, 360, own_kwh.size, endpoint=False)
    by_sector_pct = 100 * share * (1 - own_kwh / (gross_kwh.sum() or 1))
    losses_pct = np.interp(DIRECTIONS_DEG, centres_deg, by_sector_pct, period=360)
    rows = np.column_stack([DIRECTIONS_DEG, gross_kwh, losses_pct, losses_pct]).tolist()
    return tuple(DirectionLoss(*row) for row in rows)


def _with_ratio(turbine: LayoutTurbine, ratio: float) -> LayoutTurbine:
    if turbine.ratio_source != "none":
        return turbine
    return replace(turbine, speed_ratio=ratio, ratio_source="terrain")
