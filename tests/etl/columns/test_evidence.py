"""A column is what its name, legend, values and neighbours together say. Else it is refused."""

import re
import shlex
from datetime import datetime, timedelta

import pytest

from support.readings import workbook
from windyield.settings.ingest_options import IngestOptions

SPEEDS = [4, 7, 9, 6, 12, 5, 8]


def hourly(header, cells, count=48, step_h=1):
    """`cells` gives a row's values from its number."""
    times = (datetime(2023, 1, 1) + timedelta(hours=step_h * at) for at in range(count))
    return (
        header + "\n" + "".join(f"{t:%Y-%m-%d %H:%M},{cells(at)}\n" for at, t in enumerate(times))
    )


def wind(at):
    return SPEEDS[at % 7]


def first(found, name):
    return next(iter(found.values(name).items()))


def followed(message, place=0):
    """The options of a message's remedy, as the command line would take them."""
    option, value = re.findall(r"--(unit|column|kind) ((?:'[^']*'|[^\s,.'])+)", message)[place]
    given = IngestOptions(**{option: shlex.split(value)[0]}).read_options()
    return {name: getattr(given, name) for name in ("units", "columns", "kind")}


def flagged(found):
    return {
        channel.name: int(rows.sum())
        for block in found.reading.series
        for channel, rows in block.doubtful.items()
    }


MIDAS = """Conventions,G,BADC-CSV,1
title,G,uk-mean-wind-obs
height,G,57,m
missing_value,G,NA
long_name,ob_end_time,Date and time at end of observation,1
type,ob_end_time,char
long_name,mean_wind_dir,Mean wind direction,degT
long_name,mean_wind_speed,Mean wind speed,knots
type,mean_wind_speed,int
long_name,max_gust_speed,Speed of maximum gust,knots
long_name,mean_wind_speed_q,QC code - mean wind speed,1
data
ob_end_time,id_type,id,version_num,mean_wind_dir,mean_wind_speed,max_gust_speed,mean_wind_dir_q,\
mean_wind_speed_q,mean_wind_speed_j,meto_stmp_time"""


def test_codes_beside_a_measurement_are_no_channels(read):
    text = hourly(
        MIDAS, lambda at: f"WIND,77,1,240,{wind(at)},20,6,{6 if at % 5 else 1},NA,2023-02-01 00:00"
    )
    found = read(text + "end data\n")
    assert found.quantities() == {
        "mean_wind_dir": ("direction", None),
        "mean_wind_speed": ("speed", None),
        "max_gust_speed": ("speed_max", None),
    }
    assert first(found, "mean_wind_speed") == ("2022-12-31 23:00", pytest.approx(4 * 1852 / 3600))
    assert not flagged(found)
    assert found.says("are not known")


LEGEND = """Station Name: TESTFIELD
Station Height: 71 M
Latitude:53.400  ,Longitude: -6.200

date:   -  00 to 00 utc
wdsp:   -  Mean Wind Speed (kt)
hm:     -  Highest ten minute mean wind speed (kt)
ddhm:   -  Wind Direction at max 10 min mean (deg)
maxtp:  -  Maximum Air Temperature (C)
cbl:    -  Mean CBL Pressure (hpa)
smd_wd:-  Soil Moisture Deficits(mm) well drained
ind:    -  Indicator (i)

date,ind,maxtp,cbl,wdsp,ind,hm,ind,ddhm,smd_wd"""


def test_a_legend_goes_before_the_abbreviation(read):
    found = read(hourly(LEGEND, lambda at: f"0,9,1002,{wind(at)},0,20,0,240,3", step_h=24))
    assert found.quantities() == {
        "cbl": ("pressure", None),
        "wdsp": ("speed", None),
        "hm": ("speed_max", None),
    }
    assert first(found, "wdsp")[1] == pytest.approx(4 * 1852 / 3600)
    assert not found.says("assumed")


