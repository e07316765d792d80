"""A wind or a power on the wrong scale, and records that are shorter than the others'."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.scada import as_records, fleet_of, study_of, turbine
from windyield import WindyieldError

A, B, C = (replace(as_records(turbine(name)), rated_kw=2000) for name in "ABC")
DAYS = np.arange(A.times.size) / 144
MARCH, STOP = DAYS >= 59, (DAYS >= 70) & (DAYS < 74)
KNOTS = 1.944


def scaled(records, where, wind=1.0, power=1.0):
    return replace(
        records,
        speed_ms=records.speed_ms * np.where(where, wind, 1),
        energy_kwh=records.energy_kwh * np.where(where, power, 1),
    )


def warnings(result):
    return {each.code: each.text for each in result.limitations if each.severity > 1}


@pytest.mark.parametrize("others", [(B, C), ()], ids=["farm", "alone"])
@pytest.mark.parametrize("factor", [0.8, 1.25, KNOTS])
def test_a_rescaled_anemometer_is_no_derating_and_a_stop_keeps_its_price(factor, others):
    result = study_of(scaled(scaled(A, STOP, power=0), MARCH, wind=factor), *others)
    assert result.lost_kwh == approx(A.energy_kwh[STOP].sum(), rel=0.03)
    assert set(warnings(result)) == {"rescaled-wind"}
    assert "and 31 Mar 2021" in warnings(result)["rescaled-wind"]


@pytest.mark.parametrize("first_day", [20, 59])
def test_a_farm_in_knots_for_a_time_is_scaled_back_even_if_that_is_most_of_it(first_day):
    fleet = fleet_of(*(scaled(each, first_day <= DAYS, wind=KNOTS) for each in (A, B, C)))
    checked = fleet.check("A")
    assert np.abs(checked.records.speed_ms / A.speed_ms - 1).mean() < 0.01
    assert checked.states.lost_kwh.sum() < A.energy_kwh.sum() / 500


def test_a_turbine_that_really_gives_less_keeps_its_wind_and_its_loss():
    weak = scaled(A, MARCH, power=0.5)
    for others in ((B, C), ()):
        result = study_of(weak, *others)
        assert set(warnings(result)) == {"shifted-curve"}
        # In light wind, half the power lies within the margin for derating.
        assert result.lost_kwh > 0.7 * (A.energy_kwh - weak.energy_kwh).sum()


def test_a_long_limit_is_no_change_of_scale():
    held = replace(A, energy_kwh=np.where(MARCH, A.energy_kwh.clip(max=100), A.energy_kwh))
    assert not warnings(study_of(held, B))


def test_a_power_that_is_too_high_for_a_month_is_set_aside_or_named():
    result = study_of(scaled(A, MARCH, power=1.5), B)
    assert result.turbines[0].energy_kwh == approx(A.energy_kwh[~MARCH].sum(), rel=0.01)
    assert result.unrecorded_kwh == approx(A.energy_kwh[MARCH].sum(), rel=0.03)
    assert "rescaled-power" in warnings(result)
    assert "power-above-rating" in warnings(study_of(scaled(A, MARCH, power=1.12), B))


@pytest.mark.parametrize(
    ("scales", "reason"),
    [({"wind": KNOTS}, "knots"), ({"power": 1 / 6}, "kWh in place of kW")],
)
def test_a_whole_record_in_another_unit_is_left_out(scales, reason):
    result = study_of(scaled(A, True, **scales), B)
    assert reason in result.left_out["A"]
    assert result.energy_kwh == approx(B.energy_kwh.sum())


def test_a_reversed_power_is_not_added_to_the_farm():
    # At rest the turbine draws a few kW, which the reversed sign turns into an output.
    drawn_kwh = np.random.default_rng(0).uniform(0.8, 1.2, DAYS.size)
    reversed_sign = replace(A, energy_kwh=drawn_kwh - A.energy_kwh)
    assert study_of(reversed_sign, B).energy_kwh == approx(B.energy_kwh.sum())
    with pytest.raises(WindyieldError, match="sign of its power"):
        study_of(reversed_sign)


@pytest.mark.parametrize(
    ("kept", "code"), [(DAYS < 69, "records-end-early"), (DAYS >= 21, "records-start-late")]
)
def test_records_shorter_than_the_others_are_named_and_priced_but_are_no_loss(kept, code):
    result = study_of(as_records(turbine("A").filter(kept)), B)
    assert (result.lost_kwh, result.unrecorded_kwh) == approx((0, 0), abs=100)
    text = warnings(result)[code]
    assert "504 hours" in text
    priced_mwh = float(text.split("about ")[1].split(" MWh")[0])
    assert priced_mwh == approx(A.energy_kwh[~kept].sum() / 1000, rel=0.02)
