"""Corrupt a few of a turbine's SCADA records at random, and see how far the headlines move."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from support.scada import fleet_of
from windyield.analysis.scada.study import study_scada


def chosen_records(rng, records):
    """Up to 1% of the records: scattered, in one block, in short bursts, or at either extreme."""
    size = records.times.size
    number = int(size * rng.choice([0.0005, 0.003, 0.01, 0.01]))
    by_wind = np.argsort(records.speed_ms)[: np.isfinite(records.speed_ms).sum()]
    ways = [
        rng.choice(size, number, replace=False),
        rng.integers(size - number) + np.arange(number),
        np.unique(rng.choice(size - 6, number // 6)[:, None] + np.arange(6)),
        by_wind[:number],
        by_wind[-number:],
    ]
    return ways[rng.integers(len(ways))]


def false_values(rng, true, top):
    """One way for a signal whose sound values reach `top` to go wrong."""
    ways = [
        0,
        np.nan,
        rng.choice([-9999, -99.99, 999, 65535, 1e30]),
        rng.uniform(0, top),
        rng.uniform(0, top, true.size),
        rng.uniform(-top, 10 * top, true.size),
        rng.uniform(0.9, 1, true.size) * rng.uniform(0, 1.2 * top),
        true * rng.choice([-1, 0.001, 0.3, 0.5, 2, 3.6, 1000]),
        true[0],
        rng.permutation(true),
    ]
    return ways[rng.integers(len(ways))]


def corrupted(rng, records, at):
    signals = {
        "energy_kwh": (records.energy_kwh.copy(), records.energy_kwh.max()),
        "speed_ms": (records.speed_ms.copy(), 30),
        "temperature_c": (records.air.temperature_c.copy(), 40),
    }
    for name in rng.choice(list(signals), rng.integers(1, 4), replace=False):
        values, top = signals[name]
        values[at] = false_values(rng, values[at], top)
    changed = {name: values for name, (values, _) in signals.items()}
    air = replace(records.air, temperature_c=changed.pop("temperature_c"))
    return replace(records, air=air, **changed)


def moves_in_own_shares(rng, sound, others, references=()):
    """Corrupt a turbine, and return each headline's move over what the false records can hold."""
    at = chosen_records(rng, sound)
    versions = sound, corrupted(rng, sound, at)
    fleets = (fleet_of(each, *others, references=references) for each in versions)
    true, found = (study_scada(x, [sound.asset_id], datetime.min, datetime.max) for x in fleets)
    # A record can hold full power, and up to a quarter more passes for real.
    own_kwh = 1.25 * at.size * np.nanmax(sound.energy_kwh)
    allowed = {
        "energy_kwh": own_kwh,
        "lost_kwh": own_kwh,
        "energy_availability_pct": 100 * own_kwh / true.energy_kwh,
        # A false stop takes the calms within it along.
        "time_availability_pct": 2 * 100 * at.size / sound.times.size,
    }
    return {
        name: abs(getattr(found, name) - getattr(true, name)) / x for name, x in allowed.items()
    }
