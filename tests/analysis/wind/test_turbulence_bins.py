import numpy as np
from pytest import approx

from support.masts import channel
from windyield.analysis.wind.turbulence import turbulence_by_speed


def bins(speeds_ms, quantity, values, sensor="a"):
    other = channel("b", quantity, values, sensor=sensor)
    return turbulence_by_speed(channel("a", "speed", speeds_ms), [other])


def test_the_representative_intensity_is_the_90_percent_quantile():
    # Intensities of 0.08, 0.10 and 0.12 have a sample σ of 0.02: 0.10 + 1.282 · 0.02.
    (found,) = bins([10, 10, 10], "speed_sd", [0.8, 1.0, 1.2])
    assert (found.speed_ms, found.records) == (10, 3)
    assert (found.mean, found.representative) == approx((0.10, 0.12564))


def test_a_bin_runs_from_half_below_its_centre_and_calms_are_left_out():
    found = bins([0.4, 0.5, 1.49, 1.5, 2], "turbulence", [0.9, 0.3, 0.1, 0.4, np.nan])
    assert [(each.speed_ms, each.records) for each in found] == [(1, 2), (2, 1)]
    assert [each.mean for each in found] == approx([0.2, 0.4])
    assert found[0].representative == approx(0.2 + 1.282 * 0.1 * 2**0.5)
    assert np.isnan(found[1].representative)


def test_another_cups_standard_deviation_is_not_used():
    assert bins([10], "speed_sd", [1], sensor="other") == ()
