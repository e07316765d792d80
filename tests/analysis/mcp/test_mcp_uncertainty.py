"""Each term of the uncertainty of a long-term correction, against a value worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.winds import record, run_mcp
from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.estimate import estimate
from windyield.analysis.mcp.methods import ratio
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.mcp.uncertainty import VarianceTerms, energy_sensitivity, variance_terms
from windyield.analysis.timeline import Timeline, Wind

SITE, REFERENCE, SCATTER, SEASON, DAILY = range(5)
JAN, FEB, MAR, APR, JUL, NEXT_FEB = 0, 1, 2, 3, 6, 13
# Both have mean 0 and variance 1, are uncorrelated, and have no daily cycle.
A, B = np.array([1.0, -1, 1, -1]), np.array([1.0, 1, -1, -1])
# A February has four weeks of 168 hours, so each gets one sign, wherever the pattern starts.
BY_WEEK = np.roll(np.repeat(A, 168), 31 * 24)


def campaign(site, *references, months, period="hour"):
    """Each series repeats its pattern from January 2001 to February 2002."""
    timeline = Timeline(np.datetime64("2001-01"), np.datetime64("2002-02"), period)
    rows = timeline.starts.size
    site, *references = (
        Wind("", timeline, np.resize(each, rows).astype(float), np.full(rows, np.nan))
        for each in (site, *references)
    )
    pairs = tuple(Pair(site, Reference(each)) for each in references)
    measured = np.isin(np.arange(14), months)[None]
    return Campaigns(pairs, measured, np.ones(14, dtype=bool), FitOptions(sectors=1))


def terms(campaigns, **prediction):
    return variance_terms(campaigns, replace(ratio.predict(campaigns), **prediction))


def factor(term, campaigns, **prediction):
    return terms(campaigns, **prediction).factors[term, 0]


@pytest.mark.parametrize(
    ("term", "constant"),
    [(SITE, 0.0086), (REFERENCE, 0.0104), (SCATTER, 0.31), (SEASON, 0.039), (DAILY, 0.21)],
)
def test_each_factor_multiplies_the_square_of_its_documented_constant(term, constant):
    factors = 4 * np.eye(5)[:, [term]]
    assert VarianceTerms(factors, np.zeros(1)).sigma() == approx(2 * constant)


def test_a_perfect_year_leaves_the_site_and_reference_terms():
    year = campaign(1.2 * (10 + A), 10 + A, months=range(12))
    # √(0.86² + 1.04²)
    assert estimate(METHODS["ratio"], year).uncertainty_pct == approx(1.34952, abs=1e-5)


def test_the_terms_add_in_squares():
    february = campaign(10 + BY_WEEK, 10, months=[FEB])
    # Scatter: 0.31² · 0.16, as below. Season: one month, and a reference that explains nothing.
    expected = math.sqrt(0.0086**2 + 0.0104**2 + 0.31**2 * 0.16 + 0.039**2)
    assert terms(february).sigma() == approx(expected)


@pytest.mark.parametrize(
    ("second", "weights", "expected"),
    [
        (10 + B, [0.75, 0.25], 0.75**2 + 0.25**2),
        (10 + B, [1.5, -0.5], 1),
        (10 + B, [np.nan, np.nan], 0.5),
        # r = 1/√(1 + 0.3²) = 0.958 is a near copy, and 1/√(1 + 0.35²) = 0.944 is not.
        (10 + A + 0.3 * B, [0.5, 0.5], 1),
        (10 + A + 0.35 * B, [0.5, 0.5], 0.5),
    ],
)
def test_independent_references_average_their_variability(second, weights, expected):
    both = campaign(10 + A, 10 + A, second, months=[JAN])
    assert factor(REFERENCE, both, weights=np.array([weights])) == approx(expected)


def test_scatter_is_the_sample_variance_of_the_weeks_scaled_to_a_year():
    # Weekly residuals of ±10%: s² = 0.1² · 4/3, times 12 months over 1.
    assert factor(SCATTER, campaign(10 + BY_WEEK, 10, months=[FEB])) == approx(0.16)
    # Eight weeks: s² = 0.1² · 8/7, times 12 months over 2.
    two = campaign(10 + np.resize(BY_WEEK, 8760), 10, months=[FEB, NEXT_FEB])
    assert factor(SCATTER, two) == approx(0.48 / 7)


def test_scatter_comes_from_a_joint_methods_own_residuals():
    sums_ms = np.zeros((1, 14 * 4))
    sums_ms[0, 4:8] = 168 * 0.5 * A
    february = campaign(10 + BY_WEEK, 10, months=[FEB])
    # ±5%: 0.05² · 4/3 · 12.
    assert factor(SCATTER, february, weekly_residuals_ms=sums_ms) == approx(0.04)


@pytest.mark.parametrize(("weeks", "expected"), [(2, np.nan), (3, 0.0)])
def test_scatter_needs_three_weeks(weeks, expected):
    site = np.where(np.arange(8760) < 31 * 24 + weeks * 168, 10, np.nan)
    assert factor(SCATTER, campaign(site, 10, months=[FEB])) == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("months", "g"),
    [
        ([JAN], 1),
        ([JAN, APR], math.cos(math.radians(45))),
        ([JAN, FEB, MAR], (1 + 2 * math.cos(math.radians(30))) / 3),
        ([JAN, JUL], 0),
    ],
)
def test_the_seasonal_term_is_the_imbalance_squared_times_the_unexplained_variance(months, g):
    # r² = 1 / (1 + 2²)
    noisy = campaign(10 + A + 2 * B, 10 + A, months=months)
    assert factor(SEASON, noisy) == approx(g**2 * 0.8)


def test_the_seasonal_term_takes_the_best_reference_and_no_negative_correlation():
    # r² is 0.2 with the first and 0.8 with the second.
    both = campaign(10 + A + 2 * B, 10 + A, 10 + B, months=[JAN])
    assert factor(SEASON, both, weights=np.array([[0.5, 0.5]])) == approx(0.2)
    assert factor(SEASON, campaign(10 + A, 10 - A, months=[JAN])) == approx(1)


def test_daily_means_leave_three_tenths_unexplained_and_show_no_daily_cycle():
    days = campaign(10 + A, 10 + A, months=[FEB], period="day")
    assert (factor(SEASON, days), factor(DAILY, days)) == approx((0.3, 0))


def test_the_daily_term_is_the_difference_of_the_relative_daily_waves():
    angle = np.arange(24) * np.pi / 12
    site, reference = 10 * (1 + 0.2 * np.cos(angle)), 5 * (1 + 0.1 * np.sin(angle))
    # g² = 1/2, and the waves are at right angles.
    assert factor(DAILY, campaign(site, reference, months=[JAN, APR])) == approx(0.05 / 2)
    # A flat second reference with half the weight halves the references' wave.
    both = campaign(site, reference, 7 + A, months=[JAN])
    assert factor(DAILY, both, weights=np.array([[0.5, 0.5]])) == approx(0.2**2 + 0.05**2)


def test_like_daily_waves_cancel():
    wave = np.cos(np.arange(24) * np.pi / 12)
    alike = campaign(10 * (1 + 0.2 * wave), 5 * (1 + 0.15 * wave), months=[JAN])
    assert factor(DAILY, alike) == approx(0.05**2)


def test_a_methods_departure_from_the_sector_ratio_is_added():
    found = terms(campaign(10 + A, 10 + A, months=range(12)), mean_ms=np.array([10.2]))
    assert found.sigma() == approx(math.hypot(0.0086, 0.0104, 0.02))


def test_an_energy_methods_uncertainty_is_scaled_by_the_sensitivity():
    year = campaign([10, 20], [10, 20], months=range(12))
    # P is 100 and 169, and only the first grows with speed, by 2% for each 1%.
    assert energy_sensitivity(year) == approx(200 / 269)
    found = estimate(METHODS["wind-index"], year).uncertainty_pct
    assert found == approx(1.34952 * 200 / 269, abs=1e-5)


def test_the_anemometers_own_uncertainty_is_added_in_squares():
    wind = record("r", np.resize(10 + A, 8760))
    result = run_mcp(wind, wind, method="ratio", sensor_uncertainty_pct=2)
    assert result.uncertainty_pct == approx(math.hypot(0.86, 1.04, 2))
