"""The forecast of the calendar year, by hand. Each month's P50 is 100 kWh, and it is June."""

import math

import numpy as np
import pytest
from pytest import approx

from support.portfolios import JUNE, NAN, estimate, meter, site, wind
from windyield.analysis.portfolio.forecast import forecast
from windyield.analysis.site.terms import INTER_ANNUAL, make_term

ALONE = np.eye(1)
ON_TIME = meter([500] * 6 + [90] * 6)


def assessed(*terms, record=ON_TIME, **changes):
    return site(record, estimate=estimate(1200, terms), **changes)


def sd_kwh(found):
    return (found.p10_kwh - found.p50_kwh) / 1.282


def test_the_year_is_the_actual_plus_the_p50_of_the_rest_within_1282_sigmas():
    meter_term = make_term("meter", 10, "generic")
    found = forecast([assessed(meter_term, share=0.5, budget_kwh=95)], ALONE)
    assert (found.year, found.budget_kwh, found.actual_kwh) == approx((2021, 570, 270))
    assert (found.expected_kwh, found.p50_kwh) == approx((300, 570))
    assert (found.p90_kwh, found.p10_kwh) == approx((570 - 1.282 * 30, 570 + 1.282 * 30))


def test_the_months_to_come_follow_the_season():
    summer = wind([1], usual_kwh=[1] * 6 + [2] * 6)
    assert forecast([assessed(wind=summer)], ALONE).expected_kwh == approx(800)


def test_half_a_year_has_half_of_an_annual_terms_variance():
    found = forecast([assessed(make_term("breakdowns", 10, "generic"), share=0.5)], ALONE)
    assert sd_kwh(found) == approx(60 * math.sqrt(0.5))


def test_the_p90_is_never_below_what_is_recorded():
    found = forecast([assessed(make_term("meter", 90, "generic"))], ALONE)
    assert found.p90_kwh == 540


def test_missing_readings_are_expected_in_their_own_wind_and_later_wind_is_not_used():
    # The reference reaches July. The small meter, a quarter of the site, lacks June.
    meters = meter([25] * 11 + [NAN]), meter([75] * 12)
    found = forecast([site(*meters, estimate=estimate(), wind=wind([1.2, 3], JUNE + 1))], ALONE)
    assert (found.actual_kwh, found.expected_kwh) == approx((575, 25 * 1.2 + 600))


def test_a_site_has_its_budget_from_its_first_meters_first_month():
    assert forecast([site(ON_TIME, meter([90]))], ALONE).budget_kwh == approx(1200)


def test_a_whole_missing_month_with_no_wind_index_is_expected_at_its_p50():
    found = forecast([assessed(record=meter([90, NAN]), wind=wind([2], JUNE - 1))], ALONE)
    # The site began in May, so it has eight months of budget.
    assert (found.budget_kwh, found.actual_kwh, found.expected_kwh) == approx((800, 90, 700))


@pytest.mark.parametrize(
    ("years", "basis", "expected_kwh"),
    [
        # July to December gave 600 ± 60 kWh, in five years each.
        (10, "calculated", 60 * math.sqrt(10 / 9)),
        # Otherwise it is 4% of a year, of which seven months are open.
        (9, "calculated", 48 * math.sqrt(7 / 12)),
        (10, "given", 48 * math.sqrt(7 / 12)),
    ],
)
def test_ten_years_of_wind_give_the_spread_of_the_months_to_come(years, basis, expected_kwh):
    past = np.resize([1.5] * 6 + [1.1] * 6 + [0.5] * 6 + [0.9] * 6, 12 * years)
    terms = make_term(INTER_ANNUAL, 4, basis), make_term("meter", 2, "generic")
    # June is late, but its wind is known, so it adds nothing to the wind's spread.
    late = assessed(*terms, record=meter([90, NAN]), wind=wind([*past, *[1] * 6]), share=0.5)
    assert sd_kwh(forecast([late], ALONE)) == approx(0.5 * math.hypot(expected_kwh, 14))


def test_a_young_site_rests_on_its_budget():
    # 8% of a year for the wind, and 12% of what is to come for the budget itself.
    found = forecast([site(ON_TIME, budget_kwh=50)], ALONE)
    assert found.expected_kwh == approx(300)
    assert sd_kwh(found) == approx(math.hypot(48 * math.sqrt(0.5), 36))


def test_with_neither_a_budget_nor_a_p50_the_year_ends_where_it_is():
    found = forecast([site(ON_TIME, budget_kwh=NAN)], ALONE)
    assert (found.budget_kwh, found.p90_kwh, found.p10_kwh) == (540, 540, 540)


def test_sites_add_by_the_correlation_of_their_winds():
    each = assessed(make_term("regression", 10, "generic"))
    found = forecast([each, each], np.array([[1, 0.5], [0.5, 1]]))
    assert (found.p50_kwh, sd_kwh(found)) == approx((2280, 60 * math.sqrt(3)))
