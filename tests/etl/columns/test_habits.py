"""Facts that people put elsewhere than in the header, and headers that only look the part."""

from datetime import date, datetime

import pytest

from support.readings import ten_minutes, workbook

JANUARY, FEBRUARY = date(2020, 1, 1), date(2020, 2, 1)


@pytest.mark.parametrize(
    "text",
    [
        ten_minutes(["18 km/h", "36km/h"]),
        ten_minutes(["18,0 km/h", "36,0 km/h"], "time;speed"),
        ten_minutes(["18,km/h", "36,km/h"], "time,speed,Unit"),
        ten_minutes([18, 36]) + "\nAll speeds in km/h\n",
        ten_minutes([18, 36], "time,speed\n,km per hr"),
    ],
)
def test_the_unit_of_speed_wherever_it_stands(read, text):
    assert list(read(text).values("speed").values()) == [5, 10]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ten_minutes(["18 km/h", "5 m/s"]), "more than one unit"),
        (ten_minutes(["18 km/h", "36 km/h"], "time,speed (m/s)"), "more than one unit"),
        (ten_minutes(["18 km/h", "5"]), "only some cells"),
        (ten_minutes([5, 6], "time,speed (yd/s)"), "not a known unit"),
        (ten_minutes(["18,17"] * 2, "time,speed 80m (km/h),speed 60m"), "--unit"),
        (ten_minutes(["5,ship", "6,ship"], "time,speed,timezone"), "--timezone"),
        ("Month,MWh\nJan,1\nFeb,2\n", "no year"),
        ("Year,MWh\n2019,1\n2020,2\n", "no months"),
        ("Month,V80,V90\n2020-01,1,2\n2020-02,3,4\n", "--kind production"),
        (
            "Start,End,Downtime\n2020-01-13 10:00,2020-01-13 12:00,2\n"
            "2020-01-13 15:00,2020-01-13 16:00,1\n",
            "single stops",
        ),
    ],
)
def test_what_cannot_be_settled_is_refused(read, text, words):
    assert words in read.refusal(text)


@pytest.mark.parametrize(
    ("header", "first", "second", "third"),
    [
        ("Year,DOY,Time", "2020,45,0", "2020,45,10", "2020,45,20"),
        ("Date,Time", "2020-02-14,00:00", ",00:10", ",00:20"),
        ("Date,Time,", "2/14/2020,12:00,AM", "2/14/2020,12:10,AM", "2/14/2020,12:20,AM"),
        ("Tid", *(f"14. februar 2020 kl. 00.{minute}0" for minute in range(3))),
        ("Time", *(f"14FEB2020:00:{minute}0:00" for minute in range(3))),
        ("Tid (svensk normaltid)", *(f"2020-02-14 01:{minute}0" for minute in range(3))),
        ("Time (-05:00)", *(f"2020-02-13 19:{minute}0" for minute in range(3))),
        ("Timezone=-6\nTime", *(f"2020-02-13 18:{minute}0" for minute in range(3))),
        ("Time,Time zone", *(f"2020-02-14 01:{minute}0,Europe/Oslo" for minute in range(3))),
        ("HourUTC,HourDK", *(f"2020-02-14 00:{m}0,2020-02-14 01:{m}0" for m in range(3))),
    ],
)
def test_ways_to_give_the_same_times(read, header, first, second, third):
    found = read(f"{header},speed\n{first},5\n{second},6\n{third},7\n").values("speed")
    assert found == {"2020-02-14 00:00": 5, "2020-02-14 00:10": 6, "2020-02-14 00:20": 7}


@pytest.mark.parametrize(
    ("header", "time"), [("Date,Hour", "2020-02-14,{}"), ("Time", "2020年2月14日{}時")]
)
def test_whole_hours(read, header, time):
    rows = [f"{time.format(hour)},5" for hour in (0, 10, 20)]
    assert (
        max(read("\n".join([f"{header},speed", *rows, ""])).values("speed")) == "2020-02-14 20:00"
    )


def test_three_days_in_a_row_are_more_even_than_the_second_of_three_months(read):
    found = read("date,speed\n01/02/2020,5\n02/02/2020,6\n03/02/2020,7\n")
    assert max(found.values("speed")) == "2020-02-03 00:00"
    assert "--day-first" in read.refusal("date,speed\n01/01/2020,5\n02/01/2020,6\n03/01/2020,7\n")


def test_october_as_a_number_is_not_january(read):
    rows = read.rows("production", "month", "Month,kWh\n2020.09,5\n2020.1,6\n2020.11,7\n")
    assert [month.month for (month,) in rows] == [9, 10, 11]