@pytest.mark.parametrize(
    ("above", "header", "below"),
    [
        ("# ff = wind speed at 10 m above ground (km/h)\n", "ff", ""),
        ("", "ff", "\nff: mean wind speed in km/h\n"),
        ("# Units: time in UTC, ws in km/h, gust in knots\n", "ws", ""),
        ("Source,Latitude,Longitude,Wind Speed Units\nX,35,-100,km/h\n", "Wind Speed", ""),
        ("", "windspeedKmph", ""),
        ("", "Wind speed in km/h", ""),
    ],
)
def test_a_unit_may_stand_anywhere(read, above, header, below):
    found = read(above + hourly(f"time,{header}", lambda at: 18 + at % 3) + below)
    assert first(found, header)[1] == 5


def test_a_unit_may_stand_on_another_sheet_or_in_a_column(read):
    rows = [["time", "ff"], *([datetime(2023, 1, 1, at), 18 + at % 3] for at in range(24))]
    book = workbook(Data=rows, About=[["Column", "Meaning", "Unit"], ["ff", "Wind speed", "km/h"]])
    assert first(read(book, "a.xlsx"), "ff")[1] == 5
    assert first(read(hourly("time,ws,ws_unit", lambda at: "18,km/h")), "ws")[1] == 5
    table = "period,generation,generation-units\n2022-01,9,megawatthours\n2022-02,8,megawatthours\n"
    assert read.rows("production", "energy_kwh", table) == [(8000,), (9000,)]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Wind Dir (10s deg)", 24, 240),
        ("Dir (tens of degrees)", 24, 240),
        ("sknt", 9, 4.63),
        ("FH (in 0.1 m/s)", 45, 4.5),
        ("tmpf", 50, 10),
    ],
)
def test_scaled_and_abbreviated_units(read, header, cell, expected):
    found = read(hourly(f"time,ws (m/s),{header}", lambda at: f"{wind(at)},{cell}"))
    assert first(found, header)[1] == pytest.approx(expected)


def test_a_scale_that_is_not_understood_is_refused(read):
    assert "or scale" in read.refusal(hourly("time,Speed (knots x10)", wind))


@pytest.mark.parametrize(
    ("above", "header", "start"),
    [
        ("SiteID,1,Site Timezone,-6,Data Timezone,0,Longitude,-100.0\n", "time", "01-01 00:00"),
        ("SiteID,1,Site Timezone,-6,Data Timezone,-6,Longitude,-100.0\n", "time", "01-01 06:00"),
        (
            "Source,Latitude,Longitude,Time Zone,Local Time Zone\nX,35,-120,-8,-7\n",
            "time",
            "01-01 08:00",
        ),
        ("UTC offset [minutes]:,+90\n", "time", "12-31 22:30"),
        ("# All times are Eastern Standard Time\n", "time", "01-01 05:00"),
        ("", "Time (MST)", "01-01 07:00"),
    ],
)
def test_a_zone_may_stand_anywhere(read, above, header, start):
    assert first(read(above + hourly(f"{header},ws", wind)), "ws")[0][5:] == start


def test_two_zones_are_refused_and_a_local_time_without_one_is_said(read):
    assert "--timezone" in read.refusal(
        "Time zone: UTC+1\nTime zone: UTC+2\n" + hourly("time,ws", wind)
    )
    assert read(hourly("Date/Time (LST),ws", wind)).says("local")


def test_a_speed_that_goes_round_is_refused_with_both_sides(read):
    text = hourly("time,Wind speed,Wind direction", lambda at: f"{at * 47 % 360},{wind(at)}")
    assert re.search("name says speed.*as a direction's do", read.refusal(text))
    swapped = read(text, columns={"speed": ["Wind direction"], "direction": ["Wind speed"]})
    assert first(swapped, "Wind direction")[1] == 4


def test_a_code_is_no_speed(read):
    def code(at):
        return 6 if at % 9 else 0

    alone = hourly("time,wind_speed", code, 200)
    message = read.refusal(alone)
    assert "do not vary like wind" in message
    assert len(read(alone, **followed(message)).values("wind_speed")) == 200
    beside = read(hourly("time,ws_a,ws_b", lambda at: f"{code(at)},{wind(at)}", 200))
    assert list(beside.quantities()) == ["ws_b"]


