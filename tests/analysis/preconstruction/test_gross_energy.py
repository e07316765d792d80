"""One turbine's gross energy from a time series, by hand."""

import numpy as np
import pytest

from support.masts import channel, stamps
from support.planned_sites import CURVE, extrapolation
from windyield.analysis.months import calendar_month, year_of
from windyield.analysis.preconstruction.energy import gross_energy, hourly_speeds
from windyield.analysis.wind.density import AirDensity

STANDARD = AirDensity(1.225, "given")
LEVEL = extrapolation(80, 80)
# 2021, 2022 and the first half of 2023.
HOURS = stamps(2 * 8760 + 181 * 24, 3600)


def gross(speeds_ms, measured=None, density=STANDARD, lift=LEVEL, hours=HOURS):
    long_term = hourly_speeds(hours, np.broadcast_to(speeds_ms, hours.shape).astype(float))
    return gross_energy(measured or long_term, long_term, lift, density, CURVE)


def test_steady_wind_by_hand():
    found = gross(8)
    assert found.energy_kwh == pytest.approx(400 * 8766)
    assert found.sensitivity == pytest.approx(8 / (8 - 4))


def test_a_half_year_at_the_end_does_not_tilt_the_mean_or_count_as_a_year():
    found = gross(np.where(calendar_month(HOURS) < 6, 10, 4))
    assert found.energy_kwh == pytest.approx(600 * 181 / 365 * 8766)
    assert [year.year for year in found.years] == [2021, 2022]
    assert found.year_to_year_pct == pytest.approx(0)


def test_density_is_applied_by_month():
    density = AirDensity(1.2, "measured", (1.225 * 1.1**3, *[1.225] * 11))
    assert gross(8, density=density).monthly_mean_kw[:2] == pytest.approx((480, 400))


def test_gusts_within_the_hour_count_as_they_did_in_the_campaign():
    # Hourly means of 5 m/s give 100 kW; 2 and 8 m/s in turn give 200 kW.
    found = gross(5, measured=channel("a", "speed", [2, 8] * 300))
    assert found.energy_kwh == pytest.approx(200 * 8766)
    assert found.stages[-1].change_pct == pytest.approx(100)


def test_each_step_shows_its_speed_and_energy():
    # From 20 to 80 m with α = 0.5 the speed doubles, and the air adds a tenth to that.
    dense = AirDensity(1.225 * 1.1**3, "given")
    measured = channel("a", "speed", [4.5] * 48, step_s=3600)
    found = gross(5, measured, dense, extrapolation(20, 80, 0.5))
    rows = [(x.height_m, x.mean_ms, x.energy_kwh / 8766, x.change_pct) for x in found.stages]
    assert rows[0] == (20, 4.5, 50, None)
    assert rows[1:] == [
        pytest.approx(x) for x in [(20, 5, 100, 100), (80, 10, 600, 500), (80, 10, 700, 100 / 6)]
    ]
    assert (found.hub_mean_ms, found.sensitivity) == pytest.approx((10, 11 / 7))


def test_gusts_are_taken_to_the_hub_before_the_curve():
    # At the hub, 2 and 8 m/s in turn give 200 kW, where their mean gives 100.
    found = gross(2.5, channel("a", "speed", [1, 4] * 300), lift=extrapolation(20, 80, 0.5))
    assert found.energy_kwh == pytest.approx(200 * 8766)
    assert found.hub_mean_ms == pytest.approx(5)


def test_a_campaign_of_calms_does_not_scale_the_long_term():
    assert gross(8, channel("a", "speed", [1] * 60)).energy_kwh == pytest.approx(400 * 8766)


def test_heights_count_from_the_displacement():
    lift = extrapolation(30, 90, 0.5, displacement_m=10)
    assert (lift.factor, lift.factor_to(190)) == pytest.approx((2, 3))
    assert lift.log_ratio(30, 90) == pytest.approx(np.log(4))
    assert lift.height_ratio == extrapolation(90, 30).height_ratio == 3


def test_the_sensitivity_spans_3_pct_to_each_side():
    # 4.1 m/s gives 10 kW; 3% more gives 22.3, and 3% less nothing.
    assert gross(4.1).sensitivity == pytest.approx(22.3 / 10 / 0.06)


def test_whole_years_give_the_scatter_of_the_energy():
    found = gross(np.where(year_of(HOURS) == 2021, 7, 9))
    assert [x.energy_kwh / 8766 for x in found.years] == pytest.approx([300, 500])
    assert found.year_to_year_pct == pytest.approx(100 * 100 * np.sqrt(2) / 400)


@pytest.mark.parametrize(("every", "years"), [(11, [2021]), (9, [])])
def test_a_whole_year_has_90_pct_of_its_hours(every, years):
    found = gross(8, hours=HOURS[:8760][np.arange(8760) % every > 0])
    assert ([x.year for x in found.years], found.year_to_year_pct) == (years, None)


def test_time_and_energy_are_shared_among_bins_centred_on_whole_speeds():
    found = gross(np.resize([4.6, 4.6, 4.6, 8.4], HOURS.size))
    assert found.time_by_speed_pct[[5, 8]] == pytest.approx([75, 25])
    assert found.energy_by_speed_pct[[5, 8]] == pytest.approx([100 * 180 / 620, 100 * 440 / 620])
    assert len(found.monthly_mean_kw) == 12


def test_no_wind_gives_no_energy_and_no_sensitivity():
    found = gross(1)
    assert (found.energy_kwh, found.energy_by_speed_pct.sum()) == (0, 0)
    assert np.isnan(found.sensitivity)


def test_the_measured_step_uses_hourly_means():
    # Hours of 2 and 8 m/s in turn give 200 kW.
    found = gross(8, channel("a", "speed", np.repeat([2, 8] * 12, 6)))
    assert found.stages[0].energy_kwh == pytest.approx(200 * 8766)
    assert found.energy_kwh == pytest.approx(400 * 8766)
