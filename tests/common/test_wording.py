import math
from datetime import date

import pytest

from windyield.common import wording
from windyield.common.wording import station_name


@pytest.mark.parametrize(
    ("kwh", "text"),
    [
        (12_345_678, "12.3 GWh"),
        (6_126_000, "6.13 GWh"),
        (999_600, "1.00 GWh"),
        (99_960, "100 MWh"),
        (412, "412 kWh"),
        (math.nan, "–"),
        (None, "–"),
    ],
)
def test_energy_has_three_digits(kwh, text):
    assert wording.energy(kwh) == text


def test_a_lower_level_keeps_the_unit_and_decimals_of_its_p50():
    assert wording.energy_in(870_000, like_kwh=1_040_000) == "0.87"


def test_signs():
    assert wording.num(-1234.5678, 1) == "−1,234.6"
    assert wording.num(-0.04, 1) == "0.0"
    assert [wording.signed(x) for x in (2.0, 0.04, -2.0, math.inf)] == ["+2.0", "0.0", "−2.0", "–"]
    assert wording.position(-33.9, -70.25) == "33.900° S, 70.250° W"


def test_phrases():
    assert [wording.listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert [wording.count(n, "year") for n in (1, 1200)] == ["1 year", "1,200 years"]
    assert wording.day(date(2020, 3, 5)) == "5 Mar 2020"
    assert [wording.power(kw) for kw in (850, 2300)] == ["850 kW", "2.3 MW"]
    assert [wording.p_value(p) for p in (1e-9, 0.0617)] == ["< 0.001", "0.062"]


def test_stations_are_named_for_people():
    assert station_name("merra2_58.000N_13.125E") == "MERRA-2 at 58.0° N, 13.1° E"
    assert station_name("x_33.500S_70.625W", "ERA5") == "ERA5 at 33.5° S, 70.6° W"
    assert station_name("71190", "Hönö") == "Hönö (71190)"
    assert station_name("275") == "Station 275"
    assert station_name("merra2", "MERRA-2") == "MERRA-2"
    assert station_name("ridge") == "ridge"
