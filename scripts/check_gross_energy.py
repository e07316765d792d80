"""Tests gross energy, and its long-term uncertainty, on stations whose long term was measured.

    python scripts/check_gross_energy.py PROJECT CURVE_ID

Each calendar year of each station is a campaign, with the three best of the other stations as
references. The truth is the same calculation on the station's whole record.
"""

import sys
from pathlib import Path

import numpy as np

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.mcp.correction import McpRequest, correct_to_long_term
from windyield.analysis.mcp.pair import correlation
from windyield.analysis.preconstruction.energy import (
    ShearExtrapolation,
    gross_energy,
    hourly_speeds,
)
from windyield.analysis.statistics import Z
from windyield.analysis.timeline import align
from windyield.analysis.wind.density import AirDensity
from windyield.etl.warehouse.access import reading
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.series import resolve_series
from windyield.inputs.wind_means import read_means
from windyield.settings.periods import ALL_TIME

# Makes a turbine site of a 10 m weather station.
LIFT = ShearExtrapolation(from_m=10, to_m=100, alpha=0.25, basis="given")
AIR = AirDensity(STANDARD_DENSITY_KG_M3, "given")


def errors_pct(site, others, curve):
    """For each year: the error with no correction, with it, and the stated σ."""
    whole = hourly_speeds(site.timeline.starts[site.known], site.speeds_ms[site.known])
    truth = gross_energy(whole, whole, LIFT, AIR, curve)
    for year in truth.years:
        campaign = site.only(site.timeline.rows_of(site.timeline.years == year.year))

        def likeness(other, campaign=campaign):
            both = campaign.known & other.known
            return correlation(other.speeds_ms[both], campaign.speeds_ms[both])

        mcp = correct_to_long_term(campaign, sorted(others, key=likeness)[-3:], McpRequest())
        series = hourly_speeds(mcp.series["time_utc"].to_numpy(), mcp.series["speed_ms"].to_numpy())
        found = gross_energy(series, series, LIFT, AIR, curve)
        ratios = np.array([year.energy_kwh, found.energy_kwh]) / truth.energy_kwh
        yield *(100 * (ratios - 1)), mcp.uncertainty_pct * found.sensitivity


def main(project, curve_id):
    with reading(Path(project, "warehouse.duckdb")) as db:
        curve = read_power_curve(db, curve_id, STANDARD_DENSITY_KG_M3)
        names = db.column("SELECT station_id FROM stations ORDER BY station_id")
        winds = align(
            [read_means(db, resolve_series(db, n), "hour", ALL_TIME) for n in names], "hour"
        )
    rows = [
        row
        for site in winds
        for row in errors_pct(site, [one for one in winds if one is not site], curve)
    ]
    plain, corrected, sigma = np.array(rows).T
    print(f"{len(rows)} campaigns at {len(winds)} stations")
    for label, errors in (("Not corrected", plain), ("Corrected", corrected)):
        print(f"{label}: bias {errors.mean():+.1f}%, RMSE {np.sqrt(np.mean(errors**2)):.1f}%")
    held = np.mean(abs(corrected) <= Z[90] * sigma)
    print(f"Stated σ {sigma.mean():.1f}%; its 80% interval held {held:.0%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
