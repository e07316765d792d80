"""A screened site's wakes and losses, in a fleet whose meters give 90% of the physical estimate."""

import math

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.farms import AREA_M2, fleet_of, lone_turbines, noise, place_at, turbines_at
from support.screened_sites import estimated, rotors, site_of
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines import site as screened_site
from windyield.analysis.turbines.choice import select_model
from windyield.analysis.turbines.layouts import ScreenedLayout
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.neighbours.physics import generic_curve, with_physics

GRID, TURBINE = lone_turbines(8, 12), Turbine(100, 100, 2500)
PHYSICAL_KWH_M2, SENSITIVITY = with_physics(turbines_at([0], [0]))[
    "physical_kwh_m2", "sensitivity"
].row(0)


@pytest.fixture(scope="module")
def model():
    return select_model("neighbours", TURBINE, fleet_of(GRID, 0.9 * noise(GRID, 0.01)))


def loss_pct(index):
    return 100 * (1 - math.exp(-0.2 * index * SENSITIVITY))


def codes(estimate):
    return {each.code for each in estimate.limitations}


def test_each_turbine_has_its_own_wakes(model):
    found = estimated(model, rotors([17.5, 18, 18.5]))
    by_hand = [loss_pct(index) for index in (0.05, 0.08, 0.05)]
    assert [each.internal_wake_pct for each in found.per_turbine] == approx(by_hand, rel=1e-3)
    assert (found.wakes.internal_pct, found.wakes.external_pct) == approx(
        (np.mean(by_hand), 0), 1e-3
    )
    assert found.gross_kwh == approx(3 * 0.9 * PHYSICAL_KWH_M2 * AREA_M2, rel=0.01)
    assert found.p50_kwh == approx(sum(each.net_kwh for each in found.per_turbine))


def test_mixed_turbines_have_their_own_wind_and_size(model):
    sizes = {
        "rotor_diameter_m": np.array([100.0, 50, 100]),
        "rated_kw": np.array([2500, 625, 2500]),
    }
    found = estimated(model, rotors([17, 18, 19], **sizes, atlas_speed_ms=np.array([7, 7, 7.07])))
    large, small, windier = (each.gross_kwh for each in found.per_turbine)
    assert (small / large, windier / large) == approx((0.25, 1.01**SENSITIVITY), rel=0.003)
    assert (found.rated_kw, found.gross_kwh) == approx((5625, large + small + windier))
    one_rating = rotors([17, 18], rotor_diameter_m=np.array([100.0, 60]))
    assert "one-rating-for-several-types" in codes(estimated(model, one_rating))


def test_a_turbine_of_the_fleet_wakes_once_even_if_it_is_listed_too(model):
    site, standing, planned = rotors([12.5], 12), rotors([12], 12), rotors([13.5], 12)
    assert estimated(model, site).wakes.external_pct == approx(loss_pct(1 / 25), rel=1e-3)
    listed = pl.concat([standing, planned.with_columns(turbine_id=pl.lit("new"))])
    found = estimated(model, site, neighbours=listed).wakes
    assert (found.neighbour_turbines, found.external_pct) == approx((2, loss_pct(0.05)), rel=1e-3)


def test_a_turbine_of_the_fleet_in_the_way_is_taken_to_be_replaced(model):
    found = estimated(model, rotors([12.07], 12))
    assert (found.wakes.total_pct, "fleet-turbines-replaced" in codes(found)) == (0, True)


def test_turbines_with_one_position_or_no_layout_get_an_ordinary_spacing(model):
    stacked, unplaced = estimated(model, rotors([18, 18])), estimated(model, turbines=2)
    assert "close-turbines" in codes(stacked)
    assert (stacked.losses[0].loss_pct, unplaced.losses[0].loss_pct) == approx(
        [loss_pct(1 / 16)] * 2
    )


def test_the_wakes_of_the_fleets_meters_are_not_counted_twice():
    pairs = pl.concat([GRID, GRID.with_columns(pl.col("longitude") + 0.4 / 111.195)])
    waked = np.exp(-0.2 / 16 * with_physics(pairs)["sensitivity"].to_numpy())
    fleet = fleet_of(pairs, 0.9 * waked * noise(pairs, 0.005))
    for name in ("neighbours", "fitted"):
        found = estimated(select_model(name, TURBINE, fleet), rotors([18, 18.4]))
        metered_kwh = 2 * 0.9 * PHYSICAL_KWH_M2 * AREA_M2 * (1 - loss_pct(1 / 16) / 100)
        assert found.p50_kwh == approx(metered_kwh, rel=0.005)


def test_given_losses_are_not_counted_twice(model):
    rows = rotors([17.5, 18, 18.5])
    plain = estimated(model, rows)
    assert estimated(model, rows, losses_pct={"wake": 10}).p50_kwh == approx(0.9 * plain.gross_kwh)
    # The meters are taken to have borne the generic 2%.
    for given_pct, share in ((1, 1), (2, 1), (5, 0.95 / 0.98)):
        found = estimated(model, rows, losses_pct={"electrical": given_pct})
        assert found.p50_kwh == approx(share * plain.p50_kwh)
        assert found.gross_kwh == approx(sum(each.gross_kwh for each in found.per_turbine))


def test_a_curve_of_another_turbine_is_a_warning(model):
    curve = generic_curve(318, 100)
    doubled = PowerCurve(curve.speeds_ms, 2 * curve.powers_kw)
    assert "curve-unlike-turbine" not in codes(estimated(model, rotors([18]), curves=[curve]))
    assert "curve-unlike-turbine" in codes(estimated(model, rotors([18]), curves=[doubled]))


def test_a_layout_needs_neither_a_fleet_nor_a_rated_power():
    rows = rotors([18, 18.5], rated_kw=pl.lit(None, pl.Float64))
    found = estimated(YieldModel("published", Turbine(100, 100)), rows)
    # The published line at 7 m/s, with its turbines' 2% of wakes put back.
    assert (found.gross_kwh, found.rated_kw) == (approx(2 * 887.3 * AREA_M2 / 0.98), None)
    assert found.wakes.internal_pct == approx(loss_pct(1 / 25), rel=0.1)


def test_a_cross_check_is_after_the_sites_wakes(model):
    place, layout = place_at(18, 18), ScreenedLayout(turbines=rotors([18, 18.5]), file="")
    free, given, own = (
        screened_site.after_wakes(model, place, site_of(2, losses_pct=losses), layout).gaep_kwh
        for losses in ({"wake": 0}, {"wake": 10}, None)
    )
    assert (given / free, own / free) == approx((0.9, 1 - loss_pct(1 / 25) / 100), rel=1e-4)
