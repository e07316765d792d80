from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.operating import (
    CANCELLING_SIGNS,
    TWO_YEARS,
    index,
    record,
    reference,
    repeating_reference,
    true_kwh,
    true_long_term_kwh,
)
from windyield.analysis.months import hours_in
from windyield.analysis.operating.model import fit_asset, loss_shares
from windyield.common.errors import WindyieldError

WIND, REPEATING = reference(), repeating_reference()
TWO_YEARS_KWH = true_kwh(REPEATING, TWO_YEARS)
YEAR_KWH = TWO_YEARS_KWH.sum() / 2


def fit(meter, *references):
    return fit_asset(meter, references or [WIND], 200, 0)


def test_losses_are_weighted_by_energy():
    months = record([900, 50], gross_kwh=[900, 100])
    assert loss_shares(months, months.gross_kwh).total == approx(0.05)


def test_each_loss_by_hand():
    # A normal month, a shortfall, a reported standstill and an unreported one.
    months = record(
        [200, 100, 0, 0],
        [250, 150, 0, 0],
        curtailed_kwh=[10, 20, 30, 40],
        icing_kwh=[1, 2, 3, 4],
        downtime_reported=[True, True, True, False],
    )
    shares = loss_shares(months, np.full(4, 250.0))
    assert shares.downtime == approx((39 + 28 + 217 + 0) / 1000)
    assert shares.unreported == approx((0 + 100 + 0 + 206) / 1000)
    assert (shares.curtailment, shares.icing, shares.total) == approx((0.1, 0.01, 0.7))


@pytest.mark.parametrize("copies", [1, 2])
def test_the_scatter_of_gross_energy_by_hand(copies):
    gross = TWO_YEARS_KWH + 10_000 * CANCELLING_SIGNS
    model = fit(record(gross, gross, TWO_YEARS), *[REPEATING] * copies)
    # Four of the 24 degrees of freedom are used. The long term weighs each month by a half.
    month_sd_kwh = 10_000 * (24 / 20) ** 0.5
    assert model.scatter.yearly == approx(month_sd_kwh * 12**0.5 / YEAR_KWH)
    assert model.scatter.regression == approx(month_sd_kwh * 0.5 * 24**0.5 / YEAR_KWH, rel=1e-3)
    assert model.scatter.references == 0


def test_the_scatter_of_losses_by_hand():
    net = 0.9 * TWO_YEARS_KWH + 10_000 * CANCELLING_SIGNS
    model = fit(record(net, TWO_YEARS_KWH, TWO_YEARS), REPEATING)
    assert model.losses.total == approx(0.1)
    assert model.scatter.yearly_losses == approx(10_000 * 12**0.5 / (0.9 * YEAR_KWH))


def test_references_are_averaged_and_their_spread_is_measured():
    other = index(np.where(WIND.months < np.datetime64("2018-01"), 1.1, 1) * WIND.level)
    model = fit(record(true_kwh(WIND)[-36:]), WIND, other)
    low, high = true_long_term_kwh(WIND), true_long_term_kwh(other)
    assert model.long_term_gross_kwh == approx((low + high) / 2, rel=1e-4)
    assert model.scatter.references == approx((high - low) / 2**0.5 / ((low + high) / 2), rel=1e-3)
    assert model.gross_kwh([WIND, other], TWO_YEARS) == approx(
        (true_kwh(WIND, TWO_YEARS) + true_kwh(other, TWO_YEARS)) / 2
    )


def test_the_fitted_months_add_up_to_the_metered_ones():
    gross = true_kwh(WIND)[-36:] * np.random.default_rng(0).normal(1, 0.03, 36)
    meter = record(gross, gross)
    assert fit(meter).gross_kwh([WIND], meter.months).sum() == approx(gross.sum(), rel=1e-9)


def test_degradation_runs_from_the_middle_of_the_energy_to_the_middle_of_the_next_year():
    middles = 2017 + (np.arange(24) + 0.5) / 12
    model = fit(record(TWO_YEARS_KWH, months=TWO_YEARS), REPEATING)
    assert model.years_ahead == approx(2019.5 - middles @ TWO_YEARS_KWH / TWO_YEARS_KWH.sum())


@pytest.mark.parametrize(("months", "terms"), [(19, 2), (20, 4)])
def test_shortfalls_count_towards_the_twenty_months_that_seasons_need(months, terms):
    net = true_kwh(WIND)[-months - 1 :] * np.array([1, 0.5, 1, 0] + [1] * (months - 3))
    assert fit(record(net)).fits[0].coefficients.size == terms


def test_a_standstill_could_have_made_what_the_wind_gave_and_at_least_what_it_metered():
    level = WIND.level.copy()
    level[-20] = 0.1  # The line gives −80 kW.
    calm = index(level)
    net, curtailed = true_kwh(calm)[-36:], np.zeros(36)
    net[[5, 10, 16]], curtailed[10] = (0, -10, 0), 5e6
    model = fit(record(net, curtailed_kwh=curtailed), calm)
    assert model.possible_kwh[[5, 10, 16]] == approx([true_kwh(calm)[-31], 5e6 - 10, 0])


def test_new_curtailment_is_a_loss_at_its_recent_level_and_no_step():
    gross = true_kwh(WIND)[-48:]
    curtailed = np.where(np.arange(48) < 24, 0, 0.25 * gross)
    model = fit(record(gross - curtailed, gross, curtailed_kwh=curtailed))
    assert (model.history.steps, model.losses.curtailment) == ((), approx(0.25))


def test_a_record_with_too_little_output_has_no_step_or_trend():
    gross = true_kwh(WIND)[-24:]
    net = np.where(np.arange(24) < 13, 0, gross)
    model = fit(replace(record(net, gross), gross_kwh=gross, curtailed_kwh=gross - net))
    assert (model.history.steps, model.history.trend, model.history.leverage) == ((), 0, 0)
    assert model.long_term_gross_kwh == approx(true_long_term_kwh(WIND), rel=1e-3)


def test_twelve_months_of_output_are_enough_for_a_trend():
    net = true_kwh(WIND)[-13:]
    net[5] = np.nan
    assert fit(record(net)).history.leverage > 0


def test_no_positive_long_term_energy_is_refused():
    gross = true_kwh(WIND)[-24:]
    calm_past = index(np.where(np.arange(240) < 216, 0, WIND.level))
    with pytest.raises(WindyieldError, match="T1 gives no positive long-term energy"):
        fit(record(gross), WIND, calm_past)
    with pytest.raises(WindyieldError, match="no positive long-term energy"):
        fit(replace(record(gross), net_kwh=np.zeros(24), downtime_reported=np.ones(24, bool)))


def test_the_unit_of_energy_does_not_matter():
    tiny = fit(record(1e-9 * true_kwh(WIND)[-24:]))
    assert tiny.fits[0].coefficients[:2] * 1e9 == approx([-200, 1200])
    assert tiny.possible_kwh * 1e9 == approx(
        (1200 * WIND.level[-24:] - 200) * hours_in(WIND.months[-24:])
    )
