"""Each model against its paper's formula, worked by hand or by quadrature."""

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.wakes import flow
from windyield.analysis.wakes.flow import THRUST_SPEEDS_MS, Field, waked_speeds
from windyield.analysis.wakes.registry import wake_models
from windyield.analysis.wakes.rotor_means import gaussian_means, overlap, table_places
from windyield.analysis.wakes.thrust import generic_thrusts

MODELS = wake_models(0.05)


def speeds(model, east_m, north_m=0.0, direction=270.0, hub_m=100.0, thrust=0.75):
    """Of turbines of 100 m, at 8 m/s and 6% turbulence."""
    ones = np.ones((len(east_m), 1))
    places = (
        each * ones[:, 0] for each in (np.array(east_m), np.array(north_m), np.array(hub_m), 100)
    )
    field = Field(*places, ones * np.full(THRUST_SPEEDS_MS.size, thrust), 8 * ones, 0.06 * ones)
    return waked_speeds(field, np.atleast_1d(direction), MODELS[model])[:, :, 0].squeeze()


def disc_mean(offset, radius):
    """Of exp(−r²/2) over a disc."""

    def value(angle, r):
        return r * np.exp(-(r * r + offset**2 + 2 * r * offset * np.cos(angle)) / 2)

    return dblquad(value, 0, radius, 0, 2 * np.pi)[0] / (np.pi * radius**2)


@pytest.mark.parametrize(("offset", "radius"), [(0, 1), (1.5, 0.5), (2, 2), (0.5, 0.03125)])
def test_the_mean_of_a_gaussian_over_a_rotor(offset, radius):
    place = table_places(*np.float32([offset, radius, 1])[:, None])
    assert gaussian_means()[place] == pytest.approx(disc_mean(offset, radius), rel=1e-3)


def test_overlap_of_circles():
    # Two unit circles a radius apart share 2π/3 − √3/2.
    shares = overlap(
        np.float32([0, 1, 2.5, 0]), np.float32([2, 1, 1, 0.5]), np.float32([1, 1, 1, 1])
    )
    assert shares == pytest.approx([1, (2 * np.pi / 3 - 3**0.5 / 2) / np.pi, 0, 0.25], abs=1e-5)


def test_park2_adds_deficits_of_the_waked_speed():
    # 1 − √(1 − 0.75) = 0.5, and the wake is 1.5 and 2 diameters wide after 5 and 10.
    second = 8 - 8 * 0.5 / 1.5**2
    third = 8 - 8 * 0.5 / 2**2 - second * 0.5 / 1.5**2
    assert speeds("park2", [0, 500, 1000]) == pytest.approx([8, second, third], rel=1e-5)


def test_the_gaussian_wake():
    sigma = (0.3837 * 0.06 + 0.003678) * 5 + 0.2 * 1.5**0.5
    deficit = (1 - (1 - 0.75 / 8 / sigma**2) ** 0.5) * disc_mean(0.3 / sigma, 0.5 / sigma)
    assert speeds("gaussian", [0, 500], [0, 30])[1] == pytest.approx(8 * (1 - deficit), rel=2e-3)


def test_turbopark_against_its_differential_equation():
    def widening(x):
        return 0.04 * np.hypot(0.06, 1 / (1.5 + 0.8 * x / 0.75**0.5))

    sigma = 0.25 * 1.5**0.5 + quad(widening, 0, 60)[0]
    direct, image = (disc_mean(offset / sigma, 0.5 / sigma) for offset in (0, 1.2))
    deficit = (1 - (1 - 0.75 / 8 / sigma**2) ** 0.5) * np.hypot(direct, image)
    assert 8 - speeds("turbopark", [0, 6000], hub_m=60)[1] == pytest.approx(8 * deficit, rel=5e-3)


@pytest.mark.parametrize("model", MODELS)
def test_wakes_go_downwind_and_miss_a_much_higher_hub(model):
    west, north, east = speeds(model, [0, 500], direction=np.array([270.0, 0, 90]))
    assert west[1] < west[0] == 8
    assert (north.tolist(), east.tolist()) == ([8, 8], west[::-1].tolist())
    assert speeds(model, [0, 500], hub_m=[60, 360]) == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_batches_do_not_change_the_result(model, monkeypatch):
    east, north = np.random.default_rng(0).uniform(0, 4000, (2, 20))
    whole = speeds(model, east, north, np.arange(360.0))
    monkeypatch.setattr(flow, "_BATCH", 500)
    assert speeds(model, east, north, np.arange(360.0)) == pytest.approx(whole, abs=1e-5)


def test_generic_thrust_follows_momentum_theory():
    curve = PowerCurve(np.array([3.0, 5, 10, 20]), np.array([0.0, 100, 1000, 1000]))
    # At 20 m/s the efficiency is an eighth of the best, which 4a(1 − a)² has at a = 0.0188.
    assert generic_thrusts(curve) == pytest.approx([0, 0.8, 0.8, 4 * 0.0188 * 0.9812], abs=1e-3)
