"""Compare the flow model with Askervein's measurements, and with WAsP at Parque Ficticio.

    python scripts/check_terrain.py DATA

DATA is the folder of public files that docs/performance.md describes. The script prints the tables
of docs/validation/terrain.md.
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl
from pyproj import Transformer

from windyield.analysis.terrain.flow import speed_factors
from windyield.analysis.terrain.ruggedness import ruggedness_pct
from windyield.analysis.terrain.site import SiteTerrain
from windyield.inputs.layouts import LocalPlane
from windyield.inputs.site_files import SiteFiles
from windyield.inputs.terrain import read_terrain
from windyield.settings.site import Site, SiteEntry

REFERENCE_MAST = (74300, 820980)
# Line A crosses the hilltop from the south-west to the north-east.
LINE_A = ("ASW85", "ASW50", "ASW35", "ASW20", "ASW10", "HT", "ANE10", "ANE20", "ANE40")


def mapped(path: Path, crs: str, points: np.ndarray) -> tuple[SiteTerrain, np.ndarray]:
    """Read a map as a site does, and return it with the points' metres east and north."""
    longitudes, latitudes = Transformer.from_crs(crs, 4326, always_xy=True).transform(*points.T)
    middle = {"latitude": np.median(latitudes), "longitude": np.median(longitudes)}
    entry = SiteEntry(**middle, hub_height_m=10, rotor_diameter_m=8, terrain=path.name)
    terrain = read_terrain(
        SiteFiles(path.parent, None), Site.of(entry), None, "", None, is_flat=True
    )
    return terrain, LocalPlane(**middle).metres(latitudes, longitudes).T


def factors(terrain: SiteTerrain, places_m: np.ndarray, height_m: float) -> np.ndarray:
    """Return the speed over that on flat ground, by place and degree."""
    heights_m = np.full(len(places_m), height_m)
    return speed_factors(terrain.grid, terrain.surface_m, places_m, heights_m, terrain.roughness_m)


def rms(errors: np.ndarray) -> str:
    """Format the root mean square."""
    return f"{np.sqrt(np.mean(np.square(errors))):.3f}"


def askervein(folder: Path) -> None:
    """Print the errors of the speed ratios at 10 m, outside the lee and in it."""
    runs = pl.read_csv(folder / "askervein-runs.csv")
    points = np.vstack([runs.select("x", "y").to_numpy(), REFERENCE_MAST])
    terrain, places_m = mapped(folder / "askervein.tif", "EPSG:27700", points)
    found, degrees = (
        factors(terrain, places_m, 10),
        runs["direction_deg"].round().cast(int).to_numpy(),
    )
    runs = runs.with_columns(
        model=found[np.arange(runs.height), degrees] / found[-1, degrees],
        rix=np.array([ruggedness_pct(terrain.grid, terrain.known_m, x) for x in places_m[:-1]]),
    )
    groups = {"All but the lee": runs.filter(~pl.col("in_lee"))}
    groups |= {
        f"{x}, in the lee": runs.filter(mast=x) for x in sorted(set(runs.filter("in_lee")["mast"]))
    }
    print(f"Askervein, {runs['run'].n_unique()} runs: values, RMSE with no model, RMSE, mean error")
    for name, rows in (groups | {"All": runs}).items():
        measured, errors = (
            rows["speed_ratio"].to_numpy(),
            (rows["model"] - rows["speed_ratio"]).to_numpy(),
        )
        cells = name, rows.height, rms(measured - 1), rms(errors), f"{errors.mean():+.3f}"
        print(f"| {' | '.join(map(str, cells))} |")
    across = runs.filter(pl.col("direction_deg").is_between(195, 255))
    print(f"\nLine A in {across['run'].n_unique()} runs from 195 to 255°: {', '.join(LINE_A)}")
    for column in ("speed_ratio", "model", "rix"):
        means = (f"{across.filter(mast=x)[column].mean():.2f}" for x in LINE_A)
        print(f"| {column} | {' | '.join(means)} |")


def parque_ficticio(folder: Path) -> None:
    """Print the errors against WAsP, 400 m or more inside the map and in an even rose."""
    wasp = pl.read_csv(folder / "parque-ficticio-wasp.csv.gz")
    inner = [pl.col(x).is_between(wasp[x].min() + 399, wasp[x].max() - 399) for x in "xy"]
    print("\nParque Ficticio: points, RMSE with no model, RMSE")
    for height_m in wasp["height_m"].unique().sort():
        rows = wasp.filter(*inner, height_m=height_m).group_by("x", "y").agg(pl.mean("speed_up"))
        points = rows.select("x", "y").to_numpy()
        terrain, places_m = mapped(folder / "parque-ficticio.tif", "EPSG:32629", points)
        ours, theirs = (
            factors(terrain, places_m, height_m).mean(axis=1),
            rows["speed_up"].to_numpy(),
        )
        ours, theirs = ours / ours.mean(), theirs / theirs.mean()
        print(f"| {height_m:g} m | {rows.height} | {rms(theirs - 1)} | {rms(ours - theirs)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    terrain_folder = parser.parse_args().data / "terrain"
    askervein(terrain_folder)
    parque_ficticio(terrain_folder)
