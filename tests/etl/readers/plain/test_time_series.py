import io
from datetime import UTC, datetime

import polars as pl
import pytest

from support.readings import ten_minutes, workbook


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
