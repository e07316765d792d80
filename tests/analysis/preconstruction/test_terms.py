"""Each uncertainty term that needs no mast's record, by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from support.planned_sites import extrapolation, shear, sizes, wakes
from windyield.analysis.farm.results import TurbineEnergy
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.layout_terms import (
    layout_horizontal_term,
    wake_loss,
    wake_term,
)
from windyield.analysis.preconstruction.uncertainty import (
    density_term,
    horizontal_term,
    plant_terms,
    vertical_terms,
)
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.terms import in_energy

LN2 = math.log(2)
# A 1.5% error in each of two cups, one at twice the other's height.
CUPS = 0.015 * math.sqrt(2) / LN2
POINTS = np.array([[4.0, 14, 25], [0, 600, 550]])


@pytest.mark.parametrize(
    ("source", "odd_pct", "density_pct"),
    [
        ("given", 0, 1),
        ("measured", 0, 1),
        ("part of a year", 0, 3),
        ("elevation", 0, 3),
        ("sea level", 0, 5),
        ("measured", -12.2, 12),
    ],
)
def test_the_densitys_uncertainty_is_a_third_in_speed(source, odd_pct, density_pct):
    term = density_term(source, PowerCurve(*POINTS), 1.8, odd_pct)
    assert term.sigma_pct == approx(density_pct / 3)


@pytest.mark.parametrize(("basis", "sigma"), [("given", 0.05), ("generic", 0.08)])
def test_an_unmeasured_exponent(basis, sigma):
    for heights_m in ((40, 80), (80, 40)):
        (term,) = vertical_terms(extrapolation(*heights_m, basis=basis), shear({20: 5, 40: 6}))
        assert (term.sigma_pct, term.basis) == (approx(100 * sigma * LN2), "generic")
    assert list(vertical_terms(extrapolation(80, 80, basis=basis), None)) == []


@pytest.mark.parametrize(
    ("hub_m", "months", "sigma"),
    [
        (20, 12, CUPS),
        (80, 12, math.hypot(CUPS, 0.03)),
        (80, 3, math.hypot(CUPS, 0.03, 0.075)),
    ],
)
def test_a_measured_exponent(hub_m, months, sigma):
    lift = extrapolation(40, hub_m, basis="measured", measured_between_m=(20, 40))
    (term,) = vertical_terms(lift, shear({20: 5, 40: 6}, calendar_months=months))
    assert (term.sigma_pct, term.basis) == (approx(100 * sigma * LN2), "calculated")


def test_a_bending_profile_widens_it_by_half_of_what_the_bend_would_add():
    # Above 10 m the layers have α = 0.2 and 0.1, so the next would have 0, and not 0.15.
    profile = shear({20: 5, 30: 5 * 2**0.2, 50: 5 * 2**0.3}, 0.15, displacement_m=10)
    lift = extrapolation(50, 90, 0.15, "measured", measured_between_m=(20, 50), displacement_m=10)
    (term,) = vertical_terms(lift, profile)
    # The middle height lies 0.05·ln 2 above the line through the ends: residuals of −⅓, ⅔ and −⅓.
    scatter = 0.05 * LN2 * math.sqrt(2 / 3)
    sigma = math.hypot(scatter * math.sqrt(2) / (2 * LN2), 0.15 / 2)
    assert term.sigma_pct == approx(100 * math.hypot(sigma * LN2, scatter))


def test_a_straight_profile_of_three_heights_confirms_its_cups_to_1_pct():
    lift = extrapolation(80, 40, basis="measured", measured_between_m=(20, 80))
    (term,) = vertical_terms(lift, shear({z: z**0.2 for z in (20, 40, 80)}))
    assert term.sigma_pct == approx(math.sqrt(2) / 2)


def test_a_steep_profile_is_as_uncertain_as_the_log_law_differs():
    # The hub's layer lies ln 2 above the measured one, where 1/α is 2.5.
    lift = extrapolation(40, 80, 0.4, "measured", measured_between_m=(20, 40))
    (term,) = vertical_terms(lift, shear({20: 5, 40: 5 * 2**0.4}, 0.4))
    assert term.sigma_pct == approx(100 * math.hypot(CUPS, 0.4 - 1 / (2.5 + LN2)) * LN2)


@pytest.mark.parametrize(
    ("distance_km", "turbines", "size_pct"),
    [(None, 1, 2), (0.09, 2, 3), (0.1, 2, math.sqrt(9.01)), (4, 2, 5), (30, 1, math.sqrt(104))],
)
def test_horizontal_extrapolation_grows_by_1_pct_a_km(distance_km, turbines, size_pct):
    assert horizontal_term(distance_km, turbines).sigma_pct == approx(size_pct)


def placed(gross_kwh=1, ratio=None):
    source = "layout" if ratio else "none"
    return TurbineEnergy(
        turbine_id="t", gross_kwh=gross_kwh, net_kwh=1, speed_ratio=ratio or 1, ratio_source=source
    )


def test_a_layout_averages_its_turbines_by_energy():
    # √(3² + 4²) with no ratio at 4 km, and √(2² + 3² + 6²) with a ratio of 1.12 at 3 km.
    term = layout_horizontal_term([placed(1), placed(3, 1.12)], [4, 3], "the mast", False)
    assert term.sigma_pct == approx((5 + 3 * 7) / 4)
    assert "From 5.0% to 7.0%" in term.note
    assert layout_horizontal_term([placed()], [50], "", False).sigma_pct == approx(math.sqrt(109))
    assert layout_horizontal_term([placed()], [50], "", True).sigma_pct == approx(5)


@pytest.mark.parametrize(
    ("models_pct", "generic_thrust", "points"),
    [([15, 25], (), 5), ([19, 21], (), 4), ([19, 21], ("curve",), 5)],
)
def test_the_wakes_term_is_the_models_spread_and_at_least_a_fifth(
    models_pct, generic_thrust, points
):
    term = wake_term(wakes(20, models_pct, generic_thrust=generic_thrust))
    assert term.sigma_pct == approx(points / 0.8)


def test_the_wake_loss_names_neighbours_only_if_there_are_any():
    alone, crowded = wakes(20, [20]), wakes(28, [28], external_pct=10, neighbours=("n",))
    assert (wake_loss(crowded).loss_pct, wake_loss(crowded).basis) == (28, "calculated")
    assert ["neighbours" in wake_loss(x).note for x in (alone, crowded)] == [False, True]


def test_each_loss_is_uncertain_by_a_third_of_itself_against_what_is_left():
    losses = [Loss("wake", 20, "given"), Loss("availability", 25, "calculated")]
    # They are 25% and 33⅓% of what they leave.
    expected = {"power-curve": 3, "losses": approx(math.hypot(25, 100 / 3) / 3)}
    assert sizes(plant_terms(losses, None)) == expected
    assert sizes(plant_terms(losses, wakes(10, [10]))) == expected


def test_a_calculated_wake_loss_has_a_term_of_its_own():
    losses = [Loss("wake", 20, "calculated"), Loss("electrical", 10, "given")]
    assert sizes(plant_terms(losses, wakes(20, [20]))) == approx(
        {"power-curve": 3, "wakes": 5, "losses": 100 / 9 / 3}
    )
    assert sizes(plant_terms([Loss("wake", 0, "calculated")], wakes(0, [0]))) == {"power-curve": 3}


def test_the_energy_of_a_stall_regulated_turbine_is_as_uncertain_as_the_density():
    term = density_term("given", PowerCurve(*POINTS, is_stall_regulated=True), 1.8)
    (as_energy,) = in_energy([term], 1.8)
    assert as_energy.sigma_pct == pytest.approx(1)
