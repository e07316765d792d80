"""One site's months from budget to actual, by hand."""

from datetime import date

import numpy as np
from pytest import approx

from support.portfolios import JUNE, NAN, assessment, meter, site, wind
from windyield.analysis.portfolio.snapshot import Budget


def nan_approx(expected):
    return approx(np.array(expected), nan_ok=True)


def test_the_owners_share_of_budget_wind_losses_and_actual():
    record = meter([90, NAN, 70], lost_kwh=[0, 0, 30], curtailed_kwh=[0, 0, 8])
    found = site(record, share=0.5, wind=wind([1.2]), budget_kwh=10 * np.arange(1, 13))
    # April has no wind index, and May no reading.
    assert (
        nan_approx([[20, 0, 0, 0, 0, 45], [NAN] * 6, [30, 6, -15, -4, 0, 35]])
        == found.owned_kwh[:, -3:].T
    )
    assert np.isnan(found.owned_kwh[:, :-3]).all()
    assert found.is_missing.tolist() == [[False] * 10 + [True, False]]


def test_the_twelve_months_are_cut_from_a_longer_record_that_ends_early():
    found = site(meter(np.arange(1, 21), JUNE - 1))
    assert (found.months[0], found.months[-1]) == (np.datetime64("2020-07"), JUNE)
    assert found.actual_kwh == nan_approx([*range(10, 21), NAN])


def test_each_month_has_the_budget_of_its_own_year():
    budgets = {2020: Budget(np.full(12, NAN), "none"), 2021: Budget(np.arange(1, 13), "given")}
    found = site(meter([70] * 12), budgets=budgets, wind=wind([1.5] * 12))
    # With no budget the actual stands in, and the wind explains nothing.
    assert found.budget_kwh == approx([70] * 6 + [1, 2, 3, 4, 5, 6])
    assert found.wind_kwh == approx([0] * 6 + [0.5, 1, 1.5, 2, 2.5, 3])


def test_a_late_meter_takes_its_share_out_of_the_budget_and_an_unbuilt_one_does_not():
    found = site(meter([30, 30, 30, NAN]), meter([10, 10, 10]), meter([60, 60, 60, 60]))
    assert found.budget_kwh[-4:] == approx([100, 100, 100, 70])
    assert found.actual_kwh[-4:] == approx([90, 100, 100, 70])


def test_a_month_with_gaps_counts_only_what_was_recorded():
    record = meter([100], lost_kwh=20, curtailed_kwh=10, covered={date(2021, 6, 1): 0.8})
    assert site(record).owned_kwh[:, -1] == approx([100, 0, -16, -8, -26, 80])


def test_a_reported_standstill_lost_what_the_other_turbine_implies():
    stopped = meter([20, 20, 20, -1, 0], lost_kwh=0, curtailed_kwh=[0, 0, 0, 4, 99])
    found = site(stopped, meter([60, 60, 60, 90, 90]))
    # It makes a third of the other's 90, and it drew 1. Curtailment explains all of June.
    assert found.meter_downtime_kwh[:, -2:] == approx(np.array([[30 + 1 - 4, 0], [0, 0]]))


def test_a_reported_standstill_of_every_meter_that_is_read_lost_the_budget_in_that_wind():
    found = site(meter([20, 20, 0], lost_kwh=0), meter([60, 60, NAN]), wind=wind([1.2]))
    assert found.meter_downtime_kwh[:, -1] == approx([100 * 0.25 * 1.2, 0])


def test_an_unreported_loss_is_measured_against_the_other_turbines():
    weak = meter(
        [20, 20, 20, 19, 10, 0],
        lost_kwh=[0, 0, 0, NAN, 3, NAN],
        curtailed_kwh=[0, 0, 0, 0, 2, 0],
        covered={date(2021, 5, 1): 0.5},
    )
    found = site(weak, meter([61, 59, 60, 57, 90, 90]))
    # February is a little under its share, which is no loss. May lacks 30 − 15, and half is seen.
    assert found.meter_shortfall_kwh[:, -5:] == approx(np.array([[0, 0, 0, 7.5, 30], [0] * 5]))
    assert found.meter_downtime_kwh[0, -2:] == approx([1.5, 0])


def test_a_loss_that_is_tiny_still_counts():
    found = site(meter([2, 2, 1.5]), meter([6, 6, 6]))
    assert found.meter_shortfall_kwh[:, -1] == approx([0.5, 0])


def test_an_unreported_loss_of_the_whole_site_is_measured_against_the_wind():
    small, large = meter([20, 10, 0, 20]), meter([60, 30, 0, 60])
    low = assessment(large, shortfall={1: 100, 3: 40}, standstill={2: 80})
    assert site(small, large, assessment=low).meter_shortfall_kwh[:, -4:] == approx(
        np.array([[0, 25 - 10, 20, 0], [0, 75 - 30, 60, 0]])
    )
