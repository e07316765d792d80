"""Each wake model's formulas, against values worked out by hand or by quadrature."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from windyield.analysis.wakes import registry
from windyield.analysis.wakes.gaussian import Gaussian
from windyield.analysis.wakes.model import (
    RotorInflow,
    TurbinePairs,
    axial_induction,
    centre_deficit,
    expanded_diameter,
)
from windyield.analysis.wakes.park2 import Park2
from windyield.analysis.wakes.turbopark import TurbOPark


def wake_of(model, thrust=0.75, ambient=0.06, added=0.0):
    """Of one rotor that has 8 m/s. Lists give a column for each speed."""
    columns = np.broadcast_arrays(*map(np.atleast_2d, (8.0, thrust, ambient, added)))
    return model.wake_parameters(RotorInflow(*columns))


def pair(downwind, offset=0.0, image_offset=100.0, radius=1e-4):
    """By default a point on the axis, far above the ground."""
    return TurbinePairs(*np.array([downwind, offset, image_offset, radius])[:, None, None])


def turbopark_sigma(downwind, thrust=0.75, first=0.25 * 1.5**0.5):
    """By integrating the paper's differential equation."""

    def widening(x):
        return 0.04 * np.hypot(0.06, 1 / (1.5 + 0.8 * x / thrust**0.5))

    return first + quad(widening, 0, downwind)[0]


def test_axial_induction():
    # 4a(1 − a) is 0.36 at a = 0.1, and 0.75 at a = 0.25.
    assert axial_induction(np.array([0, 0.36, 0.75, 1.2])) == approx([0, 0.1, 0.25, 0.5])


def test_the_expanded_diameter_is_capped():
    # √(1 − Ct) is 1, 0.5 and, at the cap, 0.2. So β is 1, 1.5 and 3.
    assert expanded_diameter(np.array([0, 0.75, 1.2]), 0.96) ** 2 == approx([1, 1.5, 3])


def test_the_centre_deficit_is_at_most_the_whole_speed():
    # With σ = 0.5, 1 − 0.72 / 2 = 0.8². With σ = 0.2, Ct / 8σ² is over 1.
    assert centre_deficit(np.array([0.72, 0.72]), np.array([0.5, 0.2])) == approx([0.2, 1])


def test_park2_spreads_the_deficit_of_the_waked_speed_over_a_widening_disc():
    # 1 − √(1 − 0.75) = 0.5, and after 5 diameters the wake is 1 + 2 × 0.05 × 5 = 1.5 wide.
    model = Park2(0.05)
    deficit_ms, added = model.deficits(wake_of(model), pair(5, radius=0.5))
    assert (deficit_ms.item(), added) == (approx(8 * 0.5 / 1.5**2), None)
    assert model.envelope(wake_of(model)) == (0.5, 0.05)
    # A rotor of twice the wake's width has a quarter of its disc in it.
    assert model.deficits(wake_of(model), pair(5, radius=1.5))[0] == approx(8 * 0.5 / 3**2)


def test_the_gaussian_wake_widens_with_the_ambient_and_added_turbulence_in_quadrature():
    sigma = (0.3837 * 0.1 + 0.003678) * 5 + 0.2 * 1.5**0.5
    wake = wake_of(Gaussian(), ambient=0.06, added=0.08)
    deficit_ms, _ = Gaussian().deficits(wake, pair(5))
    assert deficit_ms == approx(8 * (1 - (1 - 0.75 / 8 / sigma**2) ** 0.5), rel=1e-6)
    assert Gaussian().deficits(wake, pair(5, offset=sigma))[0] == approx(deficit_ms * np.exp(-0.5))


@pytest.mark.parametrize(("sigmas_aside", "share"), [(0, 1), (1.95, 1), (2.05, 0)])
def test_the_gaussian_wake_adds_crespo_and_hernandez_turbulence_within_two_sigmas(
    sigmas_aside, share
):
    sigma = (0.3837 * 0.06 + 0.003678) * 5 + 0.2 * 1.5**0.5
    _, added = Gaussian().deficits(wake_of(Gaussian()), pair(5, offset=sigmas_aside * sigma))
    assert added == approx(share * 0.73 * 0.25**0.8325 * 0.06**0.0325 * 5**-0.32, rel=1e-6)


def test_the_gaussian_envelope_holds_the_widest_wake_of_any_speed():
    # Ct is capped at 0.899, where √(1 − Ct) = 0.317805 and β = 2.073292.
    radius, slope = Gaussian().envelope(wake_of(Gaussian(), [0.95, 0.3], [0.06, 0.1]))
    assert radius == approx([3.5 * 0.2 * 2.073292**0.5])
    assert slope == approx([3.5 * (0.3837 * 0.1 + 0.003678)])


# Ct is capped at 0.96 in β, which is then 3.
@pytest.mark.parametrize(("thrust", "beta"), [(0.75, 1.5), (0.99, 3)])
def test_turbopark_follows_its_differential_equation(thrust, beta):
    sigma = turbopark_sigma(60, thrust, 0.25 * beta**0.5)
    centre = 1 - (1 - thrust / 8 / sigma**2) ** 0.5
    # The wake's axis is σ away and its image's 1.5σ, and the two add in quadrature.
    squared, added = TurbOPark().deficits(
        wake_of(TurbOPark(), thrust), pair(60, sigma, 1.5 * sigma)
    )
    assert (squared.item(), added) == (approx(centre**2 * (np.exp(-1) + np.exp(-2.25))), None)


def test_a_turbine_that_stands_still_has_no_turbopark_wake():
    assert TurbOPark().deficits(wake_of(TurbOPark(), 0.0), pair(5))[0] == 0


def test_the_turbopark_envelope_holds_the_wake_for_400_diameters():
    radius, slope = TurbOPark().envelope(wake_of(TurbOPark(), [0.75, 0.3], [0.06, 0.03]))
    assert radius == approx([3.5 * (0.25 * 1.5**0.5 + 0.27)])
    assert slope == approx([3.5 * 0.04 * 0.06])
    assert radius + 400 * slope > 3.5 * turbopark_sigma(400)


def test_the_default_is_turbopark_only_for_20_or_more_turbines_at_sea():
    cases = [(True, 20), (True, 19), (False, 20)]
    assert [registry.default_model(*x) for x in cases] == ["turbopark", "gaussian", "gaussian"]
    assert (registry.default_decay(True), registry.default_decay(False)) == (0.06, 0.09)


def test_each_model_is_registered_under_its_own_name():
    models = registry.wake_models(0.07)
    assert {name: type(each).__name__ for name, each in models.items()} == registry.LABELS
    assert models["park2"].decay == 0.07
