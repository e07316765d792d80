"""Read the map of mean wind that gives turbines their speed ratios: a resource grid or an atlas."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from windyield.analysis.farm.ratios import AtlasProfiles, ResourceGrid, WindMap
from windyield.etl.atlas import profiles_at
from windyield.etl.readers.site_files.resource_grid import read_resource_grid
from windyield.etl.squares import WGS84, transformer
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import Site

# A coarser atlas cannot tell the turbines of one farm apart.
_COARSEST_ATLAS_M = 1500


def read_wind_map(
    db: Database | None, files: SiteFiles, site: Site, places: Sequence[tuple[float, float]]
) -> WindMap:
    """Read the site's resource grid, else the atlas, for these latitudes and longitudes."""
    latitudes, longitudes = (list(each) for each in zip(*places, strict=True))
    if site.resource_grid:
        with files.opened(site.resource_grid, "resource grid") as source:
            points = read_resource_grid(source)
            if not site.crs:
                remedy = 'Add crs to the site, such as crs = "EPSG:3006".'
                raise source.error("it names no coordinate system", remedy)
        wanted = transformer(WGS84, site.crs).transform(longitudes, latitudes)
        x, y, heights_m, speeds_ms = points.to_numpy().T
        return ResourceGrid(x, y, heights_m, speeds_ms, np.array(wanted).T.round(3))
    if db is None:
        return AtlasProfiles([None] * len(places))
    ids = [str(at) for at in range(len(places))]
    points = pl.DataFrame({"point_id": ids, "latitude": latitudes, "longitude": longitudes})
    fine = profiles_at(db, points).filter(pl.col("cell_size_m") <= _COARSEST_ATLAS_M, "own_cell")
    # Two atlases differ by more than two turbines do, so only the commonest is used.
    rows = fine.filter(pl.col("atlas_id") == pl.col("atlas_id").mode().sort().first())
    by_id = {x["point_id"]: (x["heights_m"], x["speeds_ms"]) for x in rows.iter_rows(named=True)}
    return AtlasProfiles([by_id.get(each) for each in ids])
