import math

import numpy as np
import pytest

from support.masts import channel, speeds, stamps
from windyield.analysis.months import calendar_month
from windyield.analysis.weibull import Weibull
from windyield.analysis.wind.density import measured_density
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.simulation import laplace_scale, simulate
from windyield.analysis.wind.statistics import Measurements, describe_wind

WIND = speeds(3000)


def describe(speed, *others, **facts):
    span = {"start": speed.times[0], "end": speed.ends[-1]}
    return describe_wind(
        Measurements(series="m", speed=speed, channels=[speed, *others], **span, **facts)
    )


def cup(values, name="a", **facts):
    return channel(name, "speed", values, **facts)


def windy_february(hours):
    return np.where(calendar_month(stamps(hours, 3600)) == 1, 12.0, 6.0)


def test_the_mean_of_monthly_means_weights_months_by_their_days():
    year = windy_february(8760)
    year[4000:4300] = np.nan
    assert describe(cup(year, step_s=3600)).mean_of_months_ms == pytest.approx(6.4603, abs=5e-5)


def test_a_second_february_does_not_count_twice():
    wind = describe(cup(windy_february(8760 + 59 * 24), step_s=3600))
    assert wind.mean_of_months_ms == pytest.approx(6.4603, abs=5e-5)


def test_three_months_have_no_mean_of_monthly_means():
    wind = describe(cup(windy_february(90 * 24), step_s=3600))
    assert wind.mean_of_months_ms is None
    assert "the data have 3" in wind.warnings[0]
    assert list(wind.seasons) == ["winter", "spring"]


def test_january_is_summer_in_the_south():
    assert describe(cup(WIND), southern=True).seasons["summer"].months == "Dec–Feb"


def test_an_empty_month_is_listed():
    values = windy_february(90 * 24)
    values[values == 12] = np.nan
    months = describe(cup(values, step_s=3600)).months
    assert [month.coverage_pct for month in months] == [100, 0, 100]


def test_calms_and_speeds_without_a_direction_count_towards_the_mean():
    wind = describe(cup([0, 4, 8, 12]), channel("v", "direction", [np.nan, 350, 10, np.nan]))
    assert (wind.records, wind.mean_ms) == (4, 6)
    assert (wind.sectors[0].frequency_pct, wind.sectors[0].mean_ms) == (100, 6)


def test_the_next_vane_stands_in_for_a_missing_direction():
    top = channel("top", "direction", [90, np.nan], 78)
    wind = describe(cup([1, 2]), channel("low", "direction", [180, 180], 40), top)
    assert wind.vanes == ("top", "low")
    assert [wind.sectors[n].energy_pct for n in (3, 6)] == pytest.approx([100 / 9, 800 / 9])


def test_shear_uses_one_side_of_the_mast_and_speeds_above_3():
    lower = np.where(WIND > 4, WIND * 0.5**0.2, 1)
    other_side = cup(WIND * 0.7, "S40", height_m=40)
    wind = describe(cup(WIND, "N80"), other_side, cup(lower, "N40", height_m=40))
    assert wind.shear_alpha == pytest.approx(0.2)
    assert wind.shear.records == (WIND > 4).sum()


def test_shear_keeps_the_directions_that_one_cup_has_lost():
    lower = (WIND + 4) * 0.5 ** np.where(np.arange(3000) < 1000, 0.3, 0.1)
    shadowed = cup(np.where(np.arange(3000) < 1000, np.nan, lower), "N40", height_m=40)
    wind = describe(cup(WIND + 4, "N80"), shadowed, cup(lower, "S40", height_m=40))
    assert wind.shear_alpha == pytest.approx(np.log2((WIND + 4).mean() / lower.mean()), abs=1e-3)


@pytest.mark.parametrize("height_m", [80, 75, None])
def test_no_shear_without_heights_well_apart(height_m):
    assert describe(cup(WIND), cup(WIND * 0.9, "b", height_m=height_m)).shear_alpha is None


def test_turbulence_at_15_is_the_mean_of_its_bin():
    spread = channel("sd", "speed_sd", [9, 1.45, 3, 9], sensor="a")
    assert describe(cup([14.4, 14.5, 15, 15.5]), spread).turbulence_15ms == pytest.approx(0.15)


def test_density_from_standard_air_at_the_ground_is_standard_at_height():
    thermometer = channel("t", "temperature", [15 - 0.013] * 3, 2)
    barometer = channel("p", "pressure", [1013.01] * 3, 2)
    for channels, elevation_m in (([thermometer, barometer], None), ([thermometer], 0)):
        density = measured_density(channels, 1000, elevation_m)
        assert density.mean_kg_m3 == pytest.approx(1.1116, abs=3e-4)
    assert measured_density([thermometer], 1000, None) is None


def test_sea_level_pressure_is_brought_up_to_the_ground():
    channels = [
        channel("t", "temperature", [8.5], 2),
        channel("p", "sea_level_pressure", [1013.25]),
    ]
    assert measured_density(channels, 2, 998).mean_kg_m3 == pytest.approx(1.1116, abs=3e-4)


def test_gaps_are_filled_from_the_paired_cup_without_its_calibration_error():
    gappy = cup(np.where(WIND > 10, np.nan, WIND))
    filled, (fill,) = fill_gaps(gappy, [gappy, cup(WIND * 1.02, "b"), cup(WIND, "c", height_m=60)])
    assert filled.values == pytest.approx(WIND)
    assert (fill.channel, fill.records) == ("b", (WIND > 10).sum())


def test_the_laplace_scale_skips_gaps_and_slow_speeds():
    # The changes are 0.2 and −0.2, so σ is 0.2·√2.
    assert laplace_scale(cup([0.5, 10, 8, np.nan, 5, 6])) == pytest.approx(0.2)


def test_simulation_has_the_moments_of_its_model():
    result = simulate(Weibull(6.3, 1.9), 0.1458, 2000, seed=0)
    mean = 6.3 * math.gamma(1 + 1 / 1.9)
    square = 6.3**2 * math.gamma(1 + 2 / 1.9) * (1 + 2 * 0.1458**2)
    assert result.mean_ms == pytest.approx(mean, rel=0.01)
    assert result.speeds_ms.std() == pytest.approx(math.sqrt(square - mean**2), rel=0.015)
    assert result.speeds_ms.min() == 0


def test_the_base_is_drawn_ten_times_a_cycle_and_seeded():
    one, again, other = (simulate(Weibull(7, 2), 0, 2, seed).speeds_ms for seed in (1, 1, 2))
    assert (np.flatnonzero(np.diff(one[0])) + 1).tolist() == list(range(144, 1440, 144))
    assert (one == again).all()
    assert (one != other).all()


def test_validation_cuts_the_measurements_into_whole_cycles():
    measured = simulate(Weibull(7, 2), 0.1, 1, 0, like=cup(WIND)).measured
    assert measured.blocks == 2
    assert measured.block_means.max_ms == (WIND[:1440].max() + WIND[1440:2880].max()) / 2
    assert measured.whole.mean_ms == pytest.approx(WIND.mean())
