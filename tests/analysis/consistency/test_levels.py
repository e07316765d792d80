"""The partition is the best of all that there are."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from windyield.analysis.consistency.levels import partition


@pytest.mark.parametrize("shortest", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_no_other_edges_cost_less(shortest, seed):
    values, price = np.random.default_rng(seed).normal(size=11).cumsum(), 0.8

    def cost(edges):
        return sum(values[a:b].var() * (b - a) + price for a, b in pairwise(edges))

    every = ([0, *inner, 11] for n in range(11) for inner in combinations(range(1, 11), n))
    best = min((edges for edges in every if np.diff(edges).min() >= shortest), key=cost)
    assert partition(values, price, shortest).tolist() == best


def test_steps_are_found_all_along_a_long_series():
    lengths = [59, 7, 61, 130, 43]
    values = np.repeat([0.0, 5, 1, 4, 0], lengths) + np.random.default_rng(1).normal(0, 0.1, 300)
    assert partition(values, 1, 7).tolist() == [0, *np.cumsum(lengths)]
