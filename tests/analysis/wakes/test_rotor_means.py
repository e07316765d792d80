"""Averages over a rotor's disc, against geometry and quadrature."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import dblquad

from windyield.analysis.wakes.rotor_means import (
    gaussian_mean_table,
    overlap,
    table_indices,
    two_sigma_overlap_table,
)

# Two circles of radius 1 whose centres are 1 apart share 2π/3 − √3/2.
LENS_SHARE = (2 * np.pi / 3 - 3**0.5 / 2) / np.pi


@pytest.fixture(scope="module")
def gaussian_means():
    """Built here, whatever an earlier test has left in the cache."""
    return gaussian_mean_table.__wrapped__()


def looked_up(table, offset, radius, sigma=1.0):
    return table.take(table_indices(*np.float32([offset, radius, sigma])[:, None])).item()


def disc_mean(offset, radius):
    """Of exp(−r²/2), by quadrature."""

    def value(angle, r):
        return r * np.exp(-(r * r + offset**2 + 2 * r * offset * np.cos(angle)) / 2)

    return dblquad(value, 0, radius, 0, 2 * np.pi)[0] / (np.pi * radius**2)


def test_the_overlap_of_two_circles():
    offsets, wakes, rotors = np.float32([[0, 2, 2.5, 0, 0], [2, 2, 1, 0.5, 1], [1, 2, 1, 1, 1]])
    assert overlap(offsets, wakes, rotors) == approx([1, LENS_SHARE, 0, 0.25, 1], abs=1e-5)


@pytest.mark.parametrize(("offset", "radius"), [(0, 1), (1.5, 0.5), (2, 2), (0.5, 0.03125)])
def test_the_mean_of_a_gaussian_over_a_rotor(gaussian_means, offset, radius):
    mean = looked_up(gaussian_means, 3 * offset, 3 * radius, sigma=3)
    assert mean == approx(disc_mean(offset, radius), rel=1e-6)


def test_a_point_has_the_value_of_the_gaussian(gaussian_means):
    assert looked_up(gaussian_means, 1, 0) == approx(np.exp(-0.5))


@pytest.mark.parametrize(
    ("asked_steps", "nearest_steps"),
    [((128.45, 64.45), (128, 64)), ((128.55, 64.55), (129, 65)), ((2000, 900), (1023, 511))],
)
def test_the_table_gives_its_nearest_entry_of_128_to_a_sigma(
    gaussian_means, asked_steps, nearest_steps
):
    offset, radius = np.array(nearest_steps) / 128
    mean = looked_up(gaussian_means, *np.array(asked_steps) / 128)
    assert mean == approx(disc_mean(offset, radius), rel=1e-5)


def test_the_share_of_a_rotor_within_two_sigmas():
    table = two_sigma_overlap_table.__wrapped__()
    shares = [looked_up(table, *x) for x in [(0, 1), (0, 3), (2, 2), (3.5, 1)]]
    assert shares == approx([1, 4 / 9, LENS_SHARE, 0], abs=1e-6)
