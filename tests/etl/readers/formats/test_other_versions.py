"""Formats as other firmware, older services and editors leave them."""

import netCDF4
import pytest

from support.formats import read_path, read_text

TOA5 = """"TOA5","M1","CR1000","1","x","y","1","T"
"TIMESTAMP","WS_Avg"
"TS","m/s"
"","Avg"
"2020-01-13 00:10:00",5
"2020-01-13 00:20:00","INF"
"""
WINDCUBE = """HeaderSize=2
timezone=UTC+0
Timestamp (start of interval)\t40m Wind Speed (m/s)
2020/01/13 00:00\t5
"""
WINDOGRAPHER = """Created by Windographer
Offset from UTC = -6 h
Date/Time\tSpeed
2020-01-12 18:00\t5
2020-01-12 18:10\t
"""
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds
57,18,4,0

time,wind_speed_10m (km/h),wind_speed_80m (undefined),wind_direction_10m (Â°)
2020-01-13T00:00,18,NaN,90
2020-01-13T01:00,NaN,NaN,90
"""
NASA_POWER = "NASA/POWER daily\nLAT,LON,YEAR,MO,DY,WS50M\n57,18,2020,1,13,5\n"
DWD = "STATIONS_ID; MESS_DATUM; WINDGESCHWINDIGKEIT;eor\n3;2020011301; 5;eor\n"


@pytest.mark.parametrize("text", [TOA5, WINDCUBE, WINDOGRAPHER, OPEN_METEO, NASA_POWER, DWD])
def test_each_gives_its_one_speed(tmp_path, text):
    series = read_text(tmp_path, text).series
    speeds = [values for channel, values in series.items() if channel.quantity == "speed"]
    assert speeds == [{"2020-01-13 00:00": 5}]


def test_a_turbine_file_saved_in_another_encoding_than_it_declares(tmp_path):
    points = "".join(f'<DataPoint WindSpeed="{ms}" PowerOutput="{ms}000"/>' for ms in (4, 9))
    text = (
        '<?xml version="1.0" encoding="UTF-8"?>\n<WindTurbineGenerator Description="Å">'
        f"<PerformanceTable>{points}</PerformanceTable></WindTurbineGenerator>"
    )
    for codec in ("utf-16", "cp1252"):
        curve = read_text(tmp_path, text, codec=codec).reading.power_curves
        assert curve.select("description", "power_kw").rows() == [("Å", 4), ("Å", 9)]


def test_era5_converted_from_grib(tmp_path):
    with netCDF4.Dataset(tmp_path / "era5.nc", "w") as dataset:
        for axis, value in (("time", 0), ("lat", 57), ("lon", 18)):
            dataset.createDimension(axis, 1)
            dataset.createVariable(axis, "f8", (axis,))[:] = value
        dataset["time"].units = "hours since 2020-01-13"
        for name, value in (("100u", 3), ("100v", 4)):
            dataset.createVariable(name, "f4", ("time", "lat", "lon"))[:] = value
    assert read_path(tmp_path / "era5.nc").values("speed_100m") == {"2020-01-13 00:00": 5}
