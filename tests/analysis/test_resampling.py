from datetime import timedelta

import polars as pl
from pytest import approx

from support.masts import channel, stamps
from windyield.analysis.resampling import interpolate_to_hours, replace_speeds


def test_coarse_records_are_interpolated_across_north_but_not_across_a_gap():
    times = stamps(4, 7200)[[0, 1, 3]]
    records = {"time_utc": times, "speed_ms": [4.0, 8, 5], "direction_deg": [350.0, 30, 90]}
    hours = interpolate_to_hours(pl.DataFrame(records), 7200, timedelta(hours=1))
    assert hours["time_utc"].dt.hour().to_list() == [1, 2, 3, 7]
    assert hours["speed_ms"].to_list() == [4, 6, 8, 5]
    assert hours["direction_deg"].to_list() == approx([350, 10, 30, 90])


def test_corrected_speeds_replace_the_means_and_keep_the_directions():
    means = pl.DataFrame({"time_utc": stamps(2, 3600), "speed_ms": 0.0, "direction_deg": [1, 2]})
    found = replace_speeds(means, channel("a", "speed", [4, 6, 7, 9, 1], step_s=1800), "hour")
    assert found.select("speed_ms", "direction_deg").rows() == [(5, 1), (8, 2)]
