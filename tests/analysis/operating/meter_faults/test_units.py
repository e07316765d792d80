from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, TRUE_KWH, corrected, faults_of, meters, readings
from support.operating import record
from windyield.analysis.operating.meter_faults.findings import ContradictionError

REGISTER = {"rated_kw": 3000, "rotor_area_m2": 9000}


def off(factor, first=0, stop=60, values=TRUE_KWH):
    return np.where((first <= AT) & (stop > AT), factor * values, values)


@pytest.mark.parametrize(("factor", "unit"), [(1e-6, "GWh"), (1e-3, "MWh"), (1e3, "Wh")])
@pytest.mark.parametrize(
    ("first", "stop", "fields"),
    [(57, 60, {}), (10, 30, {}), (6, 60, {"rated_kw": 3000}), (0, 60, REGISTER)],
)
def test_one_assets_readings_are_converted(factor, unit, first, stop, fields):
    meter = record(off(factor, first, stop), **fields)
    (found,), codes = corrected([meter])
    assert (found.net_kwh, found.gross_kwh) == (approx(TRUE_KWH), approx(TRUE_KWH))
    text = faults_of([meter])[0].limitation.text
    assert codes == ["meter-unit"] and f" {stop - first} months" in text and f" {unit}," in text


@pytest.mark.parametrize("factor", [1e-3, 1e3])
@pytest.mark.parametrize("ratings", [(None,) * 3, (3000,) * 3, (None, 3000, 3000)])
def test_a_whole_meter_is_converted_by_the_farms_others(factor, ratings):
    rows = readings()
    farm = meters(rows * [[factor], [1], [1]])
    found, _ = corrected([replace(x, rated_kw=kw) for x, kw in zip(farm, ratings, strict=True)])
    assert np.array([each.net_kwh for each in found]) == approx(rows)


def test_no_reference_is_needed():
    assert corrected([record(off(1e-3, 40))], [])[0][0].net_kwh == approx(TRUE_KWH)


@pytest.mark.parametrize("rated_kw", [3, 3e6])
@pytest.mark.parametrize("rotor_area_m2", [None, 9000])
def test_a_rating_in_another_unit_converts_nothing(rated_kw, rotor_area_m2):
    first, *others = meters(readings(), rated_kw=3000, rotor_area_m2=rotor_area_m2)
    assert corrected([replace(first, rated_kw=rated_kw), *others])[1] == []
    (found,), _ = corrected([record(off(1e-3, 50), rated_kw=rated_kw, rotor_area_m2=9000)])
    assert found.net_kwh == approx(TRUE_KWH)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_most_readings_in_an_unlikely_unit_are_refused_without_a_rating(factor):
    with pytest.raises(ContradictionError, match=r"T1 in 20 months .* Load its rated power"):
        corrected([record(off(factor, 20))])


def test_a_small_turbines_one_reading_in_wh_is_converted():
    small_kwh = TRUE_KWH / 500
    assert corrected([record(off(1e3, 30, 32, small_kwh))])[0][0].net_kwh == approx(small_kwh)


@pytest.mark.parametrize(
    "net_kwh",
    [
        off(1e-3, 20, 22),
        off(1e-3 / 2.3, 20, 40),
        off(2.3e-3, 20, 40),
        off(3.3e3, 20, 21),
        off(1e-3 / 1.4, 59),
        off(1e6, 20, 21),
        off(1e-3, 20, 23) * np.where(AT == 21, 3, 1),
        np.where(AT < 40, TRUE_KWH, 700),
        np.where(AT < 40, TRUE_KWH, 5e8 / TRUE_KWH),
    ],
)
def test_a_turbine_that_hardly_ran_or_a_wild_reading_is_in_no_other_unit(net_kwh):
    assert "meter-unit" not in corrected([record(net_kwh, **REGISTER)])[1]


def test_a_whole_meter_must_then_fit_its_rating():
    assert corrected([record(TRUE_KWH / 5000, **REGISTER)])[1] == []
    assert corrected([record(TRUE_KWH / 400, **REGISTER)])[1] == []


@pytest.mark.parametrize(("at", "is_doubted"), [(47, False), (48, True), (59, True)])
def test_one_recent_low_reading_is_kept_and_doubted(at, is_doubted):
    net_kwh = off(1e-3, at, at + 1)
    (found,), codes = corrected([record(net_kwh)])
    assert (found.net_kwh, codes) == (approx(net_kwh), ["meter-unit"] * is_doubted)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
