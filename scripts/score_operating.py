"""Prints the hold-out test of every fleet and horizon, as `aep --all --holdout-from` gives it.

python scripts/score_operating.py DATA WORK
"""

import sys
from pathlib import Path

import polars as pl
from real_fleets import load, pinball_pct

from windyield.analysis.operating.holdout import SIZES, score

# The fleet, the years that fits end before, and the years in a mean.
TRIALS = {
    "US plants, single years": ("us", [2009, 2011, 2013], 1),
    "US plants, five years": ("us", [2008, 2010, 2012], 5),
    "Danish turbines, national index, single years": ("dk", [2017, 2019], 1),
    "Danish turbines, MERRA-2, single years": ("dkm", [2017, 2018], 1),
    "Danish register, ten years": ("dky", [2004, 2009], 10),
}
MEANS = "SELECT asset_id, 12 * avg(energy_kwh) AS mean_year_kwh FROM monthly_production GROUP BY 1"


def print_scores(name, wind, rows):
    """Print the scores of these hold-out rows as one row of a Markdown table."""
    scores = score(rows)
    shares = (
        scores.median_sigma_pct,
        scores.p75_exceeded_pct,
        scores.p90_exceeded_pct,
        scores.p99_exceeded_pct,
        scores.coverage80_pct,
    )
    figures = " | ".join(f"{each:.1f}" for each in shares)
    cells = (
        name,
        wind,
        f"{len(rows):,}",
        f"{scores.median_error_pct:+.1f}",
        figures,
        f"{pinball_pct(rows):.2f}",
    )
    print("|", " | ".join(cells), "|", flush=True)


def main(data, work):
    """Run each hold-out test with known and with unknown wind, and print its scores."""
    for name, (fleet, dates, years) in TRIALS.items():
        project = load(fleet, Path(data), Path(work))
        for wind in ("known", "unknown"):
            rows = pl.concat(
                project.aep_holdout(f"{date}-01", years=years, unknown_wind=wind == "unknown").table
                for date in dates
            ).join(project.sql(MEANS), "asset_id")
            print_scores(name, wind, rows)
            if fleet == "dkm" and wind == "known":
                for (size,), part in sorted(
                    rows.partition_by("size", as_dict=True).items(),
                    key=lambda x: SIZES.index(x[0][0]),
                ):
                    print_scores(f"of which {size}", wind, part)


if __name__ == "__main__":
    main(*sys.argv[1:])
