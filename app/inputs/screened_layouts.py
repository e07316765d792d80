"""Read a layout for a screening, which needs the atlas at each turbine and no power curve."""

import polars as pl

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.limitations import limitation
from windyield.analysis.turbines.checks import checked_rating
from windyield.analysis.turbines.layouts import ScreenedLayout
from windyield.analysis.turbines.screening import Place
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, listed
from windyield.etl.warehouse.database import Database
from windyield.inputs.layouts import LayoutReader
from windyield.inputs.places import find_place, with_hub_speeds
from windyield.settings.site import Site


def read_screened_layout(
    db: Database, site: Site, reader: LayoutReader
) -> tuple[Place, ScreenedLayout]:
    """Return the atlas in the site's middle, and the layout with the atlas's speed at each hub.

    A turbine that the atlas does not cover takes the speed of the middle, at its own height.
    """
    rows = with_hub_speeds(db, reader.rows)
    place, limitations = _middle(db, site, rows), []
    if len(outside := rows.filter(pl.col("atlas_speed_ms").is_null())):
        speeds_ms = {
            hub_m: find_place(db, place.latitude, place.longitude, hub_m).speed_ms
            for hub_m in outside["hub_height_m"].unique().sort()
        }
        in_middle = pl.col("hub_height_m").replace_strict(speeds_ms, default=None)
        rows = rows.with_columns(pl.col("atlas_speed_ms").fill_null(in_middle))
        names = listed(outside["turbine_id"].head(3))
        limitations.append(
            limitation("nearest-cell/layout", count=count(len(outside), "turbine"), names=names)
        )
    files = [name or site.power_curve for name in rows["power_curve"]]
    curves = [
        reader.curve(name, STANDARD_DENSITY_KG_M3) if file else None
        for name, file in zip(rows["power_curve"], files, strict=True)
    ]
    # What a turbine's own row says goes before what the site says.
    ratings_kw = []
    for row, curve in zip(rows.iter_rows(named=True), curves, strict=True):
        given_kw = row["rated_kw"] or (None if row["power_curve"] else site.rated_kw)
        rated_kw, mismatch = checked_rating(given_kw, curve)
        ratings_kw.append(rated_kw)
        limitations += mismatch
    neighbours = reader.table(site.neighbours) if site.neighbours else None
    return place, ScreenedLayout(
        turbines=rows.with_columns(
            rated_kw=pl.Series(ratings_kw, dtype=pl.Float64),
            curve_name=pl.Series([x and reader.file_name(x) for x in files], dtype=pl.String),
        ),
        neighbours=neighbours,
        curves=curves,
        file=reader.file_name(site.layout),
        limitations=[*reader.limitations, *limitations],
    )


def _middle(db: Database, site: Site, turbines: pl.DataFrame) -> Place:
    """Read the atlas at the site's position, or at a turbine if it covers only those."""
    try:
        return find_place(db, site.latitude, site.longitude, site.hub_height_m, site.elevation_m)
    except WindyieldError:
        covered = turbines.drop_nulls("atlas_speed_ms").select("latitude", "longitude")
        if covered.is_empty():
            raise
        latitude, longitude = covered.row(len(covered) // 2)
        return find_place(db, latitude, longitude, site.hub_height_m, site.elevation_m)
