"""Read what a site with a wind climate needs, and estimate it."""

from collections.abc import Sequence

from windyield.analysis.input_files import InputFile
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction import from_climate
from windyield.analysis.preconstruction.climate import Climate
from windyield.analysis.site.result import SiteEstimate
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.climates import read_site_climate
from windyield.inputs.layouts import LayoutReader, LocalPlane
from windyield.inputs.power_curves import read_curve_file, read_power_curve
from windyield.inputs.provenance import source_loads
from windyield.inputs.site_files import SiteFiles
from windyield.inputs.sites import planned_site
from windyield.inputs.terrain import read_terrain
from windyield.settings.site import Site, SiteEntry


def estimate(
    db: Database | None,
    files: SiteFiles,
    entry: SiteEntry,
    curve_id: str | None,
    layout: LayoutReader | None,
) -> tuple[Site, SiteEstimate, Sequence[InputFile]]:
    """Return the site with its position filled in, its estimate, and the loads behind that."""
    placed = entry
    if layout:
        position = {"latitude": layout.site.latitude, "longitude": layout.site.longitude}
        placed = entry.model_copy(update=position)
    climate = read_site_climate(files, placed, (layout.site if layout else entry).hub_height_m or 0)
    site = layout.site if layout else _with_position(entry, climate)
    plane = LocalPlane(site.latitude, site.longitude)
    distance_km = plane.distance_km(*climate.place) if climate.place else 0
    origin = climate.place if distance_km < from_climate.NEAR_KM else None
    terrain = read_terrain(
        files, site, layout, from_climate.ORIGIN, origin, is_flat=climate.is_over_flat_ground
    )
    planned = planned_site(site, terrain)
    density_kg_m3 = from_climate.site_density(planned)[0].mean_kg_m3
    inputs = from_climate.ClimateInputs(
        site=planned,
        climate=climate,
        distance_km=distance_km,
        curve=layout.main_curve(density_kg_m3)
        if layout
        else _read_curve(db, files, site, curve_id, density_kg_m3),
        layout=layout.read(density_kg_m3, origin) if layout else None,
    )
    found = from_climate.estimate(inputs)
    curves = filter(None, [curve_id])
    return site, found, source_loads(db, curves=curves, atlas=found.has_atlas_ratios) if db else []


def _with_position(entry: SiteEntry, climate: Climate) -> Site:
    if entry.latitude is not None:
        return Site.of(entry)
    if climate.place is None:
        raise WindyieldError(
            f"{climate.file} gives no position. Add latitude and longitude to the site."
        )
    return Site.of(entry, latitude=climate.place[0], longitude=climate.place[1])


def _read_curve(
    db: Database | None, files: SiteFiles, site: Site, curve_id: str | None, density_kg_m3: float
) -> PowerCurve:
    if db and curve_id:
        return read_power_curve(db, curve_id, density_kg_m3)
    if site.power_curve is None:
        raise WindyieldError('A site with a climate needs a power curve. Add power_curve = "FILE".')
    return read_curve_file(db, files, site.power_curve, density_kg_m3)
