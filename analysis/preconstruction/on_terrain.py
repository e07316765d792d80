"""Give turbines the speed ratios and air densities that follow from a site's terrain."""

from collections.abc import Sequence
from dataclasses import replace

from windyield.analysis.air import standard_density
from windyield.analysis.farm.energy import FarmWind
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.terrain.effects import terrain_effects
from windyield.analysis.terrain.results import TerrainEffects
from windyield.analysis.terrain.site import MapPlace, SiteTerrain


def place_on_terrain(
    site: PlannedSite,
    terrain: SiteTerrain,
    turbines: Sequence[LayoutTurbine],
    neighbours: Sequence[LayoutTurbine],
    wind: FarmWind,
    lift: ShearExtrapolation | None,
) -> tuple[list[LayoutTurbine], list[LayoutTurbine], TerrainEffects]:
    """Return the turbines and their neighbours on the terrain, and the flow model's results.

    A turbine keeps a speed ratio that it already has. `lift` takes the known wind to the hub.
    """
    # A measured shear already holds the hill's effect on the profile above the mast.
    origin_height_m = lift.from_m if lift and lift.basis != "measured" else site.hub_height_m
    effects, others = terrain_effects(
        terrain,
        wind.table,
        [each.hub_height_m for each in turbines],
        origin_height_m,
        site.displacement_m,
        [(MapPlace(x.turbine_id, x.east_m, x.north_m), x.hub_height_m) for x in neighbours],
    )
    # The site's air density is for this altitude.
    site_air = standard_density(terrain.elevation_m + site.hub_height_m)
    placed = []
    for turbine, place in zip(turbines, effects.turbines, strict=True):
        share = standard_density(place.ground_m + turbine.hub_height_m) / site_air
        density_kg_m3 = site.air_density_kg_m3 or wind.density_kg_m3 * share
        placed.append(
            replace(_with_ratio(turbine, place.speed_ratio), air_density_kg_m3=density_kg_m3)
        )
    if any(each.ratio_source == "terrain" for each in placed):
        neighbours = [_with_ratio(*each) for each in zip(neighbours, others, strict=True)]
    return placed, list(neighbours), effects


def _with_ratio(turbine: LayoutTurbine, ratio: float) -> LayoutTurbine:
    if turbine.ratio_source != "none":
        return turbine
    return replace(turbine, speed_ratio=ratio, ratio_source="terrain")
