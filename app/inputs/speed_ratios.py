"""Each turbine's speed ratio: from the layout, else a resource grid, else an atlas, else 1."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import Turbine
from windyield.analysis.farm.ratios import speeds_at
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed
from windyield.etl.atlas import profiles_at
from windyield.etl.readers.site_files.resource_grid import read_resource_grid
from windyield.etl.squares import WGS84, transformer
from windyield.etl.warehouse.database import Database
from windyield.inputs.site_files import SiteFiles
from windyield.settings.site import Site

# A coarser atlas cannot tell the turbines of one farm apart.
_COARSEST_ATLAS_M = 1500


def with_ratios(
    db: Database | None,
    files: SiteFiles,
    site: Site,
    turbines: Sequence[Turbine],
    origin: tuple[float, float] | None,
) -> tuple[list[Turbine], list[Limitation]]:
    """`origin` is where the wind is known. Without it, the ratios only share the wind out."""
    lacking = [each for each in turbines if each.ratio_source == "none"]
    if not lacking:
        return list(turbines), []
    places = np.array(
        [
            *((each.latitude, each.longitude) for each in turbines),
            origin or (turbines[0].latitude, turbines[0].longitude),
        ]
    )
    source = "resource grid" if site.resource_grid else "atlas"
    speeds_ms = (
        _from_grid(files, site, places) if site.resource_grid else _from_atlas(db, site, places)
    )
    own_ms = speeds_ms[:-1]
    if outside := [
        t.turbine_id
        for t, ms in zip(turbines, own_ms, strict=True)
        if np.isnan(ms) and t.ratio_source == "none"
    ]:
        if site.resource_grid:
            raise WindyieldError(
                f"The resource grid does not cover turbine {listed(outside[:5])}. Check that it is "
                "in the site's crs, or give such turbines a speed ratio in the layout."
            )
        some = [limitation("speed-ratios/some", turbines=listed(outside[:5]))]
        return list(turbines), some if len(lacking) < len(turbines) else []
    is_tied = origin is not None and bool(np.isfinite(speeds_ms[-1]))
    ratios = own_ms / (speeds_ms[-1] if is_tied else np.nanmean(own_ms))
    found = [
        replace(each, speed_ratio=round(float(ratio), 4), ratio_source=source)
        if each.ratio_source == "none"
        else each
        for each, ratio in zip(turbines, ratios, strict=True)
    ]
    return found, [] if is_tied else [limitation("speed-ratios/untied", source=source)]


def _from_grid(files: SiteFiles, site: Site, places: Floats) -> Floats:
    with files.opened(str(site.resource_grid), "resource grid") as source:
        points = read_resource_grid(source)
        if not site.crs:
            raise source.error(
                "it names no coordinate system", 'Add crs to the site, such as crs = "EPSG:3006".'
            )
    height_m = min(
        points["height_m"].unique().sort(), key=lambda each: abs(each - site.hub_height_m)
    )
    x, y, _, speeds_ms = points.filter(height_m=height_m).to_numpy().T
    wanted = transformer(WGS84, site.crs).transform(places[:, 1].tolist(), places[:, 0].tolist())
    return speeds_at(x, y, speeds_ms, np.array(wanted).T.round(3))


def _from_atlas(db: Database | None, site: Site, places: Floats) -> Floats:
    speeds_ms = np.full(len(places), np.nan)
    if db is None:
        return speeds_ms
    points = pl.DataFrame(
        {
            "point_id": [str(at) for at in range(len(places))],
            "latitude": places[:, 0],
            "longitude": places[:, 1],
        }
    )
    profiles = profiles_at(db, points).filter(
        pl.col("cell_size_m") <= _COARSEST_ATLAS_M, "own_cell"
    )
    # Two atlases differ by more than two turbines do.
    for row in profiles.filter(
        pl.col("atlas_id") == pl.col("atlas_id").mode().sort().first()
    ).iter_rows(named=True):
        speeds_ms[int(row["point_id"])] = np.interp(
            np.log(site.hub_height_m), np.log(row["heights_m"]), row["speeds_ms"]
        )
    return speeds_ms