def test_a_direction_that_never_goes_round(read):
    tens = hourly("time,ws,wd", lambda at: f"{wind(at)},{1 + at * 5 % 36}", 500)
    message = read.refusal(tens)
    assert "never go round" in message
    assert max(read(tens, **followed(message)).values("wd").values()) == 360
    assert max(read(tens, **followed(message, 1)).values("wd").values()) == 36
    assert list(read(tens, **followed(message, 2)).quantities()) == ["ws"]
    soil = read(hourly("time,ws,smd_wd", lambda at: f"{wind(at)},{max(0, at % 90 - 20)}", 500))
    assert list(soil.quantities()) == ["ws"]
    # Half a day of wind from the north-north-east is no fault.
    assert "wd" in read(hourly("time,ws,wd", lambda at: f"{wind(at)},{20 + at}", 12)).quantities()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Pressure (Pa)", "995"),
        ("Temperature", "warm"),
        ("RH (%)", "8 hPa"),
        ("Latitude,Longitude", "6600000,600000"),
    ],
)
def test_a_side_column_never_costs_the_wind(read, header, cell):
    found = read(hourly(f"time,{header},ws", lambda at: f"{cell},{wind(at)}"))
    assert list(found.quantities()) == ["ws"]
    assert len(found.values("ws")) == 48
    assert found.says("was left out")


def test_a_side_column_that_an_option_names_fails_loudly(read):
    text = hourly("time,ws,x", lambda at: f"{wind(at)},warm")
    assert "is not a number" in read.refusal(text, columns={"temperature": ["x"]})
    assert "no use for" in read.refusal(text, columns={"make": ["x"]})


def test_a_side_column_or_sheet_never_costs_the_energy(read):
    table = (
        "Month,Energy (MWh),Downtime (h),Rated power (kW)\n2022-01,5,some,big\n2022-02,6,much,big\n"
    )
    assert read.rows("production", "energy_kwh", table) == [(5000,), (6000,)]
    months = [["Month", "Energy (kWh)"], ["2022-01", 5], ["2022-02", 6]]
    found = read(workbook(Energy=months, Turbines=[["ID", "Hub height"], ["A", "tall"]]), "a.xlsx")
    assert found.reading.production["energy_kwh"].to_list() == [5, 6]
    assert found.says("Sheet 'Turbines' was left out")
    alike = workbook(A=months, B=[months[0], ["2023-01", "x"]])
    assert "is not a number" in read.refusal(alike, "a.xlsx")


def test_rows_that_stop_early_keep_what_they_have(read):
    found = read(hourly("time,ws,temp", lambda at: f"{wind(at)},3" if at % 4 else wind(at)))
    assert (len(found.values("ws")), len(found.values("temp"))) == (48, 36)


def test_a_series_with_no_speed_says_so_first_and_names_the_likely_column(read):
    text = hourly("time,counter,VV,Direction", lambda at: f"{at},{wind(at)},240")
    note = read(text).reading.notes[0]
    assert note.startswith("No wind speed was found. 'VV'")
    assert first(read(text, **followed(note)), "VV")[1] == 4
    bare = hourly("time,Vitesse du vent", wind)
    assert first(read(bare, **followed(read.refusal(bare))), "Vitesse du vent")[1] == 4


@pytest.mark.parametrize(
    ("above", "header", "good", "bad"),
    [
        ("", "ws status", "0", "4"),
        ("", "ws Flag", "", "E"),
        ("", "ws_qc_agg", "1", "4"),
        ("", "ws valid", "1", "0"),
        ("", "Quality", "OK", "Suspect"),
        ("ws_q: quality of ws (7 = good, 2 = bad)\n", "ws_q", "7", "2"),
    ],
)
def test_status_columns_flag_what_they_describe(read, above, header, good, bad):
    text = above + hourly(
        f"time,ws,ws sd,{header}", lambda at: f"{wind(at)},1,{good if at % 8 else bad}"
    )
    assert flagged(read(text)) == {"ws": 6, "ws sd": 6}


def test_unknown_codes_flag_nothing_until_the_good_ones_are_named(read):
    text = hourly("time,ws,wd,ws quality", lambda at: f"{wind(at)},240,{'A' if at % 8 else 'K'}")
    assert read(text).says("--good-code")
    assert (flagged(read(text)), flagged(read(text, good_codes=["A"]))) == ({}, {"ws": 6})


