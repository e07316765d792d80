from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.operating import (
    CANCELLING_SIGNS,
    MONTHS,
    TWO_YEARS,
    index,
    months_from,
    record,
    reference,
    repeating_reference,
    true_kwh,
    true_long_term_kwh,
    up_to,
)
from windyield.analysis.months import hours_in
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.indices import reference_from_ltm
from windyield.analysis.operating.reconciliation import reconcile_with_gaep
from windyield.common.errors import WindyieldError

WIND = reference()
TRUTH_KWH = true_long_term_kwh(WIND)


def production(months=36):
    return true_kwh(WIND)[-months:]


def sigma_pct(result, term_id):
    return next(term.sigma_pct for term in result.uncertainty if term.id == term_id)


def limitation_texts(result):
    return " ".join(each.text for each in result.limitations)


def test_an_exact_relation_gives_the_last_fifteen_years_mean():
    result = estimate_energy(record(production()), [WIND])
    assert result.gross_kwh == approx(TRUTH_KWH, rel=1e-3)
    assert result.references[0].r2 == approx(1)
    assert result.months_by_use == {"normal": 36}
    assert result.windiness_pct == approx(100 * production().sum() / 3 / TRUTH_KWH, abs=0.1)


def test_the_listed_losses_compound_to_the_metered_share():
    gross = production()
    months = replace(
        record(0.88 * gross, gross), curtailed_kwh=0.03 * gross, icing_kwh=0.04 * gross
    )
    result = estimate_energy(months, [WIND])
    losses = {loss.category: loss.loss_pct for loss in result.losses}
    assert losses["availability"] == approx(5)
    assert result.p50_kwh == approx(
        0.88 * result.gross_kwh * (1 - losses["turbine_performance"] / 100)
    )


def test_a_steady_record_moves_the_fleets_degradation_by_its_length():
    # Weights by hand: (√(Σt²/12) / 2.5)² against 1/0.6², where Σt²/12 is years³/12.
    for years in (3, 10):
        own = years**3 / 12 / 2.5**2
        result = estimate_energy(record(production(12 * years)), [WIND])
        assert result.drift.rate_pct == approx(-0.5 / (1 + own * 0.6**2), rel=0.01)


def test_each_horizon_has_the_mean_of_its_years():
    result = estimate_energy(record(production()), [WIND], degradation_pct_per_year=1)
    assert (
        result.p50_kwh
        == result.horizons[1].p50_kwh
        == estimate_energy(record(production()), [WIND]).p50_kwh
    )
    assert result.horizons[10].p50_kwh == approx(result.p50_kwh * (1 - 0.99**10) / 0.1)
    assert [each.p50_kwh for each in result.by_year] == approx(
        result.p50_kwh * 0.99 ** np.arange(20)
    )


def test_many_turbines_even_out_breakdowns():
    one, many = (
        estimate_energy(replace(record(production()), turbines=n), [WIND]) for n in (1, 25)
    )
    assert (sigma_pct(one, "breakdowns"), sigma_pct(many, "breakdowns")) == approx(
        (26**0.5, 2**0.5), rel=1e-3
    )
    assert many.horizons[1].tail < one.horizons[1].tail / 3


@pytest.mark.parametrize("is_reported", [True, False])
@pytest.mark.parametrize("share", [0, 0.5])
def test_an_outage_counts_once_and_the_same_whenever_it_fell(is_reported, share):
    plain = estimate_energy(record(production(60)), [WIND])
    for first in (0, 24, 48):
        net = production(60)
        net[first : first + 5] *= share
        result = estimate_energy(record(net, production(60) if is_reported else None), [WIND])
        assert result.p50_kwh == approx(plain.p50_kwh * net.sum() / production(60).sum(), rel=2e-3)
        assert result.output_steps == ()


def test_a_step_is_dated_and_sized_and_is_no_degradation():
    net = production(60) * np.where(np.arange(60) < 41, 1, 0.8)
    result = estimate_energy(record(net), [WIND])
    (step,) = result.output_steps
    assert (str(step.month), step.size_pct, step.months) == ("2019-06-01", approx(-20, abs=0.1), 19)
    assert result.gross_kwh == approx(0.8 * TRUTH_KWH, rel=2e-3)
    assert result.drift.measured_pct == approx(0, abs=0.05)
    assert [each.net_kwh for each in result.months] == approx(net)


