"""Periods in which a sensor is not to be trusted."""

from datetime import datetime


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
