"""What could change a number's meaning is understood, or gets a question with an answer."""

import re
import shlex

import pytest

from support.readings import ten_minutes
from windyield.etl.cells.unit_text import header_unit


def months(header, above=""):
    return f"{above}Month,Plant,{header}\n2022-01,A,3\n2022-02,A,2\n"


def energy_kwh(read, text, **options):
    return read.rows("production", "month energy_kwh", text, **options)[0][1]


def first(values):
    return next(iter(values.values()))


def answer(message, unit):
    """The units option that a message asks for."""
    name = re.search(r"--unit (.+?)=UNIT", message)[1]
    return {"units": {shlex.split(name)[0]: unit}}


@pytest.mark.parametrize(
    ("text", "kwh"),
    [
        (months("Energy (1000 kWh)"), 3e3),
        (months("Energy ('000 MWh)"), 3e6),
        (months("Energy (10³ kWh)"), 3e3),
        (months("energy_million_kwh"), 3e6),
        (months("Energy (0.1 kWh)"), 0.3),
        (months("Energy (GJ)"), 3e6 / 3600),
        (months("Energy\n,,1000 kWh"), 3e3),
        (months("Energy", "Units: thousand megawatthours\n"), 3e6),
        (months("Energy", "Production in million kWh\n"), 3e6),
        (months("Energy", "Energy in MWh, price in EUR/kWh\n"), 3e3),
        # Names and other words.
        (months("Energy (North)"), 3),
        (months("Energy (net, 2000)"), 3),
        (months("Energy (SE3) [kWh]"), 3),
        (months("Energy", "Thousand Springs made 12 million kWh in March\n"), 3),
        (months("Energy (kWh)", "Revenue in thousands of EUR\nVestas V90 x 10\n"), 3),
        (months("Energy", "Unit: T1\nInstalled capacity (MW): 20\nAvailability in %\n"), 3),
    ],
)
def test_energy_that_is_understood(read, text, kwh):
    assert energy_kwh(read, text) == pytest.approx(kwh)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (months("Generation (Mtoe)"), "Mtoe"),
        (months("generation_ktoe"), "ktoe"),
        (months("Energy (kWh) x1000"), "x1000"),
        (months("Energy (万kWh)"), "万"),
        (months("Yield (kWh per kW)"), "kWh per kW"),
        (months("Energy\n,,MMBtu"), "MMBtu"),
        (months("Energy", "Units: Mtoe\n"), "Mtoe"),
        (months("Energy", "Production (MW)\n"), "MW"),
        (months("Energy (kWh)", "All values in thousands\n"), "thousands"),
        (months("Energy (kWh)", "Scale factor: 0.1\n"), "0.1"),
        ("Month,Energy,Unit\n2022-01,3,KTOE\n2022-02,2,KTOE\n", "KTOE"),
        ("Rainfall (mm)\n,202201,202202,202203\nA,3,2,2\n", "mm"),
        ("Month,Energy,Rated power (kW)\n2022-01,3,0.001\n2022-02,2,0.001\n", "rated power"),
    ],
)
def test_energy_that_is_asked_about(read, text, words):
    assert words in (message := read.refusal(text))
    assert energy_kwh(read, text, **answer(message, "0.2 kWh")) == pytest.approx(0.6)


def test_a_daily_rate_is_not_a_months_energy(read):
    text = months("Production (MWh/day)")
    size = re.search(r"power_kw='([\d.]+ kW)'", read.refusal(text))[1]
    given = {"columns": {"power_kw": ["Production (MWh/day)"]}, "units": {"power_kw": size}}
    assert energy_kwh(read, text, **given) == pytest.approx(31 * 3000)


@pytest.mark.parametrize(
    "header", ["Power (max)", "Energy (forecast)", "Median energy", "Energy SD"]
)
def test_a_statistic_or_forecast_is_not_the_output(read, header):
    assert "--column" in read.refusal(months(header))
    text = f"Month,{header},Energy (kWh)\n2022-01,9,3\n2022-02,9,2\n"
    assert energy_kwh(read, text) == 3


