"""The figures of the owner's report, by hand. Each site's budget is 100 kWh a month."""

import math
from dataclasses import astuple
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.portfolios import JUNE, NAN, assessment, estimate, meter, site, wind
from windyield.analysis.limitations import Limitation
from windyield.analysis.portfolio.accounts import owners_report
from windyield.analysis.portfolio.results import difference_pct
from windyield.analysis.site.terms import INTER_ANNUAL, make_term


def report(*sites):
    return owners_report("fund", "The fund", sites, [])


def assessed(record, **changes):
    return site(record, **{"assessment": assessment(record), "estimate": estimate()} | changes)


def test_the_difference_from_budget_is_split_into_its_causes_in_each_period():
    alder = site(meter([95] * 14, lost_kwh=10, curtailed_kwh=4), wind=wind([1.2] * 12))
    result = report(alder, site(meter([80] * 14), name="Birch", share=0.5))
    # Alder's rest is 95 − (100 + 20 − 10 − 4) = −11, and half of Birch's is −10.
    month = np.array([150, 20, -10, -4, -21, 135])
    assert astuple(result.month) == approx((*month, -10, True, 0, 100, False))
    assert astuple(result.year_to_date) == approx((*6 * month, -10, True, 0, 100, False))
    assert astuple(result.last_12_months) == approx((*12 * month, -10, True, 0, 100, False))
    assert astuple(result.sites[1].month) == approx(
        (50, 0, 0, 0, -10, 40, -20, True, 0, 100, False)
    )
    assert (result.report_month, result.file_stem) == (date(2021, 6, 1), "fund-2021-06")
    assert (result.mean_site_budget_kwh, len(result.accounts)) == (75, 3)


def test_in_january_the_year_to_date_is_that_month():
    result = report(site(meter([70, 80], "2021-01"), month="2021-01"))
    assert (result.year_to_date.actual_kwh, result.last_12_months.actual_kwh) == (80, 150)


def test_a_missing_reading_is_left_out_and_is_not_zero():
    result = report(site(meter([70, 80, NAN])), site(meter([30, 40, 50]), name="Birch"))
    assert [(x.month.month, x.actual_kwh, x.is_complete) for x in result.by_month[-3:]] == [
        (4, 100, True),
        (5, 120, True),
        (6, 50, False),
    ]
    assert (result.month.budget_kwh, result.year_to_date.is_complete) == (100, False)
    assert np.isnan(astuple(result.sites[0].month)[:7]).all()
    late = [(x.is_late, x.last_reported.month) for x in result.sites]
    assert late == [(True, 5), (False, 6)]


def test_a_difference_needs_a_positive_base():
    assert difference_pct(0.6, 0.5) == approx(20)
    assert math.isnan(difference_pct(5, 0))


def test_rounded_causes_still_add_up():
    record = meter([101_640], lost_kwh=440)
    month = report(site(record, budget_kwh=100_440, wind=wind([1.004]))).month
    # Unrounded, the wind is 402 kWh and the rest 1,238.
    assert month.rounded(1000) == (100_000, 0, 0, 0, 2000, 102_000)
    assert month.rounded_mwh(0) == (100, 0, 0, 0, 2, 102)
    assert month.rounded_mwh(1) == approx((100.4, 0.4, -0.4, 0, 1.2, 101.6))


def test_a_sites_row_says_what_its_figures_rest_on():
    warnings = (Limitation("A note.", 1), Limitation("A caution.", 2))
    known = estimate(limitations=warnings)
    late_turbine = meter([50, 50, NAN]), meter([50, 50, 50])
    (row,) = report(site(*late_turbine, share=0.4, wind=wind([0.7, 1.1]), estimate=known)).sites
    assert (row.share_pct, row.wind_index_pct, row.horizons[1].p50_kwh) == approx((40, 110, 480))
    assert (row.budget_basis, row.warnings, row.is_late) == ("given", ("A caution.",), True)


@pytest.mark.parametrize(
    ("record", "basis"),
    [
        (meter([90] * 13, lost_kwh=[0] + [NAN] * 12), "not reported"),
        (meter([90] * 13, lost_kwh=[NAN, 0] + [NAN] * 11), "reported"),
        (meter([90], lost_kwh=0, estimated_from="SCADA"), "estimated"),
    ],
)
def test_the_basis_of_downtime_is_that_of_the_last_twelve_months(record, basis):
    assert report(site(record, meter([90]))).sites[0].downtime_basis == basis


