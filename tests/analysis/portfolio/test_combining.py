"""The P-values of two sites together, by hand."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from support.portfolios import estimate
from windyield.analysis.portfolio.combining import (
    OwnedEstimate,
    combined_horizons,
    combined_terms,
    plain_sum,
    sizes_by_term,
    total_sd_kwh,
)
from windyield.analysis.site.terms import INTER_ANNUAL, make_term, with_given

HALF_CORRELATED = np.array([[1, 0.5], [0.5, 1]])


def owned(p50_kwh, *terms, share=1, rate_pct=0):
    return OwnedEstimate.of_site(estimate(p50_kwh, terms, rate_pct=rate_pct), share)


def term(term_id, sigma_pct):
    return make_term(term_id, sigma_pct, "generic")


@pytest.mark.parametrize(
    ("term_id", "sd_kwh"),
    # 30 and 50 kWh at the two sites: 30² + 2 × 0.5 × 30 × 50 + 50² = 70².
    [(INTER_ANNUAL, 70), ("breakdowns", math.hypot(30, 50)), ("meter", 80)],
)
def test_each_term_adds_by_its_own_correlation(term_id, sd_kwh):
    sites = [owned(300, term(term_id, 10)), owned(1000, term(term_id, 10), share=0.5)]
    level = combined_horizons(sites, HALF_CORRELATED)[1]
    assert (level.p50_kwh, level.sigma_pct) == approx((800, sd_kwh / 8))
    assert (level.p75_kwh, level.p90_kwh) == approx((800 - 0.674 * sd_kwh, 800 - 1.282 * sd_kwh))


def test_rewording_a_term_changes_no_p90():
    reworded = replace(term("breakdowns", 10), name="Failures")
    sites = [owned(100, term("breakdowns", 10)), owned(100, reworded)]
    assert combined_horizons(sites, np.ones((2, 2)))[1].sigma_pct == approx(10 / math.sqrt(2))


def test_terms_add_in_quadrature_and_annual_ones_average_out():
    sites = [owned(100, term("meter", 3), term("meter", 4)), owned(100, term(INTER_ANNUAL, 12))]
    levels = combined_horizons(sites, HALF_CORRELATED)
    assert {years: each.sigma_pct for years, each in levels.items()} == approx(
        {1: 13 / 2, 10: math.sqrt(25 + 144 / 10) / 2, 20: math.sqrt(25 + 144 / 20) / 2}
    )


def test_the_p99_has_the_tail_of_the_machines_share_of_the_variance():
    # Variances over ten years: the meter's (2 + 2)², and 2 × 4² of which a quarter has the tail.
    partly = replace(term("loss-level", 4), tail_share=0.25)
    level = combined_horizons([owned(100, term("meter", 2), partly)] * 2, HALF_CORRELATED)[10]
    tail = 3 * (8 / 48) / math.sqrt(10)
    assert level.p99_kwh == approx(200 - (2.326 + tail * (2.326 - 1.282) ** 2) * math.sqrt(48))


def test_with_no_uncertainty_every_level_is_the_p50():
    level = combined_horizons([owned(100, term("meter", 0))], np.eye(1))[1]
    assert astuple(level) == (0, 100, 100, 100, 100, 0)


def test_the_plain_sum_adds_the_owners_share_of_each_level():
    sites = [owned(300, term("meter", 10)), owned(200, term("meter", 2), share=0.5)]
    level = plain_sum(sites)[20]
    assert (level.p50_kwh, level.sigma_pct) == approx((400, 8))
    assert (level.p75_kwh, level.p90_kwh, level.p99_kwh) == approx(
        [400 - z * 32 for z in (0.674, 1.282, 2.326)]
    )


def test_the_table_of_terms_is_for_ten_years_and_has_the_largest_first():
    terms = (term("meter", 1), term(INTER_ANNUAL, 10))
    # Degradation lowers the ten-year P50 and the terms' sizes alike.
    sites = [owned(300, *terms, rate_pct=-1), owned(500, *terms, rate_pct=-1)]
    wind, meter = combined_terms(sites, HALF_CORRELATED)
    assert (wind.id, wind.between_sites, meter.name) == (INTER_ANNUAL, "as the wind", "Meter")
    assert (wind.sigma_pct, wind.summed_pct) == approx((70 / 8 / math.sqrt(10), math.sqrt(10)))
    assert (meter.sigma_pct, meter.summed_pct) == approx((1, 1))


def test_no_assessed_site_gives_no_levels():
    nothing = np.eye(0)
    assert (combined_horizons([], nothing), plain_sum([])) == ({}, {})
    assert combined_terms([], nothing) == ()


def test_a_sites_own_figure_correlates_as_the_terms_that_it_replaces():
    terms = [
        make_term("regression", 3, "calculated"),
        make_term("choice-of-reference", 4, "generic"),
    ]
    doubled = with_given(terms, {"historical_wind": 10})
    sizes = sizes_by_term([terms, doubled], lambda _, term: term.sigma_pct)
    # The regressions, 3 and 6, correlate as the wind. The references, 4 and 8, are shared.
    by_hand = math.sqrt(3**2 + 6**2 + 2 * 0.5 * 3 * 6 + (4 + 8) ** 2)
    assert total_sd_kwh(sizes, np.array([[1, 0.5], [0.5, 1]])) == approx(by_hand)
