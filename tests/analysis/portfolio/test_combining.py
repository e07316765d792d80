"""Two equal sites, by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from windyield.analysis.operating.results import WindHistory
from windyield.analysis.portfolio.combining import Stake, combined, plain_sum
from windyield.analysis.portfolio.results import Bridge
from windyield.analysis.portfolio.wind import SiteWind, correlations
from windyield.analysis.site.terms import INTER_ANNUAL, make_term
from windyield.analysis.site.uncertainty import horizons


@pytest.mark.parametrize(
    ("term_id", "sigma_pct"),
    [(INTER_ANNUAL, 10 * math.sqrt(0.75)), ("breakdowns", 10 / math.sqrt(2)), ("meter", 10)],
)
def test_each_term_adds_as_it_goes_together(term_id, sigma_pct):
    terms = [make_term(term_id, 10, "generic")]
    stakes = [Stake(horizons(100, terms), terms)] * 2
    level = combined(stakes, np.array([[1, 0.5], [0.5, 1]]))[1]
    assert (level.p50_kwh, level.sigma_pct) == approx((200, sigma_pct))
    assert level.p90_kwh == approx(200 * (1 - 1.282 * sigma_pct / 100))
    assert plain_sum(stakes)[1].p90_kwh == approx(200 * (1 - 0.1282))


def test_rewording_a_term_changes_no_p90():
    term = make_term("breakdowns", 10, "generic")
    reworded = replace(term, name="Failures")
    stakes = [Stake(horizons(100, [each]), [each]) for each in (term, reworded)]
    assert combined(stakes, np.ones((2, 2)))[1].sigma_pct == approx(10 / math.sqrt(2))


def test_the_correlation_is_that_of_the_years_and_1_where_unknown():
    months = np.arange("2001-01", "2013-01", dtype="datetime64[M]")
    one, other = np.tile([1, -1], 6), np.tile([1, 1, -1, -1], 3)
    winds = [
        SiteWind({"a": WindHistory(months, 10.0 + years.repeat(12), np.full(12, 10.0))})
        for years in (one, one + other)
    ]
    assert correlations([*winds, SiteWind({})])[0] == approx([1, math.sqrt(0.5), 1])


def test_rounded_steps_still_add_up():
    assert Bridge(100.4, 0.4, -0.4, 0, 1.2, 101.6, 1.2, True).rounded(1) == (100, 0, 0, 0, 2, 102)
