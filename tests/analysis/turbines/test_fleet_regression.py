"""The fleet regression and its models, against a textbook and synthetic fleets."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from support.farms import fleet_of, lone_turbines
from windyield.analysis.limitations import limitation
from windyield.analysis.site.uncertainty import total_sigma_pct
from windyield.analysis.turbines.adjustment import Neighbour
from windyield.analysis.turbines.checks import check_model, check_neighbours
from windyield.analysis.turbines.choice import best_model
from windyield.analysis.turbines.fleet import fit_fleet, polynomial_design
from windyield.analysis.turbines.losses import screening_losses
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.regression import regress
from windyield.analysis.turbines.summary import summarise_fleet
from windyield.analysis.turbines.uncertainty import model_terms

# Anscombe's first data set (1973).
X = np.array([10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5], dtype=float)
Y = np.array([8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68])


def line(x, y, groups):
    return regress(polynomial_design(x, 1), y, ("intercept", "speed"), np.array(groups))


def checked(model, speed_ms):
    speeds_ms = np.array([speed_ms])
    return check_model(
        model, pl.DataFrame({"atlas_speed_ms": speeds_ms}), model.interval(speeds_ms)[0]
    )


def fleet_where(gaep_of, turbines=600, noise=40):
    random = np.random.default_rng(1)
    place = np.arange(turbines) % 60
    speed = 5 + place / 20 + random.normal(0, 0.1, turbines)
    power, height = random.uniform(250, 500, turbines), random.uniform(40, 120, turbines)
    frame = pl.DataFrame(
        {
            "atlas_speed_ms": speed,
            "atlas_cell_id": place.astype(str),
            "specific_power_w_m2": power,
            "hub_height_m": height,
            "rotor_diameter_m": height,
            "gaep_kwh_m2": gaep_of(speed, power, height) + random.normal(0, noise, turbines),
        }
    )
    unremarkable = {"offshore": False, "atlas_extrapolated": False, "ground_m": 10, "slope": 1}
    frame = frame.with_columns(
        **unremarkable, in_sweden=True, usable_months=36, reported_months=36, downtime_loss_pct=2
    )
    return fit_fleet(frame.with_columns(excluded=pl.lit(None, pl.String)), 20)


def test_the_textbook_line():
    fit = line(X, Y, range(11))
    intercept, slope = fit.coefficients
    assert (intercept.estimate, slope.estimate) == pytest.approx((3.0001, 0.5001), abs=1e-4)
    assert (intercept.standard_error, slope.standard_error) == pytest.approx((1.1247, 0.1179), 1e-3)
    assert (slope.t, slope.p) == pytest.approx((4.241, 0.00217), 1e-3)
    assert (fit.r2, fit.adjusted_r2) == pytest.approx((0.6665, 0.6295), abs=1e-4)
    # t(0.95, 9) = 1.833, s = 1.237, and x has mean 9 and Sxx = 110.
    by_hand = 1.833 * 1.237 * (1 + 1 / 11 + 25 / 110) ** 0.5
    assert fit.half_interval(polynomial_design(14, 1))[0] == pytest.approx(by_hand, 1e-3)


def test_leaving_out_a_group_equals_refitting_without_it():
    groups = np.arange(11) % 4
    errors = [
        np.polyval(np.polyfit(X[groups != group], Y[groups != group], 1), x) - y
        for x, y, group in zip(X, Y, groups, strict=True)
    ]
    assert line(X, Y, groups).cv_errors_kwh_m2 == pytest.approx(errors)


def test_too_little_variety_gives_no_fit_or_no_score():
    assert line(np.full(11, 7.0), Y, range(11)) is None
    assert line(X[:2], Y[:2], range(2)) is None
    assert np.isnan(line(X, Y, [0] * 11).cv_rmse_kwh_m2)


def test_a_line_is_kept_and_its_interval_holds_nine_times_in_ten():
    fleet = fleet_where(lambda v, *_: -500 + 200 * v)
    assert fleet.chosen_degree == 1
    assert fleet.linear.slope == pytest.approx(200, abs=6)
    assert fleet.chosen.cv_coverage90_pct == pytest.approx(90, abs=3)


def test_the_summary_counts_down_the_exclusions_and_scales_each_line():
    fleet = fleet_where(lambda v, *_: -500 + 200 * v)
    month = date(2020, 12, 1)
    turbines = fleet.per_turbine.with_columns(
        gaep_kwh=2000,
        slope=22,
        intercept=-200,
        first_month=month,
        last_month=month,
        ltm_periods=pl.int_range(pl.len()) + 1,
    )
    farms = fleet_of(lone_turbines(3), 0.9).farms
    summary = summarise_fleet(
        replace(fleet, per_turbine=turbines, excluded={"a": 7, "b": 3}, farms=farms)
    )
    assert summary.exclusions == [("a", 7, 593), ("b", 3, 590)]
    assert summary.turbines["response_pct", "intercept_pct"].row(0) == pytest.approx((1.1, -10))
    assert summary.percentiles("ltm_periods") == pytest.approx((1, 60.9, 300.5, 540.1, 600))
    # The noise has a standard deviation of 40 kWh/m².
    assert summary.median_half_width_kwh_m2 == pytest.approx(1.645 * 40, rel=0.1)
    fastest = summary.intervals[-1]
    gaep = -500 + 200 * fastest.speed_ms
    assert fastest.half_width_pct == pytest.approx(100 * 1.645 * 40 / gaep, rel=0.1)


def test_a_real_curve_is_chosen():
    assert fleet_where(lambda v, *_: 1200 - 50 * (v - 8.5) ** 2).chosen_degree == 2


def test_the_extended_model_recovers_its_terms():
    fleet = fleet_where(lambda v, p, h: -3500 + 200 * v + 400 * np.log(p) + 150 * np.log(h))
    estimates = [term.estimate for term in fleet.extended.coefficients]
    assert estimates == pytest.approx([-3500, 200, 400, 150], rel=0.08)
    assert fleet.cv_rmse_kwh_m2["extended"] == pytest.approx(40, rel=0.1)
    known, unknown = (
        YieldModel("extended", Turbine(80, 80, rated), fleet) for rated in (2000, None)
    )
    speed = np.array([7.0])
    truth = -3500 + 1400 + 400 * np.log(2e6 / (np.pi * 1600)) + 150 * np.log(80)
    assert known.predict(speed)[0] == pytest.approx(truth, abs=10)
    assert known.predict(speed)[1] == pytest.approx(1.645 * 40, rel=0.1)
    assert unknown.predict(speed)[1] > 1.5 * known.predict(speed)[1]


def test_a_size_that_the_model_misjudges_is_told_and_costs_certainty():
    fleet = fleet_where(lambda v, p, size: 200 * v - 500 * (size > 100))
    # The fleet's own checks need a register, which this one lacks.
    fleet = replace(fleet, limitations=(limitation("fleet-downtime/none"),))
    small, large = (YieldModel("fitted", Turbine(80, size), fleet) for size in (50, 160))
    warnings = " ".join(each.text for each in checked(large, 7.0))
    assert re.search(r"of this size on land, the model's gross energy is \d\d% too high", warnings)
    sigmas_pct = [total_sigma_pct(model_terms(model, 7), 1) for model in (small, large)]
    # A quarter are 500 low: an sd of 220 in all, and an error of 375 for those, around 1,275.
    assert sigmas_pct == pytest.approx([17.3, 29.4], abs=2)


def test_neighbours_that_fall_short_are_a_serious_warning():
    def neighbours(distance_km, *gaps_pct):
        return [
            Neighbour(
                asset_id="1",
                name=None,
                distance_km=distance_km,
                rated_kw=2000,
                rotor_diameter_m=80,
                hub_height_m=80,
                atlas_speed_ms=7,
                gaep_kwh_m2=900,
                above_model_pct=gap,
            )
            for gap in gaps_pct
        ]

    (limitation,) = check_neighbours(neighbours(5, -30, -20, 5))
    assert ("20% less" in limitation.text, limitation.severity) == (True, 3)
    assert not list(check_neighbours(neighbours(5, -30, -5, 5) + neighbours(80, -40, -40, -40)))


def test_a_handful_of_turbines_does_not_replace_the_published_model():
    assert best_model(fleet_where(lambda v, *_: 200 * v, turbines=6), Turbine()).name == "published"


def test_the_published_model_and_its_range():
    model = YieldModel("published", Turbine())
    gaep, low, high = model.interval(np.array([7.5, 2.0]))
    assert [*gaep, low[0], high[0]] == pytest.approx([991.89, 0, 761.89, 1221.89])

    def warnings(speed_ms):
        return " ".join(limitation.text for limitation in checked(model, speed_ms))

    assert "2011" in warnings(8.5)
    assert "outside" not in warnings(8.5)
    assert "outside" in warnings(8.6)


def test_a_screening_deducts_what_turbines_of_its_size_give_under_the_model():
    # Half of the fleet gives 1,200 kWh/m² and half 800, so a line in speed alone gives 1,000.
    fleet = fleet_where(lambda speed, power, height: np.where(height < 80, 1200, 800), 4000, 1)

    def performance_pct(rotor_m):
        losses = screening_losses(YieldModel("fitted", Turbine(100, rotor_m), fleet), 0)
        return next(loss.loss_pct for loss in losses if loss.category == "turbine_performance")

    assert performance_pct(125) == pytest.approx(20, abs=1)
    assert performance_pct(50) == 0