@pytest.mark.parametrize(
    ("top", "speed_ms"),
    [
        ("time,Speed (0.1 knots)", 50 * 0.1852 / 3.6),
        ("Wind speed in tenths of m/s\ntime,Speed", 5),
        ("Wind speed (0.1 m/s)\ntime,Speed", 5),
        ("Scale factor: 0.765\ntime,Speed", 50),
        ("Gusts in 0.1 m/s\ntime,Speed (m/s)", 50),
        ("Resolution (0.1 m/s)\ntime,Speed", 50),
        ("Wind production (MW)\ntime,Speed (top)", 50),
    ],
)
def test_speeds_that_are_understood(read, top, speed_ms):
    assert first(first(read(ten_minutes([50, 60], top)).series)) == pytest.approx(speed_ms)


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize(
    ("above", "header", "cells"),
    [
        ("", "ws_x10", [50, 60]),
        ("", "Speed (mm/s)", [50, 60]),
        ("", "Speed (km/day)", [50, 60]),
        ("Wind speed in Beaufort\n", "Speed", [50, 60]),
        ("Values multiplied by 10\n", "Speed (m/s)", [50, 60]),
        ("", "Speed", [50, 60, 70, 80, 90, 100]),
    ],
)
def test_speeds_that_are_asked_about(read, above, header, cells, mapped):
    text = above + ten_minutes(cells, f"time,{header}")
    given = {"columns": {"speed": [header]}} if mapped else {}
    given |= answer(read.refusal(text, **given), "0.1 m/s")
    assert first(read(text, **given).values(header)) == 5


def test_an_unclear_column_beside_a_clear_speed_is_left_out(read):
    found = read(ten_minutes(["5,50,40", "6,60,41"], "time,ws80 (m/s),ws60 x10,Temp (x100)"))
    assert list(found.quantities()) == ["ws80 (m/s)"]
    assert found.says("'ws60 x10' was left out")
    assert found.says("'Temp (x100)' was left out")


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("ws_80,ws_80_min", ("speed_min", 80)),
        ("ws_10_avg,ws_10_min", ("speed_min", 10)),
        ("Anemometer 1,Anemometer 1 (min)", ("speed_min", None)),
        ("windspeed,minwindspeed", ("speed_min", None)),
        ("windspeed,MAXWINDSPEED", ("speed_max", None)),
        ("Speed 2 min,Speed 10 min", ("speed", None)),
        ("Speed 40m,Speed 80m 10 min", ("speed", 80)),
        ("Speed 40m,Speed 200 feet", ("speed", 60.96)),
    ],
)
def test_statistics_and_heights_in_headers(read, headers, expected):
    found = read(ten_minutes(["5,4", "6,5"], f"time,{headers}"))
    assert found.quantities()[headers.split(",")[1]] == expected


@pytest.mark.parametrize(
    "text",
    [
        ten_minutes([5, 6], "Height: 200 ft\ntime,Speed"),
        ten_minutes([5, 6], "Wind speed at 200 ft\ntime,Speed"),
        ten_minutes(["5,200", "6,200"], "time,Speed,Height (ft)"),
    ],
)
def test_heights_in_feet(read, text):
    assert read(text).quantities() == {"Speed": ("speed", 60.96)}


def test_a_title_that_names_a_maximum(read):
    text = ten_minutes([5, 6], "Daily maximum wind speed\ntime,Speed")
    assert "--column speed='Speed'" in read.refusal(text)
    assert read(text, columns={"speed": ["Speed"]}).values("Speed")
    assert read(ten_minutes([5, 6], "Maximum wind speed: 6.0\ntime,Speed")).values("Speed")


@pytest.mark.parametrize("options", [{}, {"columns": {"u": ["u100"], "v": ["v10"]}}])
def test_u_and_v_pair_only_at_one_height(read, options):
    text = ten_minutes(["-3,4", "-6,8"], "time,u100,v10")
    assert "'u100' and 'v10' are not at one height" in read.refusal(text, **options)
    both = read(ten_minutes(["-3,8,-6,4"] * 2, "time,u10,v100,u100,v10"))
    assert (first(both.values("speed_10m")), first(both.values("speed_100m"))) == (5, 10)


