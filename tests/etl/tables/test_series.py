import io
from datetime import UTC, datetime

import polars as pl
import pytest

from support.readings import ten_minutes, workbook
from windyield.common.errors import UsageError
from windyield.etl.columns.measures import describe


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Spd80mNW", ("speed", 80, None, 315)),
        ("Speed 80 m S", ("speed", 80, None, 180)),
        ("WS_100_Avg", ("speed", 100, None, None)),
        ("WS2", ("speed", None, None, None)),
        ("10-min mean wind speed", ("speed", None, None, None)),
        ("Vindhastighed 44,5 m (m/s)", ("speed", 44.5, "m/s", None)),
        ("wind speed km/h 100ft", ("speed", 30.48, "km/h", None)),
        ("wind_speed_10m_kn", ("speed", 10, "knots", None)),
        ("Top cup [mph]", ("speed", None, "mph", None)),
        ("Ch1_Anem_60.00m_E_SD_m/s", ("speed_sd", 60, "m/s", 90)),
        ("SPD80MSSTD", ("speed_sd", 80, None, 180)),
        ("Byvind", ("speed_max", None, None, None)),
        ("Vindretning [°]", ("direction", None, "°", None)),
        ("Dir78mSStd", ("direction_sd", 78, None, 180)),
        ("TI 80m (%)", ("turbulence", 80, "%", None)),
        ("T2M (K)", ("temperature", 2, "K", None)),
        ("Lufttryck kPa", ("pressure", None, "kPa", None)),
        ("mslp", ("sea_level_pressure", None, None, None)),
        ("100m_u_component_of_wind", ("u", 100, None, None)),
        ("u_850", None),
        ("Vertical wind speed 80m", None),
        ("Rotor speed", None),
        ("Speed 80m [Hz]", None),
        ("Wind speed quality", None),
        ("Temperature max", None),
    ],
)
def test_headers(header, expected):
    m = describe(0, header)
    assert (m and (m.quantity, m.height_m, m.unit, m.boom_deg)) == expected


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


def test_a_row_of_groups_tells_equal_names_apart(read):
    found = read(ten_minutes(["5,10,4,20"] * 2, ",80 m,,40 m,\ntime,Speed,Dir,Speed,Dir"))
    assert found.quantities()["Dir 40 m"] == ("direction", 40)


def test_deviations_know_their_mean(read):
    found = read(ten_minutes(["5,4,1,1"] * 2, "time,Spd80mN,Spd80mS,Spd80mSStd,Spd80mNStd"))
    assert found.channel("Spd80mSStd").sensor == "Spd80mS"


def test_mapped_speeds_displace_the_others(read):
    text = ten_minutes(["5,6,1,90"] * 2, "time,top,ws40,ws40_sd,wd")
    found = read(text, columns={"speed": ["TOP"]}, height_m=80)
    assert found.quantities() == {"top": ("speed", 80), "wd": ("direction", 80)}
    assert found.says("Columns left out: 'ws40', 'ws40_sd'")
    assert "no column 'tip'" in read.refusal(text, columns={"speed": ["tip"]})
    with pytest.raises(UsageError, match="Did you mean speed"):
        read(text, columns={"sped": ["top"]})


def test_an_era5_point_gives_speed_and_direction(read):
    text = ten_minutes(
        ["3,4,57.5,18.25", "0,-2,57.5,18.25"], "valid_time,u100,v100,latitude,longitude"
    )
    found = read(text, station="here")
    assert list(found.values("speed_100m").values()) == [5, 2]
    assert list(found.values("direction_100m").values()) == pytest.approx([216.8699, 0], abs=1e-4)
    (station,) = found.reading.stations
    assert (station.kind, station.latitude, station.longitude) == ("reanalysis", 57.5, 18.25)


def test_merra_nodes_are_told_apart_by_place(read):
    rows = [f"2020-01-13 0{h}:30,{lat},18.125,{lat - 50},0" for lat in (57, 58) for h in (0, 1)]
    found = read("\n".join(["time,lat,lon,U50M,V50M", *rows, ""]))
    values = found.values("speed_50m", "merra2_58.000N_18.125E")
    assert values == {"2020-01-13 00:00": 8, "2020-01-13 01:00": 8}


def test_titles_give_place_and_height(read):
    titles = '# {"params": {"lat": "57.2", "lon": "-3.5", "dataset": "merra2", "height": "80"}}\n'
    found = read(titles + ten_minutes(["0.4,7"] * 2, "time,electricity,wind_speed"))
    assert found.quantities() == {"wind_speed": ("speed", 80)}
    assert found.reading.stations[0].longitude == -3.5


def test_a_long_table_of_stations_and_heights(read):
    rows = [
        f"{s},{h},2020-01-13 0{t}:00,{h / 10 + t}" for t in (0, 1) for s in "AB" for h in (40, 80)
    ]
    text = "\n".join(["Station,Height,Time,Speed", *rows, ""])
    assert list(read(text).values("Speed 80 m", "B").values()) == [8, 9]
    assert "Leave out --station" in read.refusal(text, station="C")


def test_a_row_number_is_no_station(read):
    rows = [f"{row + 1},2020-01-13 0{row}:00,5" for row in range(4)]
    found = read("\n".join(["id,time,speed", *rows, ""]), "ridge.csv")
    assert len(found.values("speed", "ridge")) == 4


def test_parquet(read):
    times = pl.Series([datetime(2020, 1, 13, hour, tzinfo=UTC) for hour in (0, 1)])
    frame = pl.DataFrame({"t": times.dt.convert_time_zone("Asia/Tokyo"), "ws80": [5.1, None]})
    frame.cast({"ws80": pl.Float32}).write_parquet(data := io.BytesIO())
    assert read(data.getvalue(), "a.parquet").values("ws80") == {"2020-01-13 00:00": 5.1}


def test_sheets_may_follow_each_other_but_not_overlap(read):
    def sheet(day):
        return [["time", "speed"], *([datetime(2020, 1, day, hour), 5] for hour in range(4))]

    book = workbook(a=sheet(1), b=sheet(2), notes=[["Checked"]])
    assert len(read(book, "a.xlsx").values("speed")) == 8
    book = workbook(a=sheet(1), b=sheet(1))
    assert "--sheet" in read.refusal(book, "a.xlsx")
    assert len(read(book, "a.xlsx", sheet="b").values("speed")) == 4


def test_a_cleaning_log(read):
    text = "Sensor,Start,Stop,Reason\n"
    text += "All,03/04/2020 10:00,13/04/2020,Work\nSpd,05/04/2020 02:00,,Ice\n"
    options = {"station": "m", "timezone": "UTC+2", "columns": {"speed": ["top"]}}
    assert read.rows("cleaning", "station_id sensor start_utc stop_utc", text, **options) == [
        ("m", "All", datetime(2020, 4, 3, 8), datetime(2020, 4, 12, 22)),
        ("m", "Spd", datetime(2020, 4, 5), None),
    ]
    assert "before the start" in read.refusal("Sensor,Start,Stop\nAll,2020-01-02,2020-01-01\n")


def test_windographers_flag_log(read):
    text = "Data Column\tFlag Name\tStart Time\tEnd Time\n"
    text += "V1\tIce\t2021-02-01 01:00\t2021-02-01 02:00\n"
    assert read.rows("cleaning", "sensor reason", text, station="m") == [("V1", "Ice")]
