"""Scores the operating estimate, with known wind, as each of its constants is changed in turn.

    python scripts/calibrate_operating.py DATA WORK

The constants were chosen on the first two samples.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from real_fleets import load, pinball_pct

from windyield import WindyieldError
from windyield.analysis.operating.holdout import (
    MONTHS_BEFORE,
    HoldoutOptions,
    predict_with_known_wind,
    score,
    scored_periods,
    to_table,
)
from windyield.analysis.operating.model import fit_asset
from windyield.analysis.site.fleet_experience import EXPERIENCE
from windyield.analysis.site.uncertainty import TAIL
from windyield.inputs.indices import read_indices
from windyield.inputs.meters import read_meters

# The fleet, the years that fits end before, the years in a mean, and the assets by their id.
SAMPLES = {
    "Danish, MERRA-2, 2017": ("dkm", [2017], 1, lambda number: number % 3 == 0),
    "US, even ids": ("us", [2009, 2011, 2013], 1, lambda number: number % 2 == 0),
    "Danish, national, 2019": ("dk", [2019], 1, lambda number: number % 3 == 1),
    "US, odd ids": ("us", [2009, 2011, 2013], 1, lambda number: number % 2 == 1),
    "Danish, ten years": ("dky", [2003, 2006, 2009], 10, lambda number: number % 3 == 2),
}
CHANGES = {
    "rate_pct": (0, -1),
    "rate_sd_pct": (0.3, 1.2),
    "wander_pct": (1, 5),
    "turbine_sd_pct": (3, 7),
    "plant_sd_pct": (0, 3),
    "tail": (0, 1.5, 5),
}


def fit_sample(data, work, fleet, years, mean_of_years, is_chosen):
    """Yield each chosen asset's model, index, scored periods and mean yearly energy.

    Assets with too few months to fit are left out, as in the hold-out test.
    """
    with load(fleet, data, work)._space.read() as db:
        nearest = dict(db.rows("SELECT asset_id, station_id FROM asset_references"))
        indices = read_indices(db, sorted(set(nearest.values())))
        records = [x for x in read_meters(db) if x.asset_id in nearest and x.asset_id.isdecimal()]
    for record in (each for each in records if is_chosen(int(each.asset_id))):
        index = indices[nearest[record.asset_id]]
        for year in years:
            trial = HoldoutOptions(np.datetime64(f"{year}-01"), mean_of_years)
            before = record.where(record.months < trial.start)
            periods = scored_periods(record, [index], trial)
            if periods and before.months.size >= MONTHS_BEFORE:
                try:
                    model = fit_asset(before, [index.where(index.months < trial.start)], 200, 0)
                except WindyieldError:
                    continue
                yield model, index, periods, 12 * record.net_kwh.mean()


def score_cell(sample, tail=TAIL, **changes):
    """Return the % of years above the P90 and the P99, and the pinball loss, as a table cell."""
    fleets, rows, means_kwh = replace(EXPERIENCE, **changes), [], []
    for model, index, periods, mean_kwh in sample:
        rows += predict_with_known_wind(model, [index], periods, fleets, tail)
        means_kwh += [mean_kwh] * len(periods)
    table = to_table(rows).with_columns(mean_year_kwh=pl.Series(means_kwh))
    scores = score(table)
    return f"{scores.p90_exceeded_pct:.1f}, {scores.p99_exceeded_pct:.1f}, {pinball_pct(table):.2f}"


def main(data, work):
    """Print the Markdown table of scores, one row for each changed constant."""
    samples = [list(fit_sample(Path(data), Path(work), *each)) for each in SAMPLES.values()]
    print("| Constants |", " | ".join(SAMPLES), "|")
    print("| Rows |", " | ".join(f"{sum(len(x[2]) for x in each):,}" for each in samples), "|")
    print("| As they are |", " | ".join(map(score_cell, samples)), "|")
    for name, values in CHANGES.items():
        for value in values:
            print(
                f"| `{name}` {value} |",
                " | ".join(score_cell(x, **{name: value}) for x in samples),
                "|",
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
