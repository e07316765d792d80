"""The production index, and which one an asset uses."""

from datetime import date

import pytest

from support.projects import project_with, write_files
from support.tables import months, one_value, stepped_csv

CURVE = "Wind speed (m/s),Power (kW)\n3,0\n4,100\n8,500\n12,2000\n25,2000\n"


def two_years(first_ms, second_ms):
    speed = lambda time: first_ms if time.year == 2021 else second_ms  # noqa: E731
    return stepped_csv("speed", "2021-01-01", "2023-01-01", speed)


def index_at(project, month):
    return one_value(project, f"SELECT ltm_index_pct FROM production_index WHERE month = '{month}'")


def test_the_index_squares_the_speed_up_to_13_ms(tmp_path):
    project = project_with(tmp_path, {"node.csv": two_years(6.5, 20)})
    assert index_at(project, "2022-12-01") / index_at(project, "2021-12-01") == pytest.approx(4)
    mean = one_value(project, "SELECT avg(ltm_index_pct) FROM production_index")
    assert mean == pytest.approx(100)


def test_a_base_period_and_a_power_curve_change_the_index(tmp_path):
    project = project_with(tmp_path, {"node.csv": two_years(6.005, 10)})
    (curve,) = write_files(tmp_path, {"curve.csv": CURVE})
    project.index(base_from="2021", base_to="2021", power_curve=curve)
    assert index_at(project, "2021-12-01") == pytest.approx(100)
    assert index_at(project, "2022-12-01") == pytest.approx(100 * 1250 / 300.5)
    project.index(reset=True, base_to="2021-12")
    assert index_at(project, "2022-12-01") == pytest.approx(100 * 10**2 / 6.005**2)


def test_a_reference_that_ends_on_15_march_gives_an_index_up_to_february(tmp_path):
    project = project_with(
        tmp_path, {"node.csv": stepped_csv("speed", "2021-01-01", "2022-03-16", 7)}
    )
    assert one_value(project, "SELECT max(month) FROM production_index") == date(2022, 2, 1)


def test_a_capacity_factor_is_used_as_it_is(tmp_path):
    factor = lambda time: 0.2 if time.year == 2021 else 0.3  # noqa: E731
    text = stepped_csv("cf", "2021-01-01", "2023-01-01", factor)
    project = project_with(
        tmp_path, {"dk.csv": text}, kind="index", column={"capacity_factor": "cf"}
    )
    assert index_at(project, "2022-12-01") / index_at(project, "2021-12-01") == pytest.approx(1.5)


def ready_made(value):
    rows = [f"{year},{month},{value}" for year, month in months((2021, 1), 3)]
    return "\n".join(["YEAR,Month,LTM Production Index", *rows, ""])


def test_an_asset_takes_the_only_index_or_else_the_nearest(tmp_path):
    turbines = (
        "ID,Rated power,Latitude,Longitude,Diameter\nplaced,850,57.0,18.0,52\nlost,850,,,52\n"
    )
    project = project_with(tmp_path, {"t.csv": turbines})
    far, near = write_files(tmp_path, {"far.csv": ready_made(90), "near.csv": ready_made(110)})
    chosen = "SELECT asset_id, station_id FROM asset_references ORDER BY ALL"
    project.ingest(far, lat=60, lon=18)
    assert project.sql(chosen).rows() == [("lost", "far"), ("placed", "far")]
    project.ingest(near, lat=58, lon=18)
    assert project.sql(chosen).rows() == [("placed", "near")]
    distance_km = one_value(project, "SELECT distance_km FROM asset_references")
    assert distance_km == pytest.approx(111.195, abs=0.001)
    as_given = "SELECT DISTINCT ltm_index_pct FROM production_index WHERE station_id = 'near'"
    assert one_value(project, as_given) == 110