@pytest.mark.parametrize("losses_too", [False, True])
def test_losses_are_converted_only_if_they_are_in_that_unit(factor, losses_too):
    net_kwh, lost_kwh = off(factor, 40), 0.03 * off(factor if losses_too else 1, 40)
    (found,), _ = corrected([record(net_kwh, net_kwh + lost_kwh)])
    assert found.gross_kwh == approx(1.03 * TRUE_KWH)


@pytest.mark.parametrize(
    ("months", "gross_kwh", "is_kept"), [(12, 199, True), (12, 201, False), (11, 201, True)]
)
def test_losses_beyond_twice_the_best_month_are_set_aside(months, gross_kwh, is_kept):
    losses = [0.0] * (months - 1) + [5]
    meter = record(
        [100] * months, [110] * (months - 1) + [gross_kwh], curtailed_kwh=losses, icing_kwh=losses
    )
    (found,), codes = corrected([meter])
    assert codes == ["impossible-losses"] * (not is_kept)
    assert found.gross_kwh[-2:].tolist() == [110, gross_kwh if is_kept else 100]
    assert (found.curtailed_kwh[-1], found.icing_kwh[-1]) == (5 * is_kept, 5 * is_kept)
    assert found.downtime_reported[-2:].tolist() == [True, is_kept]


@pytest.mark.parametrize("rated_kw", [1100, 3000])
def test_in_a_short_record_half_the_readings_confirm_the_rating_and_set_the_level(rated_kw):
    true_kwh = np.full(8, 650_000.0)
    meter = record(true_kwh * np.repeat([1, 1e-3], 4), rated_kw=rated_kw)
    assert corrected([meter], [])[0][0].net_kwh == approx(true_kwh)


def test_a_poor_turbines_own_months_set_the_level():
    poor_kwh = TRUE_KWH / 12
    assert corrected([record(off(1e-3, 6, 60, poor_kwh), **REGISTER)])[0][0].net_kwh == approx(
        poor_kwh
    )


def test_a_rating_shows_the_unit_of_a_small_turbine_and_of_its_unrated_neighbour():
    small_kwh = TRUE_KWH / 500
    farm = [
        record(off(1e3, 20, 60, small_kwh), rated_kw=6),
        record(off(1e3, 9, 60, 0.8 * small_kwh)),
    ]
    found, _ = corrected(farm)
    assert [each.net_kwh for each in found] == [approx(small_kwh), approx(0.8 * small_kwh)]


@pytest.mark.parametrize(
    ("kw_m2", "is_converted"), [(0.09, False), (0.11, True), (0.9, True), (1.1, False)]
)
def test_the_rotor_must_suit_the_rating(kw_m2, is_converted):
    meter = record(TRUE_KWH / 1000, rated_kw=3000, rotor_area_m2=3000 / kw_m2)
    assert corrected([meter])[1] == ["meter-unit"] * is_converted


def test_two_low_readings_are_doubted_only_if_both_fit_and_no_output_has_no_unit():
    assert corrected([record(off(1e-3, 58) * np.where(AT == 59, 1.6, 1))])[1] == []
    assert corrected([record([0] * 12)])[1] == []


def test_impossible_losses_name_the_best_month():
    (fault,) = faults_of([record([0.2] * 11 + [0.4], [0.2] * 11 + [5])])
    assert "1 month (Dec 2020)" in fault.limitation.text
    (fault,) = faults_of([record([2e3] * 11 + [4e3], [2e3] * 11 + [9e3])])
    assert "made 4.00 MWh" in fault.limitation.text
    assert corrected([record([0.2] * 12, [0.2] * 11 + [5])])[0][0].gross_kwh == approx([0.2] * 12)


def test_low_months_of_several_meters_are_converted_if_two_and_get_one_warning():
    rows = np.outer([1, 1.1, 1.2], TRUE_KWH)
    found, codes = corrected(meters(off(1e-3, 58, values=rows)))
    assert (np.array([each.net_kwh for each in found]), codes) == (approx(rows), ["meter-unit"])
    (fault,) = faults_of(meters(off(1e-3, 59, values=rows)))
    assert "A, B and C read about a thousandth" in fault.limitation.text
