"""A Task 43 description says what a logger's columns are, through time."""

import json

import pytest

from support.projects import project_with, write_files
from support.tables import one_value, stepped_csv
from windyield import Project, WindyieldError

SWAP = "2023-01-03T00:00:00"
MEANS = (
    """SELECT channel, height_m, round(avg(value), 6) FROM measurements GROUP BY ALL ORDER BY ALL"""
)


def config(header, start="2023-01-01T00:00:00", end=None, **more):
    columns = [{"column_name": header, "statistic_type_id": "avg"}]
    return {"date_from": start, "date_to": end, "column_name": columns, **more}


def point(name, height_m, *configs, kind="wind_speed", **more):
    return {
        "name": name,
        "measurement_type_id": kind,
        "height_m": height_m,
        "logger_measurement_config": configs,
        **more,
    }


def description(*points, kind="mast", **more):
    location = {"name": "M1", "measurement_station_type_id": kind, "measurement_point": points}
    return json.dumps({"measurement_location": [location | more]})


def swapped(one, other):
    return description(
        point("Top", 80, config(one, end=SWAP), config(other, SWAP)),
        point("Low", 40, config(other, end=SWAP), config(one, SWAP)),
    )


def logged(header):
    return stepped_csv(
        header, "2023-01-01", "2023-01-05", lambda time: "8,6" if time.day < 3 else "6,8"
    )


def test_columns_that_change_places_in_whatever_order_the_files_come(tmp_path):
    project = project_with(
        tmp_path, {"a.csv": logged("CH1,CH2"), "b.json": swapped("CH1", "CH2")}, station="M1"
    )
    assert project.sql(MEANS).rows() == [("Low", 40, 6), ("Top", 80, 8)]
    assert project.status().outdated == ()


def test_a_file_that_fits_a_description_is_told_its_station(tmp_path):
    project = project_with(tmp_path, {"b.json": swapped("CH1", "CH2")})
    (path,) = write_files(tmp_path, {"a.csv": logged("CH1,CH2")})
    with pytest.raises(WindyieldError, match="described for station 'M1'"):
        project.ingest(path)
    assert project.ingest(path, station="M1", dry_run=True).loaded == 1


@pytest.mark.slow
def test_a_description_that_comes_later_outdates_the_load(tmp_path):
    project = project_with(tmp_path, {"a.csv": logged("WS1,WS2")}, station="M1")
    project.ingest(*write_files(tmp_path, {"b.json": swapped("WS1", "WS2")}))
    assert [(each.load_id, each.is_certain) for each in project.status().outdated] == [(1, True)]
    assert "misread-load" in [each.code for each in project.wind("M1").limitations]
    assert project.ingest(reread=True).loaded == 1
    assert project.sql(MEANS).rows() == [("Low", 40, 6), ("Top", 80, 8)]
    assert project.status().outdated == ()


def test_calibrations_and_dead_bands_apply_on_request(tmp_path):
    cups = [
        {"date_from": "2023-01-01T00:00:00", "calibration": [{"slope": 0.04, "offset": 0.2}]},
        {"date_from": SWAP, "calibration": [{"slope": 0.05, "offset": 0.3}]},
    ]
    vane = [{"vane_dead_band_orientation_deg": 90}]
    text = description(
        point("Cup", 80, config("A", slope=0.04, offset=0.2), sensor=cups),
        point("Vane", 78, config("B", offset=0), kind="wind_direction", mounting_arrangement=vane),
        logger_main_config=[{"offset_from_utc_hrs": 1, "timestamp_is_end_of_period": True}],
    )
    data = stepped_csv("A,B", "2023-01-01", "2023-01-05", "4.2,300")
    project = project_with(tmp_path, {"b.json": text, "a.csv": data}, station="M1")
    assert project.sql(MEANS).rows() == [("A", 80, 4.2), ("B", 78, 300)]
    assert (
        str(one_value(project, "SELECT min(time_utc) FROM measurements")) == "2022-12-31 22:00:00"
    )
    project.ingest(tmp_path / "a.csv", station="M1", calibrate=True)
    # 100 Hz is 4.2 m/s by the logger, and 5.3 m/s by the second cup's calibration.
    assert project.sql(MEANS).rows() == [("A", 80, 4.75), ("B", 78, 30)]


def test_calibrating_needs_a_description(tmp_path):
    with pytest.raises(WindyieldError, match="needs a description"):
        Project(tmp_path).ingest(
            *write_files(tmp_path, {"a.csv": logged("WS1,WS2")}), calibrate=True
        )


@pytest.mark.parametrize("kind", ["reanalysis", "virtual_met_mast"])
def test_a_modelled_station_is_a_reanalysis(tmp_path, kind):
    project = project_with(tmp_path, {"b.json": description(point("Top", 80), kind=kind)})
    assert one_value(project, "SELECT kind FROM stations") == "reanalysis"


def test_a_buoy_gives_its_motion_corrected_wind_where_it_has_one(tmp_path):
    buoy = description(
        point("Raw", 100, config("Raw")),
        point("Corr", 100, config("Corr"), kind="motion_corrected_wind_speed"),
        point("Deck", 4, config("Deck")),
        kind="floating_lidar",
    )
    data = stepped_csv("Raw,Corr,Deck", "2023-01-01", "2023-01-02", "9,8,5")
    project = project_with(tmp_path, {"a.csv": data, "b.json": buoy}, station="M1")
    assert project.sql(MEANS).rows() == [("Corr", 100, 8), ("Deck", 4, 5)]


def test_a_described_unit_that_is_not_known_is_asked_for(tmp_path):
    files = {"b.json": description(point("Top", 80, config("CH1", measurement_units_id="Hz")))}
    project = project_with(tmp_path, files)
    (path,) = write_files(tmp_path, {"a.csv": logged("CH1,CH2")})
    with pytest.raises(WindyieldError, match=r"'Hz'.*--unit"):
        project.ingest(path, station="M1")