@pytest.mark.parametrize(
    "text",
    [
        "Month,Energy\n01/20,1 MWh\n02/20,2 MWh\n",
        "Month,Actual (MWh),Budget (MWh)\n20-01,1,7\n20-02,2,7\n",
        "Production in 2020\nMonth,MWh\nJan,1\nFeb,2\nTotal,3\n",
        "Månad;2019;2020\nJanuari;;1000\nFebruari;;2000\n",
        "Month,Energy\n2020-01,1\n2020-02,2\n\nValues in MWh\n",
        "Month,Energy\n2020-01,1000\n2020-02,2000\n\nSold at a price per MWh\n",
        "Måned;Produktion;Måleenhed\n2020-01;1;MWh\n2020-02;2;MWh\n",
        "ID,Month,MWh\nA,2020-01,1\nA,2020-02,2\nPark total,2020-01,1\nAlla verk,2020-02,2\n",
    ],
)
def test_ways_to_give_the_same_months(read, text):
    assert read.rows("production", "month energy_kwh", text) == [(JANUARY, 1000), (FEBRUARY, 2000)]


def test_merged_cells_hold_for_the_rows_under_them(read):
    rows = [["Turbine", "Year", "Month", "kWh"]]
    for asset, year in (("A", 2019), ("B", 2020)):
        rows += [[asset, year, 1, 5], [None, None, 2, 6], [None, None, 3, 4]]
    found = read.rows("production", "asset_id month", workbook(Data=rows), "data.xlsx")
    assert found[2:5] == [("A", date(2019, 3, 1)), ("B", JANUARY), ("B", FEBRUARY)]


def test_an_assets_name_does_not_include_its_unit(read):
    text = "Month,T1 (MWh),T2_kWh\n2020-01,1,2\n"
    found = read.rows("production", "asset_id energy_kwh", text, kind="production")
    assert found == [("T1", 1000), ("T2", 2)]


@pytest.mark.parametrize("header", ["Stopptid", "Stilstand (timer)"])
def test_downtime_in_hours_and_minutes(read, header):
    text = f"Månad;kWh;{header}\n2020-01;5,5;36:30\n2020-02;6;0:15:00\n"
    assert read.rows("production", "month downtime_h", text) == [(JANUARY, 36.5), (FEBRUARY, 0.25)]


def test_sizes_and_positions_as_a_data_sheet_gives_them(read):
    text = "ID;Rated power;Hub height;Lat;Lon\nA;2,3 MW;100 m;57°10'30\"N;3.5 W\n"
    found = read.rows("assets", "rated_kw hub_height_m latitude longitude", text)
    assert found == [(2300, 100, 57.175, -3.5)]


def test_a_log_in_swedish_with_a_dash_for_an_open_stop(read):
    text = "Givare;Från;Till\nAlla;2020-01-13 10:00;-\n"
    found = read.rows("cleaning", "sensor start_utc stop_utc", text)
    assert found == [("All", datetime(2020, 1, 13, 10), None)]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Wind 80m (deg)", ("direction", 80)),
        ("wind_deg", ("direction", None)),
        ("D(deg)", ("direction", None)),
        ("WindDir_SDU_WVT", ("direction_sd", None)),
        ("GST (m/s)", ("speed_max", None)),
        ("T (C)", ("temperature", None)),
        ("mean_5_12_4_SPEED", ("speed", None)),
        ("ws_p90", None),
        ("ws_median", None),
        ("Nacelle direction", None),
        ("wind_to_direction", None),
    ],
)
def test_headers_that_resemble_others(read, header, expected):
    found = read(ten_minutes(["5,7"] * 2, f"time,speed,{header}"))
    assert found.quantities().get(header) == expected


def test_heights_in_a_row_under_the_header(read):
    found = read(ten_minutes(["18,9"] * 2, "time,speed,speed\n,80 m,60 m\n,km/h,km/h"))
    assert found.quantities() == {"speed 80 m": ("speed", 80), "speed 60 m": ("speed", 60)}
    assert set(found.values("speed 80 m").values()) == {5}


def test_no_air_has_a_pressure_of_one_hectopascal(read):
    found = read(ten_minutes(['5,"1,013"', "6,999"], "time,speed,pressure"))
    assert list(found.values("pressure").values()) == [1013, 999]


def test_the_member_number_of_era5_is_no_station(read):
    found = read(ten_minutes(["0,3,4"] * 2, "valid_time,number,100u,100v"))
    assert set(found.values("speed_100m", "data").values()) == {5}
