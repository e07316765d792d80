"""Measure the SCADA checks on La Haute Borne: as it is, and with faults put into its records.

python scripts/measure_scada_checks.py PROJECT

PROJECT holds the farm's SCADA, its turbines and ERA5, as examples/la-haute-borne does.
"""

import sys
from collections import Counter
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from windyield.analysis.months import hour_of_day
from windyield.analysis.scada.fleet import ScadaFleet
from windyield.analysis.scada.study import study_scada
from windyield.etl.warehouse.access import reading
from windyield.inputs.scada import read_fleet

TRIALS, CORRUPTIONS, STEPS_A_DAY = 8, 100, 144
YEAR_2015 = datetime(2015, 1, 1), datetime(2016, 1, 1)


def study(records, references, names, period=YEAR_2015):
    by_name = {each.asset_id: each for each in records}
    fleet = ScadaFleet(dict.fromkeys(by_name), by_name.get, lambda _: references)
    return study_scada(fleet, names, *period)


def changed(records, where, **values):
    new = {name: np.where(where, value, getattr(records, name)) for name, value in values.items()}
    return replace(records, **new)


def faults(records, rng):
    """Yield each fault's name, the records with it, and the energy that it really cost."""
    kwh, speed_ms = records.energy_kwh, records.speed_ms
    in_2015 = records.times >= np.datetime64("2015")
    steps = np.arange(kwh.size)
    first = rng.choice(np.flatnonzero(in_2015 & (kwh > 50) & (steps < kwh.size - 9000)))
    days, months = ((steps > first) & (steps <= first + n * STEPS_A_DAY) for n in (5, 60))
    scattered = in_2015 & (rng.random(kwh.size) < 0.01)
    night = np.isin(hour_of_day(records.times), (22, 23, 0, 1, 2, 3, 4, 5))
    stop_kwh = kwh[days].sum()
    cases = {
        "1% of winds 0": (scattered, 0, {"speed_ms": 0}),
        "1% of powers 65535": (scattered, 0, {"energy_kwh": 65535 / 6}),
        "Power frozen, 5 days": (days, 0, {"energy_kwh": kwh[first]}),
        "All held, 5 days": (days, 0, {"energy_kwh": kwh[first], "speed_ms": speed_ms[first]}),
        "Wind frozen, 60 days": (months, 0, {"speed_ms": speed_ms[first]}),
        "Wind halved, 5 days": (days, 0, {"speed_ms": speed_ms / 2}),
        "Wind times 1.25, 60 days": (months, 0, {"speed_ms": speed_ms * 1.25}),
        "Wind in knots, 60 days": (months, 0, {"speed_ms": speed_ms * 1.944}),
        "Power times 1.2, 60 days": (months, 0, {"energy_kwh": kwh * 1.2}),
        "Stop with wind 0, 5 days": (days, stop_kwh, {"energy_kwh": 0, "speed_ms": 0}),
        "Stop with no wind, 5 days": (days, stop_kwh, {"energy_kwh": 0, "speed_ms": np.nan}),
        "1,000 kW every night": (night, 0, {"energy_kwh": np.minimum(kwh, 1000 / 6)}),
    }
    for name, (where, cost_kwh, values) in cases.items():
        yield name, changed(records, where, **values), cost_kwh


def print_sound(farm, references):
    """Print what is found in the records as they are, by year and by the evidence at hand."""
    for year in (2014, 2015):
        period = datetime(year, 1, 1), datetime(year + 1, 1, 1)
        for label, is_alone, winds in evidences(references):
            hours, warnings, lost_kwh = Counter(), Counter(), 0
            for own in farm:
                records = [own] if is_alone else farm
                by_name = {each.asset_id: each for each in records}
                fleet = ScadaFleet(dict.fromkeys(by_name), by_name.get, lambda _, x=winds: x)
                judged = fleet.check(own.asset_id)
                for each in judged.findings(judged.between(*period)):
                    hours[each.kind.value] += each.hours
                result = study_scada(fleet, [own.asset_id], *period)
                warnings.update(each.code for each in result.limitations if each.severity > 1)
                lost_kwh += result.lost_kwh
            found = {kind: round(each, 1) for kind, each in hours.items()}
            print(f"{year}, {label}: {lost_kwh / 1e3:.0f} MWh lost, {found}, {dict(warnings)}")


def evidences(references):
    return ("farm", False, references), ("reference", True, references), ("alone", True, ())


def print_injected(farm, references):
    """Print each fault's worst error of 2015's availability by energy, and how often it warns."""
    for label, is_alone, winds in evidences(references):
        errors, warned = {}, Counter()
        for trial in range(TRIALS):
            own = farm[trial % len(farm)]
            others = [] if is_alone else [each for each in farm if each is not own]
            sound = study([own, *others], winds, [own.asset_id])
            known = {each.code for each in sound.limitations if each.severity > 1}
            for name, records, cost_kwh in faults(own, np.random.default_rng(trial)):
                found = study([records, *others], winds, [own.asset_id])
                cost_pct = 100 * cost_kwh / (sound.energy_kwh + sound.lost_kwh)
                error = found.energy_availability_pct - sound.energy_availability_pct + cost_pct
                errors.setdefault(name, []).append(abs(error))
                warned[name] += any(
                    x.severity > 1 and x.code not in known for x in found.limitations
                )
        for name, values in errors.items():
            print(f"{label}, {name}: {max(values):.2f} points, {warned[name]} of {TRIALS} warn")


def print_corrupted(farm, references):
    """Print the largest move of each headline when up to 1% of a turbine's records are false."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from support.corruption import moves_in_own_shares

    worst = Counter()
    for seed in range(CORRUPTIONS):
        own = farm[seed % len(farm)]
        others = [each for each in farm if each is not own] if seed % 3 else []
        own = replace(own, rated_kw=own.rated_kw if seed % 5 < 3 else None)
        moves = moves_in_own_shares(np.random.default_rng(seed), own, others, references)
        worst |= Counter(moves)
    print({name: round(float(each), 2) for name, each in worst.items()})


def main(project):
    with reading(Path(project) / "warehouse.duckdb") as db:
        fleet = read_fleet(db)
        farm = [fleet.records_of(name) for name in fleet.positions]
        references = fleet.references_of(farm[0])
    print_sound(farm, references)
    print_injected(farm, references)
    print_corrupted(farm, references)


if __name__ == "__main__":
    main(sys.argv[1])
