import math

import numpy as np
import pytest
from pytest import approx

from support.masts import channel
from windyield.analysis.wind.shear import fit_shear, forest_displacement_m, log_law_alpha


def shear(speeds_by_height, *others, hours=240, **options):
    """Each height repeats its speeds hourly from 1 January."""
    cups = [
        channel(f"at {height_m}", "speed", np.resize(speeds, hours), height_m, 3600)
        for height_m, speeds in speeds_by_height.items()
    ]
    return fit_shear(cups[-1], [*cups, *others], 4, **options)


@pytest.mark.parametrize("displacement_m", [0, 10])
def test_the_exponent_is_the_slope_of_log_speed_on_log_height(displacement_m):
    speeds = {20 + displacement_m: 5, 40 + displacement_m: 6, 80 + displacement_m: 8}
    found = shear(speeds, displacement_m=displacement_m)
    # With evenly spaced log heights, least squares follows the outer two: ln(8/5) / ln 4.
    assert found.alpha == approx(0.33904, abs=1e-5)
    log_heights, alphas = found.layers
    assert np.exp(log_heights) == approx([math.sqrt(20 * 40), math.sqrt(40 * 80)])
    assert alphas == approx([math.log2(6 / 5), math.log2(8 / 6)])


def test_the_exponent_is_of_mean_speeds_above_3_and_not_a_mean_of_exponents():
    found = shear({40: [4, 12, 3], 80: [8, 12, 20]})
    assert (found.alpha, found.records) == (approx(math.log2(10 / 8)), 160)


def test_low_cups_can_be_left_out():
    assert shear({10: 4, 40: 6, 80: 8}, lowest_m=10).alpha == approx(math.log2(8 / 6))


@pytest.mark.parametrize(
    ("february_hours", "top_ms", "months"),
    [(14 * 24, (6 + 10) / 2, 2), (84, (6 + 10 / 2) / 1.5, 2), (42, (6 + 10 / 4) / 1.25, 1)],
)
def test_calendar_months_weigh_alike_once_they_have_a_week(february_hours, top_ms, months):
    top = np.repeat([6, 10], [744, february_hours])
    found = shear({40: 5, 80: top}, hours=top.size)
    assert (found.alpha, found.calendar_months) == (approx(math.log2(top_ms / 5)), months)


def test_exponents_by_hour_and_by_sector():
    vane = channel("v", "direction", np.resize([0, 180], 240), step_s=3600)
    found = shear({40: 5, 80: [10, 5]}, vane)
    assert found.alpha_by_hour_utc == approx([1, 0] * 12)
    assert found.alpha_by_sector == approx([1, np.nan, 0, np.nan], nan_ok=True)


def test_a_forests_displacement_height_is_recovered():
    forest = {height_m: 2 * math.log(height_m - 20) for height_m in (40, 60, 100)}
    assert forest_displacement_m(shear(forest)) == 20
    assert forest_displacement_m(shear(forest, displacement_m=1)) is None


def test_two_heights_show_a_forest_from_an_exponent_of_0_3_but_not_its_height():
    assert math.isnan(forest_displacement_m(shear({40: 5, 80: 5 * 2**0.31})))
    assert forest_displacement_m(shear({40: 5, 80: 5 * 2**0.29})) is None


def test_a_steep_profile_that_is_logarithmic_from_near_the_ground_is_no_forest():
    rough = {height_m: 3 * math.log((height_m - 2) / 5) for height_m in (40, 60, 100)}
    assert shear(rough).alpha > 0.3
    assert forest_displacement_m(shear(rough)) is None


@pytest.mark.parametrize("d_m", [0, 10])
def test_the_log_law_adds_the_same_speed_for_each_doubling_of_height(d_m):
    found = shear({20 + d_m: 5, 40 + d_m: 6, 80 + d_m: 7}, displacement_m=d_m)
    assert log_law_alpha(found, 80 + d_m, 160 + d_m) == approx(math.log2(8 / 7))


def test_the_log_law_gives_way_to_a_power_law_that_fits_better():
    assert log_law_alpha(shear({20: 4, 40: 6, 80: 9}), 80, 160) is None
    assert log_law_alpha(shear({40: 6, 80: 7}), 80, 80) is None


def heights_used(top, *others):
    return [level.channel for level in fit_shear(top, [top, *others], 1).levels]


def cup(name, height_m, hours, of=240, **facts):
    """It runs for the first `hours` of the record."""
    speeds = np.where(np.arange(of) < hours, height_m**0.5, np.nan)
    return channel(name, "speed", speeds, height_m, 3600, **facts)


@pytest.mark.parametrize(("hours", "used"), [(120, ["low", "mid", "top"]), (119, ["mid", "top"])])
def test_a_cup_needs_half_of_the_records(hours, used):
    assert heights_used(cup("top", 80, 240), cup("mid", 60, 240), cup("low", 40, hours)) == used


def test_the_cup_on_the_nearest_boom_is_chosen():
    booms = {"opposite": 180, "unknown": None, "near": 340, "across": 60}
    low = [cup(name, 40, 240, boom_deg=boom_deg) for name, boom_deg in booms.items()]
    assert heights_used(cup("top", 80, 240, boom_deg=0), *low) == ["near", "top"]


@pytest.mark.parametrize(("days", "is_used"), [(61, False), (94, True), (63, True)])
def test_a_cup_that_misses_two_calendar_months_is_used_only_as_a_last_resort(days, is_used):
    # The record runs from January to April, and a month counts from 3.5 days.
    top, mid = cup("top", 80, 2880, 2880), cup("mid", 60, 2880, 2880)
    low = cup("low", 40, 24 * days, 2880)
    assert ("low" in heights_used(top, mid, low)) == is_used
    assert heights_used(top, low) == ["low", "top"]


def test_heights_must_differ_by_15_percent():
    assert shear({69: 5, 80: 6}).alpha == approx(math.log(6 / 5) / math.log(80 / 69))
    assert shear({70: 5, 80: 6}) is None


def test_an_hour_with_under_ten_records_has_no_exponent():
    assert shear({40: 5, 80: 10}, hours=239).alpha_by_hour_utc[-2:] == approx(
        [1, np.nan], nan_ok=True
    )
