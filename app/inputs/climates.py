"""A site's wind climate, from its file."""

import math
from functools import cache

import numpy as np

from windyield.analysis.directions import sector_centres_deg
from windyield.analysis.preconstruction.climate import (
    Climate,
    histogram_sectors,
    log_weights,
    weibull_sectors,
)
from windyield.analysis.wind.frequencies import SectorWind
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.climate import Generalised, Histogram, read_climate
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import SiteEntry

# The one-seventh power law for open land, and the usual exponent at sea.
GENERIC_ALPHA, _ALPHA_AT_SEA = 1 / 7, 0.1


def site_climate(files: SiteFiles, site: SiteEntry, hub_height_m: float) -> Climate:
    with files.opened(str(site.climate), "wind climate") as source:
        found, name = read_climate(source), source.name
    if isinstance(found, Generalised):
        return _from_atlas(found, name, site, hub_height_m)
    alpha = site.shear_exponent
    alpha = (_ALPHA_AT_SEA if site.offshore else GENERIC_ALPHA) if alpha is None else alpha
    height_m = found.height_m if isinstance(found, Histogram) else site.hub_height_m or hub_height_m
    displacement_m = site.displacement_height_m or 0
    if height_m <= displacement_m:
        raise InputError(
            name,
            f"its height, {height_m:g} m, is not above the displacement height",
            "Correct one of them.",
        )

    def lift(to_m: float) -> float:
        return math.pow((to_m - displacement_m) / (height_m - displacement_m), alpha)

    if isinstance(found, Histogram):
        sectors = histogram_sectors(
            found.centres_deg, found.frequencies, found.upper_edges_ms, found.shares
        )
        return Climate(name, "frequency table", height_m, sectors, lift, found.place, None, alpha)
    sectors = weibull_sectors(found.centres_deg, found.frequencies, found.a_ms, found.k)
    return Climate(name, "Weibull table", height_m, sectors, lift, None, None, alpha)


def _from_atlas(atlas: Generalised, name: str, site: SiteEntry, hub_height_m: float) -> Climate:
    roughness_m = 0.0 if site.offshore and site.roughness_m is None else site.roughness_m
    if roughness_m is None or roughness_m > atlas.roughnesses_m.max():
        raise InputError(
            name,
            f"it holds the wind for roughnesses from 0 to {atlas.roughnesses_m.max():g} m, and the "
            "site must choose one",
            "Add roughness_m: 0.03 for open fields, 0.1 with hedges, 0.4 with many trees, 1 for "
            "forest. At sea, add offshore = true.",
        )
    by_roughness = log_weights(atlas.roughnesses_m, roughness_m)

    def sectors(height_m: float) -> list[SectorWind]:
        by_height = log_weights(atlas.heights_m, height_m - (site.displacement_height_m or 0))
        a_ms, k = (
            np.einsum("r,h,rhs->s", by_roughness, by_height, each) for each in (atlas.a_ms, atlas.k)
        )
        return weibull_sectors(
            sector_centres_deg(a_ms.size), by_roughness @ atlas.frequencies, a_ms, k
        )

    @cache
    def mean_ms(height_m: float) -> float:
        return sum(each.frequency * each.mean_ms for each in sectors(height_m))

    return Climate(
        name,
        "atlas",
        hub_height_m,
        sectors(hub_height_m),
        lambda to_m: mean_ms(to_m) / mean_ms(hub_height_m),
        atlas.place,
        roughness_m,
    )
