from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.meters import AT, assessed, corrected, faults_of, meters, readings, uncertainty_pct
from support.operating import month, record

A, B, C = readings()
HERE, THERE = (56.0, 9.0), (56.003, 9.0)


def during(values, first, stop=60, fill=np.nan):
    return np.where((first <= AT) & (stop > AT), values, fill)


def placed(records, *positions):
    return [replace(x, position=at) for x, at in zip(records, positions, strict=True)]


@pytest.mark.parametrize("copy", [A, A.round(-3), 0.98 * A, during(A, 57), during(A, 59)])
@pytest.mark.parametrize("place", [None, HERE])
def test_a_copy_is_counted_once(copy, place):
    found, codes = corrected(placed(meters([A, B, copy]), HERE, THERE, place))
    assert ([each.asset_id for each in found], codes) == (["A", "B"], ["meter-copy"])
    assert found[0].net_kwh == approx(A)


@pytest.mark.parametrize(
    "other", [0.9 * A, during(A.round(-3), 58), during(0.98 * A, 55), np.where(AT < 40, A, C)]
)
def test_a_likeness_that_is_partial_or_brief_is_no_copy(other):
    assert corrected(placed(meters([A, other]), HERE, None))[1] == []


def test_the_same_stops_show_a_copy():
    assert corrected([record(A, 1.02 * A)] * 2)[1] == ["meter-copy"]
    assert len(corrected([record(A, 1.02 * A)] * 2)[0]) == 1
    assert len(corrected([record(A, 1.02 * A), record(A, 1.03 * A)])[0]) == 2


@pytest.mark.parametrize("farm", [meters([A, A, A]), placed(meters([A, B, A]), HERE, None, THERE)])
def test_equal_shares_of_a_park_meter_are_all_counted_with_only_a_note(farm):
    assert len(corrected(farm)[0]) == 3
    assert [(x.limitation.severity, x.uncertainty_pct) for x in faults_of(farm)] == [(1, 0)]


def test_a_pair_that_may_be_either_is_counted_twice_and_the_p90_holds_if_it_is_a_copy():
    result, true_kwh = assessed(meters([A, B, C, A])), assessed(meters([A, B, C])).p50_kwh
    assert result.p50_kwh == approx(true_kwh * 4 / 3, rel=0.01)
    assert uncertainty_pct(result) == approx(25, abs=0.2)
    assert max(result.horizons[20].p90_kwh, result.by_year[0].p90_kwh) < true_kwh
    assert (result.limitations[0].code, result.limitations[0].severity) == ("meter-copy", 3)


@pytest.mark.parametrize("fill", [np.nan, 0])
@pytest.mark.parametrize("overlap", [0, 1, 2, 3, 9])
def test_a_new_id_continues_the_record(overlap, fill):
    farm = meters([during(A, 0, 45 + overlap, fill), during(A, 45, fill=fill)])
    (found,), codes = corrected(farm)
    assert (found.asset_id, found.net_kwh, found.gross_kwh) == ("B", approx(A), approx(A))
    assert codes == ["meter-successor" if overlap < 3 else "meter-copy"]


def test_the_two_parts_of_the_month_of_the_change_are_added():
    old, new = during(A, 0, 51), during(A, 50)
    old[50], new[50] = 0.3 * A[50], 0.7 * A[50]
    farm = meters([old, B, new])
    assert corrected(farm)[0][1].net_kwh == approx(A)
    assert "C begins in Mar 2020, about when A ends" in faults_of(farm)[0].limitation.text


@pytest.mark.parametrize(
    ("first", "size", "old_fields", "is_joined"),
    [
        (46, 1, {}, True),
        (47, 1, {}, False),
        (37, 1, {}, True),
        (36, 1, {}, False),
        (40, 1.3, {}, True),
        (40, 1.5, {}, False),
        (40, 1 / 1.5, {}, False),
        (40, 1, {"position": HERE}, False),
        (40, 1, {"decommissioned": month("2019-04")}, False),
    ],
)
def test_a_successor_follows_soon_with_the_same_output(first, size, old_fields, is_joined):
    farm = [record(during(A, 0, 40), **old_fields), record(during(size * B, first), position=THERE)]
    assert corrected(farm)[1] == ["meter-successor"] * is_joined


def test_a_whole_farm_may_get_new_ids():
    rows = [A, 1.2 * B]
    found, _ = corrected(
        meters([during(x, 0, 50) for x in rows] + [during(x, 50) for x in rows[::-1]])
    )
    assert [each.net_kwh for each in found] == [approx(1.2 * B), approx(A)]


def test_a_joined_record_keeps_the_facts_of_both():
    early, late = date(2016, 2, 1), date(2020, 12, 1)
    old = record(
        during(A, 0, 50), 1.1 * A, commissioned="2001-01", rated_kw=3000, covered={early: 0.9}
    )
    new = record(during(A, 50), commissioned="2020-03", covered={late: 0.95})
    (found,), _ = corrected([old, new])
    assert (found.commissioned, found.rated_kw) == (month("2001-01"), 3000)
    assert found.covered == {early: 0.9, late: 0.95}
    assert found.downtime_reported.tolist() == (AT < 50).tolist()


def test_a_stopped_turbine_with_no_successor_is_in_doubt():
    farm = meters([during(A, 0, 55), during(B, 0, 54), *readings(4)[2:]])
    assert uncertainty_pct(assessed(farm)) == approx(50, abs=0.5)
