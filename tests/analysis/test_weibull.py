import math

import numpy as np
import pytest
from scipy.stats import weibull_min

from windyield.analysis.weibull import Weibull, fit_weibull, weibull_from_moments

METHODS = ["empirical", "likelihood", "energy"]
SPEEDS = 8 * np.random.default_rng(1).weibull(2.2, 50_000)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_recovers_the_parameters(method):
    fit = fit_weibull(SPEEDS, method)
    assert (fit.a_ms, fit.k) == pytest.approx((8, 2.2), rel=0.015)


def test_the_empirical_fit_by_hand():
    fit = weibull_from_moments(6, 3)
    assert fit.k == pytest.approx(2**1.086)
    assert fit.mean_ms == pytest.approx(6)


def test_the_likelihood_fit_agrees_with_scipy_and_skips_calms():
    k, _, a_ms = weibull_min.fit(SPEEDS[:500], floc=0)
    fit = fit_weibull(np.append(SPEEDS[:500], [0, np.nan]), "likelihood")
    assert (fit.a_ms, fit.k) == pytest.approx((a_ms, k), rel=1e-4)


def test_the_energy_fit_keeps_the_mean_cube_of_a_mixed_climate():
    mixed = np.concatenate([SPEEDS, SPEEDS / 3])
    fit = fit_weibull(mixed, "energy")
    assert fit.a_ms**3 * math.gamma(1 + 3 / fit.k) == pytest.approx(np.mean(mixed**3))


def test_the_energy_fit_is_not_thrown_by_whole_metres_per_second():
    assert fit_weibull(np.round(SPEEDS / 2), "energy").k == pytest.approx(2.2, rel=0.04)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("speeds", [[], [5.0], [0.0, 0.0], [4.0, 4.0]])
def test_speeds_without_spread_have_no_fit(method, speeds):
    assert math.isnan(fit_weibull(np.array(speeds), method).k)


def test_the_scale_is_the_63rd_percentile():
    assert Weibull(7, 2).cdf(np.array([7.0])) == pytest.approx(1 - 1 / math.e)
    assert Weibull(7, 2).quantile(np.array([1 - 1 / math.e])) == pytest.approx(7)
