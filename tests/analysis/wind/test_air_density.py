"""Air density against hand calculations, and against ISO 2533's 1.1116 kg/m³ at 1,000 m."""

import numpy as np
import pytest
from pytest import approx

from support.masts import channel, stamps
from windyield.analysis.wind.density import assumed_density, measured_density


def sensor(quantity, value, height_m=2):
    return channel(quantity, quantity, [value], height_m)


def density(*channels, height_m=2, elevation_m=None):
    return measured_density(channels, height_m, elevation_m).mean_kg_m3


FREEZING = sensor("temperature", 0), sensor("pressure", 1000)


def test_dry_air_follows_the_gas_law():
    # 100,000 / (287.05 · 273.15)
    assert density(*FREEZING) == approx(1.27539, abs=1e-5)


def test_humidity_makes_air_lighter():
    # e = 0.5 · 23.326 hPa. (98,833.7 / 287.05 + 1,166.3 / 461.5) / 293.15
    channels = sensor("temperature", 20), sensor("pressure", 1000), sensor("humidity", 50)
    assert density(*channels) == approx(1.18313, abs=1e-5)


def test_temperature_and_pressure_are_brought_up_to_the_height():
    # 100 m up: T = 272.5 K, and p = 1,000 · (272.5 / 273.15)^5.2559 = 987.56 hPa.
    assert density(*FREEZING, height_m=102) == approx(1.26252, abs=1e-5)


def test_a_thermometer_and_a_barometer_at_different_heights():
    # The same air, with the temperature measured at 102 m.
    channels = sensor("temperature", -0.65, 102), sensor("pressure", 1000)
    assert density(*channels, height_m=102) == approx(1.26252, abs=1e-5)


def test_a_high_barometer_and_a_thermometer_of_unknown_height():
    # The same air again: the thermometer is taken to be at 2 m.
    channels = sensor("temperature", 0, None), sensor("pressure", 987.56, 102)
    assert density(*channels, height_m=102) == approx(1.26252, abs=1e-5)


@pytest.mark.parametrize("quantity", ["pressure", "sea_level_pressure"])
@pytest.mark.parametrize(("days", "is_used"), [(2, False), (3, True)])
def test_a_barometer_must_cover_over_half_of_the_temperatures(quantity, days, is_used):
    thermometer = channel("t", "temperature", [0] * 4, 2, 86_400)
    barometer = channel("p", quantity, [1000] * days, 2, 86_400)
    basis = measured_density([thermometer, barometer], 2, 0).basis
    assert ("standard pressure" not in basis) == is_used


def test_the_longest_density_channel_is_used_as_it_is_if_its_height_is_unknown():
    longer = channel("longer", "density", [1.1, 1.1], None)
    assert density(sensor("density", 1.2), longer, height_m=100) == approx(1.1)


def test_without_a_barometer_the_pressure_is_the_standard_one_of_the_elevation():
    # ISO 2533 has 898.75 hPa at 1,000 m. Two metres up at 0 °C that is 898.52: / (287.05 · 273.15).
    assert density(sensor("temperature", 0), elevation_m=1000) == approx(1.14596, abs=2e-5)


def test_a_logged_density_is_preferred_and_moved_to_the_height():
    found = density(*FREEZING, sensor("density", 1.2, 10), height_m=1010)
    assert found == approx(1.2 * 1.1116 / 1.225, abs=1e-4)


def test_each_time_gets_its_months_density_once_a_year_is_measured():
    year = channel("d", "density", np.repeat([1.3, 1.2], [31, 334]), step_s=86_400)
    found = measured_density([year], 80, None)
    assert found.mean_kg_m3 == approx(1.2 + 0.1 * 31 / 365)
    assert found.at(stamps(2, 86_400, "2030-01-31")) == approx([1.3, 1.2])
    part = measured_density([year.where(np.arange(365) < 62)], 80, None)
    assert part.at(stamps(2, 86_400, "2030-01-31")) == approx([1.25, 1.25])


@pytest.mark.parametrize(("elevation_m", "height_m"), [(900, 100), (None, 1000)])
def test_the_assumed_density_is_the_standard_atmospheres(elevation_m, height_m):
    assert assumed_density(elevation_m, height_m).mean_kg_m3 == approx(1.1116, abs=1e-4)
