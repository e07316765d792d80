"""The air density of SCADA records, from the best readings that there are."""

import numpy as np
import pytest

from windyield.analysis.scada.density import AirReadings, estimate_density

NONE = [np.nan] * 3


@pytest.mark.parametrize(
    ("density", "celsius", "hpa", "altitude_m", "expected", "basis"),
    [
        ([1.1, np.nan, 1.3], [0] * 3, [900] * 3, 0, [1.1, 1.2, 1.3], "measured"),
        # 90,000 / (287.05 × 273.15)
        (NONE, [0, np.nan, 0], [900] * 3, 0, [1.1478] * 3, "temperature and pressure"),
        # The standard atmosphere has 8.5 °C and 1.1117 kg/m³ at 1,000 m.
        (NONE, [8.5] * 3, NONE, 1000, [1.1117] * 3, "temperature and altitude"),
        (NONE, [15] * 3, NONE, 0, [1.225] * 3, "temperature, at sea level"),
        (NONE, NONE, [900] * 3, 1000, [1.225] * 3, "none"),
    ],
)
def test_the_best_readings_give_the_density(density, celsius, hpa, altitude_m, expected, basis):
    readings = AirReadings(*np.array([density, celsius, hpa], dtype=float), altitude_m)
    density_kg_m3, found_basis = estimate_density(readings)
    assert density_kg_m3 == pytest.approx(expected, abs=1e-4)
    assert found_basis == basis
