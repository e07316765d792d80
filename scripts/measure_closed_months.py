"""Measure how much a farm's account depends on the order in which its months are loaded.

python scripts/measure_closed_months.py PROJECT

PROJECT holds SCADA that was loaded at once, as examples/la-haute-borne does. Each month is worked
out again with only the year before it, as the monthly job would.
"""

import sys
from pathlib import Path

import numpy as np

from windyield.analysis.accounts.closing import work_out_months
from windyield.analysis.availability import by_energy_pct, by_time_pct
from windyield.inputs.accounts import read_scada_months
from windyield.inputs.scada import ScadaSources, read_fleet
from windyield.workspace import Workspace


def figures(month):
    by_energy = by_energy_pct(month.energy_kwh, month.lost_kwh, 0)
    return (
        month.energy_kwh,
        month.lost_kwh,
        by_energy,
        by_time_pct(month.stopped_h, 0, month.known_h),
    )


def main(project):
    pairs = []
    with Workspace(Path(project)).read() as db:
        sources, stored = ScadaSources(db), read_scada_months(db, list(read_fleet(db).positions))
        for month in sorted({x for each in stored.values() for x in each if each[x].span_h > 24}):
            fleet = sources.fleet((month.replace(year=month.year - 1), month))
            for name, at_once in stored.items():
                for worked in work_out_months(fleet, name, [month]):
                    pairs.append((figures(at_once[month]), figures(worked.sums)))
    at_once, monthly = np.array(pairs).transpose(1, 0, 2)
    print(f"{len(pairs)} turbine-months")
    print("Energy and loss at once, kWh:", at_once[:, :2].sum(axis=0).round())
    print("Month by month, kWh:", monthly[:, :2].sum(axis=0).round())
    largest = np.abs(at_once - monthly)[:, 2:].max(axis=0)
    print("Largest difference in availability by energy and by time, points:", largest.round(2))


if __name__ == "__main__":
    main(sys.argv[1])
