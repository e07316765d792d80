import numpy as np
import pytest

from support.masts import channel, stamps
from windyield.analysis.months import calendar_month
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.energy import Lift, gross_energy, hourly_speeds
from windyield.analysis.wind.density import AirDensity

# 100 kW for each m/s above 4.
CURVE = PowerCurve(np.array([4.0, 24.0]), np.array([0.0, 2000.0]), 1.225)
STANDARD = AirDensity(1.225, "given")
LEVEL = Lift(from_m=80, to_m=80, alpha=0.2, basis="given")
# 2021, 2022 and the first half of 2023.
HOURS = stamps(2 * 8760 + 181 * 24, 3600)


def gross(speeds_ms, measured=None, density=STANDARD):
    long_term = hourly_speeds(HOURS, np.broadcast_to(speeds_ms, HOURS.shape).astype(float))
    return gross_energy(measured or long_term, long_term, LEVEL, density, CURVE)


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
