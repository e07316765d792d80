from dataclasses import replace
from datetime import date

import numpy as np
from pytest import approx

from support.operating import exact_result
from windyield.analysis.operating.performance import (
    rank_among,
    recent_periods,
    steps_to_site,
    years_of_losses,
)
from windyield.analysis.operating.results import OutputStep, PublishedFigure, Step


def result_with(changes_by_row=(), **changes):
    """2018 to 2020, with a gross energy of 1,200 and a P50 of 1,080 kWh.

    Each month had 10% more wind than usual, and made 66 kWh.
    """
    usual = {"net_kwh": 66, "fitted_kwh": 110, "possible_kwh": 110, "p50_kwh": 90}
    months = tuple(
        replace(each, **usual | dict(changes_by_row).get(row, {}))
        for row, each in enumerate(exact_result().months)
    )
    return replace(exact_result(), gross_kwh=1200, p50_kwh=1080, months=months, **changes)


def test_the_last_year_is_split_into_wind_and_operation():
    # The site's own P50 is 80 kWh a month. With 10% more wind it should have made 88.
    months, total = recent_periods(result_with({24: {"use": "shortfall"}}), 960)
    assert vars(total) == {
        "first_month": date(2020, 1, 1),
        "months": 12,
        "net_kwh": 12 * 66,
        "p50_kwh": approx(960),
        "against_p50_pct": approx(-17.5),
        "wind_pct": approx(10),
        "operation_pct": approx(-25),
        "remark": "",
        "adjustment_kwh": 0,
    }
    assert [each.remark for each in months] == ["shortfall"] + [""] * 11
    assert (months[5].months, months[5].p50_kwh, months[5].wind_pct) == approx((1, 80, 10))


def test_a_lasting_step_is_not_put_down_to_the_wind():
    steps = (
        OutputStep(date(2020, 3, 1), -20, 7, True, 1),
        OutputStep(date(2020, 10, 1), -50, 3, False, 1),
    )
    months, _ = recent_periods(result_with(output_steps=steps), 1080)
    assert [each.wind_pct for each in months[:3]] == approx([-12, -12, 10])  # 1.1 × 0.8 = 0.88


def test_operation_is_unknown_in_a_month_with_no_expected_energy():
    months, _ = recent_periods(result_with({24: {"fitted_kwh": 0}, 25: {"fitted_kwh": 1}}), 1080)
    assert np.isnan(months[0].operation_pct)
    assert months[1].operation_pct == approx(100 * (66 / 0.9 - 1))


def test_losses_by_year_are_those_of_the_counted_months():
    stopped = {"use": "standstill", "net_kwh": 0, "downtime_reported": False}
    first, *later = years_of_losses(result_with({0: {"use": "old"}, 1: stopped}))
    assert vars(first) == {
        "year": 2018,
        "months": 11,
        "low_months": 1,
        "unreported_months": 1,
        "gross_kwh": 1210,
        "net_kwh": 660,
        "loss_pct": approx(100 * 550 / 1210),
        "adjusted_kwh": 660,
    }
    assert [(each.year, each.loss_pct) for each in later] == [
        (2019, approx(40)),
        (2020, approx(40)),
    ]


def test_the_sites_own_losses_are_the_last_step():
    published = PublishedFigure("node", 1000, 25, 0.9, (Step("Method", 80),))
    result = result_with(published=published)
    assert steps_to_site(result, 1080 + 1e-7) == published.steps
    assert [step.change_kwh for step in steps_to_site(result, 1079)] == [80, -1]
    assert steps_to_site(result_with(), 1000) == ()


def test_a_rank_needs_ten_other_turbines_and_a_tie_takes_the_better_place():
    others = np.array([1.0, 2, 3, 4, 5, 6, 7, 8, 9, 100])
    rank = rank_among(8, others)
    assert (rank.place, rank.turbines, rank.median_kwh_m2) == (3, 11, 6)
    assert rank_among(8, others[:9]) is None