def test_what_comes_every_winter_is_no_step():
    iced = production(64)[:-8] * np.where(
        np.isin((np.arange(56) + 8) % 12, [10, 11, 0, 1, 2, 3]), 0.8, 1
    )
    assert estimate_energy(record(iced, months=MONTHS[-64:-8]), [WIND]).output_steps == ()


@pytest.mark.parametrize("booked", [[0, 0, 1], [1, 0, 0], [np.nan, np.nan, 1], [1 / 3] * 3])
def test_a_quarters_total_is_shared_out_and_no_energy_is_lost(booked):
    net = production()
    net[12:15] = net[12:15].sum() * np.array(booked)
    result = estimate_energy(record(net), [WIND])
    assert result.months_by_use == {"normal": 33, "lumped": 3}
    assert sum(each.net_kwh for each in result.months) == approx(production().sum())
    assert result.gross_kwh == approx(TRUTH_KWH, rel=2e-3)


@pytest.mark.parametrize(("share", "use"), [(0, "standstill"), (0.4, "shortfall")])
def test_an_unreported_stop_leaves_the_fit_alone_and_counts_as_a_loss(share, use):
    net = production()
    lost_kwh = (1 - share) * net[[10, 25]].sum()
    net[[10, 25]] *= share
    result = estimate_energy(record(net), [WIND])
    assert result.months_by_use == {"normal": 34, use: 2}
    assert result.gross_kwh == approx(TRUTH_KWH, rel=1e-3)
    assert result.unreported_loss_pct == approx(100 * lost_kwh / production().sum())
    assert "Downtime is unreported in 36 of 36" in limitation_texts(result)


def test_a_reported_standstill_is_reported_downtime():
    net = production()
    net[20] = 0
    result = estimate_energy(record(net, production()), [WIND])
    assert result.downtime_loss_pct == approx(100 * production()[20] / production().sum())
    assert result.unreported_loss_pct == approx(0)


def test_missing_months_are_no_loss_and_are_limitation_texts():
    net = production()
    net[[5, 6, 7, 17, 18]] = np.nan
    result = estimate_energy(record(net), [WIND])
    assert result.gross_kwh == approx(TRUTH_KWH, rel=1e-3)
    assert result.unreported_loss_pct == approx(0)
    assert "5 of the 36 months" in limitation_texts(result)


@pytest.mark.parametrize(
    ("commissioned", "uses"),
    [
        (None, {"standstill": 1, "shortfall": 2}),
        ("2018-01", {"start-up": 3}),
        ("2005-06", {"standstill": 1, "shortfall": 2}),
    ],
)
def test_a_slow_opening_is_start_up_only_while_the_asset_is_new(commissioned, uses):
    net = production()
    net[:3] *= [0, 0.3, 0.6]
    result = estimate_energy(record(net, commissioned=commissioned), [WIND])
    assert result.months_by_use == {"normal": 33, **uses}
    assert (result.unreported_loss_pct > 1) == ("start-up" not in uses)


@pytest.mark.parametrize(("factor", "use"), [(10, "excess"), (-1, "invalid")])
def test_a_mistyped_month_is_neither_gain_nor_loss(factor, use):
    net = production()
    net[14] *= factor
    result = estimate_energy(record(net), [WIND])
    assert result.months_by_use == {"normal": 35, use: 1}
    assert result.p50_kwh == approx(estimate_energy(record(production()), [WIND]).p50_kwh, rel=2e-3)


def test_an_asset_that_has_stopped_gets_the_first_warning():
    net = production()
    net[-2:] = 0
    assert "ends with 2 months" in estimate_energy(record(net), [WIND]).warnings[0]


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_plant_that_has_shrunk_or_grown_gets_the_first_warning(factor):
    net = production()
    net[-5:] *= factor
    result = estimate_energy(record(net), [WIND])
    assert "in Aug 2020. After only 5 months" in " ".join(result.warnings[:2])
    assert result.horizons[1].p90_kwh < factor * TRUTH_KWH


def test_a_record_of_summers_only_says_that_winter_is_extrapolated():
    net = production()
    net[np.isin(np.arange(36) % 12, [0, 1, 2, 9, 10, 11])] = np.nan
    assert "never shows 6" in estimate_energy(record(net), [WIND]).warnings[0]


def test_a_month_of_full_curtailment_is_curtailment():
    net, curtailed = production(), np.zeros(36)
    curtailed[7], net[7] = 1.1 * net[7], 0
    result = estimate_energy(replace(record(net, production()), curtailed_kwh=curtailed), [WIND])
    losses = {loss.category: loss.loss_pct for loss in result.losses}
    assert losses["availability"] == approx(0)
    assert losses["curtailment"] == approx(100 * curtailed[7] / (net.sum() + curtailed[7]))


