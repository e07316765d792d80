"""The calendar of long series is that of NumPy."""

import numpy as np
import pytest

from windyield.analysis.months import calendar_month, month_of, year_of


@pytest.mark.parametrize("step_h", [1, 7, 24 * 9])
def test_each_time_gets_its_month_also_before_1970_and_out_of_order(step_h):
    hours = np.datetime64("1969-11-30T22", "us") + np.timedelta64(step_h, "h") * np.arange(5000)
    times = np.random.default_rng(1).permutation(hours)
    assert (month_of(times) == times.astype("datetime64[M]")).all()
    assert year_of(times).tolist() == [each.year for each in times.tolist()]
    assert calendar_month(times).tolist() == [each.month - 1 for each in times.tolist()]
