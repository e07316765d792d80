import numpy as np
import pytest
from pytest import approx

from support.meters import AT, TRUE_KWH, corrected, faults_of
from support.operating import record

TO_DATE_KWH = TRUE_KWH.reshape(5, 12).cumsum(axis=1).ravel()


def check(readings_kwh, unknown=(), true_kwh=TRUE_KWH):
    (found,), codes = corrected([record(readings_kwh)])
    is_known = np.isfinite(readings_kwh) & ~np.isin(AT, unknown)
    assert codes == ["meter-counter"]
    assert found.net_kwh == approx(true_kwh[is_known])


def only(values, first, stop=60):
    return np.where((first <= AT) & (stop > AT), values, np.nan)


@pytest.mark.parametrize("stop", [12, 50, 51, 56, 60])
def test_a_year_to_date_gives_each_month_back(stop):
    check(only(TO_DATE_KWH, 0, stop))


@pytest.mark.parametrize("first", [1, 3, 7, 10, 11])
def test_a_first_total_that_holds_earlier_months_is_left_out(first):
    check(only(TO_DATE_KWH, first), unknown=[first])


def test_a_financial_year_may_begin_in_any_month():
    totals = np.append([np.nan] * 6, TRUE_KWH[6:54].reshape(4, 12).cumsum(axis=1))
    check(np.append(totals, TRUE_KWH[54:].cumsum()))


@pytest.mark.parametrize("offset_kwh", [0, 5e7, 5e9])
def test_a_lifetime_total_gives_every_month_but_the_first(offset_kwh):
    check(offset_kwh + TRUE_KWH.cumsum(), unknown=[0])


@pytest.mark.parametrize("first", [12, 24, 36, 48])
def test_monthly_readings_may_turn_into_a_year_to_date(first):
    check(np.where(first > AT, TRUE_KWH, TO_DATE_KWH))


def test_a_total_that_begins_with_a_jump_loses_that_month():
    check(np.where(AT < 40, TRUE_KWH, TRUE_KWH.cumsum()), unknown=[40])


def test_a_year_to_date_may_turn_into_monthly_readings():
    check(np.where(AT < 24, TO_DATE_KWH, TRUE_KWH))


@pytest.mark.parametrize(("missing", "unknown"), [(17, 18), (24, 25)])
def test_the_month_after_a_missing_total_is_unknown(missing, unknown):
    check(np.where(missing == AT, np.nan, TO_DATE_KWH), unknown=[unknown])


def test_a_stopped_month_has_no_gross_energy_and_may_draw_power():
    true_kwh = np.where(AT == 20, -900, TRUE_KWH)
    check(true_kwh.cumsum(), [0], true_kwh)
    (found,), _ = corrected([record(true_kwh.cumsum())])
    assert np.flatnonzero(np.isnan(found.gross_kwh)).tolist() == [19]


@pytest.mark.parametrize(
    ("tail", "is_counter"),
    [
        ([1, 2, 3, 4.1], True),
        ([1, 2, 3, 3.9], False),  # A windy month could give this.
        ([1, 2, 4.1], False),
        ([0.9, 0.8, 1, 2, 3, 4.1], False),  # From March, as a season might.
        ([0.9, 0.8, 1, 2, 3, 4, 5, 6, 7], True),
        ([3.2, 3.5, 3.8, 4.1], False),
        ([1, 3.6, 6.2, 8.8], False),
        ([1, 2, 3, 4.1, 2.1], False),  # A counter starts again from far below.
        ([1, 2, 3, 4.1, 2], True),
    ],
)
def test_a_short_run_must_climb_by_whole_months_out_of_the_usual_range(tail, is_counter):
    meter = record(1000 * np.array([1, 1, 1, 1.1] * 6 + tail + [np.nan] * (12 - len(tail))))
    assert corrected([meter])[1] == ["meter-counter"] * is_counter


def test_a_plant_that_is_built_up_over_a_year_is_no_counter():
    assert corrected([record(np.minimum(AT + 1, 14) * 1e5 * (1 - 0.02 * (AT % 2)))])[1] == []


@pytest.mark.parametrize("lost_kwh", [0.02 * TRUE_KWH, 0.02 * TO_DATE_KWH])
def test_lost_energy_is_differenced_only_if_it_is_a_total_too(lost_kwh):
    meter = record(TO_DATE_KWH, TO_DATE_KWH + 2 * lost_kwh, curtailed_kwh=lost_kwh)
    (found,), _ = corrected([meter])
    assert found.gross_kwh == approx(1.04 * TRUE_KWH)
    assert found.curtailed_kwh == approx(0.02 * TRUE_KWH)


def test_downtime_in_hours_stays_the_same_share():
    meter = record(
        TO_DATE_KWH, TO_DATE_KWH / 0.8, icing_kwh=TO_DATE_KWH / 8, losses_are_shares=True
    )
    (found,), _ = corrected([meter])
    assert (found.gross_kwh, found.icing_kwh) == (approx(TRUE_KWH / 0.8), approx(TRUE_KWH / 8))
    assert "T1 are a running total in 55 months" in faults_of([meter])[0].limitation.text


def test_a_record_that_is_one_short_counter_is_found():
    (found,), _ = corrected([record([100, 200, 300, 400, 500, 600, 700] + [np.nan] * 5)])
    assert found.net_kwh.tolist() == [100] * 7


@pytest.mark.parametrize(("rises", "is_counter"), [(5, False), (6, True)])
def test_a_run_that_misses_january_needs_six_rises(rises, is_counter):
    tail = [1.5, 1.4, 1.3, *range(1, rises + 2)] + [np.nan] * (8 - rises)
    assert corrected([record([1, 1, 1, 1.1] * 6 + tail)])[1] == ["meter-counter"] * is_counter


def test_monthly_losses_that_fall_a_little_are_no_total():
    lost_kwh = 500 + 1.5 * (AT % 2)
    (found,), _ = corrected([record(TO_DATE_KWH, TO_DATE_KWH + lost_kwh)])
    assert found.gross_kwh - found.net_kwh == approx(lost_kwh)


def test_a_total_of_losses_may_stand_still():
    lost_kwh = 500 * (AT % 12 > 5)
    (found,), _ = corrected([record(TO_DATE_KWH, TO_DATE_KWH + lost_kwh)])
    assert found.gross_kwh - found.net_kwh == approx(500 * (AT % 12 == 6), abs=1e-3)


def test_a_slow_counter_may_rise_by_half_a_month():
    meter = record([1, 1, 1, 1.1] * 6 + [2.6, 3.1, 3.6, 4.1] + [np.nan] * 8)
    assert corrected([meter])[1] == ["meter-counter"]
