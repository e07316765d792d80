"""Thrust coefficients, by hand."""

import numpy as np
from pytest import approx
from scipy.optimize import brentq

from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.wakes.thrust import generic_thrusts, thrust_at


def thrust_for(efficiency_share):
    """By momentum theory, where the best efficiency has Ct = 0.8, and so a = 0.276393."""
    best = 0.276393 * (1 - 0.276393) ** 2
    a = brentq(lambda a: a * (1 - a) ** 2 - efficiency_share * best, 0, 1 / 3)
    return 4 * a * (1 - a)


def test_the_generic_thrust_is_08_up_to_the_best_efficiency_and_then_follows_momentum_theory():
    curve = PowerCurve(np.array([3.0, 5, 10, 12.5, 20]), np.array([0, 0.5, 1500, 1500, 1500]))
    # At constant power the efficiency falls with the cube of the speed.
    expected = [0, 0.8, 0.8, thrust_for(0.8**3), thrust_for(0.5**3)]
    assert generic_thrusts(curve) == approx(expected, abs=1e-5)


def test_efficiencies_below_4_ms_are_judged_as_at_4():
    # 30 / 3³ would be the best of the three, but 30 / 4³ is under 64 / 4³.
    curve = PowerCurve(np.array([3.0, 4, 8]), np.array([30.0, 64, 256]))
    assert generic_thrusts(curve) == approx([0.8, 0.8, thrust_for(0.5)], abs=1e-5)
    assert thrust_at(curve, np.array([3.5]), 1.225) == approx([0.8])


def test_thrust_is_read_at_the_speed_that_gives_the_same_power():
    curve = PowerCurve(np.array([4.0, 14]), np.array([50.0, 900]), 1, thrusts=np.array([0.9, 0.4]))
    # In air 1.1³ times as dense as the curve's, 10 m/s is read at 11.
    assert thrust_at(curve, np.array([3, 10, 20]), 1.331) == approx([0, 0.55, 0.4])
    thin = PowerCurve(curve.speeds_ms, curve.powers_kw, 1.331, thrusts=curve.thrusts)
    assert thrust_at(thin, np.array([11]), 1) == approx([0.6])


def test_the_air_density_does_not_move_a_stall_regulated_turbines_thrust():
    speeds_ms, powers_kw, thrusts = np.array([[4.0, 24], [0, 2000], [0.8, 0.2]])
    curve = PowerCurve(speeds_ms, powers_kw, 1.225, thrusts=thrusts, is_stall_regulated=True)
    assert thrust_at(curve, np.array([14.0]), 1.0) == approx(0.5)
