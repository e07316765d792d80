import zipfile

import netCDF4
import numpy as np
import pytest

from support.formats import read_path
from windyield.common.errors import InputError, NotDataError
from windyield.etl.readers.formats.netcdf import cube

MERRA_TIME = ("time", [0, 60], "minutes since 2020-01-02 00:30:00")
ERA5_TIME = ("valid_time", [1577836800, 1577840400], "seconds since 1970-01-01")


def write(path, time, lats, lons, variables, *, order=None, extra=None, kind="NETCDF4", pack=False):
    """`variables` are broadcast to (time, *extra, lat, lon), and stored in the given order."""
    axes = {time[0]: time[1], **(extra or {}), "latitude": lats, "longitude": lons}
    with netCDF4.Dataset(path, "w", format=kind) as dataset:
        for name, values in axes.items():
            if np.ndim(values):
                dataset.createDimension(name, len(values))
            precision = "f8" if name == time[0] else "f4"
            dataset.createVariable(name, precision, (name,)[: np.ndim(values)])[:] = values
        dataset[time[0]].units = time[2]
        names = list(dataset.dimensions)
        shape = [len(axes[name]) for name in names]
        for name, values in variables.items():
            stored = order or names
            fill = -32767 if pack else 1e15
            variable = dataset.createVariable(name, "i2" if pack else "f4", stored, fill_value=fill)
            if pack:
                variable.setncatts({"scale_factor": 0.001, "add_offset": 2.0})
            values = np.broadcast_to(values, shape).transpose([names.index(n) for n in stored])
            variable[:] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
    return path


def test_merra2_nodes_in_si_with_the_hour_s_start(tmp_path):
    variables = {"U50M": [3, 0], "V50M": [4, -2], "T2M": 283.15, "PS": 100250, "U850": 1, "V850": 1}
    read = read_path(write(tmp_path / "a.nc4", MERRA_TIME, [57.5], [-0.625, 18.125], variables))
    west, east = "merra2_57.500N_0.625W", "merra2_57.500N_18.125E"
    assert [station.station_id for station in read.reading.stations] == [west, east]
    assert read.values("speed_50m", west) == {"2020-01-02 00:00": 5, "2020-01-02 01:00": 5}
    # Wind towards the north-east comes from 180° + atan(3/4); towards the south, from 0°.
    assert read.values("direction_50m", west)["2020-01-02 00:00"] == 216.87
    assert read.values("direction_50m", east)["2020-01-02 00:00"] == 0
    assert read.values("T2M", east)["2020-01-02 00:00"] == 10
    assert read.values("PS", east)["2020-01-02 00:00"] == 1002.5
    assert len(read.series) == 8


def test_the_first_merra_is_told_by_its_grid_and_reads_an_ancient_epoch(tmp_path):
    # Day 733774 of the mixed Julian and Gregorian calendar is 2010-01-01.
    time = ("time", 733774 + np.array([0.5, 1.5]) / 24, "days since 1-1-1 00:00:0.0")
    read = read_path(write(tmp_path / "a.nc", time, [57], [17.33333], {"u50m": 1, "v50m": 0}))
    assert read.values("speed_50m", "merra_57.000N_17.333E") == {
        "2010-01-01 00:00": 1,
        "2010-01-01 01:00": 1,
    }


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"order": ("longitude", "valid_time", "latitude")},
        {"pack": True, "kind": "NETCDF3_64BIT_OFFSET"},
        {"extra": {"number": [0, 1]}},
    ],
)
def test_a_point_weighs_the_nearer_node_more_in_every_layout(tmp_path, layout):
    variables = {"u100": [[4, 8], [0, 0]], "v100": 0}
    path = write(tmp_path / "a.nc", ERA5_TIME, [56, 55], [359, 0], variables, **layout)
    read = read_path(path, lat=55.75, lon=-0.75, station="here")
    # Three quarters of the northern row, whose value there is 5.
    assert read.values("speed_100m", "here") == {"2020-01-01 00:00": 3.75, "2020-01-01 01:00": 3.75}
    assert read.values("direction_100m")["2020-01-01 00:00"] == 270
    assert "era5_56.000N_1.000W" in [s.station_id for s in read_path(path).reading.stations]


def test_final_and_provisional_era5_are_joined(tmp_path):
    u = np.array([[5, np.nan], [np.nan, 6]]).reshape(2, 2, 1, 1)
    variables = {"u10": u, "v10": u * 0}
    path = write(tmp_path / "a.nc", ERA5_TIME, [55], [8], variables, extra={"expver": [1, 5]})
    assert list(read_path(path).values("speed_10m").values()) == [5, 6]


