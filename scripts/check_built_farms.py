"""Scores atlas estimates on built farms, for docs/validation/farms.md.

Usage: check_built_farms.py DATA [ROWS.csv]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from windyield import Project
from windyield.analysis.site.losses import GENERIC

DATA = Path(sys.argv[1]).resolve() / "offshore"
NEIGHBOURS_KM = 20
# The capacity factors end with 2023.
TURBINES = pl.read_csv(DATA / "turbines.csv").filter(pl.col("commissioned") <= "2023-12")
# The generic curves that a manufacturer's is at hand for.
REAL_CURVES = {"V80-2.0_MW": "hornsrev1", "SWT-2.3-93": "lillgrund"}


def write_farm(folder: Path, farm: str) -> None:
    is_own = (TURBINES["farm"] == farm).to_numpy()
    north, east = TURBINES["latitude"].to_numpy(), TURBINES["longitude"].to_numpy()
    places = north + 1j * east * np.cos(np.radians(north[is_own].mean()))
    is_near = 111.2 * np.abs(places[:, None] - places[is_own]).min(axis=1) < NEIGHBOURS_KM
    text = f'[site.farm]\nclimate = "{DATA}/climates/{farm}.lib"\noffshore = true\n'
    for key, rows in (("layout", is_own), ("neighbours", is_near & ~is_own)):
        if rows.any():
            curve = pl.format("{}/curves/{}.csv", pl.lit(str(DATA)), "turbine_type")
            table = TURBINES.filter(rows).select(
                "latitude", "longitude", "^.*_m$", power_curve=curve
            )
            table.write_csv(folder / f"{key}.csv")
            text += f'{key} = "{key}.csv"\n'
    (folder / "windyield.toml").write_text(text)


def scored(row: dict[str, str]) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        write_farm(Path(folder), row["farm"])
        result = Project(folder).assess("farm")
    assert result.wakes
    assert result.capacity_factor_pct
    ratio = float(row["measured_capacity_factor_pct"]) / result.capacity_factor_pct
    left = {loss.category: 1 - loss.loss_pct / 100 for loss in result.losses}
    unwaked = ratio * left["wake"] * left["atlas_shortfall"]
    wakes_pct = {"generic": GENERIC["wake"][0]} | {
        x.model: x.total_pct for x in result.wakes.models
    }
    return {
        **row,
        "year": int(
            TURBINES.filter(farm=row["farm"])["commissioned"]
            .str.head(4)
            .cast(pl.Int32)
            .to_numpy()
            .max()
        ),
        "turbines": len(result.per_turbine),
        "external_pct": result.wakes.external_pct,
        "sigma_pct": result.horizons[10].sigma_pct,
        "above_p90": ratio * result.p50_kwh > result.horizons[10].p90_kwh,
        **{name: 100 * (unwaked / (1 - loss / 100) - 1) for name, loss in wakes_pct.items()},
        "default": 100 * (ratio - 1),
    }


def curve_optimism_pct(generic: str, farm: str) -> float:
    """A generic curve's gross energy over the manufacturer's, in that farm's wind."""
    wakes, energies = DATA.with_name("wakes"), []
    for curve in (DATA / f"curves/{generic}.csv", wakes / f"{farm}-curve.csv"):
        with tempfile.TemporaryDirectory() as folder:
            files = f'climate = "{wakes}/{farm}-rose.csv"\npower_curve = "{curve}"'
            sizes = "latitude = 55\nlongitude = 8\nhub_height_m = 70\nrotor_diameter_m = 90"
            Path(folder, "windyield.toml").write_text(f"[site.one]\n{files}\n{sizes}")
            energies.append(Project(folder).assess("one").gross_kwh)
    return 100 * (energies[0] / energies[1] - 1)


def held_out_rmse(group: str) -> pl.Expr:
    """With the shortfall taken from the farms outside each group."""
    ratio = 1 + pl.col("turbopark") / 100
    others = (ratio.sum() - ratio.sum().over(group)) / (pl.len() - pl.len().over(group))
    return (100 * ((ratio / others - 1) ** 2).mean().sqrt()).alias(f"without own {group}")


farms = pl.DataFrame([scored(row) for row in pl.read_csv(DATA / "measured.csv").to_dicts()])
if sys.argv[2:]:
    farms.write_csv(sys.argv[2])
errors = farms.unpivot(["generic", "gaussian", "park2", "turbopark", "default"])
error = pl.col("value")
with pl.Config(float_precision=2, tbl_rows=40, tbl_cols=12):
    print(
        errors.group_by("variable", maintain_order=True).agg(
            mean=error.mean(), median=error.median(), sd=error.std(), rmse=(error**2).mean().sqrt()
        )
    )
    print(farms.select(pl.mean("above_p90", "sigma_pct")))
    print(farms.select(held_out_rmse("farm"), held_out_rmse("country")))
    print(farms.group_by("country").agg(pl.len(), pl.mean("turbopark", "gaussian")).sort("country"))
    print(farms.select(pl.corr(name, "turbopark") for name in ("year", "turbines", "external_pct")))
for each in REAL_CURVES.items():
    print(f"{each[0]}: the generic curve gives {curve_optimism_pct(*each):+.1f}%")
