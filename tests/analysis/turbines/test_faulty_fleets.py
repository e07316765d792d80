"""Screening with faults in the fleet or the site. Sound meters give 90% of physics."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.farms import (
    AREA_M2,
    KM,
    fleet_of,
    lone_turbines,
    metered,
    noise,
    place_at,
    turbines_at,
)
from support.screened_sites import estimated, rotors
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines.checks import checked_rating
from windyield.analysis.turbines.choice import best_model, select_model
from windyield.analysis.turbines.estimate import estimate_at_place, estimate_at_speed, rank_squares
from windyield.analysis.turbines.fleet import fit_fleet
from windyield.analysis.turbines.fleet_checks import check_fleet
from windyield.analysis.turbines.forward_test import with_forward_test
from windyield.analysis.turbines.models import Turbine
from windyield.analysis.turbines.neighbours.physics import generic_curve, with_physics
from windyield.analysis.turbines.selection import select_turbines
from windyield.analysis.turbines.summary import summarise_fleet
from windyield.common.errors import WindyieldError

GRID, TURBINE = lone_turbines(8, 12), Turbine(100, 100, 2500)
SOUND = 0.9 * noise(GRID, 0.01)
# The four turbines around the site.
IS_NEAR = np.isin(np.arange(64), [9, 10, 17, 18])
SENSITIVITY = with_physics(turbines_at([0], [0]))["sensitivity"].item()
# What a rotor five diameters away takes.
WAKE_PCT = 100 * (1 - math.exp(-0.2 / 25 * SENSITIVITY))
CURVE = generic_curve(TURBINE.specific_power_w_m2, 100)


def model_of(ratios=SOUND, name="neighbours", turbine=TURBINE, **columns):
    return select_model(name, turbine, fleet_of(GRID, ratios, **columns))


def screened(model):
    return estimate_at_place(model, place_at(18, 18))


def said(limitations, code):
    """Return the worst severity of a code, and all its texts."""
    found = [each for each in getattr(limitations, "limitations", limitations) if each.code == code]
    return max((each.severity for each in found), default=0), " ".join(each.text for each in found)


def test_a_sound_fleet_gets_no_warning():
    fleet = with_forward_test(fleet_of(GRID, SOUND))
    assert screened(best_model(fleet, TURBINE)).warnings == ()


@pytest.mark.parametrize(("year", "wake_pct"), [(2045, WAKE_PCT), (2020, 0)])
def test_a_turbine_wakes_until_it_is_decommissioned(year, wake_pct):
    found = estimated(model_of(decommissioned=date(year, 6, 1)), rotors([12.5], 12))
    assert found.wakes.external_pct == approx(wake_pct, rel=1e-3)
    assert said(found, "fleet-wakes")[0] == (year == 2045)


def test_small_turbines_do_not_hide_the_large_ones_of_a_layout():
    sizes = {
        "rotor_diameter_m": [70.0, 170],
        "hub_height_m": [100.0, 165],
        "rated_kw": [1225, 7225],
    }
    rows = rotors([17, 19], **{name: np.array(values) for name, values in sizes.items()})
    found = estimated(model_of(turbine=Turbine(132, 120, 4225)), rows)
    severity, text = said(found, "unseen-design")
    assert (severity, "of 170 m" in text, "of 70 m" in text, "120" in text) == (
        3,
        True,
        True,
        False,
    )
    assert "range, which is just 100 m" in text
    assert "165 m" in said(found, "hub-outside-atlas")[1]
    share = 170**2 / (170**2 + 70**2)
    transfer_sd = found.details.screening.adjustment.transfer_sd
    assert transfer_sd == approx(0.2 * math.log(1.7) * share, rel=0.01)


@pytest.mark.parametrize(("factor", "way"), [(1.6, "raise"), (0.6, "lower")])
def test_a_large_correction_names_its_farms_and_widens_the_interval(factor, way):
    east_km, north_km = [16, 16, 20, 20], [16, 20, 16, 20]
    turbines = pl.concat([GRID, turbines_at(east_km, north_km)])
    ratios = np.append(SOUND * np.where(IS_NEAR, factor, 1), 0.9 * factor * noise(east_km))
    found = screened(select_model("neighbours", TURBINE, fleet_of(turbines, ratios)))
    severity, text = said(found, "large-correction")
    assert (severity, way in text, "64" in text) == (3, True, True)
    assert found.low_kwh_m2 < 0.9 * found.adjustment.physical_kwh_m2 < found.high_kwh_m2


def test_one_poor_farm_is_not_passed_off_as_physics():
    turbines = pl.concat([turbines_at([19], [18]), GRID])
    is_land = np.arange(65) == 0
    fleet = fleet_of(turbines, np.where(is_land, 0.45, 0.9), offshore=~is_land)
    found = screened(select_model("neighbours", TURBINE, fleet))
    severity, text = said(found, "few-like-farms")
    assert (severity, "below the physical one" in text) == (3, True)
    assert found.high_kwh_m2 > 0.9 * found.adjustment.physical_kwh_m2


def test_a_site_with_no_layout_bears_the_wakes_of_the_fleet():
    found = estimated(model_of(), at_km=(12.5, 12))
    assert found.losses[0].loss_pct == approx(WAKE_PCT, rel=1e-3)
    assert "1 turbine of the fleet (9)" in said(found, "fleet-wakes")[1]
    named = estimated(model_of(name="fitted"), at_km=(12.5, 12))
    assert (named.losses[0].loss_pct, said(named, "fleet-wakes")[0]) == (0, 2)


def test_a_listed_neighbour_110_m_from_its_entry_in_the_fleet_wakes_once():
    found = estimated(model_of(), rotors([12.5], 12.11), neighbours=rotors([12], 12.11))
    assert found.wakes.external_pct == approx(WAKE_PCT, rel=1e-3)
    assert said(found, "turbines-listed-twice")[0] == 1


def test_second_entries_in_the_register_cause_no_wakes():
    first = metered(GRID, SOUND)
    second = first.with_columns(pl.col("latitude") + 0.133 * KM, asset_id="x" + pl.col("asset_id"))
    bare = second.with_columns(usable_months=0, excluded=pl.lit("too few periods"))
    fleet = fit_fleet(pl.concat([first, bare], how="vertical_relaxed"), 20)
    found = screened(select_model("neighbours", TURBINE, fleet))
    assert found.gaep_kwh == approx(screened(model_of()).gaep_kwh)
    assert said(found, "turbines-listed-twice")[0] == 1
    # With production of their own they may be real, and get a warning.
    assert (
        said(check_fleet(fit_fleet(pl.concat([first, second]), 20)), "turbines-listed-twice")[0]
        == 2
    )


def test_a_meter_in_mwh_is_left_out():
    sums = metered(GRID.head(2), np.array([0.9, 0.9 / 1000])).with_columns(
        mean_kwh="gaep_kwh",
        sxy=pl.col("gaep_kwh") / 100,
        syy=(pl.col("gaep_kwh") / 100) ** 2,
        rotor_area_m2=AREA_M2,
        station_id=pl.lit("index"),
        **{"mean_index_pct": 100.0, "sxx": 1.0, "ltm_periods": 25},
        **dict.fromkeys(("has_negative", "in_unsuitable_square"), False),
    )
    assert select_turbines(sums, 20)["excluded"].to_list() == [None, "implausible capacity factor"]


def test_impossible_meters_near_the_site_are_named():
    excluded = pl.Series(["implausible specific power" if x else None for x in IS_NEAR])
    model = model_of(excluded=excluded)
    assert "nearest to the site" in said(screened(model), "implausible-assets")[1]
    far = estimate_at_place(model, place_at(84, 84))
    assert "nearest to the site" not in said(far, "implausible-assets")[1]


def test_plants_of_two_turbines_do_not_pass_as_one():
    rows = metered(GRID, 2 * SOUND, intercept=0)
    fleet = fit_fleet(rows.with_columns(pl.col("rated_kw", "specific_power_w_m2") * 2), 20)
    found = screened(best_model(with_forward_test(fleet), TURBINE))
    assert found.gaep_kwh_m2 == approx(0.9 * found.adjustment.physical_kwh_m2)
    assert (said(found, "plants-as-turbines")[0], said(found, "unseen-design")[0]) == (3, 0)
    assert summarise_fleet(fleet).atlas_errors.is_empty()


def test_a_fleet_that_defies_physics_or_every_model_is_a_warning():
    assert said(check_fleet(fleet_of(GRID, 1.5)), "fleet-unlike-physics")[0] == 3
    wild = with_forward_test(fleet_of(GRID, 0.8 * noise(GRID, 0.7)))
    assert said(check_fleet(wild), "fleet-poorly-predicted")[0] == 3


def test_a_date_after_the_turbines_own_production_is_ignored():
    years = np.resize([2000, 2005, 2010, 2015], 64)
    ratios = SOUND * (1 + 0.005 * (years - 2015))
    right, wrong = (
        screened(model_of(ratios, commissioned=pl.Series([date(x, 7, 1) for x in each])))
        for each in (years, [*years[:-2], 2099, 2099])
    )
    assert (wrong.gaep_kwh, wrong.low_kwh) == approx((right.gaep_kwh, right.low_kwh), rel=0.01)
    assert "date of commissioning" in said(wrong, "fleet-trait")[1]


def test_a_default_regression_counts_no_loss_twice_and_a_named_one_warns():
    named = model_of(name="fitted")
    default, plain = replace(named, is_default=True), estimated(named)
    found = estimated(default, losses_pct={"electrical": 2})
    assert (found.p50_kwh, said(found, "losses-in-meters")[0]) == (approx(plain.p50_kwh), 1)
    # This fleet's meters have borne no wakes, so all of a given wake loss counts.
    assert estimated(default, losses_pct={"wake": 5}).p50_kwh == approx(0.95 * plain.p50_kwh)
    found = estimated(named, losses_pct={"electrical": 2})
    assert (found.p50_kwh, said(found, "losses-in-meters")[0]) == (approx(0.98 * plain.p50_kwh), 2)


def test_a_default_regression_follows_a_power_curve_and_a_named_one_does_not():
    weak = PowerCurve(CURVE.speeds_ms, 0.9 * CURVE.powers_kw)
    named = model_of(name="fitted", turbine=replace(TURBINE, curve=weak))
    default, plain_kwh = replace(named, is_default=True), screened(model_of(name="fitted")).gaep_kwh
    assert screened(named).gaep_kwh == approx(plain_kwh)
    assert screened(default).gaep_kwh == approx(0.9 * plain_kwh)
    assert estimated(default, rotors([18]), curves=[weak]).gross_kwh == approx(0.9 * plain_kwh)


def test_offshore_is_never_ignored_silently():
    at_sea = Turbine(offshore=True)
    assert best_model(fleet_of(GRID, SOUND), at_sea).name == "neighbours"
    found = estimate_at_speed(model_of(name="fitted", turbine=at_sea), 7)
    assert said(found, "offshore-ignored")[0] == 3


def test_an_offshore_turbine_is_ranked_at_sea_only():
    squares = pl.DataFrame(
        {"square_id": ["land", "sea"], "ground_mean_m": [55.0, 0], "speed_ms": [7.3, 7.0]}
    ).with_columns(latitude=0.0, longitude=0.0, icing_loss_pct=0.0, heights_m=[50, 150])
    model = model_of(turbine=replace(TURBINE, offshore=True))
    assert [each.square_id for each in rank_squares(model, squares, 2).squares] == ["sea"]
    with pytest.raises(WindyieldError, match="lies on land"):
        rank_squares(model, squares.head(1), 2)


def test_a_fleet_is_called_flat_only_if_its_speeds_differ_enough():
    for span_ms, severity in ((0.2, 1), (2, 3)):
        grid = lone_turbines(8, 12, atlas_speed_ms=np.linspace(7, 7 + span_ms, 64))
        fleet = fleet_of(grid, 0.9 * (7 / grid["atlas_speed_ms"].to_numpy()) ** 3)
        assert said(check_fleet(fleet), "flat-fleet")[0] == severity


def test_a_rotor_may_not_reach_into_the_ground():
    with pytest.raises(WindyieldError, match="into the ground"):
        estimated(model_of(), rotors([18], hub_height_m=45.0))


def test_a_curve_goes_before_a_rated_power_that_it_contradicts():
    curve = PowerCurve(np.array([3.0, 12, 25]), np.array([0.0, 2500, 2500]))
    rated_kw, limitations = checked_rating(3500, curve)
    assert (rated_kw, said(limitations, "curve-mismatch")[0]) == (2500, 3)
    assert checked_rating(2450, curve) == (2450, [])
