"""Screen the farms that were built from a year on, from the turbines before it, and score them.

    python scripts/score_screening.py TURBINES.csv 2007 2009 2011 [--model NAME]

The table has a row a turbine, with the columns farm, year, latitude, longitude, hub_height_m,
rotor_diameter_m, rated_kw, offshore, speed_50m_ms, speed_100m_ms and yearly_kwh. Each later farm on
land with rotors of 50 m or more is assessed from its layout, as by `assess` with no warehouse.
An error is 100 ln(meter / P50). docs/validation/fleet.md has the results.
"""

import argparse
from datetime import date

import numpy as np
import polars as pl

from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.site.net_energy import site_result
from windyield.analysis.site.variability import WholeYears
from windyield.analysis.turbines import site as screened_site
from windyield.analysis.turbines.choice import select_model
from windyield.analysis.turbines.fleet import fit_fleet
from windyield.analysis.turbines.forward_test import with_forward_test
from windyield.analysis.turbines.layouts import ScreenedLayout
from windyield.analysis.turbines.models import Turbine
from windyield.analysis.turbines.screening import Place
from windyield.analysis.turbines.selection import select_turbines

# The energies are means of a few years, which are not corrected to the long term.
RECORD_YEARS = 3


def read_turbines(path):
    """Read the table, and add the atlas's speed at each hub as the warehouse would."""
    hub, low, high = pl.col("hub_height_m"), pl.col("speed_50m_ms"), pl.col("speed_100m_ms")
    speed = (
        pl.when(hub.is_between(50, 100))
        .then(low + (high - low) * (hub - 50) / 50)
        .otherwise(low * (hub / 50) ** (high / low).log(2))
    )
    turbines = pl.read_csv(path, schema_overrides={"farm": pl.String})
    return turbines.with_columns(asset_id=pl.row_index().cast(pl.String), atlas_speed_ms=speed)


def fleet_of(turbines):
    """Fit and test a fleet whose turbines each give their `yearly_kwh` in a normal year."""
    cell = (pl.col("latitude", "longitude") * 100).round()
    sums = turbines.drop("farm", "year").with_columns(
        name=pl.lit(None, pl.String),
        rotor_area_m2=np.pi * pl.col("rotor_diameter_m") ** 2 / 4,
        atlas_cell_id=pl.concat_str(cell, separator=" "),
        commissioned=turbines.select(pl.date("year", 7, 1)).to_series(),
        decommissioned=pl.lit(None, pl.Date),
        first_month=date(2017, 12, 1),
        last_month=date(2019, 12, 1),
        station_id=pl.lit("index"),
        mean_kwh="yearly_kwh",
        sxy=pl.col("yearly_kwh") / 100,
        syy=(pl.col("yearly_kwh") / 100) ** 2,
        **{"mean_index_pct": 100.0, "sxx": 1.0, "ltm_periods": 25, "usable_months": 36},
        **dict.fromkeys(("reported_months", "downtime_loss_pct", "ground_m"), 0),
        **dict.fromkeys(("has_negative", "in_unsuitable_square", "in_sweden"), False),
        atlas_extrapolated=False,
        has_coordinates=True,
    )
    return with_forward_test(fit_fleet(select_turbines(sums, 20), 20))


def assess(fleet, farm, name):
    """Return the result of one farm. A named regression screens one turbine in its middle."""
    mean = farm.select(pl.selectors.numeric().mean()).row(0, named=True)
    sizes = {key: mean[key] for key in ("hub_height_m", "rotor_diameter_m", "rated_kw")}
    where = {key: mean[key] for key in ("latitude", "longitude")}
    site = PlannedSite(turbines=len(farm), **sizes, **where)
    place = Place(
        **where,
        speed_ms=mean["atlas_speed_ms"],
        heights_m=[50, 100],
        speeds_ms=[mean["speed_50m_ms"], mean["speed_100m_ms"]],
        own_cell=True,
        cell_size_m=1000,
        ground_m=None,
        icing_loss_pct=0,
        square=None,
        in_sweden=False,
    )
    rows = farm.with_columns(turbine_id="asset_id", curve_name=None, speed_ratio=None)
    inputs = screened_site.ScreeningInputs(
        site=site,
        model=select_model(name, Turbine(**sizes), fleet),
        place=place,
        layout=ScreenedLayout(turbines=rows, file="") if name in (None, "neighbours") else None,
        index_name=None,
        index_years=WholeYears(np.array([], int), np.array([])),
        base_years=RECORD_YEARS,
    )
    return site_result("farm", site, screened_site.estimate(inputs))


def score(turbines, built_from, name):
    """Return one row of the table of results."""
    fleet = fleet_of(turbines.filter(pl.col("year") < built_from))
    later = turbines.filter(
        pl.col("year") >= built_from, pl.col("rotor_diameter_m") >= 50, ~pl.col("offshore")
    )
    farms = later.partition_by("farm")
    results = [assess(fleet, farm, name) for farm in farms]
    made = np.array([farm["yearly_kwh"].sum() for farm in farms])
    first, p50, p90 = np.transpose(
        [(x.p50_kwh, x.horizons[10].p50_kwh, x.horizons[10].p90_kwh) for x in results]
    )
    errors_pct = 100 * np.log(made / first)
    return (
        f"| {built_from} | {len(farms)} | {results[0].details.screening.model} "
        f"| {np.median(errors_pct):+.1f} | {np.abs(errors_pct).mean():.1f} "
        f"| {np.mean(made > p90):.0%} | {np.mean(np.abs(made - p50) < p50 - p90):.0%} |"
    )


def main():
    """Print a row for each year."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("turbines")
    parser.add_argument("years", nargs="+", type=int)
    parser.add_argument("--model", help="Default: the best in the earlier turbines' own test.")
    options = parser.parse_args()
    turbines = read_turbines(options.turbines)
    print("| Built from | Farms | Model | Median error | Mean absolute | P90 held | Within 80% |")
    for year in options.years:
        print(score(turbines, year, options.model), flush=True)


if __name__ == "__main__":
    main()
