"""The `neighbours` model and its test, on fleets whose meters are a known share of physics."""

import math
from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.farms import KM, fleet_of, lone_turbines, noise, place_at
from windyield.analysis.turbines.choice import best_model, select_model
from windyield.analysis.turbines.estimate import estimate_at_place, rank_squares
from windyield.analysis.turbines.forward_test import best_of, with_forward_test
from windyield.analysis.turbines.models import Turbine
from windyield.analysis.turbines.neighbours.physics import generic_curve
from windyield.analysis.turbines.summary import summarise_fleet

GRID = lone_turbines()
IS_WEST = GRID["longitude"].to_numpy() < 40 * KM
# The atlas is right in the west, and too high in the east.
RATIOS = np.where(IS_WEST, 0.95, 0.75) * noise(GRID)
TURBINE = Turbine(100, 100, 2500)


@pytest.fixture(scope="module")
def fleet():
    return fleet_of(GRID, RATIOS)


def screened(fleet, east_km=9, north_km=39, turbine=TURBINE, speed_ms=7.0):
    model = select_model("neighbours", turbine, fleet)
    return estimate_at_place(model, place_at(east_km, north_km, speed_ms))


def ratio(screening):
    return screening.gaep_kwh_m2 / screening.adjustment.physical_kwh_m2


def width(screening):
    return math.log(screening.high_kwh_m2 / screening.low_kwh_m2)


def codes(screening):
    return {each.code for each in screening.limitations}


def test_a_site_follows_its_neighbours_whose_effects_add_up(fleet):
    west, east = screened(fleet), screened(fleet, 69)
    assert (ratio(west), ratio(east)) == approx((0.95, 0.75), abs=0.02)
    steps = east.adjustment
    assert (1 + steps.fleet_pct / 100) * (1 + steps.neighbours_pct / 100) == approx(ratio(east))
    listed_pct = sum(each.effect_pct for each in steps.neighbours)
    assert listed_pct + steps.unlisted_pct == approx(steps.neighbours_pct)
    assert steps.neighbours[0].distance_km == approx(math.hypot(3, 3), abs=0.01)


def test_the_interval_widens_with_distance_size_and_an_assumed_rating(fleet):
    widths = [width(screened(fleet, -km)) for km in (-9, 60, 2000)]
    assert widths[0] < 0.75 * widths[1] < 0.75**2 * widths[2]
    assert width(screened(fleet, turbine=Turbine(100, 170, 7225))) > 1.5 * widths[0]
    mixed = fleet_of(lone_turbines(rated_kw=np.resize([1500.0, 2500, 3500], 196)), RATIOS)
    assumed = screened(mixed, turbine=Turbine(100, 100))
    assert (assumed.rated_kw, "assumed-design" in codes(assumed)) == (approx(2500), True)
    assert width(assumed) > 1.5 * width(screened(mixed))


def test_beyond_the_fleets_range_the_estimate_follows_physics(fleet):
    for turbine, speed_ms in ((Turbine(170, 170, 7000), 7), (TURBINE, 3.5), (TURBINE, 11)):
        found = screened(fleet, turbine=turbine, speed_ms=speed_ms)
        assert ratio(found) == approx(0.95, abs=0.04)
        assert codes(found) & {"unseen-design", "speed-out-of-range"}


def test_more_wind_gives_more_energy_even_if_the_atlas_is_useless():
    fleet = fleet_of(GRID, (7 / GRID["atlas_speed_ms"].to_numpy()) ** 3 * noise(GRID))
    assert screened(fleet, speed_ms=7.3).gaep_kwh > screened(fleet, speed_ms=6.7).gaep_kwh


def test_a_given_power_curve_replaces_the_generic_one(fleet):
    curve = generic_curve(TURBINE.specific_power_w_m2, 100)
    weaker = Turbine(100, 100, 2500, type(curve)(curve.speeds_ms, 0.9 * curve.powers_kw))
    assert screened(fleet, turbine=weaker).gaep_kwh == approx(0.9 * screened(fleet).gaep_kwh)


def test_a_broken_neighbour_does_not_mislead():
    ratios = RATIOS.copy()
    ratios[14 + 6] = 0.3
    found = screened(fleet_of(GRID, ratios), 6.5, 36)
    assert ratio(found) == approx(0.95, abs=0.03)


def test_sea_and_land_are_kept_apart(fleet):
    at_sea = np.arange(196) % 2 == 0
    both = fleet_of(GRID, np.where(at_sea, 1.0, 0.7) * noise(GRID), offshore=at_sea)
    offshore = Turbine(100, 100, 2500, offshore=True)
    found = ratio(screened(both)), ratio(screened(both, turbine=offshore))
    assert found == approx((0.7, 1), abs=0.02)
    alone = screened(fleet, 69, turbine=offshore)
    assert (ratio(alone), "few-like-farms" in codes(alone)) == (approx(0.9), True)
    assert width(alone) > 2 * 1.645 * 0.15


