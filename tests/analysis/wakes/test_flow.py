"""The wake solver, against hand calculations, a plain loop and Ørsted's own results."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import chndtr

from windyield.analysis.wakes import flow
from windyield.analysis.wakes.flow import THRUST_SPEEDS_MS, FarmInflow, waked_speeds
from windyield.analysis.wakes.registry import wake_models

MODELS = wake_models(0.05)


def solve(
    model, east_m, north_m=0, *, direction=270, hub_m=100, rotor_m=100, thrust=0.75, free_ms=8
):
    """In 6% turbulence. Axes of length one are dropped."""
    each = np.ones(len(east_m))
    speeds_ms = each[:, None] * free_ms
    farm = FarmInflow(
        east_m=each * east_m,
        north_m=each * north_m,
        hub_height_m=each * hub_m,
        rotor_diameter_m=each * rotor_m,
        thrusts=np.outer(each, np.ones(THRUST_SPEEDS_MS.size)) * thrust,
        free_ms=speeds_ms,
        turbulence=np.full(speeds_ms.shape, 0.06),
    )
    return waked_speeds(farm, np.atleast_1d(direction), MODELS[model]).squeeze()


def disc_mean(offset, radius, sigma):
    """Of exp(−r²/2σ²)."""
    return 2 * (sigma / radius) ** 2 * chndtr((radius / sigma) ** 2, 2, (offset / sigma) ** 2)


def test_park2_adds_deficits_of_the_waked_speed():
    # 1 − √(1 − 0.75) = 0.5, and the wake is 1.5 and 2 diameters wide after 5 and 10.
    second = 8 - 8 * 0.5 / 1.5**2
    third = 8 - 8 * 0.5 / 2**2 - second * 0.5 / 1.5**2
    assert solve("park2", [0, 500, 1000]) == approx([8, second, third], rel=1e-5)


def test_a_gaussian_row_of_eight_recovers_with_the_largest_added_turbulence():
    speeds_ms, growths = [], []
    for turbine in range(8):
        behind = 5.0 * np.arange(turbine, 0, -1)
        sigmas = np.array(growths) * behind + 0.2 * 1.5**0.5
        shares = (1 - np.sqrt(1 - 0.75 / 8 / sigmas**2)) * disc_mean(0, 0.5, sigmas)
        speeds_ms.append(8 - shares @ speeds_ms)
        # The nearest turbine adds the most, and its 2σ cover the whole rotor.
        added = 0.73 * 0.25**0.8325 * 0.06**0.0325 * 5**-0.32 if turbine else 0
        growths.append(0.3837 * np.hypot(0.06, added) + 0.003678)
    assert solve("gaussian", 500 * np.arange(8)) == approx(speeds_ms, rel=1e-3)


def test_turbopark_gives_the_row_of_orsteds_own_code():
    # Its second, third, fifth and tenth turbines: rotors of 120 m, 600 m apart, Ct = 0.75.
    shares = solve("turbopark", 600 * np.arange(10), rotor_m=120) / 8
    assert shares[[1, 2, 4, 9]] == approx([0.7099, 0.6154, 0.5026, 0.3564], abs=2e-3)


def test_turbopark_takes_its_share_of_the_downwind_turbines_own_free_wind():
    # Ørsted's shares again, since Ct does not depend on the speed here.
    free_ms = np.array([6, 8, 11])
    speeds_ms = solve("turbopark", [0, 600, 1200], rotor_m=120, free_ms=free_ms[:, None])
    assert speeds_ms / free_ms == approx([1, 0.7099, 0.6154], abs=2e-3)


@pytest.mark.parametrize("direction", [270, 30, 135])
def test_lengths_are_in_the_upwind_diameter_whatever_the_direction(direction):
    # The second rotor is 5 diameters behind the first and 0.3 aside, and its hub 0.4 higher.
    downwind = -np.exp(1j * np.radians(90 - direction))
    places = 700 - 300j + downwind * np.array([0, 500 + 30j])
    speeds_ms = solve(
        "gaussian",
        places.real,
        places.imag,
        direction=direction,
        hub_m=[70, 110],
        rotor_m=[100, 60],
        free_ms=[[8], [9]],
    )
    sigma = (0.3837 * 0.06 + 0.003678) * 5 + 0.2 * 1.5**0.5
    deficit_ms = 8 * (1 - (1 - 0.75 / 8 / sigma**2) ** 0.5) * disc_mean(0.5, 0.3, sigma)
    assert [8, 9] - speeds_ms == approx([0, deficit_ms], rel=5e-3)


def test_turboparks_image_lies_as_far_below_the_ground_as_the_hub_is_above_it():
    # After 60 diameters σ is 0.25·√1.5 + 0.04 ∫ √(0.06² + (1.5 + 0.8x/√0.75)⁻²) dx = 0.5387.
    sigma = 0.5387
    direct, image = (disc_mean(np.hypot(0.5, rise), 0.5, sigma) for rise in (0.1, 0.9))
    deficit_ms = 8 * (1 - (1 - 0.75 / 8 / sigma**2) ** 0.5) * np.hypot(direct, image)
    speeds_ms = solve("turbopark", [0, 6000], [0, 50], hub_m=[40, 50])
    assert 8 - speeds_ms[1] == approx(deficit_ms, rel=5e-3)


def test_a_rotor_is_waked_as_soon_as_its_tip_is_in_the_wake():
    # The wake's radius is 75 m after 500 m, and the second rotor's is 75 m too. With their centres
    # 2 × 75 m × cos θ apart, they share (2θ − sin 2θ) / π of a disc.
    angle = 0.2
    speeds_ms = solve("park2", [0, 500], [0, 150 * np.cos(angle)], rotor_m=[100, 150])
    share = (2 * angle - np.sin(2 * angle)) / np.pi
    assert 8 - speeds_ms[1] == approx(8 * 0.5 / 1.5**2 * share, rel=1e-3)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_gaussian_wake_ends_three_and_a_half_sigmas_from_its_axis(side):
    sigma_m = 100 * ((0.3837 * 0.06 + 0.003678) * 5 + 0.2 * 1.5**0.5)
    hub_aside_m = 3.5 * sigma_m + 50
    assert solve("gaussian", [0, 500], [0, side * (hub_aside_m - 1)])[1] < 8
    assert solve("gaussian", [0, 500], [0, side * (hub_aside_m + 1)])[1] == 8


def test_thrust_is_each_turbines_own_at_its_waked_speed():
    def share(thrust, width):
        return (1 - np.sqrt(1 - thrust)) / width**2

    # The turbines are listed from the back, and Ct is 1/70 or 1/100 of the speed in m/s.
    free_ms = np.array([8.02, 12.99, 59])
    second = free_ms * (1 - share(free_ms / 100, 1.5))
    third = free_ms * (1 - share(free_ms / 100, 2)) - second * share(second / 70, 1.5)
    thrusts = np.outer([0, 1 / 70, 1 / 100], THRUST_SPEEDS_MS)
    speeds_ms = solve("park2", [1000, 500, 0], thrust=thrusts, free_ms=free_ms)
    assert speeds_ms == approx(np.array([third, second, free_ms]), rel=1e-6)


def test_a_speed_beyond_the_table_of_thrusts_takes_the_tables_end():
    speeds_ms = solve("park2", [0, 500], thrust=THRUST_SPEEDS_MS / 100, free_ms=70)
    assert speeds_ms[1] == approx(70 * (1 - (1 - (1 - 0.599) ** 0.5) / 1.5**2), rel=1e-5)


def test_no_speed_falls_below_zero():
    # The first turbine takes 8 × 0.5 / 1.5² = 1.8 m/s from a second that has only 1.
    assert solve("park2", [0, 500], free_ms=[[8], [1]]).tolist() == [8, 0]


def test_turbines_abreast_do_not_wake_each_other():
    assert solve("gaussian", [0, 0.05], [0, 100]).tolist() == [8, 8]
    assert solve("gaussian", [0, 0.15], [0, 100])[1] < 8


@pytest.mark.parametrize("model", MODELS)
def test_wakes_go_downwind_and_miss_a_much_higher_hub(model):
    west, north, east = solve(model, [0, 500], direction=[270, 0, 90])
    assert west[1] < west[0] == 8
    assert (north.tolist(), east.tolist()) == ([8, 8], west[::-1].tolist())
    assert solve(model, [0, 500], hub_m=[60, 360]) == approx(8, abs=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_directions_solved_together_give_what_they_give_one_at_a_time(model, monkeypatch):
    east_m, north_m = np.random.default_rng(0).uniform(0, 1000, (2, 8))
    directions = np.arange(0, 360, 50)
    together = solve(model, east_m, north_m, direction=directions)
    monkeypatch.setattr(flow, "_BATCH_SIZE", 1)
    assert solve(model, east_m, north_m, direction=directions) == approx(together, abs=1e-5)
