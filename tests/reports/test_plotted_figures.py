"""The figures that only charts and captions show, worked out by hand."""

from datetime import date
from types import SimpleNamespace

import numpy as np
import polars as pl
from pytest import approx

from windyield.analysis.error_studies.diagnostics import (
    interval_coverage_pct,
    method_predictions,
    normal_quantiles,
)
from windyield.analysis.farm.results import TurbineEnergy
from windyield.analysis.operating.output_trend import output_trend
from windyield.analysis.operating.results import PublishedFigure
from windyield.analysis.site.uncertainty import Horizon
from windyield.analysis.weibull import Weibull
from windyield.analysis.wind import histograms
from windyield.analysis.wind.shear import Level, Shear
from windyield.reports.filters import fraction_pct, minutes


def test_filters_change_the_unit():
    assert (fraction_pct(0.125), fraction_pct(0.5, 0), minutes(90)) == ("12.5%", "50%", "1.5")


def test_a_prediction_s_errors_and_interval_are_shares_of_the_measured_mean():
    speeds = {"measured_ms": 8.0, "predicted_ms": 8.8, "campaign_mean_ms": 6.0}
    row = {"months": 12, "method": "ratio", "first_month": date(2020, 1, 1), **speeds}
    table = pl.DataFrame([row | {"error_pct": 10.0, "uncertainty_pct": 10.0}])
    rows = method_predictions(SimpleNamespace(table=table, months=12), "ratio")
    added = rows["speed_error_pct", "uncorrected_error_pct", "half_interval80_pct"].row(0)
    assert added == approx((10, -25, 1.282 * 11))
    # The miss is 0.8/8.8 = 9.1% of the prediction, or 0.91 σ: the edge of the central 63.7%.
    assert interval_coverage_pct(rows, range(63, 65)) == [0, 100]


def test_two_errors_are_plotted_at_the_quartiles():
    z, ordered, fitted = normal_quantiles(np.array([5.0, 1.0]))
    assert [*z, *ordered] == approx([-0.6745, 0.6745, 1, 5], abs=1e-4)
    assert fitted == approx([3 - 2 * 0.6745, 3 + 2 * 0.6745], abs=1e-3)


def test_histograms_and_their_fits():
    values, edges = np.array([1.0, 1.5, 3.0, 9.0]), np.array([0.0, 2.0, 4.0])
    assert histograms.speed_shares_pct(values, edges) == approx([50, 25])
    assert histograms.probability_density(values, edges) == approx([0.25, 0.125])
    # exp(−(4.5/5)²) − exp(−(5.5/5)²) = 0.44486 − 0.29820
    assert histograms.weibull_shares_pct(Weibull(5, 2), np.array([5.0])) == approx([14.666], 1e-4)
    assert histograms.laplace_density(np.array([0, -0.1]), 0.1) == approx([5, 5 / np.e])


def test_the_fitted_profile_counts_from_the_displacement_height():
    levels = Level("low", 20, 4), Level("high", 50, 8)
    shear = Shear(
        alpha=0.5,
        records=1,
        levels=levels,
        alpha_by_sector=(),
        alpha_by_hour_utc=(),
        displacement_m=10,
    )
    assert shear.fitted_ms(np.array([20.0, 100.0])) == approx([4, 12])


def test_a_degradation_line_passes_through_the_energy_weighted_middle():
    months = [
        SimpleNamespace(
            month=date(year, 1, 1), use=use, adjusted_kwh=net, expected_net_kwh=expected
        )
        for year, use, net, expected in [
            (2015, "start-up", 10, 300),
            (2016, "normal", 306, 300),
            (2020, "normal", 95, 100),
        ]
    ]
    trend = output_trend(SimpleNamespace(months=months))
    assert trend.output_pct == approx([102, 95])
    # With weights of 3 to 1, the middle is January 2017.
    assert trend.line_pct(-2) == approx([102, 94])


def test_the_exceedance_curve_falls_by_sigma_for_each_normal_score():
    horizon = Horizon(10, 932.6, 871.8, 767.4, p50_kwh=1000)
    energies_kwh, chances_pct = horizon.exceedance_curve()
    assert np.interp([50, 90], chances_pct, energies_kwh) == approx([1000, 871.8], abs=0.1)
    assert horizon.p99_below_p50_pct == approx(23.26)


def test_wake_losses_compound_and_a_p50_is_compared_with_the_published_figure():
    wakes = {"internal_wake_pct": 10, "external_wake_pct": 5}
    assert TurbineEnergy(turbine_id="1", gross_kwh=1, net_kwh=1, **wakes).wake_pct == approx(14.5)
    assert PublishedFigure("index", 1000, 20, 0.9, ()).difference_pct(950) == approx(-5)