def test_an_option_wins_over_the_file(read):
    assert (
        first(read(hourly("time,ws (m/s)", lambda at: 18), units={"speed": "km/h"}), "ws (m/s)")[1]
        == 5
    )
    zulu = "time,ws\n2023-01-01T05:00:00Z,4\n2023-01-01T06:00:00Z,5\n"
    assert first(read(zulu, timezone="UTC+1"), "ws")[0] == "2023-01-01 04:00"
    two = hourly("time,ws 40m,ws 80m", lambda at: "5,6")
    assert "Leave out --height" in read.refusal(two, height_m=100)


def test_mean_power_does_not_pass_for_energy(read):
    text = "Date_time,P_avg\n2023-01-01 00:00,600\n2023-01-01 00:10,600\n"
    message = read.refusal(text, columns={"energy_kwh": ["P_avg"]})
    assert read.rows("meter", "energy_kwh", text, **followed(message)) == [(100,), (100,)]


def test_the_column_that_tells_rows_apart_is_their_id(read):
    rows = "".join(
        f"{plant},2023-0{month},6.{month}\n" for plant in (47, 48) for month in range(1, 7)
    )
    assert [each.station_id for each in read("eia_id,month,ws\n" + rows).reading.stations] == [
        "47",
        "48",
    ]
    farm = "Wind Farm,Title,Hub height\nHill,Hill 1,80\nHill,Hill 2,70\n"
    assert read.rows("assets", "asset_id", farm) == [("Hill 1",), ("Hill 2",)]
    both = "Turbine,Farm,Month,Energy\n" + "".join(
        f"{t},{f},2023-01,{t}{n}\n" for t in "12" for n, f in enumerate("AB")
    )
    assert read.rows("production", "asset_id", both) == [("1 A",), ("1 B",), ("2 A",), ("2 B",)]
    corrected = "Month,Version,Energy\n2023-01,1,5\n2023-01,2,6\n"
    assert "given twice" in read.refusal(corrected)


def test_plants_side_by_side(read):
    two = hourly("time,North_production,Söder_production,Total production", lambda at: "1,2,3", 2)
    found = read.rows("meter", "asset_id energy_kwh", two, **followed(read.refusal(two), 1))
    assert found == [("North", 1), ("North", 1), ("Söder", 2), ("Söder", 2)]
    power = "time,A (MW),B (MW)\n2023-01-01 00:00,3,6\n2023-01-01 00:10,3,6\n"
    assert set(read.rows("meter", "asset_id energy_kwh", power, kind="production")) == {
        ("A", 500),
        ("B", 1000),
    }


def test_calms_have_no_direction_but_one_dead_cup_is_no_calm(read):
    calm = read(hourly("time,ws,wd", lambda at: f"{at % 4},270"))
    dead = read(hourly("time,ws 80m,ws 40m,wd", lambda at: f"0,{wind(at)},270"))
    assert (len(calm.values("wd")), len(dead.values("wd"))) == (36, 48)


def test_power_curves(read):
    watts = "Wind speed (m/s),Power (kW)\n3,0\n8,880000\n13,2000000\n"
    assert (
        read(watts, **followed(read.refusal(watts))).reading.power_curves["power_kw"].max() == 2000
    )
    thrust = "Wind Speed [m/s],Power [kW],Thrust [kN],Ct [-]\n3,40,80,0.9\n12,5000,700,0.5\n"
    assert read.rows("power_curves", "speed_ms thrust_coefficient", thrust) == [(3, 0.9), (12, 0.5)]
    rows = (
        "turbine_type,3.0,3.5,8.0,13.0,25.0\nX90,0,,880000,2000000,2000000\nX50,0,1000,4e5,8e5,\n"
    )
    found = read.rows(
        "power_curves", "curve_id speed_ms power_kw", rows, **followed(read.refusal(rows))
    )
    assert [found[3], found[-1]] == [("X50", 13, 800), ("X90", 25, 2000)]
