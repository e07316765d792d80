"""A few false records move no headline by more than those records can hold."""

from dataclasses import replace

import numpy as np
import pytest

from support.scada import as_records, limited, study_of, turbine

FULL_KWH = 2000 / 6
SOUND = [
    as_records(limited(turbine(name), "2021-01-10", "2021-01-12", 0)[0]) for name in ("A", "B", "C")
]
SIZE = SOUND[0].times.size


def chosen_records(rng, records):
    """Up to 1% of the records: scattered, in one block, in short bursts, or at either extreme."""
    number = int(SIZE * rng.choice([0.0005, 0.003, 0.01, 0.01]))
    by_wind = np.argsort(records.speed_ms)
    ways = [
        rng.choice(SIZE, number, replace=False),
        rng.integers(SIZE - number) + np.arange(number),
        np.unique(rng.choice(SIZE - 6, number // 6)[:, None] + np.arange(6)),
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
        "energy_kwh": (records.energy_kwh.copy(), FULL_KWH),
        "speed_ms": (records.speed_ms.copy(), 30),
        "temperature_c": (records.air.temperature_c.copy(), 40),
    }
    for name in rng.choice(list(signals), rng.integers(1, 4), replace=False):
        values, top = signals[name]
        values[at] = false_values(rng, values[at], top)
    changed = {name: values for name, (values, _) in signals.items()}
    air = replace(records.air, temperature_c=changed.pop("temperature_c"))
    return replace(records, air=air, **changed)


def moves_in_own_shares(rng, sound, others):
    """Corrupt a turbine, and return each headline's move over what the false records can hold."""
    at = chosen_records(rng, sound)
    true, found = (study_of(x, *others).turbines[0] for x in (sound, corrupted(rng, sound, at)))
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


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 300), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_no_headline_moves_by_more_than_the_false_records_own_share(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        sound = replace(SOUND[0], rated_kw=[None, 2000][rng.integers(2)])
        moves = moves_in_own_shares(rng, sound, SOUND[1 : 1 + rng.integers(3)])
        assert max(moves.values()) <= 1.01, (seed, moves)
