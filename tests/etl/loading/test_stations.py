"""What several columns or files make of one station."""

import pytest

from support.projects import project_with, write_files
from support.tables import one_value, stepped_csv
from windyield import WindyieldError

MAIN = "SELECT channel FROM channels WHERE is_main AND quantity = 'speed'"


def two_days(header, cells):
    return stepped_csv(header, "2023-01-01", "2023-01-03", cells)


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("ws other", lambda time: 6),
        ("ws 100m adjusted", lambda time: time.hour),
        ("ws 80m S", lambda time: time.hour),
    ],
)
def test_the_main_speed_is_a_real_measurement_whatever_its_gaps(tmp_path, header, other):
    def cells(time):
        return f"{3 + time.hour % 7 if time.hour % 6 else ''},{other(time)}"

    project = project_with(tmp_path, {"m.csv": two_days(f"ws 80m N,{header}", cells)})
    assert one_value(project, MAIN) == "ws 80m N"
    (said,) = (
        each.text for each in project.wind("m").limitations if each.code == "chosen-anemometer"
    )
    assert f"m:{header}" in said


def test_a_status_flags_only_its_own_files_values(tmp_path):
    project = project_with(
        tmp_path,
        {"a.csv": two_days("ws,ws status", lambda time: f"5,{int(time.hour == 3)}")},
        station="m",
    )
    flagged = "SELECT count(*) FROM measurements WHERE flag = 'manual'"
    assert one_value(project, flagged) == 2
    project.ingest(*write_files(tmp_path, {"b.csv": two_days("ws", 6)}), station="m")
    assert one_value(project, flagged) == 0


def test_u_and_v_join_across_files_and_commands(tmp_path):
    project = project_with(tmp_path, {"u.csv": two_days("u100", -3.0)}, station="node")
    assert "half-a-wind" in [
        each.code
        for each in project.ingest(
            *write_files(tmp_path, {"w.csv": two_days("u100", -3.5)}), station="other"
        ).limitations
    ]
    assert (
        project.ingest(
            *write_files(tmp_path, {"v.csv": two_days("v100", -4.0)}), station="node"
        ).warnings
        == ()
    )
    winds = (
        "SELECT DISTINCT channel, value FROM measurements WHERE quantity IN ('speed', 'direction') "
        "ORDER BY 1"
    )
    assert project.sql(winds).rows() == [("direction_100m", 36.87), ("speed_100m", 5)]
    with pytest.raises(WindyieldError, match="Undo load 3 first"):
        project.undo(1)


def open_meteo(latitude, elevation_m, start="2020-01-01", end="2020-01-02"):
    head = f"latitude,longitude,elevation,utc_offset_seconds\n{latitude},18.25,{elevation_m},0\n\n"
    return head + stepped_csv(
        "wind_speed_100m (m/s),surface_pressure (hPa)", start, end, f"7,{1000 - elevation_m / 8}"
    )


def test_two_points_in_one_open_meteo_cell_stay_apart(tmp_path):
    files = {
        "a.csv": open_meteo(57.25, 8),
        "b.csv": open_meteo(57.25, 400),
        "c.csv": open_meteo(57.25, 8, "2020-01-02", "2020-01-03"),
    }
    found = project_with(tmp_path, files).sql(
        "SELECT DISTINCT station_id, value FROM measurements WHERE quantity = 'pressure' ORDER BY 1"
    )
    assert found.rows() == [
        ("openmeteo_57.250N_18.250E", 999),
        ("openmeteo_57.250N_18.250E_400m", 950),
    ]


@pytest.mark.parametrize(("latitude", "is_mixed"), [(57.25, False), (57.188, True)])
def test_open_meteos_default_is_no_consistent_reanalysis(tmp_path, latitude, is_mixed):
    project = project_with(
        tmp_path, {"a.csv": open_meteo(latitude, 8, "2016-12-30", "2017-01-03")}, station="node"
    )
    assert (
        "mixed-reanalysis" in [each.code for each in project.wind("node").limitations]
    ) == is_mixed