def test_a_falling_asset_is_valued_as_it_is_now():
    years = (np.arange(120) - 125.5) / 12
    result = estimate_energy(record(production(120) * np.exp(-0.02 * years)), [WIND])
    assert result.months_by_use["old"] == 60
    assert result.drift.measured_pct == approx(-2, abs=0.3)
    assert result.p50_kwh == approx(TRUTH_KWH, rel=0.02)


def test_an_index_of_ltm_values_gives_the_same_long_term():
    ltm = np.convolve(WIND.level * hours_in(MONTHS), np.ones(12), "valid")
    only_ltm = reference_from_ltm("index", MONTHS[11:], (100 * ltm / ltm.mean()).round(1))
    net = production(48)
    net[30] = np.nan
    result = estimate_energy(record(net), [only_ltm])
    assert result.gross_kwh == approx(TRUTH_KWH, rel=0.005)
    assert result.references[0].r2 > 0.95


def test_a_short_index_of_ltm_values_is_read_at_its_100():
    ltm = np.convolve(WIND.level * hours_in(MONTHS), np.ones(12), "valid")[-25:]
    windy = reference_from_ltm("index", MONTHS[-25:], 110 * ltm / ltm[::12].mean())
    net = 1000 * (WIND.level * hours_in(MONTHS))[-36:]
    result = estimate_energy(record(net), [windy])
    assert result.gross_kwh == approx(net.sum() / 3 / 1.1, rel=0.01)
    assert "taken to be its 100%" in limitation_texts(result)


def test_variability_comes_from_whole_calendar_years():
    to_march = up_to(WIND, "2020-04")
    result = estimate_energy(record(production()), [to_march])
    years = true_kwh(WIND).reshape(20, 12).sum(axis=1)[5:19]
    assert sigma_pct(result, "inter-annual-variability") == approx(
        100 * years.std(ddof=1) / years.mean()
    )
    assert result.months_by_use["no reference"] == 9


def test_a_short_reference_falls_back_on_a_stated_variability():
    result = estimate_energy(record(production(12)), [WIND.where(WIND.months >= MONTHS[-12])])
    assert (
        sigma_pct(result, "inter-annual-variability")
        == sigma_pct(result, "long-term-mean")
        == approx(8)
    )
    assert "node has only 12 months" in result.warnings[0]


def test_references_that_disagree_widen_the_uncertainty():
    # Too small a change to be taken for a fault.
    earlier = np.where(WIND.months < MONTHS[-36], 1.04, 1)
    windier_past = replace(WIND, station_id="other", level=WIND.level * earlier)
    result = estimate_energy(record(production()), [WIND, windier_past])
    both = np.array([TRUTH_KWH, true_long_term_kwh(windier_past)])
    assert result.gross_kwh == approx(both.mean(), rel=1e-3)
    spread_pct = 100 * both.std(ddof=1) / both.mean()
    assert sigma_pct(result, "choice-of-reference") == approx(spread_pct, rel=0.01)


@pytest.mark.slow
def test_the_regression_term_matches_the_scatter_of_repeated_records():
    rng = np.random.default_rng(3)
    results = [
        estimate_energy(record(noisy, noisy), [WIND], draws=200)
        for noisy in production() * rng.normal(1, 0.06, (150, 36))
    ]
    scatter_pct = 100 * np.std([each.gross_kwh for each in results]) / TRUTH_KWH
    stated_pct = np.mean([sigma_pct(each, "regression") for each in results])
    assert stated_pct == approx(scatter_pct, rel=0.2)


def test_the_steps_lead_from_the_published_figure_to_the_p50():
    result = estimate_energy(record(0.97 * production(), production()), [WIND])
    steps = reconcile_with_gaep(result, 9e6, 25, 0.9).steps
    all_years_kwh = true_kwh(WIND).sum() / 20
    expected = [all_years_kwh - 9e6, TRUTH_KWH - all_years_kwh, -0.03 * TRUTH_KWH]
    assert [step.change_kwh for step in steps[:3]] == approx(expected, abs=3000)
    assert 9e6 + sum(step.change_kwh for step in steps) == approx(result.p50_kwh)


def test_too_little_data_says_how_much_there_is_and_is_needed():
    net = production(13)
    net[[4, 5]] = 0
    with pytest.raises(WindyieldError, match=r"has 11 months.*12 are needed.*standstill: 2"):
        estimate_energy(record(net), [WIND])


