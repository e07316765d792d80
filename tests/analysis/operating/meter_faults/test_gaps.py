import numpy as np
import pytest
from pytest import approx

from support.meters import AT, assessed, meters, readings, uncertainty_pct
from support.operating import record
from windyield.analysis.operating.meter_faults.gaps import check_gaps
from windyield.analysis.operating.meter_grid import MeterGrid

NAN = np.nan


def gaps(*rows):
    return list(check_gaps(MeterGrid(meters(rows))))


@pytest.mark.parametrize(("months", "severity"), [(1, None), (2, 2), (9, 2), (11, 3), (14, 3)])
def test_the_energy_of_a_turbines_gaps_is_in_doubt(months, severity):
    # Each month of one of two turbines is 1% of fifty months.
    found = gaps([9] * 50, [9] + [NAN] * months + [9] * (49 - months))
    assert [(x.limitation.severity, x.uncertainty_pct) for x in found] == (
        [(severity, approx(months))] if severity else []
    )


@pytest.mark.parametrize(
    "rows",
    [
        [[9] * 20, [NAN] * 10 + [9] * 10],
        [[9] * 20, [0] + [NAN] * 9 + [9] * 10],
        [[9] * 20, [9] * 15 + [NAN] * 5],
        [[9] * 30, [9] + [NAN] * 9 + [9] + [NAN] * 19],
        [[9] + [NAN] * 12 + [9]],
        [[9] + [NAN] * 11 + [9] * 60],
    ],
)
def test_months_outside_a_turbines_record_and_an_unloaded_year_are_no_repairs(rows):
    assert gaps(*rows) == []


def test_the_three_longest_gaps_are_named():
    (found,) = gaps(*([9] + [NAN] * months + [9] * (19 - months) for months in range(6)))
    assert "for F in 5 months" in found.limitation.text
    assert "D in 3 months" in found.limitation.text and "and 2 more." in found.limitation.text


def test_the_p90_holds_if_the_turbines_stood_still():
    rows = readings()
    for row in range(3):
        rows[row, 5 + 18 * row : 11 + 18 * row] = NAN
    result = assessed(meters(rows))
    assert uncertainty_pct(result) == approx(10)
    assert result.horizons[20].p90_kwh < 0.9 * result.p50_kwh


def test_one_assets_gaps_are_in_doubt_too():
    assert uncertainty_pct(
        assessed([record(np.where(AT // 6 == 3, NAN, readings()[0]))])
    ) == approx(10)
