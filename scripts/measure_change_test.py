"""Measure the false alarms and the power of the consistent-period search, on synthetic years."""

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.consistency.changes import Changes, find_changes
from windyield.analysis.consistency.stations import check_stations
from windyield.analysis.timeline import PeriodMeans, align

RUNS = 4000
YEARS = np.arange(14)
NOISES = (0.005, 0.01, 0.015, 0.02)
random = np.random.default_rng(0)


def search(levels: Floats, noise: float) -> list[Changes]:
    """Search many noisy copies of the yearly levels for changes."""
    series = levels * (1 + noise * random.standard_normal((RUNS, len(levels))))
    return [find_changes(np.arange(len(levels)), ratios) for ratios in series]


def found(levels: Floats, noise: float) -> str:
    """Return the share of the searches that find a change, as text."""
    return f"{np.mean([one.found for one in search(levels, noise)]):.1%}"


def found_as(kind: str, levels: Floats, noise: float) -> str:
    """Return the share that find a change, and of those the share of this kind, as text."""
    kinds = np.array([one.kind for one in search(levels, noise)])
    return f"{np.mean(kinds != 'none'):.0%} ({np.mean(kinds[kinds != 'none'] == kind):.0%})"


def named(stations: int, step: float) -> list[str]:
    """Return the stations that are blamed when the first steps, each with 1% of its own noise."""
    months = np.datetime64("2011-01") + np.arange(12 * len(YEARS))
    yearly = 1 + 0.01 * random.standard_normal((stations, len(YEARS)))
    yearly[0, len(YEARS) // 2 :] *= 1 + step
    speeds = np.repeat(yearly, 12, axis=1)
    records = [PeriodMeans(str(n), months, one, np.nan * one) for n, one in enumerate(speeds)]
    return [one.station for one in check_stations(align(records, "month")).breaks]


def main() -> None:
    """Print the rates of false alarms and of detection."""
    print("Yearly noise:", *(f"{noise:.1%}" for noise in NOISES))
    for years in (6, 10, 14, 20, 30):
        print(f"False alarms, {years} years:", *(found(np.ones(years), n) for n in NOISES))
    print("Found in 14 years (and of those, of the right kind)")
    for step in (0.02, 0.04, 0.08):
        levels = np.where(len(YEARS) // 2 > YEARS, 1, 1 + step)
        print(f"Step of {step:.0%}:", *(found_as("step", levels, n) for n in NOISES))
    for drift in (0.003, 0.006):
        levels = (1 + drift) ** YEARS
        print(f"Drift of {drift:.1%} a year:", *(found_as("drift", levels, n) for n in NOISES))
    for stations in (3, 6):
        false = np.mean([bool(named(stations, 0)) for _ in range(RUNS // 4)])
        right = np.mean([named(stations, 0.08)[:1] == ["0"] for _ in range(RUNS // 4)])
        print(f"{stations} stations: {false:.1%} false alarms; a step of 8% named in {right:.0%}")


if __name__ == "__main__":
    main()
