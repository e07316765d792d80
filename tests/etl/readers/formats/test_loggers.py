import json
from datetime import datetime

import pytest

from support import format_samples as samples
from support.formats import read_text
from support.projects import project_with
from windyield.common.errors import InputError, NotDataError


def test_symphoniepro_loads_wind_and_air_but_not_what_shares_their_units(tmp_path):
    read = read_text(tmp_path, samples.SYMPHONIEPRO)
    assert read.quantities() == {
        "Ch1_Anem_200.00ft_S_Avg_mph": ("speed", 60.96),
        "Ch1_Anem_200.00ft_S_SD_mph": ("speed_sd", 60.96),
        "Ch2_Anem___Avg_m/s": ("speed", None),
        "Ch15_Analog_10.00ft_N_Avg_F": ("temperature", 3.05),
    }
    deviation = read.channel("Ch1_Anem_200.00ft_S_SD_mph")
    assert (deviation.sensor, deviation.boom_deg) == ("Ch1_Anem_200.00ft_S_Avg_mph", 200)
    assert set(read.values("Ch15_Analog_10.00ft_N_Avg_F").values()) == {10}
    assert read.reading.stations[0].elevation_m == 304.8


def test_symphoniepro_with_a_long_history_takes_the_last_bearing(tmp_path):
    history = "Channel:\t1\nBearing:\t20.00\n\n" * 300
    read = read_text(tmp_path, samples.SYMPHONIEPRO.replace("Channel:", history + "Channel:", 1))
    assert read.channel("Ch1_Anem_200.00ft_S_Avg_mph").boom_deg == 200


def test_symphoniepro_diagnostics_are_no_data(tmp_path):
    with pytest.raises(NotDataError):
        read_text(tmp_path, samples.SYMPHONIEPRO.replace("Measurements", "Diagnostics"))


def test_the_name_of_an_sdr_file_settles_day_and_month(tmp_path):
    text = samples.SDR.replace("21/06", "02/06")
    for name, day in (("001220210602001.txt", "06-01"), ("001220210206001.txt", "02-05")):
        assert (
            min(read_text(tmp_path, text, name, "cp1252").values("CH1Avg")) == f"2021-{day} 18:30"
        )
    with pytest.raises(InputError, match="--day-first"):
        read_text(tmp_path, text, "renamed.txt")


def test_toa5_columns_are_known_by_their_processing(tmp_path):
    read = read_text(tmp_path, samples.TOA5)
    assert read.quantities() == {
        "WS_60m_WVc(1)": ("speed", 60),
        "WS_60m_WVc(2)": ("direction", 60),
        "WS_60m_WVc(3)": ("direction_sd", 60),
        "Cup_40m": ("speed_max", 40),
    }
    assert read.says("UTC was assumed")


def test_ammonit_without_its_settings_says_so(tmp_path):
    read = read_text(tmp_path, samples.AMMONIT.partition("[System]")[0])
    assert read.says("may be cut off")
    assert read.says("UTC was assumed")


def test_zx_leaves_out_the_vertical_and_the_ground_level_wind(tmp_path):
    read = read_text(tmp_path, samples.ZX)
    assert [quantity for quantity, _ in read.quantities().values()] == ["speed", "direction"]
    assert list(read.values("Wind Direction (deg) at 120m").values()) == [270]


def test_lidar_speeds_from_few_samples_are_kept_and_flagged(tmp_path):
    project = project_with(tmp_path, {"a.sta": samples.WINDCUBE.encode("latin-1")})
    query = "SELECT value, flag FROM measurements WHERE channel LIKE '80m Wind Speed%'"
    rows = project.sql(f"{query} ORDER BY time_utc").rows()
    assert rows == [(4.5, None), (8.9, "manual"), (2.2, "manual")]


def test_runs_of_doubtful_values_become_one_entry(tmp_path):
    cleaning = read_text(tmp_path, samples.WINDCUBE).reading.cleaning
    assert cleaning.select("start_utc", "stop_utc").rows() == [
        (datetime(2021, 5, 31, 23, 10), datetime(2021, 5, 31, 23, 30))
    ]


def task43(slope=0.046):
    columns = [("WS_A", "avg"), ("WS_A_dev", "sd")]
    point = {
        "name": "Top cup",
        "measurement_type_id": "wind_speed",
        "height_m": 81.5,
        "mounting_arrangement": [
            {"date_from": "2021-05-01", "boom_orientation_deg": 360},
            {"date_from": "2020-01-01", "boom_orientation_deg": 90},
        ],
        "sensor": [{"calibration": [{"slope": 0.046, "offset": 0.2}]}],
        "logger_measurement_config": [
            {
                "slope": slope,
                "offset": 0.2,
                "column_name": [{"column_name": n, "statistic_type_id": s} for n, s in columns],
            }
        ],
    }
    location = {
        "name": "Ridge",
        "latitude_ddeg": 57.5,
        "longitude_ddeg": 18.25,
        "measurement_station_type_id": "mast",
        "logger_main_config": [{"offset_from_utc_hrs": 1, "timestamp_is_end_of_period": True}],
        "measurement_point": [point],
    }
    return json.dumps({"measurement_location": [location]})


def test_task_43_gives_heights_and_booms_to_a_table_without_them(tmp_path):
    table = "time,WS_A\n2021-06-01 00:00,5\n2021-06-01 00:10,6\n"
    project = project_with(tmp_path, {"a.csv": table, "a.json": task43()}, station="m")
    assert project.sql("SELECT height_m, boom_deg FROM channels").rows() == [(81.5, 0)]
    assert project.sql("SELECT latitude FROM stations").item() == 57.5


def test_task_43_says_what_it_does_not_apply(tmp_path):
    assert not read_text(tmp_path, task43()).says("calibration")
    read = read_text(tmp_path, task43(slope=0.05))
    assert read.says("the logger's slope and offset are 0.05")
    assert read.reading.logger_columns.select("zone", "stamp").row(0) == ("UTC+1.00", "end")
    assert read.reading.sensors["sensor"].to_list() == [None, "WS_A"]


@pytest.mark.parametrize(
    ("text", "words"),
    [(task43()[:-20], "cut off"), (task43().replace('"name"', '"nom"'), "lacks 'name'")],
)
def test_damaged_json_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_text(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "start", "remedy"), [("a.rld", "\1\2\3\4", "SymphoniePRO"), ("a", "GRIB\0", "netCDF")]
)
def test_a_raw_file_is_refused_with_the_way_to_convert_it(tmp_path, name, start, remedy):
    with pytest.raises(NotDataError, match=remedy):
        read_text(tmp_path, start, name)


VECTOR = """"TOA5","Ridge","CR1000","1"
"TIMESTAMP","WS_Avg","WS_WVc(1)","WS_WVc(2)"
"TS","m/s","m/s","m/s"
"","Avg","WVc","WVc"
"2020-01-01 00:10:00",8.2,{}
"2020-01-01 00:20:00",4.4,{}
"""


def test_two_outputs_of_windvector_are_told_by_their_values(tmp_path):
    spread = read_text(tmp_path, VECTOR.format("165.8,5.2", "0,0"))
    assert spread.quantities()["WS_WVc(2)"][0] == "direction_sd"
    assert list(spread.values("WS_WVc(1)").values()) == [165.8]
    plain = read_text(tmp_path, VECTOR.format("8.2,165.8", "4.4,253.5"))
    assert plain.quantities()["WS_WVc(2)"][0] == "direction"
