"""Counts how often the checks of meters speak up on real fleets, and find faults put into them.

    python scripts/measure_meter_faults.py DATA WORK [choose|score] [CODE ...]

Every second meter and farm is for choosing the constants, and the others are for scoring them.
The warnings with one of the CODEs are printed. DATA is as in real_fleets.py.
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from real_fleets import load
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from windyield import WindyieldError
from windyield.analysis.months import year_of
from windyield.analysis.operating.assessment import OperatingOptions, assess_farm
from windyield.analysis.operating.meter_faults.findings import ContradictionError
from windyield.analysis.operating.records import ENERGY_FIELDS
from windyield.analysis.portfolio.plausibility import without_impossible_readings
from windyield.inputs.indices import read_indices
from windyield.inputs.meters import read_meters

CODES = (
    *("meter-counter", "meter-unit", "impossible-losses", "meter-sum", "meter-copy"),
    *("meter-successor", "meter-gaps", "turbine-fall", "unlike-turbines", "above-readings"),
    *("curtailment-level", "impossible-readings", "meter-swap", "meter-share-unsure"),
)
OPTIONS = OperatingOptions(draws=100)
NEIGHBOUR_KM, MOST_FARMS = 0.6, 60


def read_fleet(name, data, work):
    """Return the meters that have a reference, and each one's reference by id."""
    with load(name, data, work)._space.read() as db:
        indices = read_indices(db, db.column("SELECT DISTINCT station_id FROM production_index"))
        nearest = db.rows("SELECT asset_id, station_id FROM asset_references")
        index_of = {asset: indices[station] for asset, station in nearest}
        return [each for each in read_meters(db) if each.asset_id in index_of], index_of


def farms_of(records):
    """Group the turbines of 100 kW or more that stand near each other, whatever their type."""
    placed = [each for each in records if each.position and (each.rated_kw or 0) >= 100]
    tree = KDTree(np.array([each.position for each in placed]) * (111, 62))
    _, labels = connected_components(tree.sparse_distance_matrix(tree, NEIGHBOUR_KM))
    farms = ([placed[row] for row in np.flatnonzero(labels == x)] for x in np.unique(labels))
    return [each for each in farms if len(each) > 1]


def unregistered(records):
    """Return the meters with their readings alone."""
    unknown = ("rated_kw", "rotor_area_m2", "position", "commissioned", "decommissioned")
    return [replace(each, **dict.fromkeys(unknown)) for each in records]


def count_warnings(title, farms, index_of, shown):
    """Print how many of the farms that can be estimated get each warning."""
    counts, tried = Counter(), 0
    for farm in farms:
        try:
            found = assess_farm(farm, [index_of[farm[0].asset_id]], OPTIONS)
            result, grid = found.result, found.turbines
        except ContradictionError as error:
            texts = {"refused": str(error)}
        except WindyieldError:
            continue
        else:
            sifted = [x for each in grid.records for x in without_impossible_readings(each)[1]]
            found = [*result.limitations, *sifted]
            texts = {x.code: x.text for x in found if x.code in CODES and x.severity > 1}
        tried += 1
        counts.update(texts.keys())
        for code in texts.keys() & shown:
            print("   ", texts[code])
    print(f"{title}: {tried} tried, {dict(counts.most_common())}", flush=True)


def with_energy(record, net_kwh, **changes):
    """Return the record with other readings, and no losses."""
    energies = dict.fromkeys(ENERGY_FIELDS, np.zeros(net_kwh.size))
    energies |= {"net_kwh": net_kwh, "gross_kwh": np.where(net_kwh > 0, net_kwh, np.nan)}
    return replace(record, **energies, **changes)


