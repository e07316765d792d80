from datetime import datetime

import numpy as np
import pytest

from support.masts import channel
from windyield.analysis.overview import build_overview, extremes

# Four records of six hours, of which the last is impossible and the first iced.
A = channel("a", "speed", [10, 11, 13, 99], step_s=6 * 3600)
B = channel("b", "speed", [10, 10, np.nan, 10], step_s=6 * 3600)
FLAGGED = {"a": {"range": A.where(A.values == 99), "icing": A.where(A.values == 10)}, "b": {}}


def overview(max_values=100):
    return build_overview([A, B], FLAGGED, None, (datetime.min, datetime.max), max_values)


def test_flagged_values_are_drawn_unless_impossible_but_never_count_as_coverage():
    found = overview()
    assert found.channels[0].values.tolist() == [10, 11, 13]
    assert {name: pct.tolist() for name, pct in found.coverage_pct.items()} == {
        "a": [50],
        "b": [75],
    }
    assert (found.value_count, found.flagged_count) == (7, 2)
    assert found.span == (np.datetime64("2021-01-01"), np.datetime64("2021-01-02"))


def test_a_pairs_daily_ratio_is_the_median():
    (pair,) = overview().pairs
    assert pair.daily_ratio == pytest.approx([1.05])


@pytest.mark.parametrize(("max_values", "codes"), [(6, []), (5, ["view-thinned"])])
def test_the_channels_share_the_limit_on_values(max_values, codes):
    assert [each.code for each in overview(max_values).limitations] == codes


def test_thinning_keeps_every_lone_extreme():
    values = np.zeros(10_001)
    values[[17, 5000, 10_000]] = 9, -9, 4
    kept = extremes(values, 100)
    assert {17, 5000, 10_000} <= set(kept)
    assert kept.size <= 100
