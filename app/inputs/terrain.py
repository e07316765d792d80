"""Read a site's elevation map, on a grid round its turbines and the place of its known wind."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.terrain.ground import ElevationMap, GroundGrid
from windyield.analysis.terrain.site import MapPlace, SiteTerrain, TerrainChoices, site_terrain
from windyield.common.errors import InputError, WindyieldError
from windyield.common.wording import count
from windyield.etl.warehouse.database import Database
from windyield.inputs.layouts import LayoutReader, LocalPlane
from windyield.inputs.series import station_position
from windyield.inputs.site_files import SiteFiles, path_of, paths_matching
from windyield.settings.site import Site

# GDAL reads these beside a map, for its coordinate system, position, scale and fill value.
_SIDECARS = ("{stem}.prj", "{stem}.PRJ", "{stem}.tfw", "{stem}.TFW", "{name}.aux.xml")


def read_mast_terrain(
    db: Database, files: SiteFiles, site: Site, layout: LayoutReader | None, station_id: str
) -> SiteTerrain | None:
    """Read the terrain of a site with a mast, or return None if it names no map."""
    kind = db.value("SELECT any_value(kind) FROM stations WHERE station_id = $id", id=station_id)
    origin = station_position(db, station_id)
    return read_terrain(files, site, layout, "the mast", origin, is_flat=kind == "reanalysis")


def read_terrain(
    files: SiteFiles,
    site: Site,
    layout: LayoutReader | None,
    origin_name: str,
    origin: tuple[float, float] | None,
    *,
    is_flat: bool,
) -> SiteTerrain | None:
    """Read a site's terrain, or return None if it names no map.

    `origin` is the latitude and longitude of the known wind. `is_flat` says that this is the wind
    over flat ground, whose position does not matter.
    """
    if not site.terrain:
        return None
    plane = layout.plane if layout else LocalPlane(site.latitude, site.longitude)
    typed = {} if layout else {"the site": (site.latitude, site.longitude)}
    if origin and not is_flat:
        typed[origin_name] = origin
    places = {name: MapPlace(name, *plane.point_m(*each)) for name, each in typed.items()}
    choices = TerrainChoices(
        turbines=_turbines(layout) if layout else [places["the site"]],
        origin=places.get(origin_name),
        is_wind_over_flat_ground=is_flat,
        is_offshore=site.offshore,
        roughness_m=site.roughness_m,
        elevation_m=site.elevation_m,
    )
    local_crs = layout.local_crs if layout else None
    content = files.extract(
        "elevation map", lambda: _resample(files, site, plane, choices.grid, local_crs)
    )
    found, assumptions = _unpacked(content)
    rounded = [
        name for name, each in typed.items() if np.allclose(each, np.round(each, 2), 0, 1e-7)
    ]
    assumptions += [limitation("rounded-position", place=name) for name in rounded]
    return site_terrain(found, choices, assumptions)


def _turbines(layout: LayoutReader) -> list[MapPlace]:
    rows = layout.rows
    places_m = layout.plane.metres(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
    return [
        MapPlace(f"turbine {name}", *place_m)
        for name, place_m in zip(rows["turbine_id"], places_m.T.tolist(), strict=True)
    ]


def _map_paths(files: SiteFiles, names: Sequence[str]) -> list[Path]:
    """List the files that `terrain` names. Of a folder or a pattern, only the maps are taken."""
    from windyield.etl.readers.site_files.elevation_tile import MAP_SUFFIXES

    found = []
    for name in names:
        paths, named = paths_matching(files.folder, name), path_of(files.folder, name)
        suffixes = (*MAP_SUFFIXES, ".zip")
        maps = [
            x for x in paths if x == named or x.name.lower().removesuffix(".gz").endswith(suffixes)
        ]
        if not maps:
            remedy = "Check the path. A map ends in .tif, .asc or .hgt, and may be packed."
            raise InputError(str(named), "there is no such elevation map", remedy)
        files.watch(name)
        found += maps
    return list(dict.fromkeys(found))


def _resample(
    files: SiteFiles, site: Site, plane: LocalPlane, grid: GroundGrid, local_crs: str | None
) -> tuple[bytes, list[Path]]:
    """Read the files on the grid. Return that as bytes to store, and the files that it rests on.

    The bytes are a line of JSON, and then the heights and the files' cell sizes.
    """
    # Imported late, since rasterio is slow to load.
    from windyield.etl.readers.site_files.elevation import WantedGrid, read_elevation

    centred = f"+proj=aeqd +lat_0={plane.latitude} +lon_0={plane.longitude} +datum=WGS84"
    found = read_elevation(
        _map_paths(files, site.terrain),
        WantedGrid(crs=centred, **vars(grid)),
        site.crs or local_crs,
        site.terrain_height_unit,
    )
    if local_crs and (found.has_stated_crs or not found.paths):
        raise WindyieldError(
            "The layout is in no known coordinate system, so its turbines cannot be placed on the "
            'elevation map. Add crs to the site, such as crs = "EPSG:3006".'
        )
    assumptions = []
    if found.taken_as_feet:
        assumptions.append(limitation("terrain-assumption/feet", file=_named(found.taken_as_feet)))
    for system, names in found.by_assumed_crs.items():
        assumptions.append(limitation("terrain-assumption/crs", file=_named(names), system=system))
    header = {
        "grid": vars(grid),
        "files": [each.name for each in found.paths],
        "assumptions": [vars(each) for each in assumptions],
    }
    # Whole centimetres take less room, and hide the last digits of the resampling.
    layers = np.array([found.heights_m, found.file_cells_m]).round(2).astype("<f4")
    sidecars = []
    for path in found.paths:
        beside = {each.format(stem=path.stem, name=path.name) for each in _SIDECARS}
        sidecars += sorted(each for each in path.parent.iterdir() if each.name in beside)
        for name in sorted(beside):
            files.watch(str(path.with_name(name)))
    return json.dumps(header).encode() + b"\n" + layers.tobytes(), [*found.paths, *sidecars]


def _named(names: Sequence[str]) -> str:
    return names[0] + (f", like {count(len(names) - 1, 'other file')}," if names[1:] else "")


def _unpacked(content: bytes) -> tuple[ElevationMap, list[Limitation]]:
    line, _, cells = content.partition(b"\n")
    header = json.loads(line)
    grid = GroundGrid(**header["grid"])
    heights_m, file_cells_m = np.frombuffer(cells, "<f4").reshape(2, grid.rows, grid.columns)
    assumptions = [Limitation.from_json(each) for each in header["assumptions"]]
    return ElevationMap(grid, heights_m, file_cells_m, tuple(header["files"])), assumptions