def test_sizes_and_positions_of_assets(read):
    text = "Heights in feet\nID,Hub height,Rotor diameter\nT1,300,90\n"
    assert read.rows("assets", "hub_height_m rotor_diameter_m", text) == [(91.44, 90)]
    kilometres = "ID,X (km),Y (km)\nT1,500,0.001\n"
    ((lat, lon),) = read.rows("assets", "latitude longitude", kilometres, crs="EPSG:32633")
    assert (lat, lon) == pytest.approx((0, 15), abs=1e-4)
    for column, unit, expected in [
        ("Hub height (yd)", "3 ft", 274.32),
        ("Hub height", "ft", 91.44),
    ]:
        text = f"ID,{column}\nT1,300\n"
        given = answer(read.refusal(text), unit)
        assert read.rows("assets", "hub_height_m", text, **given) == [(expected,)]
    assert "--unit rated_kw" in read.refusal("Turbine,Rated power\nT1,850000\n")


def test_curves_atlases_and_indices(read):
    curve = "Speed,Power (kW)\n18,0\n36,1000\n54,2000\n90,2000\n"
    for text, given in [
        (curve, answer(read.refusal(curve), "km/h")),
        ("Speeds in km/h\n" + curve, {}),
    ]:
        assert read.rows("power_curves", "speed_ms", text, **given) == [(5,), (10,), (15,), (25,)]
    assert "'hp'" in read.refusal("Speed (m/s),Power (hp)\n4,100\n13,2000\n")
    atlas = "Lat,Lon,Speed 80m,Elevation (ft)\n57.1,18.1,36,100\n57.2,18.2,36,100\n"
    (cells,) = read(atlas, **answer(read.refusal(atlas), "km/h")).cells
    assert cells.select("speed_ms", "ground_m").row(0) == (10, 30.48)
    index = "Month,Index (x10)\n2024-01,403\n2024-02,400\n"
    given = answer(read.refusal(index), "0.25 %")
    assert read.rows("index", "monthly_index_pct", index, **given) == [(100,), (100.75,)]


def test_negative_power_in_a_curve_is_noted(read):
    assert read("Speed,Power (kW)\n2,-900\n8,880\n13,2000\n").says(
        "negative power, down to -900 kW"
    )


def test_a_header_may_count_to_the_south_or_west(read):
    text = "ID,Latitude (°S),Longitude (W)\nT1,37.1,-4.1\n"
    assert read.rows("assets", "latitude longitude", text) == [(-37.1, -4.1)]


def test_downtime_as_a_share_of_its_period(read):
    text = "Month,Energy (kWh),Downtime (%)\n2022-04,5,10\n2022-05,4,0\n"
    rows = read.rows("production", "downtime_h", text, columns={"downtime_h": ["Downtime (%)"]})
    assert rows == [(0,), (72,)]


@pytest.mark.parametrize("name", ["(WS)", "(cal)", "(WindCube)", "(normalised)", "at hub height"])
def test_names_of_sensors_are_harmless(read, name):
    assert first(first(read(ten_minutes([5, 6], f"time,Wind speed {name}")).series)) == 5


def test_an_assets_id_is_without_the_scale(read):
    text = "Month,North (1000 kWh),South (1000 kWh)\n2022-04,5,3\n"
    rows = read.rows("production", "asset_id energy_kwh", text, kind="production")
    assert rows == [("North", 5000), ("South", 3000)]


@pytest.mark.parametrize(
    ("header", "unit"),
    [("X (RT90 2.5 gon V)", None), ("X (mE)", None), ("X (1000 m)", "km"), ("X (usft)", "ft")],
)
def test_units_of_coordinates(header, unit):
    said = header_unit(header, "length")
    assert (said.unit, said.unclear) == (unit, None)
