"""Write the demo as a project folder, without overwriting an existing project."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

import polars as pl

from windyield.common.errors import WindyieldError
from windyield.demo import vindstat_files, wind_files
from windyield.demo.hills import write_elevation_map
from windyield.demo.plan import REGIONS
from windyield.demo.scada_farm import write_scada_farm
from windyield.demo.world import World
from windyield.etl.squares import square_centres

MAST = "mast"
# The station with a long record, and its references.
ERROR_STUDY = ("airfield", "merra2_58.500N_13.125E", "merra2_58.000N_12.500E")
_PROJECT_PARTS = ("windyield.toml", "warehouse.duckdb", "data", "inbox", "reports")
_INDEX_SOURCE = """[[source]]
path = "data/indices/index-{0.name}.csv"
station = "{0.name}"
lat = {0.latitude}
lon = {0.longitude}
synthetic = true
"""


def write_project(world: World, folder: Path) -> None:
    """Write `windyield.toml` and `data/`. The same demo, found in place, is left as it is."""
    project_file, text = folder / "windyield.toml", _project_text(world).encode()
    if not (project_file.is_file() and project_file.read_bytes() == text):
        _require_no_project(folder)
        folder.mkdir(parents=True, exist_ok=True)
        project_file.write_bytes(text)
    if not (folder / "data").exists():
        # Moved in whole, so that an interrupted demo can simply be run again.
        with TemporaryDirectory(dir=folder) as scratch:
            write_data(world, Path(scratch, "data"))
            shutil.move(Path(scratch, "data"), folder)


def write_data(world: World, data: Path) -> None:
    """Write all of the demo's input files into a new folder."""
    for name in ("vindstat", "miuu", "merra2", "indices", "mast"):
        (data / name).mkdir(parents=True)
    vindstat_files.write_delivery(world, data / "vindstat")
    vindstat_files.write_properties(world, data / "vindstat")
    vindstat_files.write_monthly_report(world, data / "vindstat")
    wind_files.write_atlas(world.cells, data / "miuu")
    wind_files.write_merra_nodes(world.weather, data / "merra2" / "nodes.nc")
    wind_files.write_indices(world, data / "indices")
    wind_files.write_mast(world, data / "mast")
    wind_files.write_station(world.weather, data / "airfield.csv")
    wind_files.write_power_curve(data / "DEMO-126.csv")
    wind_files.write_layouts(data)
    write_elevation_map(data / "terrain.tif")
    write_scada_farm(world, data / "scada")


def _require_no_project(folder: Path) -> None:
    if found := [name for name in _PROJECT_PARTS if (folder / name).exists()]:
        raise WindyieldError(
            f"{folder} already holds {', '.join(found)}, and the demo overwrites nothing. "
            "Give it a new folder: windyield demo DIR"
        )


def _project_text(world: World) -> str:
    """Return the demo's `windyield.toml`."""
    turbine = world.fleet.turbines.head(1).join(square_centres(), on="square_id").row(0, named=True)
    regions = REGIONS[1 : world.size.regions]
    template = files("windyield.demo").joinpath("project.toml").read_text(encoding="utf-8")
    return Template(template).substitute(
        turbine,
        latitude=round(turbine["latitude"], 3),
        longitude=round(turbine["longitude"], 3),
        farm_assets=json.dumps(_farm_asset_ids(world)),
        seed=world.seed,
        station_moved=world.weather.station_moved,
        rotor_m=wind_files.ROTOR_M,
        index_sources="\n".join(_INDEX_SOURCE.format(region) for region in regions),
    )


def _farm_asset_ids(world: World) -> list[str]:
    """Choose four turbines of the second region that still run and have a correct rating."""
    candidates = world.reports.properties.filter(
        pl.col("region") == 1,
        pl.col("last_month") == pl.max("last_month"),
        pl.col("rated_kw") < 20_000,
    )
    return (
        candidates.sort("first_month", "asset_id")["asset_id"]
        .head(4)
        .sort()
        .cast(pl.String)
        .to_list()
    )
