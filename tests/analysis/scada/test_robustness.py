"""A few false records move no headline by more than those records can hold."""

from dataclasses import replace

import numpy as np
import pytest

from support.corruption import moves_in_own_shares
from support.scada import as_records, limited, turbine

SOUND = [
    as_records(limited(turbine(name), "2021-01-10", "2021-01-12", 0)[0]) for name in ("A", "B", "C")
]


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 300), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_no_headline_moves_by_more_than_the_false_records_own_share(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        sound = replace(SOUND[0], rated_kw=[None, 2000][rng.integers(2)])
        moves = moves_in_own_shares(rng, sound, SOUND[1 : 1 + rng.integers(3)])
        assert max(moves.values()) <= 1.01, (seed, moves)
