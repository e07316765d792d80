"""Which measurement is current, its flag, and how much of a month it covers."""

from datetime import timedelta

import pytest

from support.projects import project_with, write_files
from support.tables import one_value, stepped_csv


def hours(*values, header="speed"):
    rows = [f"2021-01-01 {hour:02}:00,{value}" for hour, value in enumerate(values)]
    return "\n".join([f"time,{header}", *rows, ""])


def current(project, what="value"):
    return (
        project.sql(f"SELECT {what} FROM measurements ORDER BY channel, time_utc, value")
        .to_series()
        .to_list()
    )


def test_a_later_file_corrects_values_and_its_blanks_erase_nothing(tmp_path):
    project = project_with(
        tmp_path, {"a.csv": hours(1, 2, 3), "b.csv": hours(5, "", 7, 8)}, station="m"
    )
    assert current(project) == [5, 2, 7, 8]
    assert one_value(project, "SELECT mean_value FROM monthly_means") == 5.5
    changed = project.sql("SELECT old_value, new_value FROM measurement_corrections ORDER BY 1")
    assert changed.rows() == [(1, 5), (3, 7)]
    project.undo(2)
    assert current(project) == [1, 2, 3]
    assert one_value(project, "SELECT mean_value FROM monthly_means") == 2


def test_a_wholly_superseded_file_comes_back_with_undo(tmp_path):
    files = {"a.csv": hours(1, 2, 3), "b.csv": hours(4, 5, 6), "c.csv": hours(7, 8, 9)}
    project = project_with(tmp_path, files, station="m")
    assert current(project) == [7, 8, 9]
    project.undo(3)
    assert current(project) == [4, 5, 6]


def test_conflicting_and_impossible_values_are_flagged_and_kept(tmp_path):
    text = hours(6, 6, 120, 6) + "2021-01-01 00:00,12\n2021-01-01 01:00,6\n"
    project = project_with(tmp_path, {"m.csv": text})
    assert current(project) == [6, 12, 6, 120, 6]
    assert current(project, "flag") == ["duplicate", "duplicate", None, "range", None]


def test_every_other_record_missing_is_half_covered_and_repeats_add_nothing(tmp_path):
    text = stepped_csv("speed", "2021-01-01", "2021-02-01", 5, timedelta(minutes=20))
    project = project_with(tmp_path, {"m.csv": text + text.partition("\n")[2]}, interval="10min")
    assert one_value(project, "SELECT coverage_pct FROM monthly_means") == pytest.approx(50)


def test_a_cleaning_log_flags_from_start_until_stop_also_when_loaded_first(tmp_path):
    channels_of_sensor = {
        "All": ["Dir78m", "Spd80m", "Spd80mN", "Spd80mNStd"],
        "Spd": ["Spd80m", "Spd80mN", "Spd80mNStd"],
        "Spd80m": ["Spd80m"],
        "Spd80mN": ["Spd80mN", "Spd80mNStd"],
    }
    # Each sensor has an entry for one hour, with an unflagged hour before and after it.
    sensor_at_hour = dict(zip((1, 3, 5, 7), channels_of_sensor, strict=True))
    entries = "".join(
        f"{sensor},2021-01-01 0{hour}:00,2021-01-01 0{hour + 1}:00,Ice\n"
        for hour, sensor in sensor_at_hour.items()
    )
    files = {
        "log.csv": f"Sensor,Start,Stop,Reason\n{entries}",
        "mast.csv": hours(*["5,5,1,90"] * 9, header="Spd80m,Spd80mN,Spd80mNStd,Dir78m"),
    }
    project = project_with(tmp_path, files, station="m")
    flagged = "SELECT hour(time_utc), channel FROM measurements WHERE flag = 'manual' ORDER BY ALL"
    assert project.sql(flagged).rows() == [
        (hour, channel)
        for hour, sensor in sensor_at_hour.items()
        for channel in channels_of_sensor[sensor]
    ]
    project.undo(1)
    assert project.sql(flagged).is_empty()


def test_a_cleaning_log_for_no_station_is_said_to_flag_nothing(tmp_path):
    project = project_with(tmp_path, {"mast.csv": hours(5, 6, 7)})
    log = {"log.csv": "Sensor,Start,Stop,Reason\nAll,2021-01-01 01:00,2021-01-01 02:00,Ice\n"}
    assert "--station" in project.ingest(*write_files(tmp_path, log)).warnings[0]
