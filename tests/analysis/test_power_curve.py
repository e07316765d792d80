from dataclasses import replace

import numpy as np
import pytest

from windyield.analysis.air import air_density, density_above, standard_density
from windyield.analysis.power_curve import PowerCurve, choose_table

CURVE = PowerCurve(np.array([4.0, 14, 25]), np.array([100.0, 2100, 2100]), 1.225)


def test_power_is_linear_between_points_and_zero_outside():
    power = CURVE.power_kw(np.array([3.9, 4, 9, 25, 25.1]))
    assert power.tolist() == [0, 100, 1100, 2100, 0]


def test_density_scales_the_speed_by_its_cube_root():
    assert CURVE.power_kw(np.array([10.0]), 1.225 * 0.9**3) == pytest.approx(1100)


def test_density_does_not_move_the_cut_out():
    assert CURVE.power_kw(np.array([24.9, 25.1]), np.array([1.35, 1.0])).tolist() == [2100, 0]


def test_a_missing_speed_is_not_a_calm():
    assert CURVE.mean_power_kw(np.array([9, np.nan, 0])) == 550


def test_the_nearest_table_of_the_default_mode_is_chosen():
    thin = replace(CURVE, air_density_kg_m3=1.15)
    quiet = replace(CURVE, air_density_kg_m3=1.12, mode="quiet")
    assert choose_table([CURVE, thin, quiet], 1.12) is thin
    assert choose_table([CURVE, thin, quiet], 1.21) is CURVE


@pytest.mark.parametrize(("altitude_m", "density"), [(0, 1.225), (1000, 1.1116), (2000, 1.0065)])
def test_the_standard_atmosphere(altitude_m, density):
    assert standard_density(altitude_m) == pytest.approx(density, abs=2e-4)
    assert density_above(1.225, altitude_m) == pytest.approx(density, abs=2e-4)


def test_saturated_air_at_20_degrees_is_lighter_than_dry():
    assert air_density(20, 1013.25) == pytest.approx(1.204, abs=1e-3)
    assert air_density(20, 1013.25, 100) == pytest.approx(1.194, abs=1e-3)


def test_density_scales_the_power_of_a_stall_regulated_turbine_and_not_its_speed():
    stall, speeds_ms = replace(CURVE, is_stall_regulated=True), np.array([4.0, 9, 20, 26])
    assert stall.power_kw(speeds_ms, 0.8 * 1.225) == pytest.approx([80, 880, 1680, 0])
    assert stall.equivalent_speeds_ms(speeds_ms, 1.0).tolist() == [4, 9, 20, 26]