def faulty(farm, rng):
    """Yield each fault's name and code, the farm with it, and the farm that it really is."""
    one, *others = farm
    net_kwh, at = one.net_kwh, np.arange(one.months.size)
    late, years = at >= at.size - rng.integers(8, 24), year_of(one.months)

    def first_reads(values_kwh):
        return [with_energy(one, values_kwh), *others]

    def summed(parts):
        kept = rng.uniform(0.96, 0.99) + rng.normal(0, 0.003, at.size)
        (grid,) = unregistered([with_energy(one, kept * sum(x.net_kwh for x in parts))])
        return [*farm, replace(grid, asset_id="grid")]

    def renamed(gap):
        new = replace(one.where(at >= at.size - 8 + gap), asset_id="new", commissioned=None)
        return [one.where(at < at.size - 8), *others, new]

    to_date_kwh = np.concatenate([net_kwh[years == each].cumsum() for each in np.unique(years)])
    yield "Sum of all", "meter-sum", summed(farm), farm
    yield "Sum of some", "meter-sum", summed(farm[: max(len(farm) // 2, 2)]), farm
    yield "Copy", "meter-copy", [*farm, replace(one, asset_id="copy")], farm
    yield "New id", "meter-successor", renamed(0), farm
    yield "New id, after a gap", "meter-successor", renamed(2), farm
    yield "New id, with an overlap", "meter-successor", renamed(-2), farm
    yield "MWh lately", "meter-unit", first_reads(net_kwh / 1000.0**late), farm
    yield "Wh lately", "meter-unit", first_reads(net_kwh * 1000.0**late), farm
    yield "MWh throughout", "meter-unit", first_reads(net_kwh / 1000), farm
    yield "Wh throughout", "meter-unit", first_reads(net_kwh * 1000), farm
    yield "Year to date", "meter-counter", first_reads(to_date_kwh), farm
    yield (
        "Year to date lately",
        "meter-counter",
        first_reads(np.where(late, to_date_kwh, net_kwh)),
        farm,
    )
    yield "Lifetime total", "meter-counter", first_reads(net_kwh.cumsum() + 9 * net_kwh.sum()), farm
    for left in (0.6, 0.8):
        fallen = first_reads(net_kwh * left**late)
        yield f"Fall to {left:.0%}", "turbine-fall", fallen, first_reads(net_kwh * left)


def count_finds(title, farms, index_of):
    """Print how often each fault is named, and how often the P50 is then within 3% of the true."""
    named, right, rng = Counter(), Counter(), np.random.default_rng(0)
    for farm in farms:
        references = [index_of[farm[0].asset_id]]
        sound_kwh = assess_farm(farm, references, OPTIONS).result.p50_kwh
        for name, code, meters, real in faulty(farm, rng):
            true_kwh = (
                sound_kwh if real is farm else assess_farm(real, references, OPTIONS).result.p50_kwh
            )
            try:
                result = assess_farm(meters, references, OPTIONS).result
            except WindyieldError:
                named[name] += 0
            else:
                named[name] += code in {each.code for each in result.limitations}
                right[name] += abs(result.p50_kwh / true_kwh - 1) < 0.03
    print(f"{title}, {len(farms)} farms")
    for name, found in named.items():
        print(f"  {name}: named in {found}, P50 within 3% in {right[name]}", flush=True)


def is_whole(farm):
    """Return whether three or more turbines have a meter each, and ran for the same four years."""
    if len(farm) < 3 or any(x.months.size != 48 or x.net_kwh[-1] <= 0 for x in farm):
        return False
    return len({round(each.net_kwh[-1]) for each in farm}) == len(farm)


def main(data, work, half="score", *shown):
    """Print the counts for one half of the US plants, the Danish turbines and their farms."""
    part = slice(half == "score", None, 2)
    for name in ("us", "dkm"):
        records, index_of = read_fleet(name, Path(data), Path(work))
        count_warnings(f"Meters of {name}", ([x] for x in records[part]), index_of, shown)
        alone = (unregistered([x]) for x in records[part])
        count_warnings("  with no register", alone, index_of, shown)
    farms = farms_of(records)[part]
    count_warnings("Danish farms", farms, index_of, shown)
    count_warnings("  with no register", map(unregistered, farms), index_of, shown)
    end = min(each.months[-1] for each in index_of.values())
    cut = ([each.where(each.months <= end) for each in farm] for farm in farms)
    whole = list(filter(is_whole, cut))[:MOST_FARMS]
    count_finds("Faults put in", whole, index_of)
    count_finds("With no register", list(map(unregistered, whole)), index_of)


if __name__ == "__main__":
    main(*sys.argv[1:])
