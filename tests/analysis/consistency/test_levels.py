"""The search for steps: its partition is the best of all, and its settings do what they say."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from windyield.analysis.consistency.levels import find_levels, optimal_partition


@pytest.mark.parametrize("shortest", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_no_other_edges_cost_less(shortest, seed):
    values, penalty = np.random.default_rng(seed).normal(size=11).cumsum(), 0.8

    def cost(edges):
        return sum(values[a:b].var() * (b - a) + penalty for a, b in pairwise(edges))

    every = ([0, *inner, 11] for n in range(11) for inner in combinations(range(1, 11), n))
    best = min((edges for edges in every if np.diff(edges).min() >= shortest), key=cost)
    assert optimal_partition(values, penalty, shortest).tolist() == best


def test_steps_are_found_all_along_a_long_series():
    lengths = [59, 7, 61, 130, 43]
    values = np.repeat([0.0, 5, 1, 4, 0], lengths) + np.random.default_rng(1).normal(0, 0.1, 300)
    assert optimal_partition(values, 1, 7).tolist() == [0, *np.cumsum(lengths)]


# Successive differences of 0.2 imply a noise of 1.4826 · 0.2 / √2.
RIPPLE = np.resize([0.1, -0.1], 40)
STEP = np.repeat([0.0, 1], 20) + RIPPLE


def test_a_step_costs_the_penalty_times_the_log_of_all_values_times_the_noise_squared():
    found = find_levels(STEP, penalty=5, min_length=3, tests=2)
    assert found.noise == pytest.approx(0.20967, abs=1e-5)
    assert found.step_cost == pytest.approx(5 * np.log(80) * 0.20967**2, rel=1e-4)
    assert (found.edges.tolist(), found.levels) == ([0, 20, 40], pytest.approx([0, 1]))


@pytest.mark.parametrize(
    ("settings", "has_step"),
    [
        # The step removes 40 · 0.5² = 10, which is 2.71 times ln 40.
        ({"penalty": 2.7, "min_noise": 1}, True),
        ({"penalty": 2.8, "min_noise": 1}, False),
        ({"min_step": 0.9}, True),
        ({"min_step": 1.1}, False),
        ({"min_length": 20}, True),
        ({"min_length": 21}, False),
    ],
)
def test_each_setting_decides_at_its_limit(settings, has_step):
    assert find_levels(STEP, **{"penalty": 5, "min_length": 3} | settings).has_step == has_step


@pytest.mark.parametrize("robust", [True, False])
def test_only_a_plain_search_takes_an_outlier_for_a_step(robust):
    spiked = RIPPLE + 9 * (np.arange(40) == 20)
    assert find_levels(spiked, penalty=5, min_length=3, robust=robust).has_step != robust
