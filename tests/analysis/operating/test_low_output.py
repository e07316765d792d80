from datetime import date

import numpy as np
from pytest import approx

from windyield.analysis.operating.low_output import LowAsset, NewestMonths, find_low_assets


def low_assets(energy_kwh, index_pct=100.0, is_ltm=False):
    """Each asset's past is on the line 12 × index − 200, which gives 1,000 kWh at 100%."""
    ones = np.ones(len(energy_kwh))
    newest = NewestMonths(
        asset_id=list(energy_kwh),
        month=np.full(ones.size, np.datetime64("2024-01")),
        is_ltm=np.full(ones.size, is_ltm),
        index_pct=index_pct * ones,
        energy_kwh=np.array(list(energy_kwh.values()), dtype=float),
        past_sums=(50 * ones, 400 * ones, ones, 12 * ones, 144 * ones),
    )
    return find_low_assets(newest)


def test_a_month_under_70_pct_is_low_and_the_worst_comes_first():
    found = low_assets({"c": 699, "fine": 700, "b": 699, "z": 250})
    assert [each.asset_id for each in found] == ["z", "b", "c"]
    assert found[0] == LowAsset("z", date(2024, 1, 1), 1, approx(25))


def test_a_twelve_month_sum_is_low_under_90_pct():
    found = low_assets({"low": 899, "fine": 900}, is_ltm=True)
    assert found == (LowAsset("low", date(2024, 1, 1), 12, approx(89.9)),)


def test_only_a_positive_expectation_is_compared_with():
    assert low_assets({"calm": 5}, index_pct=10) == ()
    (found,) = low_assets({"a": 0.1}, index_pct=16.7)  # 0.4 kWh is expected
    assert found.share_of_expected_pct == approx(25)
