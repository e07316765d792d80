from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, assessed, corrected, faults_of, meters, readings

ROWS = readings(6)
TOTAL = ROWS.sum(axis=0)


def kept(rows):
    return "".join(each.asset_id for each in corrected(meters(rows))[0])


@pytest.mark.parametrize("ratio", [0.92, 0.98, 1, 1.02])
@pytest.mark.parametrize(
    ("parts", "names"), [([1, 4], "B and E"), (range(6), "A, B, C, D, E and F")]
)
def test_a_sum_of_all_or_some_is_left_out(parts, names, ratio):
    rows = [*ROWS, ratio * ROWS[parts].sum(axis=0)]
    assert kept(rows) == "ABCDEF"
    (fault,) = faults_of(meters(rows))
    assert f"G reads {ratio:.1%} of the sum of {names}," in fault.limitation.text


def test_the_estimate_is_that_of_the_turbines():
    assert assessed(meters([TOTAL, *ROWS])).p50_kwh == approx(assessed(meters(ROWS)).p50_kwh)


def test_feeders_and_their_total_all_go():
    assert kept([*ROWS, TOTAL, ROWS[:3].sum(axis=0), ROWS[3:].sum(axis=0)]) == "ABCDEF"


def test_a_sum_is_found_although_a_part_has_few_readings():
    assert kept([np.where(AT < 20, ROWS[0], np.nan), *ROWS[1:], TOTAL]) == "ABCDEF"
    late = ROWS * np.where(AT < 52, [[0]] + [[1]] * 5, 1)
    assert kept([np.where(AT < 52, np.nan, ROWS[0]), *ROWS[1:], late.sum(axis=0)]) == "ABCDEF"


@pytest.mark.parametrize(
    ("first", "stop", "names"), [(20, 60, "AB"), (21, 60, "C"), (0, 58, "AB"), (0, 57, "C")]
)
def test_the_sum_is_kept_if_its_record_is_the_fuller(first, stop, names):
    parts = np.where((first <= AT) & (stop > AT), ROWS[:2], np.nan)
    assert kept([*parts, ROWS[:2].sum(axis=0)]) == names


@pytest.mark.parametrize(
    "third",
    [
        2 * ROWS[2],
        0.88 * ROWS[:2].sum(axis=0),
        1.05 * ROWS[:2].sum(axis=0),
        np.where(AT < 58, np.nan, 2 * ROWS[2]),
        np.where(AT < 59, np.nan, ROWS[:2].sum(axis=0)),
    ],
)
def test_a_larger_turbine_is_no_sum(third):
    assert corrected(meters([*ROWS[:2], third]))[1] == []


@pytest.mark.parametrize(
    ("rated_kw", "turbines", "is_kept"), [(6000, 1, True), (6000, 2, False), (3000, 1, False)]
)
def test_a_registered_turbine_is_no_sum_within_its_rating(rated_kw, turbines, is_kept):
    *parts, total = meters([*ROWS[:2], ROWS[:2].sum(axis=0)])
    total = replace(total, rated_kw=rated_kw, rotor_area_m2=15_000, turbines=turbines)
    assert len(corrected([*parts, total])[0]) == 2 + is_kept


def test_a_large_meter_with_no_rating_may_hold_the_others():
    *parts, total = meters([*ROWS[:3], TOTAL])
    (fault,) = faults_of([*parts, total])
    assert (fault.limitation.severity, fault.uncertainty_pct) == (3, approx(100 / 3, abs=0.5))
    assert faults_of([*parts, replace(total, rated_kw=18_000)]) == []
    assert faults_of(meters([*ROWS[:3], 2.5 * ROWS[3]])) == []


def test_a_meter_three_times_the_size_of_two_others_is_doubted():
    assert corrected(meters([*ROWS[:2], TOTAL / 2]))[1] == ["meter-sum"]
    assert corrected(meters([*ROWS[:2], np.where(AT < 40, TOTAL / 2, np.nan)]))[1] == []


@pytest.mark.parametrize(("months", "names"), [(24, "AB"), (23, "ABC")])
def test_a_sum_may_scatter_more_if_its_parts_differ_far_more(months, names):
    parts = ROWS[:2] * np.random.default_rng(1).normal(1, 0.04, (2, 60))
    total = parts.sum(axis=0) * np.random.default_rng(2).normal(0.98, 0.012, 60)
    assert kept([*parts, np.where(months > AT, total, np.nan)]) == names


@pytest.mark.parametrize(("months", "names"), [(2, "ABCDEF"), (1, "ABCDEFG")])
def test_two_months_show_a_sum_of_all(months, names):
    assert kept([*ROWS, np.where(60 - months > AT, np.nan, TOTAL)]) == names


@pytest.mark.parametrize(
    ("parts", "swing", "is_sum"),
    [(6, 0.007, True), (6, 0.009, False), (12, 0.009, True), (12, 0.012, False)],
)
def test_a_sum_of_more_parts_may_scatter_more(parts, swing, is_sum):
    # Ratios of 1 and 1 ± 2 swings have a robust scatter of 2.97 swings.
    rows = np.outer(1 + np.arange(parts) / 9, ROWS[0])
    rows = rows * np.random.default_rng(3).normal(1, 0.002, rows.shape)
    total = rows.sum(axis=0) / (1.04 + 2 * swing * np.array([-1, 0, 1] * 20))
    rated = [replace(x, rated_kw=3e4) for x in meters([*rows, total])]
    assert ("meter-sum" in corrected(rated)[1]) == is_sum


@pytest.mark.parametrize(
    ("months", "swing", "is_found"),
    [(2, 0, True), (3, 0, True), (3, 0.002, False), (6, 0.002, True)],
)
def test_in_under_six_months_a_sum_of_some_must_be_more_exact(months, swing, is_found):
    part_sum = np.where(60 - months > AT, np.nan, ROWS[:2].sum(axis=0) * (1 + swing * (AT % 2)))
    assert kept([*ROWS[:3], part_sum]) == "ABCD"[: 4 - is_found]


def test_a_rating_with_no_rotor_does_not_make_a_turbine():
    *parts, total = meters([*ROWS[:2], ROWS[:2].sum(axis=0)])
    assert len(corrected([*parts, replace(total, rated_kw=6000)])[0]) == 2
    assert len(corrected([*parts, replace(total, rated_kw=6000, rotor_area_m2=15_000)])[0]) == 3


def test_a_sum_is_judged_on_the_months_that_all_its_parts_have():
    assert kept([np.where(AT < 47, np.nan, ROWS[0]), *ROWS[1:3], ROWS[:3].sum(axis=0)]) == "ABC"


def test_a_new_large_turbine_is_no_sum_of_retired_ones():
    old = np.where(AT < 46, ROWS[:3], np.nan)
    assert faults_of(meters([*old, np.where(AT < 44, np.nan, 3.5 * ROWS[3])])) == []
