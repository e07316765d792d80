"""Measure how often `clock-offset` is raised between KNMI stations, with and without an offset.

python scripts/measure_clock_check.py DATA WORK
"""

import sys
from itertools import combinations
from pathlib import Path

import numpy as np
from measure_false_alarms import loaded

from windyield.analysis.mcp.clock import r2_by_shift, suggests_clock_offset
from windyield.inputs.series import resolve_series
from windyield.inputs.wind_means import read_means
from windyield.settings.periods import parse_bounds

OFFSETS_H = (0, 1, 2, 3)


def trials(db, years):
    """Yield r² by shift for each pair of stations, in each year and in one quarter of it."""
    names = db.column("SELECT station_id FROM stations ORDER BY 1")
    series = [resolve_series(db, name) for name in names]
    for year in years:
        month = 1 + 3 * (year % 4)
        for period in ((f"{year}", f"{year}"), (f"{year}-{month:02}", f"{year}-{month + 2:02}")):
            means = [read_means(db, each, "hour", parse_bounds(*period)) for each in series]
            yield from (r2_by_shift(*pair) for pair in combinations(means, 2))


def main(data, work):
    """Print the share of warnings by offset, in the years that set the limit and in later ones."""
    with loaded(work, "knmi", ([data / "knmi"], {}))._space.read() as db:
        for years in (range(2011, 2018), range(2018, 2025)):
            found = [each for each in trials(db, years) if each]
            print(f"{years[0]} to {years[-1]}, {len(found):,} trials")
            for offset_h in OFFSETS_H:
                # With a clock that is off, the r² at no shift is the true one's at that offset.
                warned = [
                    suggests_clock_offset(r2[sign * offset_h], max(r2.values()))
                    for r2 in found
                    for sign in (1, -1)
                ]
                print(f"  {offset_h} h: {np.mean(warned):.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
