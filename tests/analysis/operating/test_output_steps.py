"""Steps and trends of a known size, put into a record that otherwise follows its wind exactly."""

import numpy as np
import pytest
from pytest import approx

from support.operating import MONTHS, index, record, reference, true_kwh
from windyield.analysis.operating.model import fit_asset

WIND = reference()


def history(factors, wind=WIND):
    """The record ends in December 2020."""
    return fit_asset(record(true_kwh(wind)[-len(factors) :] * factors), [wind], 100, 0).history


def levels(*stretches):
    """Monthly factors from pairs of a level and its number of months."""
    return np.repeat(*zip(*stretches, strict=True)).astype(float)


def steps(*stretches):
    """The size in whole %, and the length, of each step."""
    return [(round(each.size_pct), each.months) for each in history(levels(*stretches)).steps]


@pytest.mark.parametrize(("before", "after"), [(36, 12), (12, 36), (9, 18)])
def test_a_steps_uncertainty_is_that_of_two_medians_of_up_to_two_years(before, after):
    found = history(levels((1, before), (0.7, after)))
    (step,) = found.steps
    assert (step.month, step.size_pct) == (MONTHS[-after].item(), approx(-30, abs=0.5))
    # The noise is at least 2%, and a median scatters 1.25 times as much as a mean.
    assert step.sigma_pct == approx(1.25 * 2 * (1 / min(before, 24) + 1 / min(after, 24)) ** 0.5)
    assert found.factors == approx(levels((1 + step.size_pct / 100, before), (1, after)))


def test_lumped_months_count_as_noise():
    # Half of the months are read by the quarter, so the noise is half of 10%.
    net = true_kwh(WIND)[-48:] * levels((1, 24), (0.6, 24))
    net[:24] = np.repeat(net[:24].reshape(8, 3).mean(axis=1), 3)
    (step,) = fit_asset(record(net), [WIND], 100, 0).history.steps
    assert step.sigma_pct == approx(1.25 * 5 * (2 / 24) ** 0.5)


@pytest.mark.parametrize(("level", "found"), [(0.95, []), (0.93, [(-7, 36)]), (3, [(200, 36)])])
def test_a_step_is_at_least_6_pct(level, found):
    assert steps((1, 36), (level, 36)) == found


@pytest.mark.parametrize(("months", "found"), [(17, []), (18, [(-30, 9)])])
def test_steps_are_sought_from_eighteen_months_on(months, found):
    assert steps((1, months - 9), (0.7, 9)) == found


@pytest.mark.parametrize(("months", "is_lasting"), [(3, False), (5, False), (6, True)])
def test_a_new_level_counts_after_six_months(months, is_lasting):
    found = history(levels((1, 40), (0.7, months)))
    assert [(step.months, step.is_lasting) for step in found.steps] == [(months, is_lasting)]
    assert found.factors[0] == approx(0.7 if is_lasting else 1, abs=0.01)


def test_a_short_high_level_that_is_followed_by_another_is_lasting():
    found = history(levels((1, 36), (1.5, 4), (1.2, 30)))
    assert [(step.months, step.is_lasting) for step in found.steps] == [(4, True), (30, True)]
    assert found.factors == approx(levels((1.2, 36), (0.8, 4), (1, 30)), rel=0.02)


@pytest.mark.parametrize(
    ("stretches", "lengths"),
    [
        ([(1, 30), (0.6, 20), (1, 30)], []),  # It recovered, however late.
        ([(1, 30), (0.5, 8), (0.8, 30)], [30]),  # An outage, and then a lower level.
        ([(1, 30), (0.5, 9), (0.8, 30)], [9, 30]),
        ([(1, 30), (0.5, 12), (0.92, 30)], [12, 30]),
        ([(0.6, 8), (1, 40)], []),
        ([(0.6, 9), (1, 40)], [40]),
        ([(1, 30), (0.8, 6), (0.6, 30)], [6, 30]),
        ([(1, 30), (1.3, 6), (1.7, 30)], [6, 30]),
        ([(1, 30), (0.6, 6), (1, 20), (0.7, 30)], [30]),
    ],
)
def test_a_low_level_is_an_outage_if_it_is_short_or_fully_recovered_from(stretches, lengths):
    assert [months for _, months in steps(*stretches)] == lengths


def test_the_stretches_around_an_outage_are_joined():
    assert steps((1.4, 30), (1, 20), (0.5, 6), (1, 15)) == [(approx(-29, abs=1), 35)]


@pytest.mark.parametrize(("earlier", "count"), [(0.9, 1), (0.72, 0)])
def test_a_fall_at_the_end_is_no_step_if_earlier_years_had_most_of_it(earlier, count):
    factors = np.tile(levels((1, 9), (earlier, 3)), 5)
    factors[-3:] = 0.7
    assert len(history(factors).steps) == count


def test_the_trend_and_its_leverage_by_hand():
    found = history(np.exp(-0.01 * np.arange(48) / 12))
    assert (found.steps, found.trend) == ((), approx(-0.01, rel=0.03))
    # N months have Σ(t − mean)² = N(N² − 1)/12 in months². In years², and for each year:
    assert found.leverage**2 == approx(48 * (48**2 - 1) / 12 / 144 / 12)


def test_the_trend_is_taken_within_each_level():
    found = history(levels((1, 24), (0.7, 24)))
    assert found.trend == approx(0, abs=1e-3)
    assert found.leverage**2 == approx(2 * 24 * (24**2 - 1) / 12 / 144 / 12)


def test_one_year_shows_no_trend():
    found = history(np.exp(-0.05 * np.arange(12) / 12))
    assert (found.trend, found.leverage) == (0, 0)


def test_years_of_degradation_are_no_step():
    found = history(np.exp(-0.02 * np.arange(180) / 12))
    assert (found.steps, found.trend) == ((), approx(-0.02, rel=0.05))


@pytest.mark.parametrize(("power_kw", "count"), [(160, 0), (230, 1)])
def test_months_with_under_a_fifth_of_the_mean_energy_show_no_step(power_kw, count):
    # The mean power is about 950 kW.
    calm = index(np.where(np.arange(240) < 236, WIND.level, (power_kw + 200) / 1200))
    factors = levels((1, 56), (0.5, 4)) * (1 + 0.001 * (np.arange(60) % 2))
    assert len(history(factors, calm).steps) == count


def test_a_calm_month_does_not_hide_a_step():
    level = WIND.level.copy()
    level[[-50, -38, -10]] = 0.2  # They give 40 kW.
    found = history(levels((1, 36), (0.7, 24)), index(level))
    assert [(round(step.size_pct), step.months) for step in found.steps] == [(-30, 24)]
    assert found.trend == approx(0, abs=1e-3)


def test_a_fall_in_months_that_the_record_has_not_seen_before_is_a_step():
    factors = np.append(np.tile(levels((1, 9), (np.nan, 3)), 4), levels((1, 9), (0.5, 3)))
    assert [step.months for step in history(factors).steps] == [3]
