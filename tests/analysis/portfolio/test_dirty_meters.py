from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support import portfolios
from support.meters import AT, WIND, meters, readings
from support.operating import month, severities, text_of
from support.portfolios import meter
from windyield.analysis.operating.assessment import OperatingOptions
from windyield.analysis.portfolio.plausibility import check_months, without_impossible_readings
from windyield.analysis.portfolio.portfolio import MeteredEstimator, Portfolio, PortfolioSite
from windyield.analysis.site.assumptions import SiteAssumptions

A, B, C = ROWS = readings()
NAN = np.nan


def report(records, **assumed):
    estimator = MeteredEstimator("a", SiteAssumptions(**assumed), OperatingOptions(draws=100), ())
    site = PortfolioSite(
        site_id="a", name="Alder", records=records, references=[WIND], estimator=estimator
    )
    empty = replace(site, site_id="b", name="Birch", records=[])
    return Portfolio("fund", "Fund", [site, empty]).report(month("2020-12"))


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([A, B, C, 0.98 * (A + B + C)], "meter-sum"),
        ([A.cumsum(), B, C], "meter-counter"),
        ([np.where(AT < 52, A, A / 1000), B, C], "meter-unit"),
        ([np.where(AT < 52, A, NAN), B, C, np.where(AT < 52, NAN, A)], "meter-successor"),
    ],
)
def test_the_actual_is_that_of_the_mended_meters(rows, code):
    result = report(meters(rows))
    assert result.year_to_date.actual_kwh == approx(ROWS[:, -12:].sum())
    assert result.year_to_date.is_complete
    assert text_of(result.limitations, code).count("Alder: ") == 1


def test_an_impossible_reading_is_no_actual():
    result = report(meters([np.where(AT == 59, 99_999_999, A), B, C]))
    assert result.month.actual_kwh == approx(B[-1] + C[-1])
    assert severities(result.limitations)["impossible-readings"] == 3


def test_a_sites_rating_is_that_of_each_of_its_meters():
    assert report(meters(ROWS), rated_kw=3000).horizons
    assert severities(report(meters(ROWS), rated_kw=300).limitations)["site-not-assessed"] >= 2


@pytest.mark.parametrize(
    ("last", "rated_kw", "is_kept"),
    [
        # June has 720 hours, and 240 kWh in February is 0.357 kW.
        ([719], 1, True),
        ([721], 1, False),
        ([0, NAN, 2100], 1, True),
        ([0, NAN, 2200], 1, False),
        ([-35], 1, True),
        ([-37], 1, False),
        ([900], None, True),
        ([1100], None, False),
        ([900], 0.1, True),
        ([5000] * 3, None, True),
    ],
)
def test_a_reading_is_limited_by_the_rating_or_else_the_meters_best(last, rated_kw, is_kept):
    record = meter([240] * 20 + last, rated_kw=rated_kw)
    kept, warnings = without_impossible_readings(record)
    assert (kept.months.size, len(warnings)) == (record.months.size - (not is_kept), not is_kept)


@pytest.mark.parametrize("net_kwh", [[240] * 10 + [9000], [2400] + [240] * 20])
def test_a_short_record_and_a_first_reading_are_given_the_benefit_of_the_doubt(net_kwh):
    assert without_impossible_readings(meter(net_kwh))[1] == []


@pytest.mark.parametrize(("lost_kwh", "warnings"), [(64, 0), (66, 1)])
def test_energy_and_losses_must_fit_the_months_wind(lost_kwh, warnings):
    # A month's P50 is 100, and half its wind allows 1.5 × 50 + 25.
    site = portfolios.site(
        meter([30], lost_kwh=lost_kwh, curtailed_kwh=5),
        estimate=portfolios.estimate(),
        wind=portfolios.wind([1] * 23 + [0.5]),
    )
    assert len(list(check_months(site))) == warnings


@pytest.mark.parametrize(
    ("net_kwh", "rated_kw", "aside"),
    [
        ([0.2] * 11 + [0.9], None, 1),
        ([0.2, 0.2, 0.9, 0.2], 0.001, 1),
        ([0.2] * 7 + [0.9] * 3, 0.001, 0),
        ([0, 1.2] + [0.2] * 9, 0.001, 0),
        ([0, 1.8] + [0.2] * 9, 0.001, 1),
        ([10] + [0.2] * 9, 0.001, 1),
        ([0.2] * 9 + [5] * 3 + [0.2] * 9, None, 0),
    ],
)
def test_how_many_readings_are_set_aside(net_kwh, rated_kw, aside):
    kept, _ = without_impossible_readings(meter(net_kwh, rated_kw=rated_kw))
    assert kept.months.size == len(net_kwh) - aside


def test_the_wildest_reading_is_quoted():
    _, (warning,) = without_impossible_readings(meter([240] * 20 + [2e6, 9e6], rated_kw=1))
    assert "such as 9.00 GWh" in warning.text


@pytest.mark.parametrize("reported", [False, True])
@pytest.mark.parametrize("months_since", [0, 2])
def test_quarterly_readings_stay_as_recorded_with_a_warning_and_no_loss(months_since, reported):
    quarterly = np.where((AT + months_since) % 3 == 2, np.convolve(A, np.ones(3))[:60], 0)
    first, *others = meters([quarterly, B, C])
    result = report([replace(first, downtime_reported=np.full(60, reported)), *others])
    assert result.month.actual_kwh == approx(quarterly[-1] + B[-1] + C[-1])
    assert (result.limitations[0].code, result.limitations[0].severity) == ("lumped-months", 3)
    assert (result.largest_losses, result.year_to_date.downtime_kwh) == ((), 0)
