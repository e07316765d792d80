"""The choice of shear, air density and turbulence."""

import math

import numpy as np
import pytest
from pytest import approx

from support.planned_sites import shear, site
from windyield.analysis.preconstruction.conditions import (
    choose_density,
    choose_extrapolation,
    choose_turbulence,
    odd_density_pct,
)
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.frequencies import SPEEDS_MS
from windyield.analysis.wind.turbulence import TurbulenceBin

YEAR, SEASON = AirDensity(1.2, "year", (1.2,) * 12), AirDensity(1.3, "season")
# The International Standard Atmosphere's table at 1,000 m.
AT_1000_M = 1.1117


def test_the_exponent_is_as_given_else_as_measured_else_a_seventh():
    profile = shear({10: 5, 20: 6, 40: 7}, alpha=0.25)
    given = choose_extrapolation(site(shear_exponent=0), 40, profile)
    measured = choose_extrapolation(site(), 40, profile)
    generic = choose_extrapolation(site(), 40, None)
    assert (given.factor, given.basis, given.measured_between_m) == (1, "given", None)
    assert (measured.factor, measured.basis) == (approx(2**0.25), "measured")
    assert (measured.measured_between_m, measured.law) == ((10, 40), "power")
    assert (generic.factor, generic.basis) == (approx(2 ** (1 / 7)), "generic")


def test_over_a_forest_the_log_law_takes_the_wind_to_the_hub():
    # Each doubling of the height above 10 m adds 1 m/s, so the hub at 90 m has 8 m/s.
    profile = shear({20: 5, 30: 6, 50: 7}, displacement_m=10)
    lift = choose_extrapolation(site(hub_height_m=90, displacement_m=10), 50, profile)
    assert (lift.law, lift.factor, lift.alpha) == ("log", approx(8 / 7), approx(math.log2(8 / 7)))


@pytest.mark.parametrize(
    ("given", "elevation_m", "measured", "density_kg_m3", "source"),
    [
        (1.1, 0, YEAR, 1.1, "given"),
        (None, 0, YEAR, 1.2, "measured"),
        (None, 500, SEASON, AT_1000_M, "elevation"),
        (None, None, SEASON, 1.3, "part of a year"),
        (None, None, None, 1.1673, "sea level"),
    ],
)
def test_the_density_comes_from_the_best_source(
    given, elevation_m, measured, density_kg_m3, source
):
    found = choose_density(site(hub_height_m=500, air_density_kg_m3=given), elevation_m, measured)
    assert (found[0].mean_kg_m3, found[1]) == (approx(density_kg_m3, abs=2e-4), source)


@pytest.mark.parametrize(("factor", "odd_pct"), [(1.09, 9), (0.9, -10), (1.07, 0)])
def test_a_density_is_odd_beyond_8_pct_of_the_standard(factor, odd_pct):
    density = AirDensity(AT_1000_M * factor, "")
    assert odd_density_pct(density, 900, 100) == approx(odd_pct, abs=0.02)
    assert odd_density_pct(density, None, 100) == 0


def test_turbulence_is_as_given_else_generic():
    for planned, intensity, basis in (
        (site(turbulence_pct=8), 0.08, "given"),
        (site(), 0.10, "generic"),
        (site(offshore=True), 0.06, "generic"),
    ):
        assert choose_turbulence(planned) == (approx(np.full(SPEEDS_MS.size, intensity)), basis)


def test_measured_turbulence_falls_as_the_speed_rises_to_the_hub():
    rows = [(2, 99, 0.9), (3, 10, 0.2), (13, 10, 0.1), (20, 9, 0.9)]
    bins = tuple(TurbulenceBin(*row, representative=1) for row in rows)
    intensity, basis = choose_turbulence(site(), bins, hub_speed_factor=1.25)
    assert np.interp([1, 8, 30], SPEEDS_MS, intensity) == approx([0.16, 0.12, 0.08])
    assert basis == "measured"
    assert choose_turbulence(site(), bins)[0][0] == 0.2
    assert [choose_turbulence(site(), bins, x)[0][0] for x in (0.1, 100)] == [0.4, 0.02]
