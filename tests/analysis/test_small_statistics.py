import numpy as np
import pytest
from scipy.stats import norm

from windyield.analysis.statistics import (
    MAD_TO_SD,
    Z,
    find_runs,
    group_means,
    group_medians,
    median,
    running_median,
    upper_median,
)


def test_the_constants_are_those_of_the_normal_distribution():
    assert {level: round(norm.ppf(level / 100), 3) for level in (75, 90, 99)} == Z
    assert round(1 / norm.ppf(0.75), 4) == MAD_TO_SD


def test_two_middle_values_are_averaged_or_the_higher_is_taken():
    assert median(np.array([9.0, 1, 4, 2])) == 3
    assert upper_median(np.array([9.0, 1, 4, 2])) == 4
    assert upper_median(np.array([[1, 7], [np.nan, 5], [2, 6]])).tolist() == [2, 6]


def test_a_running_median_mirrors_the_ends():
    # The windows are 5 1 5, 1 5 2, 5 2 8 and 2 8 2.
    assert running_median(np.array([1.0, 5, 2, 8]), 1).tolist() == [5, 2, 5, 2]


def test_an_empty_group_has_no_mean():
    means = group_means(np.array([2, 0, 2]), np.array([1.0, 5, 4]), 4)
    assert means == pytest.approx([5, np.nan, 2.5, np.nan], nan_ok=True)


def test_medians_by_group():
    found = group_medians(np.array([7, 3, 7, 3, 7]), np.array([9.0, 4, 1, 2, 2]))
    assert [each.tolist() for each in found] == [[3, 7], [3, 2], [2, 3]]


@pytest.mark.parametrize(
    ("labels", "starts", "lengths"), [([4, 4, 1, 4, 4, 4], [0, 2, 3], [2, 1, 3]), ([], [], [])]
)
def test_runs(labels, starts, lengths):
    assert [each.tolist() for each in find_runs(np.array(labels))] == [starts, lengths]
