"""Count the false alarms of each check for field faults, on real data that is taken to be sound.

    python scripts/measure_false_alarms.py DATA WORK

DATA also has mast/ and knmi/.
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from real_fleets import load

from windyield import Project, WindyieldError
from windyield.analysis.mcp import faults
from windyield.analysis.mcp.pair import Pair, correlation
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.operating.indices import remove_index_faults
from windyield.analysis.operating.model import fit_asset
from windyield.analysis.timeline import align
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.analysis.wind.shear import fit_shear, forest_displacement_m
from windyield.inputs.indices import read_indices
from windyield.inputs.measurements import read_measurements
from windyield.inputs.meters import read_meters
from windyield.inputs.series import resolve_series
from windyield.inputs.wind_means import read_means
from windyield.settings.periods import ALL_TIME, parse_bounds


def tally(subject, trials):
    """Print how many trials raised each code. A trial is given as the codes that it raised."""
    trials = [set(each) for each in trials]
    print(
        f"{subject}: {len(trials):,} trials,",
        dict(Counter(c for x in trials for c in x)),
        flush=True,
    )


def codes(limitations):
    """Return the codes of the limitations that are more than notes."""
    return [each.code for each in limitations if each.severity > 1]


def loaded(work, name, *deliveries):
    """Open a project in `work`, and load the deliveries if it has no warehouse yet."""
    project = Project(work / name)
    if not (project.path / "warehouse.duckdb").exists():
        for paths, options in deliveries:
            project.ingest(*paths, **options)
    return project


def winds(project, names=()):
    """Read the hourly means of the named stations, or of all, onto one timeline."""
    with project._space.read() as db:
        names = names or db.column("SELECT station_id FROM stations ORDER BY 1")
        return align(
            [read_means(db, resolve_series(db, x), "hour", ALL_TIME) for x in names], "hour"
        )


def masts(project):
    """Yield the codes of every run of 6 and of 12 months, with all cups and with one side's."""
    project.qc("mast")
    with project._space.read() as db:
        series, months = (
            resolve_series(db, "mast:Spd80mN"),
            np.arange("2016-01", "2017-12", dtype="M8[M]"),
        )
        for length in (6, 12):
            for first, last in zip(months, months[length - 1 :], strict=False):
                whole = read_measurements(db, series, *parse_bounds(str(first), str(last)))
                for gone in ("", "mS"):
                    kept = [x for x in whole.channels if not (gone and x.name.endswith(gone))]
                    checked = check_sensors(replace(whole, channels=kept))
                    forest = forest_displacement_m(fit_shear(checked.speed, kept, 1)) is not None
                    yield codes(checked.limitations) + (["forest-profile"] if forest else [])


def judged(groups):
    """Yield the codes that the check of references raises for each group of series."""
    for group in groups:
        every = np.ones(len(group[0].timeline.months), dtype=bool)
        found = faults.usable_references(group[0], group, every)[1].limitations
        yield [
            "near copies" if "near copies" in x.text else x.code
            for x in found
            if "unnoticed" not in x.text
        ]


def campaigns(stations):
    """Yield the codes of each year of each station, against its best-correlated neighbour."""
    for site in stations:

        def likeness(other, site=site):
            both = site.known & other.known
            return correlation(site.speeds_ms[both], other.speeds_ms[both])

        best = Reference(max((x for x in stations if x is not site), key=likeness))
        for year in range(2011, 2025):
            campaign = site.only(site.timeline.rows_of(site.timeline.years == year))
            calms = faults.without_false_calms(campaign, best.wind)[1]
            yield codes([*calms, *faults.campaign_step(Pair(campaign, best))[0]])


def meters(records, index_of):
    """Yield the steps and lumped readings found in each meter that can be fitted."""
    for record in records:
        try:
            model = fit_asset(record, [index_of[record.asset_id]], 100, 0)
        except (KeyError, WindyieldError):
            continue
        counted_from = model.record.months[model.uses.counted][0]
        steps = [x for x in model.history.steps if np.datetime64(x.month) > counted_from]
        sizes = [
            "output-step of 20% or more" if abs(x.size_pct) >= 20 else "smaller output-step"
            for x in steps
        ]
        yield (
            sizes
            + (["output-step"] if steps else [])
            + (["lumped-months"] if "lumped" in model.uses.uses else [])
        )


def main(data, work):
    """Print the counts for the mast, the KNMI stations and the two fleets."""
    nodes = [([path], {"station": path.name[8:10].lower()}) for path in data.glob("mast/MERRA*")]
    mast = loaded(work, "mast", (data.glob("mast/demo_*"), {"station": "mast"}), *nodes)
    tally("The mast", masts(mast))
    tally("Pairs of its nodes", judged(combinations(winds(mast, ("ne", "nw", "se", "sw")), 2)))
    stations = winds(loaded(work, "knmi", ([data / "knmi"], {})))
    tally("KNMI campaigns", campaigns(stations))
    tally("KNMI stations alone", judged([each] for each in stations))
    tally("KNMI pairs", judged(combinations(stations, 2)))
    steady = [each for each in stations if each.name not in ("290", "380")]
    tally("KNMI pairs without 290 and 380", judged(combinations(steady, 2)))
    for name in ("us", "dkm"):
        with load(name, data, work)._space.read() as db:
            indices = read_indices(
                db, db.column("SELECT DISTINCT station_id FROM production_index")
            )
            nearest = {
                a: indices[s]
                for a, s in db.rows("SELECT asset_id, station_id FROM asset_references")
            }
            records = read_meters(db)
        verdicts = (remove_index_faults([each], each.months[-1])[1] for each in indices.values())
        tally(
            f"Nodes of {name}",
            (set(codes(x.limitations)) - {"reference-unchecked"} for x in verdicts),
        )
        tally(f"Meters of {name}", meters(records, nearest))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
