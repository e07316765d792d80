"""A site's wind index and the correlation between sites, by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from support.portfolios import JUNE, NAN, history, months_until, wind
from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MonthlyIndex
from windyield.analysis.portfolio.wind import SiteWind, correlations

# These two have no correlation, so each has √½ with their sum.
ONE, OTHER = np.array([1, -1, 1, -1]), np.array([1, 1, -1, -1])


def test_the_index_is_the_mean_of_the_references_that_cover_the_month():
    # March to May, and April to June. A negative energy counts as none.
    both = SiteWind(
        {"a": history([0.8, 1.2, -0.5], JUNE - 1), "b": history([1.0, 0.6, 1.3], usual_kwh=0.5)}
    )
    assert both.index(months_until(JUNE + 1, 6)) == approx(
        [NAN, 0.8, 1.1, 0.3, 1.3, NAN], nan_ok=True
    )


def test_a_calendar_month_with_no_normal_energy_has_no_index_and_counts_as_normal():
    calm_june = wind([1.2] * 12, "2021-12", usual_kwh=np.arange(12) != 5)
    assert calm_june.index(months_until(JUNE, 2)) == approx([1.2, NAN], nan_ok=True)
    assert calm_june.yearly_sums(np.full(12, 2)) == approx({2021: 2 * (11 * 1.2 + 1)})


def test_the_monthly_shares_are_the_mean_of_the_references_own():
    winter = history([1], usual_kwh=[400] + [100] * 10 + [-50])
    shares = SiteWind({"flat": history([1]), "winter": winter}).monthly_shares
    assert shares == approx((1 / 12 + np.array([4] + [1] * 10 + [0]) / 14) / 2)


def test_with_no_reference_the_monthly_shares_follow_the_hours():
    assert SiteWind({}).monthly_shares[:2] == approx([31 / 365.25, 28.25 / 365.25])


def test_a_young_site_follows_the_indices_that_have_every_calendar_month():
    months = months_until("2019-12", 24)
    two_years = MonthlyIndex(station_id="long", months=months, level=np.repeat([3.0, 5.0], 12))
    short = MonthlyIndex(station_id="short", months=months[:11], level=np.ones(11))
    found = SiteWind.of_indices([two_years, short])
    assert list(found.histories) == ["long"]
    assert found.index(months[[0, -1]]) == approx([0.75, 1.25])
    assert found.monthly_shares == approx(hours_in(months[:12]) / 8760)


@pytest.mark.parametrize(("years", "expected"), [(10, 1), (9, 0.2)])
def test_the_correlation_is_that_of_ten_or_more_years_and_else_that_of_the_months(years, expected):
    # The years agree and the months within them are opposed, with variances of 3 and 2.
    by_year = np.arange(years) - (years - 1) / 2
    by_year = np.repeat(by_year / by_year.std(), 12) * math.sqrt(3)
    by_month = np.resize(ONE, 12 * years) * math.sqrt(2)
    winds = [wind(10 + by_year + sign * by_month, "2020-12") for sign in (1, -1)]
    assert correlations(winds) == approx(np.array([[1, expected], [expected, 1]]))


def test_each_pair_has_its_own_correlation_which_is_never_negative():
    winds = [wind(5 + np.resize(x, 12).repeat(12), "2020-12") for x in (ONE, ONE + OTHER, -ONE)]
    assert correlations([*winds, SiteWind({})])[0] == approx([1, math.sqrt(0.5), 0, 1])


@pytest.mark.parametrize(("common_months", "expected"), [(24, math.sqrt(0.5)), (23, 1)])
def test_under_24_common_months_the_correlation_is_1(common_months, expected):
    longer, shorter = 5 + np.resize(ONE, 40), 5 + np.resize(ONE + OTHER, 24)[-common_months:]
    assert correlations([wind(longer), wind(shorter)])[0, 1] == approx(expected)


def test_a_wind_that_never_varies_has_a_correlation_of_1():
    assert correlations([wind([1] * 24), wind(5 + np.resize(ONE, 24))])[0, 1] == 1
