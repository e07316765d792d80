"""The calendar of arrays is that of Python's dates."""

import numpy as np

from windyield.analysis.months import calendar_month, hours_in, month_of, year_of


def test_each_time_gets_its_month_also_before_1970():
    times = np.datetime64("1969-11-30T22", "us") + np.timedelta64(7, "h") * np.arange(500)
    assert month_of(times).tolist() == [each.date().replace(day=1) for each in times.tolist()]
    assert year_of(times).tolist() == [each.year for each in times.tolist()]
    assert calendar_month(times).tolist() == [each.month - 1 for each in times.tolist()]


def test_february_is_longer_in_a_leap_year():
    months = np.array(["2023-12", "2023-02", "2024-02", "2100-02"], dtype="datetime64[M]")
    assert hours_in(months).tolist() == [744, 672, 696, 672]