def test_the_p_values_combine_the_assessed_sites_by_their_own_winds():
    # One pattern, another that has no correlation with it, and their sum, which has √½ with both.
    one, other = np.resize([0.1, -0.1], 24), np.resize([0.1, 0.1, -0.1, -0.1], 24)
    known = estimate(1000, [make_term(INTER_ANNUAL, 10, "generic")])
    result = report(
        site(meter([90]), name="Young", wind=wind(1 + one + other)),
        site(meter([90]), name="Alder", wind=wind(1 + one), estimate=known),
        site(meter([90]), name="Birch", wind=wind(1 + other), estimate=known, share=0.75),
    )
    assert result.correlation["alder"] == approx({"young": 0.5**0.5, "alder": 1, "birch": 0})
    assert result.mean_correlation == approx(2 * 0.5**0.5 / 3)
    # √(100² + 75²) = 125, against a plain sum of 175.
    assert result.horizons[1].p90_kwh == approx(1750 - 1.282 * 125)
    assert result.uncertainty[0].sigma_pct == approx(125 / 17.5 / 10**0.5)
    ours, plain = (1750 - 1.282 * sd / 10**0.5 for sd in (125, 175))
    assert result.p90_above_plain_sum_pct == approx(100 * (ours / plain - 1))
    assert [each.name for each in result.accounts] == ["Young", "Alder", "Birch", "The fund"]


@pytest.mark.filterwarnings("error")
def test_one_young_site_has_no_total_row_correlation_or_p_values():
    result = report(site(meter([90])))
    assert result.accounts == result.sites
    assert (result.horizons, result.sites[0].horizons, result.performance) == ({}, {}, ())
    assert np.isnan([result.mean_correlation, result.p90_above_plain_sum_pct]).all()


def test_performance_is_net_energy_over_the_p50_in_that_wind():
    alder = assessed(meter([100] * 49 + [140]), wind=wind([1.25] * 50))
    birch = assessed(meter([70] * 49 + [NAN]), wind=wind([1] * 50), share=0.5, name="Birch")
    first, *_, may, june = found = report(alder, birch, site(meter([5]), name="Young")).performance
    assert (len(found), first.month, june.month) == (36, date(2018, 7, 1), date(2021, 6, 1))
    assert astuple(first)[1:3] == astuple(may)[1:3] == approx([100 * 135 / 175] * 2)
    assert astuple(june)[1:3] == approx((112, 100 * (11 * 135 + 140) / (11 * 175 + 125)))


def test_performance_follows_the_season():
    windy_june = wind([1], usual_kwh=[1] * 5 + [4] + [1] * 6)
    (june,) = report(assessed(meter([240]), wind=windy_june)).performance
    assert june.month_pct == approx(100 * 240 / (1200 * 4 / 15))


def test_twelve_month_performance_needs_ten_months_with_a_reading_and_a_wind_index():
    found = report(assessed(meter([0.9] * 12), wind=wind([0.01] * 10, JUNE - 1))).performance
    assert (found[0].month, found[-1].month) == (date(2020, 8, 1), date(2021, 5, 1))
    assert [x.last_12_months_pct for x in found] == approx([NAN] * 9 + [90], nan_ok=True)


def test_revenue_is_added_only_within_one_currency():
    def priced(name, price, currency, **changes):
        return site(meter([80] * 12), name=name, price_per_mwh=price, currency=currency, **changes)

    result = report(
        priced("A", 500, "SEK"),
        priced("B", 50, "EUR", share=0.5),
        priced("C", 30, "EUR"),
        priced("D", None, "EUR"),
    )
    euros, _, euro_year, kronor, *_ = result.revenue
    assert astuple(euros) == ("EUR", "month", approx(5.5), approx(4.4), ("b", "c"))
    assert (euro_year.actual, euro_year.difference) == approx((12 * 4.4, -12 * 1.1))
    assert astuple(kronor) == ("SEK", "month", 50, 40, ("a",))


def test_a_meters_losses_are_the_owners_share_by_cause():
    weak = meter([100, 100, 40, 94], lost_kwh=[0, 0, 20, 4], curtailed_kwh=[0, 0, 10, 2])
    (loss,) = report(site(weak, meter([100] * 4, asset_id="U"), share=0.5)).largest_losses
    assert astuple(loss) == (
        "alder",
        "Alder",
        "T",
        12,
        6,
        approx(15),
        approx(33),
        3,
        date(2021, 5, 1),
    )


def test_the_ten_largest_losses_of_1_kwh_or_more_are_listed():
    def totals_kwh(*lost_kwh):
        result = report(site(*(meter([900], lost_kwh=each) for each in lost_kwh)))
        return [each.total_kwh for each in result.largest_losses]

    assert totals_kwh(0.9, 1) == [1]
    assert totals_kwh(*range(1, 13)) == list(range(12, 2, -1))
