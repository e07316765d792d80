"""Measure how long idle turbines go on standing, for docs/validation/portfolios.md.

Usage: measure_standstills.py DATA WORK
"""

import sys
from pathlib import Path

import numpy as np
from real_fleets import load

from windyield.analysis.portfolio.standing import LATE, LIKELY

# A forecast looks at most this many months ahead.
AHEAD = 11
OUTPUT = """SELECT asset_id, list(coalesce(energy_kwh, 0) > 0 ORDER BY month) AS has_run
    FROM (SELECT asset_id FROM assets WHERE rated_kw >= 500 AND decommissioned IS NULL)
    CROSS JOIN (SELECT DISTINCT month FROM monthly_production)
    LEFT JOIN monthly_production USING (asset_id, month)
    GROUP BY asset_id"""


def standstills(has_run):
    """Yield the months stood so far and the further ones, at the end of each idle month."""
    ran = np.flatnonzero(has_run)
    for month in np.flatnonzero(~has_run[:-AHEAD]):
        before, after = ran[ran < month], ran[ran > month]
        if before.size and month - before[-1] <= AHEAD:
            # It returns in the middle of a month, on average.
            yield month - before[-1], after[0] - month - 0.5 if after.size else np.inf


def main(data, work):
    """Print the table, from the Danish turbines in `data`. Their warehouse is built in `work`."""
    turbines = load("dkm", Path(data), Path(work)).sql(OUTPUT)["has_run"]
    stood, further = np.array([x for each in turbines for x in standstills(each.to_numpy())]).T
    print("| Months stood | Cases | Back within as long again, % | Within the P90's time, % |")
    for first, last in ((1, 1), (2, 3), (4, AHEAD), (1, AHEAD)):
        own = (stood >= first) & (stood <= last)
        limits = (np.minimum(times * stood, AHEAD) for times in (LIKELY, LATE))
        shares = (100 * (np.minimum(further, AHEAD) <= each)[own].mean() for each in limits)
        print(f"| {first} to {last} | {own.sum()} |", " | ".join(f"{x:.0f}" for x in shares), "|")


main(*sys.argv[1:])
