"""The physical estimate, the wake index and the grouping into farms, against hand calculations."""

import math
from datetime import date

import numpy as np
import polars as pl
from pytest import approx

from support.farms import AREA_M2, metered, turbines_at
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines.neighbours.farms import observe_farms
from windyield.analysis.turbines.neighbours.fleet_farms import FleetFarms
from windyield.analysis.turbines.neighbours.physics import generic_curve, with_physics
from windyield.analysis.turbines.neighbours.wake_index import assumed_wake_index, wake_index


def observed(east_km, ratio, **columns):
    turbines = turbines_at(east_km, np.zeros(len(east_km)))
    return FleetFarms(metered(turbines, np.array(ratio), **columns)).turbines


def test_a_cubic_curve_gives_the_weibulls_third_moment():
    speeds_ms = np.linspace(0, 30, 601)
    found = with_physics(turbines_at([0], [0]), [PowerCurve(speeds_ms, speeds_ms**3)])
    mean_cube = 7**3 * math.gamma(1 + 3 / 2.2) / math.gamma(1 + 1 / 2.2) ** 3
    assert found["physical_kwh_m2"][0] == approx(mean_cube * 8766 / AREA_M2, rel=0.003)
    assert found["sensitivity"][0] == approx(3, abs=0.01)


def test_the_generic_curve_is_near_a_vestas_v80s():
    # The maker's figures for 2,000 kW and an 80 m rotor, at 6, 8, 10 and 16 m/s.
    found_kw = generic_curve(398, 80).power_kw(np.array([6, 8, 10, 16.0]))
    assert found_kw == approx([282, 696, 1341, 1999], rel=0.04)


def test_the_wake_index_sums_the_rotors_within_reach():
    row = turbines_at([0, 0.5, 1, 20], [0] * 4)
    assert wake_index(row, row) == approx([1 / 25 + 1 / 100, 2 / 25, 1 / 25 + 1 / 100, 0], rel=1e-4)
    assert [assumed_wake_index(size) for size in (1, 2)] == approx([0, 1 / 16])


def test_a_meter_bears_no_wake_of_a_turbine_that_stood_at_another_time():
    built = pl.Series([date(2010, 1, 1), date(2010, 1, 1), date(2024, 1, 1), date(1995, 1, 1)])
    removed = pl.Series([None, None, None, date(2009, 1, 1)])
    months = pl.Series([date(year, 12, 1) for year in (2020, 2020, 2025, 2005)])
    dates = {"first_month": months, "last_month": months, "decommissioned": removed}
    first = observed([0, 0.5, -0.4, 0], [1] * 4, commissioned=built, **dates)[0]
    assert first["waked_share"].item() == approx(math.exp(-0.2 / 25 * first["sensitivity"].item()))


def test_turbines_without_their_own_positions_bear_an_assumed_layouts_wakes():
    for pair in (observed([0, 0], [1, 1.1]), observed([0, 0], [1, 1.1], has_coordinates=False)):
        assert pair["waked_share"][0] == approx(math.exp(-0.2 / 16 * pair["sensitivity"][0]))


def test_turbines_that_were_built_together_or_share_a_meter_are_one_farm():
    built = pl.Series([date(year, 7, 1) for year in (2010, 2010, 2001, 2010, 2012, 2010)])
    turbines = observed([0, 0.5, 0.9, 5, 11, 8], [1, 0.9, 0.95, 0.8, 0.8, 0.85], commissioned=built)
    assert turbines["farm"].to_list() == [0, 0, 1, 2, 2, 3]


def test_a_long_plant_with_one_meter_is_one_farm_however_tight_its_groups_are():
    east_km = np.repeat([0, 4, 8], 40) + np.tile(np.arange(40) / 1000, 3)
    assert observed(east_km, 0.9)["farm"].n_unique() == 1


def test_a_broken_turbine_does_not_count_in_its_farm():
    turbines = observed([0, 0.5, 1], [0.91, 0.3, 0.89]).with_columns(waked_share=1)
    assert observe_farms(turbines)["turbines", "log_ratio"].row(0) == approx((2, math.log(0.9)))
