"""Read a site's elevation map, on a grid round its turbines and the place of its known wind."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.terrain.ground import ElevationMap, GroundGrid
from windyield.analysis.terrain.levels import KnownLevels
from windyield.analysis.terrain.site import MapPlace, SiteTerrain, TerrainChoices, site_terrain
from windyield.common.errors import InputError, WindyieldError
from windyield.common.wording import count, num
from windyield.etl.warehouse.database import Database
from windyield.inputs.layouts import LayoutReader, LocalPlane
from windyield.inputs.series import station_position
from windyield.inputs.site_files import SiteFiles, path_of, paths_matching
from windyield.settings.site import Site

if TYPE_CHECKING:
    from windyield.etl.readers.site_files.elevation import ElevationReading

# GDAL reads these beside a map, for its coordinate system, position, scale and fill value.
_SIDECARS = ("{stem}.prj", "{stem}.PRJ", "{stem}.tfw", "{stem}.TFW", "{name}.aux.xml")


def is_reanalysis(db: Database, station_id: str) -> bool:
    """Return whether a station is a model's node, which knows nothing of the site's own ground."""
    kind = db.value("SELECT any_value(kind) FROM stations WHERE station_id = $id", id=station_id)
    return bool(kind == "reanalysis")


def read_mast_terrain(
    db: Database, files: SiteFiles, site: Site, layout: LayoutReader | None, station_id: str
) -> SiteTerrain | None:
    """Read the terrain of a site with a mast, or return None if it names no map."""
    if not site.terrain:
        return None
    elevation_m = db.value(
        "SELECT any_value(elevation_m) FROM stations WHERE station_id = $id", id=station_id
    )
    barometers = db.rows(
        """SELECT avg(m.value), coalesce(any_value(c.height_m), 0)
        FROM measurements AS m JOIN channels AS c USING (station_id, channel)
        WHERE station_id = $id AND c.quantity = 'pressure' AND m.flag IS NULL
        GROUP BY channel ORDER BY count(*) DESC, channel LIMIT 1""",
        id=station_id,
    )
    # Loggers write 0 where no elevation was entered.
    levels = KnownLevels(origin_m=elevation_m or None, barometer=next(iter(barometers), None))
    origin, is_flat = station_position(db, station_id), is_reanalysis(db, station_id)
    return read_terrain(files, site, layout, "the mast", origin, is_flat=is_flat, at_origin=levels)


def read_terrain(
    files: SiteFiles,
    site: Site,
    layout: LayoutReader | None,
    origin_name: str,
    origin: tuple[float, float] | None,
    *,
    is_flat: bool,
    at_origin: KnownLevels | None = None,
) -> SiteTerrain | None:
    """Read a site's terrain, or return None if it names no map.

    `origin` is the latitude and longitude of the known wind. `is_flat` says that this is the wind
    over flat ground, whose position does not matter. `at_origin` has a mast's own ground level.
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
        levels=replace(
            at_origin if at_origin and origin_name in places else KnownLevels(),
            site_m=site.elevation_m,
            # At sea, a layout's levels are those of the sea bed.
            turbines_m=layout.rows["ground_m"].to_list() if layout and not site.offshore else (),
        ),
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
            remedy = "Check the path. A map ends in .tif, .asc, .hgt or .xyz, and may be packed."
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
    header = {
        "grid": vars(grid),
        "files": [each.name for each in found.paths],
        "assumptions": [vars(each) for each in _assumptions(found)],
        "is_unit_stated": found.is_unit_stated,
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


def _assumptions(found: "ElevationReading") -> Iterator[Limitation]:
    """Say what was assumed about the files, and where they disagree."""
    for key, names in {
        "terrain-assumption/feet": found.taken_as_feet,
        "terrain-assumption/skipped": found.skipped,
        "terrain-assumption/name": found.oddly_named,
    }.items():
        if names:
            yield limitation(key, file=_named(names))
    for system, names in found.by_assumed_crs.items():
        yield limitation("terrain-assumption/crs", file=_named(names), system=system)
    for key, sizes_m in {
        "terrain-step/tiles": found.steps_m,
        "terrain-overlap/lower": found.gaps_m,
        "terrain-overlap/moved": found.offsets_m,
    }.items():
        if sizes_m:
            name = max(sizes_m, key=sizes_m.__getitem__)
            yield limitation(key, file=name, size=num(sizes_m[name]))


def _named(names: Sequence[str]) -> str:
    return names[0] + (f", like {count(len(names) - 1, 'other file')}," if names[1:] else "")


def _unpacked(content: bytes) -> tuple[ElevationMap, list[Limitation]]:
    line, _, cells = content.partition(b"\n")
    header = json.loads(line)
    grid = GroundGrid(**header["grid"])
    heights_m, file_cells_m = np.frombuffer(cells, "<f4").reshape(2, grid.rows, grid.columns)
    assumptions = [Limitation.from_json(each) for each in header["assumptions"]]
    files, is_unit_stated = tuple(header["files"]), header.get("is_unit_stated", False)
    return ElevationMap(grid, heights_m, file_cells_m, files, is_unit_stated), assumptions
