from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, TRUE_KWH, WIND, assessed, meters, readings, uncertainty_pct
from support.operating import exact_result, record
from windyield.analysis.limitations import Limitation
from windyield.analysis.operating.all_assets import AssetInputs, assess_assets
from windyield.analysis.operating.assessment import OperatingOptions
from windyield.analysis.operating.meter_faults.findings import ContradictionError, MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.plausibility import (
    check_against_readings,
    check_turbines,
    require_known_farm,
)

A, B, C = readings()


def test_more_energy_than_the_rating_allows_is_refused():
    meter = record(TRUE_KWH, rated_kw=500)
    with pytest.raises(ContradictionError, match=r"T1 give a capacity factor of \d+% at .* 500 kW"):
        assessed([meter])
    table = assess_assets([AssetInputs(meter, [WIND], OperatingOptions())])
    assert table.skipped == {"impossible readings": 1}


@pytest.mark.parametrize(
    ("shares", "doubts"), [((0.5, 0.6, 0.4), [40]), ((0.7, 0.1, 0.1), []), ((0.1, 0.1, 0.7), [])]
)
def test_one_of_the_last_three_years_must_come_near_the_p50(shares, doubts):
    result = exact_result()
    pairs = zip(result.months, np.repeat(shares, 12), strict=True)
    months = tuple(replace(each, net_kwh=share * each.p50_kwh) for each, share in pairs)
    found = check_against_readings(replace(result, months=months))
    assert [each.uncertainty_pct for each in found] == approx(doubts)


def faults(first_kwh, rated_kw=3000):
    first, *others = meters([first_kwh, B, C], rated_kw=3000)
    return list(check_turbines(MeterGrid([replace(first, rated_kw=rated_kw), *others])))


@pytest.mark.parametrize(
    ("first_kwh", "rated_kw", "words", "doubt"),
    [
        (A, 900, "more than its rated power of 900 kW", 33.3),
        (A, 1200, "A gives 2.5", 20),  # A third of the farm, less the 40% of it that is usual.
        (A, 7500, "A gives 0.40 times", 0),
        (B * np.where(AT < 54, 1, 3), 3000, "A now reads 3.0 times", 40),
        # Ratios that swing by 0.4 have a scatter of 0.4 / √2.
        (A * np.exp([0.2, -0.2] * 30), 3000, "typically 28% off", 10.3),
    ],
)
def test_a_turbine_that_is_unlike_the_others_is_named(first_kwh, rated_kw, words, doubt):
    (fault,) = faults(first_kwh, rated_kw)
    assert words in fault.limitation.text
    assert fault.uncertainty_pct == approx(doubt, abs=0.6)


@pytest.mark.parametrize(
    ("first_kwh", "rated_kw"),
    [
        (A, 1600),
        (A, 5600),
        (A, None),
        (A * np.where(AT < 20, 0.5, 1), 3000),
        (A * np.where(AT < 54, 1, 1.6), 3000),
        (A * np.exp([0.12, -0.12] * 30), 3000),
        (A[-5:], 100),
    ],
)
def test_like_turbines_and_a_short_record_pass(first_kwh, rated_kw):
    assert faults(first_kwh, rated_kw) == []


def test_a_farm_whose_meters_give_way_to_one_of_all_is_refused():
    rows = [*np.where(AT < 52, [A, B, C], np.nan), np.where(AT < 52, np.nan, A + B + C)]
    with pytest.raises(ContradictionError, match="most of the energy in doubt"):
        assessed(meters(rows))


def test_a_turbine_that_falls_silent_as_another_begins_is_in_doubt():
    rows = [np.where(AT < 59, A, np.nan), B, C, np.where(AT < 59, np.nan, A / 2)]
    assert uncertainty_pct(assessed(meters(rows))) == approx(25, abs=0.2)


@pytest.mark.parametrize("scale", [1e-7, 1])
def test_a_leap_is_judged_for_each_kw_and_only_if_it_fills_six_months(scale):
    leap_kwh = scale * A * np.where(AT < 54, 1, 2)

    def leaps(first_kwh, rated_kw=3000):
        first, *others = meters([first_kwh, scale * B, scale * C], rated_kw=3000)
        found = check_turbines(MeterGrid([replace(first, rated_kw=rated_kw), *others]))
        return len(list(found))

    assert [leaps(leap_kwh), leaps(leap_kwh, 2500), leaps(leap_kwh, 5000)] == [1, 1, 0]
    assert [leaps(leap_kwh * (AT != 57)), leaps(leap_kwh[-9:])] == [0, 0]


def test_a_refusal_quotes_the_largest_doubt():
    faults = [MeterFault(Limitation("Small."), 6), MeterFault(Limitation("Large."), 70)]
    require_known_farm(faults[1:])
    with pytest.raises(ContradictionError, match="Large"):
        require_known_farm(faults)


def test_a_p50_above_the_readings_says_by_how_much():
    result = exact_result()
    months = tuple(replace(each, net_kwh=each.p50_kwh / 2) for each in result.months[:13])
    (found,) = check_against_readings(replace(result, months=months))
    assert "only 50% of" in found.limitation.text


def test_a_retired_turbine_is_not_compared():
    assert faults(np.where(AT < 30, A, np.nan), 100) == []
