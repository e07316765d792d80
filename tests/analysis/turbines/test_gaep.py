"""One asset's LTM regression, worked out by hand."""

from datetime import date

import numpy as np
from pytest import approx

from windyield.analysis.turbines.gaep import LtmRecord, estimate_gaep


def record(index_pct, gross_kwh, **changes):
    fields = {
        "asset_id": "T1",
        "station_id": "index",
        "end_months": [date(2020, month, 1) for month in (1, 2, 3)],
        "index_pct": np.array(index_pct, dtype=float),
        "gross_kwh": np.array(gross_kwh, dtype=float),
        "unreported_months": np.zeros(3),
        "all_periods": 3,
        "rotor_area_m2": 4,
        "ground_m": 50,
        "icing_loss_pct": 2,
    }
    return LtmRecord(**fields | changes)


def codes(result):
    return {each.code for each in result.limitations}


def test_the_line_is_read_at_an_index_of_100():
    # The means are 95 and 920. Sxx = 200, Sxy = 2,000 and Syy = 22,400, so the slope is 10.
    result = estimate_gaep(record([85, 95, 105], [800, 960, 1000]))
    assert (result.slope, result.intercept) == approx((10, 920 - 950))
    assert (result.gaep_kwh, result.gaep_kwh_m2) == approx((970, 970 / 4))
    assert result.r2 == approx(2000**2 / (200 * 22_400))
    assert (result.first_month, result.last_month) == (date(2020, 1, 1), date(2020, 3, 1))
    assert codes(result) == {"few-ltm-periods"}


def test_a_doubtful_record_gets_each_of_its_limitations():
    doubtful = {"unreported_months": np.array([0, 3, 6]), "ground_m": None}
    result = estimate_gaep(record([80, 85, 90], [900, 800, 700], **doubtful))
    assert result.downtime_unreported_pct == approx(100 * 9 / 36)
    assert codes(result) == {
        "weak-ltm-line",
        "extrapolated-index",
        "few-ltm-periods",
        "unreported-downtime",
        "unknown-ground",
    }


def test_a_constant_index_gives_no_estimate():
    assert estimate_gaep(record([100, 100, 100], [800, 900, 1000])) is None
