import numpy as np
import pytest
from pytest import approx

from support.operating import index, months_from
from windyield.analysis.operating.regression import (
    RegressionDesign,
    bootstrap_sd,
    huber_coefficients,
    least_squares_matrix,
    robust_expectation,
    robust_scale,
)

# Six high months and six low. Blocks of three sum to ±3 twice as often as to ±1, so a block's
# variance is 19/3. Two adjacent months sum to ±2 in ten cases of twelve, and else to 0.
RUNS = np.repeat([1.0, -1.0], 6)


def test_a_row_is_hours_times_one_the_level_and_the_season():
    wind, april = index(2), months_from("2020-04", 1)
    assert RegressionDesign.of(wind, 19).matrix(wind, april)[0] == approx([720, 1440])
    # April is a quarter of a turn from January.
    assert RegressionDesign.of(wind, 20).matrix(wind, april)[0] == approx(
        [720, 1440, 0, 720], abs=1e-9
    )


def test_an_ltm_index_loses_its_calendar_means_and_gains_a_harmonic():
    wind = index(np.repeat([1, 4], 12), months_from("2019-01", 24), from_ltm=True)
    row = RegressionDesign.of(wind, 20).matrix(wind, months_from("2020-04", 1))[0]
    assert row / 720 == approx([1, 4 - 2.5, 0, -1, 1, 0], abs=1e-9)


def test_the_robust_scale_by_hand():
    # The median size is 3, and one of five degrees of freedom is used.
    assert robust_scale(np.array([-1.0, 2, -3, 4, 100]), 1) == approx(1.4826 * 3 * (5 / 4) ** 0.5)


def test_least_squares_on_a_constant_is_the_weighted_mean():
    assert least_squares_matrix(np.ones((2, 1)), np.array([1.0, 3]))[0] == approx([0.25, 0.75])


def test_a_repeated_column_shares_its_coefficient():
    twice = np.array([[1.0, 1], [2, 2], [3, 3]])
    assert least_squares_matrix(twice, np.ones(3)) @ [4, 8, 12] == approx([2, 2])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_an_outlier_pulls_hubers_mean_by_no_more_than_its_limit(unit):
    # Four values at 9, four at 11 and one at 1,000. With the mean at 10 + d, the median residual
    # is 1 + d, and the outlier pulls with 1.345 × 1.4826 × √(9/8) × (1 + d) against 8d.
    pull = 1.345 * 1.4826 * (9 / 8) ** 0.5
    (mean,) = huber_coefficients(np.ones((9, 1)), unit * np.array([9.0, 11] * 4 + [1000]))
    assert mean / unit - 10 == approx(pull / (8 - pull), rel=0.03)


def test_hubers_line_passes_through_the_sound_points():
    line = np.column_stack([np.ones(10), np.arange(10)])
    energy = 5 + 2.0 * np.arange(10)
    assert huber_coefficients(line, energy) == approx([5, 2])
    energy[4] = 0
    assert huber_coefficients(line, energy) == approx([5, 2], rel=1e-4)


def test_the_expectation_is_the_mean_of_the_fits_and_none_is_negative():
    first, second = np.array([[1.0], [2], [3], [4], [-1]]), np.array([[2.0], [4], [6], [2], [6]])
    energy, fitted = np.array([10.0, 20, 30, 999, 999]), np.arange(5) < 3
    expected = robust_expectation([first, second], energy, fitted)
    assert expected == approx([10, 20, 30, (40 + 10) / 2, (0 + 30) / 2])


@pytest.mark.parametrize(
    ("weights", "variance"),
    [
        ([2] * 12, 4 * 2**2 * 19 / 3),
        ([1, 1, 1, 3, 3, 3] + [0] * 6, (1 + 3**2) * 19 / 3),
        ([0] * 9 + [1, 1, 0], 4 * 10 / 12),
    ],
)
def test_blocks_see_that_adjacent_months_are_alike(weights, variance):
    # Centring costs one block in four.
    found = bootstrap_sd(RUNS + 7, np.array(weights, dtype=float), 4000, 0)
    assert found**2 == approx(variance / 0.75, rel=0.05)


def test_the_last_block_may_be_short():
    # Of 14 months, the last two are a block. They sum to ±2 in 12 cases of 14.
    found = bootstrap_sd(np.repeat([1.0, -1.0], 7), np.array([0.0] * 12 + [1, 1]), 4000, 0)
    assert found**2 == approx(4 * 12 / 14 / (1 - 3 / 14), rel=0.03)


def test_months_that_cancel_by_chance_earn_no_credit():
    # Every block sums to zero. A month's variance is 2, and 18 of them have weight 3.
    assert bootstrap_sd(np.tile([1.0, 1.0, -2.0], 6), np.full(18, 3.0), 100, 0) == approx(18)


def test_the_seed_decides_the_draws():
    first, again, other = (bootstrap_sd(RUNS, np.ones(12), 100, seed) for seed in (1, 1, 2))
    assert first == again != other
