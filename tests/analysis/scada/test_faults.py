"""Faults of the records and limits of the turbine, each put into records whose truth is known."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from support.scada import as_records, fleet_of, study_of, true_kw, turbine
from windyield import WindyieldError
from windyield.analysis.scada.evidence import ReferenceWind, likely_neighbours
from windyield.analysis.scada.plausibility import implausible_turbine
from windyield.analysis.scada.study import study_scada

A, B, C = (as_records(turbine(name)) for name in "ABC")
STEPS = np.arange(A.times.size)
HOURS = STEPS // 6 % 24
# Four days that begin at part load.
FIRST = int(np.flatnonzero((STEPS > 3000) & (A.power_kw > 900) & (A.power_kw < 1500))[0])
SPELL = (STEPS > FIRST) & (STEPS <= FIRST + 576)
TRUE_KWH, SPELL_KWH = A.energy_kwh.sum(), A.energy_kwh[SPELL].sum()
# Hourly, a fifth too low, and with an error of 1 m/s.
REFERENCE = ReferenceWind(
    A.times[::6], 3600, abs(0.8 * A.speed_ms[3::6] + np.random.default_rng(0).normal(0, 1, 2160))
)


def changed(records, where=SPELL, **values):
    new = {name: np.where(where, value, getattr(records, name)) for name, value in values.items()}
    return replace(records, **new)


def capped(records, where, limit_kw):
    return changed(records, where, energy_kwh=np.minimum(records.energy_kwh, limit_kw / 6))


def line(values):
    """The values as a historian gives them, with the spell bridged by a straight line."""
    return np.interp(STEPS, STEPS[~SPELL], values[~SPELL]).round(2)


def codes(result, severity=2):
    return {each.code for each in result.limitations if each.severity >= severity}


@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_rated_power_a_limit_a_standstill_and_a_coarse_wind_are_not_frozen(decimals):
    records = capped(capped(A, SPELL, 700), STEPS < 500, 0)
    records = replace(records, speed_ms=records.speed_ms.round(decimals))
    result = study_of(records, B, references=[REFERENCE])
    assert result.turbines[0].energy_kwh == approx(records.energy_kwh.sum())
    assert codes(result) == set()


@pytest.mark.parametrize("rated_kw", [None, 2000])
@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"energy_kwh": 65535 / 6}, "impossible-power"),
        ({"energy_kwh": -9999 / 6}, "impossible-power"),
        ({"energy_kwh": A.energy_kwh / 1000}, "impossible-power"),
        ({"energy_kwh": line(A.energy_kwh), "speed_ms": line(A.speed_ms)}, "held-records"),
        ({"energy_kwh": -99.99 / 6}, "frozen-power"),
        ({"energy_kwh": A.energy_kwh[FIRST]}, "frozen-power"),
        ({"energy_kwh": A.energy_kwh[FIRST], "speed_ms": A.speed_ms[FIRST]}, "held-records"),
        ({"energy_kwh": A.energy_kwh[FIRST], "speed_ms": np.nan}, "held-records"),
    ],
)
def test_a_false_power_is_neither_production_nor_a_stop(values, code, rated_kw):
    result = study_of(replace(changed(A, **values), rated_kw=rated_kw), references=[REFERENCE])
    assert result.energy_kwh == approx(TRUE_KWH - SPELL_KWH)
    assert result.unrecorded_kwh == approx(SPELL_KWH, rel=0.1)
    assert result.energy_availability_pct == approx(100, abs=0.01)
    assert codes(result) == {code}


def test_a_power_that_freezes_in_a_steady_wind_is_no_limit():
    # The curve gives 1,000 kW at 9.6 m/s, and 570 kW at 8.
    speed_ms = 10 + 2 * np.sin(STEPS / 5)
    assert codes(study_of(changed(A, energy_kwh=1000 / 6, speed_ms=speed_ms))) == {"frozen-power"}


def test_a_wrong_rating_does_not_set_real_power_aside():
    result = study_of(replace(A, rated_kw=1000))
    assert (result.energy_kwh, codes(result)) == (approx(TRUE_KWH), {"curve-off-rating"})


@pytest.mark.parametrize("speed_ms", [0, 9.1, 99])
def test_a_bad_anemometer_on_a_running_turbine_costs_nothing(speed_ms):
    result = study_of(changed(A, speed_ms=speed_ms))
    assert (result.energy_kwh, result.lost_kwh) == approx((TRUE_KWH, 0), abs=100)
    assert codes(result) == {"frozen-wind"}


@pytest.mark.parametrize("speed_ms", [0, np.nan, 0.2 + STEPS % 7 / 50], ids=["0", "none", "noise"])
def test_neighbours_or_the_reference_price_a_stop_with_a_dead_anemometer(speed_ms):
    dark = [changed(each, energy_kwh=0, speed_ms=speed_ms) for each in (A, B, C)]
    unnamed = study_scada(fleet_of(dark[0], B, C), ["A"], datetime.min, datetime.max)
    assert unnamed.lost_kwh == approx(SPELL_KWH, rel=0.02)
    assert study_of(*dark, references=[REFERENCE]).lost_kwh == approx(3 * SPELL_KWH, rel=0.1)


@pytest.mark.parametrize("factor", [1.944, 3.6], ids=["knots", "km/h"])
def test_a_wind_in_another_unit_is_no_derating(factor):
    fast = changed(A, speed_ms=factor * A.speed_ms)
    assert study_of(fast, B).lost_kwh < SPELL_KWH / 10
    assert study_of(fast, references=[REFERENCE]).lost_kwh < SPELL_KWH / 5


def test_zeros_in_every_channel_are_no_calm():
    zeros = changed(A, SPELL & (STEPS < FIRST + 200), energy_kwh=0, speed_ms=0)
    assert "stops-without-wind" in codes(study_of(zeros))


@pytest.mark.parametrize("step_kwh", [100, 1000])
def test_a_coarse_counter_gives_energy_and_no_stops(step_kwh):
    counter_kwh = A.energy_kwh.cumsum() // step_kwh * step_kwh
    coarse = replace(A, energy_kwh=np.diff(counter_kwh, prepend=0), rated_kw=2000)
    assert "too coarse" in study_of(coarse, B).left_out["A"]
    assert np.nansum(fleet_of(coarse, B).check("A").records.energy_kwh) == approx(
        TRUE_KWH, rel=0.01
    )


def test_a_turbine_in_other_weather_is_no_neighbour():
    far = as_records(turbine("B", seed=2))
    assert study_of(changed(A, energy_kwh=0, speed_ms=np.nan), far).lost_kwh < 100
    positions = {"A": (57.0, 12.0), "B": (57.0, 12.01), "C": (58.0, 12.0), "D": None}
    assert likely_neighbours(positions)["A"] == ["B", "D"]


def test_ice_on_all_anemometers_does_not_discredit_the_power():
    iced = [changed(each, speed_ms=each.speed_ms / 2) for each in (A, B, C)]
    assert study_of(*iced).turbines[0].energy_kwh == approx(TRUE_KWH)


def test_a_gap_that_all_share_is_priced_by_the_reference():
    gapped = [changed(each, energy_kwh=np.nan, speed_ms=np.nan) for each in (A, B)]
    result = study_of(*gapped, references=[REFERENCE])
    outages = result.likely_outages
    assert (outages.turbine_hours, outages.likely_lost_kwh) == approx((192, 2 * SPELL_KWH), rel=0.1)
    assert outages.energy_availability_pct == approx(100 * (1 - SPELL_KWH / TRUE_KWH), abs=0.5)
    assert "shared-gap" in codes(result)
    alone = study_of(gapped[0], B)
    assert (alone.likely_outages, alone.unrecorded_kwh) == (None, approx(SPELL_KWH, rel=0.02))


def test_a_storm_stop_lasts_until_the_restart_and_a_fault_in_a_storm_is_a_loss():
    storm = (STEPS >= 500) & (STEPS < 536)
    speed_ms = np.interp(STEPS, [500, 535], [26, 20.1])
    stormy = changed(A, storm, energy_kwh=0, speed_ms=speed_ms)
    result = study_of(stormy)
    assert (result.stopped_h, result.by_design_kwh) == approx((0, 6 * 2000), rel=0.02)
    # Six records are above 25 m/s, and the other thirty could have given full power.
    broken = changed(stormy, (STEPS >= 536) & (STEPS < 600), energy_kwh=0)
    assert study_of(broken).lost_kwh == approx(5 * 2000 + A.energy_kwh[536:600].sum(), rel=0.05)


@pytest.mark.parametrize("limit_kw", [0, 1200])
def test_a_limit_every_night_is_by_design(limit_kw):
    quiet = capped(A, (HOURS >= 22) | (HOURS < 6), limit_kw)
    result = study_of(quiet)
    assert result.energy_availability_pct == approx(100, abs=0.1)
    assert result.by_design_kwh == approx(TRUE_KWH - quiet.energy_kwh.sum(), rel=0.05)
    # A stop loses only what the limit allows.
    stopped = study_of(capped(quiet, SPELL, 0))
    assert stopped.lost_kwh == approx(quiet.energy_kwh[SPELL].sum(), rel=0.03)


@pytest.mark.parametrize("limit_kw", [0, 500])
def test_a_set_point_or_a_status_tells_curtailment_from_a_fault(limit_kw):
    held = capped(A, SPELL, limit_kw)
    taken_kwh = TRUE_KWH - held.energy_kwh.sum()
    setpoint_kw = np.where(SPELL, limit_kw, 2000.0)
    for told in ({"setpoint_kw": setpoint_kw}, {"status": np.where(SPELL, "Curtailed", "Run")}):
        result = study_of(replace(held, **told))
        assert result.curtailed_kwh == approx(taken_kwh, rel=0.05)
        assert (result.lost_kwh, result.stopped_h) == approx((0, 0), abs=1)
    faulty = replace(held, setpoint_kw=setpoint_kw, status=np.where(SPELL, "Pitch fault", "Run"))
    assert study_of(faulty).lost_kwh == approx(taken_kwh, rel=0.05)


def test_a_set_point_that_follows_the_output_is_no_order():
    stopped = capped(A, SPELL, 0)
    result = study_of(replace(stopped, setpoint_kw=stopped.power_kw.round()))
    assert result.lost_kwh == approx(SPELL_KWH, rel=0.02)
    assert result.curtailed_kwh < SPELL_KWH / 100


def test_a_status_code_shows_a_stop_that_has_no_wind_and_a_dead_power_signal():
    stopped = changed(capped(A, SPELL | (STEPS < 300), 0), STEPS < 300, speed_ms=np.nan)
    status = np.where(SPELL | (STEPS < 300), "62", "0")
    assert study_of(replace(stopped, status=status)).stopped_h == approx(96 + 50)
    dead = capped(replace(stopped, status=status), STEPS > 12000, 0)
    assert "state-conflict" in codes(study_of(dead))


def test_a_corrected_speed_is_not_corrected_again():
    cold = replace(A.air, temperature_c=np.full(STEPS.size, -20.0))
    (found,) = study_of(replace(A, air=cold, is_density_corrected=True)).turbines
    point = next(each for each in found.power_curve if each.speed_ms > 7.8)
    assert point.power_kw == approx(true_kw(point.speed_ms), rel=0.01)


def test_reported_losses_that_no_record_can_hold_give_way_to_the_estimate():
    reported = {"downtime_h": 600.0 * SPELL, "unavailable_kwh": 1e5 * SPELL}
    result = study_of(replace(capped(A, SPELL, 0), **reported))
    assert (result.stopped_h, result.lost_kwh) == approx((96, SPELL_KWH), rel=0.03)
    assert "impossible-loss" in codes(result)


def test_a_turbine_that_cannot_be_studied_is_named_and_stops_no_other():
    short, late = as_records(turbine("S").head(50)), turbine("L", "2022-01-01", "2022-02-01")
    beyond_the_wind = replace(B, unavailable_kwh=np.full(STEPS.size, 300.0) * (STEPS % 9 > 0))
    others = (short, as_records(late), beyond_the_wind, as_records(turbine("E").head(1)))
    result = study_of(A, *others, until=datetime(2021, 6, 1))
    assert ([x.asset_id for x in result.turbines], set(result.left_out)) == (["A"], set("SLBE"))
    assert result.energy_kwh == approx(TRUE_KWH)
    assert codes(result) == {"turbine-left-out"}
    with pytest.raises(WindyieldError, match="turbine B cannot be true: it made"):
        study_of(beyond_the_wind)


@pytest.mark.parametrize(
    "figures",
    [
        {"time_availability_pct": -48287},
        {"coverage_pct": 101},
        {"stopped_h": 2161},
        {"derated_kwh": -5},
        {"lost_kwh": 1000},
        {"rated_kw": 2},
    ],
)
def test_an_impossible_figure_is_caught_whatever_its_cause(figures):
    (sound,) = study_of(A).turbines
    assert not list(implausible_turbine(sound, 2160, TRUE_KWH))
    assert list(implausible_turbine(replace(sound, **figures), 2160, TRUE_KWH))