def test_a_zipped_time_series_with_no_grid_takes_the_station_s_name(tmp_path):
    path = write(tmp_path / "a.nc", ERA5_TIME, 55.0, 8.0, {"u100": [0, 0], "v100": [2, 0]})
    with zipfile.ZipFile(tmp_path / "cds.zip", "w") as archive:
        archive.write(path, "data_stream-oper_stepType-instant.nc")
    read = read_path(tmp_path / "cds.zip", station="ref")
    assert list(read.values("speed_100m", "ref").values()) == [2, 0]
    assert list(read.values("direction_100m").values()) == [180]


def test_small_slabs_give_each_node_its_own_values(tmp_path, monkeypatch):
    monkeypatch.setattr(cube, "VALUES_PER_SLAB", 4)
    u = 1 + np.arange(12).reshape(2, 3, 2)
    read = read_path(write(tmp_path / "a.nc", ERA5_TIME, [3, 2, 1], [0, 1], {"u10": u, "v10": 0}))
    assert list(read.values("speed_10m", "era5_1.000N_1.000E").values()) == [6, 12]
    assert list(read.values("speed_10m", "era5_2.000N_0.000E").values()) == [3, 9]


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_a_file_without_its_last_bytes_is_refused(tmp_path, kind):
    path = write(tmp_path / "a.nc", ERA5_TIME, [55], [8], {"u10": 1, "v10": 1}, kind=kind)
    read_path(path)
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(InputError, match="cut off"):
        read_path(path)


@pytest.mark.parametrize(
    ("time", "variables", "options", "error", "words"),
    [
        (ERA5_TIME, {"tp": 0}, {}, NotDataError, "no wind.*only tp"),
        (ERA5_TIME, {"u10": 1, "v10": 1}, {"timezone": "UTC+1"}, InputError, "Leave out"),
        (ERA5_TIME, {"u10": 1, "v10": 1}, {"lat": 55, "lon": -8}, InputError, "outside the file"),
        (
            ("time", [0, 31], "days since 2020-01-01"),
            {"u10": 1, "v10": 1},
            {},
            InputError,
            "monthly",
        ),
        (("time", [0, 1], "steps"), {"u10": 1, "v10": 1}, {}, InputError, "times"),
    ],
)
def test_what_cannot_be_right_is_refused(tmp_path, time, variables, options, error, words):
    with pytest.raises(error, match=words):
        read_path(write(tmp_path / "a.nc", time, [55, 56], [8, 9], variables), **options)


def test_merras_low_winds_stand_above_the_displacement_height(tmp_path):
    variables = {"U50M": 7, "V50M": 0, "U10M": 6, "V10M": 0, "T2M": 280, "DISPH": [0.1, 19.8]}
    read = read_path(write(tmp_path / "a.nc4", MERRA_TIME, [57.5], [0, 0.625], variables))
    forest = {c.name: c.height_m for c in read.series if c.station_id.endswith("0.625E")}
    assert (forest["speed_10m"], forest["speed_50m"], forest["T2M"]) == (30, 50, 2)
    assert read.channel("speed_10m", "merra2_57.500N_0.000E").height_m == 10


@pytest.mark.parametrize(
    ("name", "latitude", "product"),
    [("a.nc", 57.5, "ERA5"), ("a.nc", 57.3, "ERA5-Land"), ("era5-land.nc", 57.5, "ERA5-Land")],
)
def test_one_node_of_era5_land_is_not_era5(tmp_path, name, latitude, product):
    read = read_path(write(tmp_path / name, ERA5_TIME, latitude, 18.5, {"u10": 3, "v10": 4}))
    assert read.reading.stations[0].name == product


def test_one_part_of_the_wind_is_kept_for_the_other(tmp_path):
    read = read_path(write(tmp_path / "a.nc", ERA5_TIME, 57.5, 18.5, {"v100": -4}))
    assert read.quantities() == {"v100": ("v", 100)}


@pytest.mark.parametrize("unit", ["0.01 m/s", "knots"])
def test_either_part_of_the_wind_in_another_unit_is_refused(tmp_path, unit):
    path = write(tmp_path / "a.nc", ERA5_TIME, [55, 56], [8, 9], {"u10": 1, "v10": 1})
    with netCDF4.Dataset(path, "a") as dataset:
        dataset["v10"].units = unit
    with pytest.raises(InputError, match=f"v10 is in '{unit}'"):
        read_path(path)