def test_a_references_result_by_hand():
    (found,) = estimate_energy(record(production()), [WIND]).references
    years_kwh = true_kwh(WIND).reshape(20, 12).sum(axis=1)
    assert (str(found.first_month), str(found.last_month), found.years) == (
        "2006-01-01",
        "2020-12-01",
        15,
    )
    assert (found.slope_kwh_per_pct, found.intercept_kw) == approx((1200, -200))
    assert found.seasonal_kw == approx((0, 0), abs=1e-6)
    assert found.gross_by_year_kwh == approx(dict(enumerate(years_kwh, 2001)))
    by_length_kwh = {years: years_kwh[-years:].mean() for years in range(10, 21)}
    assert found.gross_by_length_kwh == approx(by_length_kwh, rel=3e-4)
    assert found.gross_all_years_kwh == approx(years_kwh.mean(), rel=1e-4)
    assert found.history.energy_kwh == approx(true_kwh(WIND))
    assert found.history.usual_kwh[0] == approx(true_kwh(WIND)[-180::12].mean())


@pytest.mark.parametrize(("months", "lengths"), [(132, [10, 11]), (131, [10])])
def test_other_lengths_are_tried_as_far_as_the_reference_reaches(months, lengths):
    wind = WIND.where(MONTHS[-months] <= MONTHS)
    (found,) = estimate_energy(record(production()), [wind]).references
    assert list(found.gross_by_length_kwh) == lengths


def test_r2_is_the_share_of_variance_that_the_fit_explains():
    wind = repeating_reference()
    fitted = true_kwh(wind, TWO_YEARS)
    gross = fitted + 20_000 * CANCELLING_SIGNS
    (found,) = estimate_energy(record(gross, gross, TWO_YEARS), [wind]).references
    assert found.r2 == approx(fitted.var() / (fitted.var() + 20_000**2))


def test_constant_energy_has_an_r2_of_zero():
    assert (
        estimate_energy(record(np.arange(1.0, 25), np.full(24, 30)), [WIND]).references[0].r2 == 0
    )


def test_each_months_energies_by_hand():
    # A tenth is lost throughout, and the reference lacks the last month.
    result = estimate_energy(record(0.9 * production(), production()), [up_to(WIND, "2020-12")])
    january, unreferenced = result.months[0], result.months[-1]
    assert (january.gross_kwh, january.fitted_kwh, january.possible_kwh) == approx(
        [production()[0]] * 3
    )
    assert (january.net_kwh, january.expected_net_kwh) == approx([0.9 * production()[0]] * 2)
    usual_kwh = true_kwh(WIND)[-180::12].mean()
    assert january.p50_kwh == approx(usual_kwh * (1 - result.loss_pct / 100))
    assert np.isnan([unreferenced.fitted_kwh, unreferenced.possible_kwh]).all()
    assert (str(result.first_month), str(result.last_month)) == ("2018-01-01", "2020-11-01")
    assert result.degradation_pct_per_year == -result.drift.rate_pct > 0


def test_months_before_a_step_are_shown_at_their_own_level():
    net = production(60) * np.where(np.arange(60) < 41, 1, 0.8)
    result = estimate_energy(record(net), [WIND])
    assert [each.fitted_kwh for each in result.months] == approx(net, rel=3e-3)
    assert [each.possible_kwh for each in result.months] == approx(net)
    assert result.references[0].r2 == approx(1, abs=1e-4)


def test_the_windiness_of_several_references_is_their_mean():
    result = estimate_energy(record(production()), [WIND, index(2 * WIND.level, name="double")])
    assert result.windiness_pct == approx(100 * production().sum() / 3 / TRUTH_KWH, abs=0.1)


def test_long_terms_of_over_twenty_years_are_not_tried():
    longer = index(np.append(WIND.level[:24], WIND.level), months_from("1999-01", 264))
    (found,) = estimate_energy(record(production()), [longer]).references
    assert list(found.gross_by_length_kwh) == list(range(10, 21))
    assert (found.history.usual_kwh.size, found.density_corrected) == (12, False)


def test_the_default_bootstrap_is_2000_draws_from_seed_0():
    waves = record(production() * (1 + 0.02 * np.sin(np.arange(36) / 3)))
    default, stated = estimate_energy(waves, [WIND]), estimate_energy(waves, [WIND], 2000, 0)
    assert default.uncertainty == stated.uncertainty
    assert default.uncertainty != estimate_energy(waves, [WIND], 2000, 1).uncertainty
