"""The asset makes 1 kW whenever the wind's level is 1, so its energy is the month's hours."""

import numpy as np
import pytest
from pytest import approx

from support.operating import MONTHS, index, record, up_to
from windyield.analysis.months import hours_in
from windyield.analysis.operating.lumps import split_lumped_readings

# Neighbours differ a little, or their equal power would look like a divided total.
WIND = index(1 + 0.001 * (np.arange(240) % 2))
TRUE_KWH = (WIND.level * hours_in(MONTHS))[-72:]


def booked(first, last, into, share=1.0):
    """The energy of the months from `first` to `last`, read in one of them."""
    net = TRUE_KWH.copy()
    net[first : last + 1] = 0
    net[into] = share * TRUE_KWH[first : last + 1].sum()
    return net


def lumped(net_kwh, wind=WIND):
    return np.flatnonzero(split_lumped_readings(record(net_kwh), [wind])[1]).tolist()


def test_monthly_readings_are_left_alone():
    assert lumped(TRUE_KWH) == lumped(booked(20, 22, 22, 1 / 3)) == lumped(np.zeros(24)) == []


@pytest.mark.parametrize(
    ("first", "last", "into"), [(20, 22, 22), (20, 22, 20), (0, 1, 1), (70, 71, 70)]
)
def test_a_total_is_split_among_the_empty_months_before_or_after_it(first, last, into):
    split, is_lumped = split_lumped_readings(record(booked(first, last, into)), [WIND])
    assert split.net_kwh == approx(TRUE_KWH)
    assert np.flatnonzero(is_lumped).tolist() == list(range(first, last + 1))


def test_every_energy_is_split_by_the_references_mean_relative_wind():
    # In April and May the references have 2 and 1, and 0.2 (the floor) and 1, times their mean.
    first, second = np.ones(240), np.full(240, 50.0)
    first[[0, -9]], second[[0, -9]] = (0, 2), (150, -50)
    net = TRUE_KWH.copy()
    net[-9:-7] = np.nan, 1.1 * 720 + 744
    meter = record(net, 1.5 * net, curtailed_kwh=0.1 * net, icing_kwh=0.2 * net)
    split, _ = split_lumped_readings(meter, [index(first), index(second)])
    energies = np.array([split.net_kwh, split.gross_kwh, split.curtailed_kwh, split.icing_kwh])
    assert energies[:, -9:-7] == approx(np.outer([1, 1.5, 0.1, 0.2], [1.1 * 720, 744]))
    assert split.downtime_reported[-10:-7].tolist() == [True, False, True]


def test_months_of_a_total_with_no_gross_energy_have_none():
    meter = record(booked(20, 22, 22), np.full(72, np.nan))
    assert np.isnan(split_lumped_readings(meter, [WIND])[0].gross_kwh).all()


@pytest.mark.parametrize(
    ("last", "share", "months"),
    [(21, 0.79, 0), (21, 0.83, 2), (21, 1.34, 2), (21, 1.36, 0), (22, 0.66, 3), (22, 0.64, 2)],
)
def test_a_total_must_stand_out_and_match_the_wind_of_its_months(last, share, months):
    # It must be 1.6 times its own month's energy, and 0.65 to 1.35 times that of all its months.
    assert lumped(booked(20, last, last, share)) == list(range(last + 1 - months, last + 1))


def test_a_total_beside_a_long_stop_covers_only_the_months_that_it_matches():
    net = booked(28, 30, 30)
    net[24:28] = 0
    assert lumped(net) == [28, 29, 30]


@pytest.mark.parametrize(("share", "months"), [(1, 12), (0.82, 12), (0.76, 9), (1.3, 12)])
def test_a_total_after_an_empty_year_needs_a_closer_match_to_cover_all_of_it(share, months):
    net = booked(24, 35, 35, share)
    net[23] = 0
    assert lumped(net) == list(range(36 - months, 36))


def test_eleven_months_need_no_such_match():
    assert lumped(booked(25, 35, 35, 0.76)) == list(range(25, 36))


def test_yearly_readings_gain_the_months_before_the_first():
    net = np.full(72, np.nan)
    net[11::12] = TRUE_KWH.reshape(6, 12).sum(axis=1)
    split, is_lumped = split_lumped_readings(record(net), [WIND])
    assert split.net_kwh == approx(TRUE_KWH)
    assert is_lumped.all()


@pytest.mark.parametrize(("months", "found"), [(11, []), (12, [9, 10, 11])])
def test_a_year_of_record_is_needed_to_know_the_usual_energy(months, found):
    assert lumped(booked(69, 71, 71)[-months:]) == found


@pytest.mark.parametrize(
    ("into", "windy", "found"),
    [(22, 23, []), (20, 19, []), (22, 24, [20, 21, 22]), (20, 18, [20, 21, 22])],
)
def test_two_high_months_in_a_row_are_no_total(into, windy, found):
    net = booked(20, 22, into)
    net[windy] *= 2
    assert lumped(net) == found


def test_empty_months_belong_to_one_total_only():
    net = booked(20, 22, 20)
    net[23] *= 2
    assert lumped(net) == [20, 21, 22]


def test_a_total_between_two_gaps_covers_the_earlier():
    net = booked(20, 22, 22)
    net[23:25] = 0
    assert lumped(net) == [20, 21, 22]


@pytest.mark.parametrize(
    ("energy_kwh", "found"),
    [
        ([0.5] * 3, [2, 3, 4]),
        ([700] * 2, []),
        ([0] * 3, []),
        # March, April and May at 2 kW, with the middle one rounded or slightly different.
        ([1488, 1440.02, 1488], [2, 3, 4]),
        ([1488, 1440.04, 1488], []),
    ],
)
def test_three_months_of_equal_energy_or_power_are_a_divided_total(energy_kwh, found):
    net = TRUE_KWH.copy()
    net[2 : 2 + len(energy_kwh)] = energy_kwh
    assert lumped(net) == found


def test_a_total_is_not_split_without_the_wind_of_all_its_months():
    net = TRUE_KWH.copy()
    net[-3:] = 700
    assert split_lumped_readings(record(net), [up_to(WIND, "2020-12")])[0].net_kwh == approx(net)
    assert lumped(booked(70, 71, 70), up_to(WIND, "2020-12")) == []


def test_the_unit_of_energy_does_not_matter():
    assert lumped(1e-6 * booked(20, 22, 22)) == [20, 21, 22]


def test_a_month_with_a_little_output_is_not_empty():
    net = booked(20, 22, 22)
    net[21] = 0.5
    assert lumped(net) == []
