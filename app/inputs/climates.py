"""Read a site's wind climate from its file."""

from windyield.analysis.preconstruction.climate import (
    Climate,
    ClimateKind,
    atlas_climate,
    histogram_sectors,
    one_height_climate,
    weibull_sectors,
)
from windyield.analysis.preconstruction.from_climate import NEAR_KM
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.climate import (
    GeneralisedClimate,
    ObservedClimate,
    read_climate,
)
from windyield.etl.squares import WGS84, transformer
from windyield.inputs.layouts import LocalPlane
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import SiteEntry


def read_site_climate(files: SiteFiles, site: SiteEntry, hub_height_m: float) -> Climate:
    """Read the site's climate. A Weibull table that gives no height is taken to be at the hub."""
    with files.opened(str(site.climate), "wind climate") as source:
        found, name = read_climate(source), source.name
    displacement_m = site.displacement_height_m or 0
    if isinstance(found, GeneralisedClimate):
        roughness_m = _roughness_m(site, found, name)
        return atlas_climate(name, found, hub_height_m, roughness_m, displacement_m)
    kind: ClimateKind
    if isinstance(found, ObservedClimate):
        kind, height_m, place = "frequency table", found.height_m, found.place
        place = place or _place_in_crs(found.place_on_map, site)
        sectors = histogram_sectors(
            found.centres_deg, found.frequencies, found.upper_edges_ms, found.shares
        )
    else:
        kind, height_m, place = (
            "Weibull table",
            found.height_m or site.hub_height_m or hub_height_m,
            None,
        )
        sectors = weibull_sectors(found.centres_deg, found.frequencies, found.a_ms, found.k)
    if height_m <= displacement_m:
        problem = f"its height, {height_m:g} m, is not above the displacement height"
        raise InputError(name, problem, "Correct one of them.")
    return one_height_climate(
        name,
        kind,
        height_m,
        sectors,
        place=place,
        is_height_assumed=not found.height_m,
        shear_exponent=site.shear_exponent,
        displacement_m=displacement_m,
        is_offshore=site.offshore,
    )


def _place_in_crs(
    on_map: tuple[float, float] | None, site: SiteEntry
) -> tuple[float, float] | None:
    """Return the latitude and longitude of two coordinates in the site's system, in either order.

    It is None unless they lie near the site, since the file does not name its system.
    """
    from pyproj.exceptions import CRSError

    if not (on_map and site.crs) or site.latitude is None or site.longitude is None:
        return None
    plane = LocalPlane(site.latitude, site.longitude)
    for x, y in (on_map[::-1], on_map):
        try:
            longitude, latitude = transformer(site.crs, WGS84).transform(x, y)
        except CRSError:
            problem = f"the site's crs, {site.crs!r}, is not known"
            raise InputError(
                str(site.climate), problem, "Write a code such as EPSG:3006."
            ) from None
        if abs(latitude) <= 90 and plane.distance_km(latitude, longitude) < NEAR_KM:
            return latitude, longitude
    return None


def _roughness_m(site: SiteEntry, atlas: GeneralisedClimate, name: str) -> float:
    roughness_m = 0.0 if site.offshore and site.roughness_m is None else site.roughness_m
    if roughness_m is None or roughness_m > atlas.roughnesses_m.max():
        raise InputError(
            name,
            f"it holds the wind for roughnesses from 0 to {atlas.roughnesses_m.max():g} m, and the "
            "site must choose one",
            "Add roughness_m: 0.03 for open fields, 0.1 with hedges, 0.4 with many trees, 1 for "
            "forest. At sea, add offshore = true.",
        )
    return roughness_m
