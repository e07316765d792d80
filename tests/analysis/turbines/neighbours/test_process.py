"""The Gaussian process, on fields that are drawn from a known one."""

import numpy as np
import pytest
from pytest import approx

from windyield.analysis.turbines.neighbours.process import FarmPoints, TrendPrior, fit_process


def prior(sd):
    return TrendPrior(np.array([sd]), np.array([-np.inf]))


def points(east_km, north_km):
    ones = np.ones(len(east_km))
    place_km = np.column_stack([east_km, north_km, 0 * ones])
    return FarmPoints(place_km, 0 * ones, 60 * ones, ones, ones[:, None])


def test_one_neighbour_is_weighted_as_in_the_textbook():
    process = fit_process(points([0], [0]), np.array([0.1]), prior(1e-9))
    short, middle, long, like, farm, turbine = process.variances
    shared = short * np.exp(-10 / 3) + (middle + like) * np.exp(-10 / 25) + long * np.exp(-10 / 200)
    total = short + middle + long + like + farm + turbine
    found = process.predict(points([6], [8]))
    assert found.effects.item() == approx(0.1 * shared / total)
    assert found.variance.item() == approx(total - shared**2 / total)


def test_the_90_per_cent_interval_holds_nine_times_in_ten():
    random = np.random.default_rng(3)
    east_km, north_km = random.uniform(0, 400, (2, 900))
    apart_km = np.hypot(east_km[:, None] - east_km, north_km[:, None] - north_km)
    covariance = 0.12**2 * np.exp(-apart_km / 25) + 0.04**2 * np.eye(900)
    values = 0.2 + np.linalg.cholesky(covariance) @ random.normal(size=900)
    farms, known, new = points(east_km, north_km), np.arange(500), np.arange(500, 900)
    process = fit_process(farms[known], values[known], prior(0.3))
    found = process.predict(farms[new])
    errors = values[new] - process.coefficients[0] - found.effects.sum(axis=1)
    assert np.mean(np.abs(errors) < 1.645 * np.sqrt(found.variance)) == approx(0.9, abs=0.04)
    # The best that can be done, by kriging with the true covariance.
    weights = np.linalg.solve(covariance[:500, :500], covariance[:500, 500:])
    assert errors.std() == approx((values[new] - (values[known] - 0.2) @ weights).std(), rel=0.05)


@pytest.mark.slow
def test_outliers_are_found_in_blocks_that_take_no_part_in_the_fit():
    random = np.random.default_rng(4)
    values = random.normal(0, 0.05, 7000)
    values[::100] = -1
    process = fit_process(points(*random.uniform(0, 900, (2, 7000))), values, prior(0.3))
    assert process.outlier_factors[::100].min() > 20
    assert process.coefficients[0] == approx(0, abs=0.01)