def test_household_turbines_are_kept_apart():
    is_small = np.arange(196) % 3 > 0
    sizes = {
        "rotor_diameter_m": np.where(is_small, 12.0, 100),
        "rated_kw": np.where(is_small, 25, 2500),
    }
    fleet = fleet_of(lone_turbines(**sizes), np.where(is_small, 0.4, 0.9) * noise(GRID))
    found = ratio(screened(fleet)), ratio(screened(fleet, turbine=Turbine(100, 12, 25)))
    assert found == approx((0.9, 0.4), abs=0.02)
    assert with_forward_test(fleet).forward_test.kind == "on land"


def test_three_turbines_give_a_cautious_estimate():
    found = screened(fleet_of(GRID.head(3), 0.6), 0, 3)
    assert 0.6 < ratio(found) < 0.7
    assert width(found) > 2 * 1.645 * 0.06
    assert "few-like-farms" in codes(found)


def test_turbines_that_are_known_by_their_squares_tell_less(fleet):
    vague = fleet_of(GRID, RATIOS, has_coordinates=False)
    assert ratio(screened(vague)) == approx(0.95, abs=0.03)
    assert width(screened(vague, 6, 36)) > width(screened(fleet, 6, 36))


def test_squares_are_ranked_with_their_neighbours(fleet):
    squares = pl.DataFrame(
        {"square_id": ["east", "west"], "longitude": [69 * KM, 9 * KM], "speed_ms": [7.3, 7.0]}
    ).with_columns(latitude=39 * KM, icing_loss_pct=0.0, ground_mean_m=9.0, heights_m=[50, 150])
    ranked = rank_squares(best_model(fleet, Turbine(100)), squares, 2)
    assert [each.square_id for each in ranked.squares] == ["west", "east"]
    assert ranked.gaep_kwh_m2 == approx(ranked.squares[0].gaep_kwh_m2)


def test_the_map_shows_the_atlas_too_high_where_meters_fall_short():
    summary = summarise_fleet(fleet_of(GRID, RATIOS, intercept=0))
    errors_pct = summary.atlas_errors["error_pct"].to_numpy()
    # Near 7 m/s, 1% of speed is about 1.85% of this turbine's energy.
    gap_pct = 100 * math.log(0.95 / 0.75) / 1.85
    assert errors_pct[~IS_WEST].mean() - errors_pct[IS_WEST].mean() == approx(gap_pct, abs=1.5)


def test_later_farms_are_predicted_from_earlier_ones_alone():
    years = np.resize([2000, 2005, 2010, 2015, 2002], 196)
    built = pl.Series([date(year, 7, 1) for year in years])
    # Only the later farms give 20% more, which the earlier ones cannot show.
    fleet = fleet_of(GRID, RATIOS * np.where(years == 2015, 1.2, 1), commissioned=built)
    test = with_forward_test(fleet).forward_test
    assert (test.built_from, test.known_farms, test.tested_farms) == (2015, 157, 39)
    assert test.score("neighbours").median_error_pct == approx(100 * math.log(1.2), abs=2)


def test_with_no_dates_every_fourth_farm_is_left_out(fleet):
    tested = with_forward_test(fleet)
    test = tested.forward_test
    assert (test.built_from, test.tested_farms, test.best) == (None, 49, "neighbours")
    assert test.score("neighbours").mean_abs_error_pct < 4 < test.score("fitted").mean_abs_error_pct
    assert best_model(tested, TURBINE).name == "neighbours"
    assert best_model(tested, Turbine()).name == "fitted"
    assert with_forward_test(fleet_of(GRID.head(20), 0.9)).forward_test is None


def test_a_regression_that_is_clearly_better_is_the_default():
    # These meters follow a line in speed and ignore the rated power, against all physics.
    grid = lone_turbines(rated_kw=np.random.default_rng(5).uniform(1200, 5000, 196))
    physical = fleet_of(grid, 1).kept["gaep_kwh_m2"]
    line = (150 * grid["atlas_speed_ms"] / physical).to_numpy()
    fleet = with_forward_test(fleet_of(grid, line * noise(grid, 0.005)))
    assert best_model(fleet, TURBINE).name == "fitted"
    assert best_model(fleet, Turbine(100, 100, offshore=True)).name == "neighbours"


def test_a_lead_within_chance_is_a_tie():
    errors_pct = np.array([10.0, -10, 10, -10])
    assert best_of({"neighbours": errors_pct, "fitted": np.array([2, 16, 3, 15])}) == "neighbours"
    assert best_of({"neighbours": errors_pct, "fitted": np.array([8, 9, 8, 9])}) == "fitted"
