"""Where the unit of a column comes from."""

import pytest

from support.readings import ten_minutes


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Speed (km/h)", 18, 5),
        ("Speed (knots)", 10, 5.14444),
        ("Speed (mph)", 10, 4.4704),
        ("Temp (°F)", 50, 10),
        ("Temp", 283.15, 10),
        ("Pressure (kPa)", 99.9, 999),
        ("Pressure", 99990, 999.9),
        ("TI", 12, 0.12),
        ("Direction", "SSV", 202.5),
    ],
)
def test_units(read, header, cell, expected):
    values = read(ten_minutes([f"1,{cell}"] * 2, f"time,ws (m/s),{header}")).values(header)
    assert values["2020-01-13 00:00"] == pytest.approx(expected, abs=1e-5)


def test_units_under_the_header_or_from_an_option(read):
    under = read(ten_minutes([18, 36], "time,ws\n,km/h"))
    given = read(ten_minutes([18, 36]), units={"speed": "km/h"})
    assert list(under.values("ws").values()) == list(given.values("speed").values()) == [5, 10]
    assert "is no unit of speed" in read.refusal(ten_minutes([1, 2]), units={"speed": "kWh"})


def test_a_title_may_give_the_unit(read):
    assert list(read("Wind in km/h\n" + ten_minutes([18, 36])).values("speed").values()) == [5, 10]


def test_a_long_record_that_is_too_windy_needs_its_unit(read):
    rows = "".join(f"{1_600_000_000 + 600 * step},27\n" for step in range(3000))
    assert "--unit speed" in read.refusal("time,speed\n" + rows)
