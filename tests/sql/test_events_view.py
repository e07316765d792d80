"""Events across files, and the project file's categories."""

from datetime import datetime

import pytest

from support.projects import project_with, write_files
from windyield import Project, WindyieldError

PERIODS = "Turbine,Start,End,Code,Message,Category\n"
STATES = "Turbine,Time,State\n"


def ends(project):
    return project.sql("SELECT message, end_utc FROM events ORDER BY start_utc").rows()


def add(project, name, text):
    return project.ingest(*write_files(project.path, {name: text}))


def test_a_later_export_closes_an_event_and_undo_opens_it(tmp_path):
    yaw = "A,2023-01-05 10:00,2023-01-05 11:00,1,Yaw,\n"
    project = project_with(tmp_path, {"a.csv": PERIODS + yaw + "A,2023-01-31 10:00,,2,Pump,\n"})
    add(project, "b.csv", PERIODS + yaw + "A,2023-01-31 10:00,2023-02-02 00:00,2,Pump,\n")
    assert ends(project) == [("Yaw", datetime(2023, 1, 5, 11)), ("Pump", datetime(2023, 2, 2))]
    project.undo(2)
    assert ends(project) == [("Yaw", datetime(2023, 1, 5, 11)), ("Pump", None)]


def test_two_logs_with_one_event_complete_each_other(tmp_path):
    files = {
        "a.csv": "Turbine,Start,End,Message\nA,2023-01-05 10:00:00.400,2023-01-05 11:00:00,Yaw\n",
        "b.csv": PERIODS + "A,2023-01-05 10:00,,1,Yaw,Forced outage\n",
    }
    rows = project_with(tmp_path, files).sql("SELECT code, category, end_utc FROM events").rows()
    assert rows == [("1", "forced outage", datetime(2023, 1, 5, 11))]


def test_a_state_ends_in_the_next_file_but_not_after_a_missing_one(tmp_path):
    project = project_with(tmp_path, {"jan.csv": STATES + "A,2023-01-30 00:00,Fault\n"})
    add(project, "mar.csv", STATES + "A,2023-03-02 00:00,Service\n")
    assert ends(project) == [("Fault", None), ("Service", None)]
    add(project, "feb.csv", STATES + "A,2023-02-03 00:00,Running\n")
    assert [end for _, end in ends(project)] == [datetime(2023, 2, 3), datetime(2023, 3, 2), None]


def test_an_off_in_the_next_file_ends_its_alarm(tmp_path):
    head = "Turbine,Time,Message,On/Off\n"
    project = project_with(tmp_path, {"a.csv": head + "A,2023-01-30 00:00,Yaw,On\n"})
    add(project, "b.csv", head + "A,2023-02-01 00:00,Oil,Off\nA,2023-02-02 00:00,Yaw,Off\n")
    assert ends(project) == [("Yaw", datetime(2023, 2, 2))]


def test_the_project_file_maps_what_the_log_does_not(tmp_path):
    rows = ["A,1,Pitch 100%,Mechanical", "A,2,Gear,Mechanical", "B,2,Gear,Mechanical", "A,3,Bats,"]
    text = "Start,End,Turbine,Code,Message,Category\n" + "".join(
        f"2023-01-0{day} 00:00,2023-01-0{day} 01:00,{row}\n" for day, row in enumerate(rows, 1)
    )
    settings = """[event_categories]
        mechanical = "Forced outage"
        "pitch*" = "planned corrective action"
        [site.b]
        asset = "B"
        event_categories = { 2 = "suspended" }"""
    log, _ = write_files(tmp_path, {"log.csv": text, "windyield.toml": settings})
    project = Project(tmp_path)
    found = {each.code: each.text for each in project.ingest(log).limitations}
    assert project.sql("SELECT category FROM events ORDER BY start_utc")["category"].to_list() == [
        "planned corrective action",
        "forced outage",
        "suspended",
        None,
    ]
    assert "1 event" in found["unmapped-events"]
    assert "'Bats'" in found["unmapped-events"]
    assert "'A', 'B'" in found["unmatched-events"]
    write_files(tmp_path, {"windyield.toml": '[event_categories]\n1 = "forced outtage"'})
    with pytest.raises(WindyieldError, match=r'line 2.*write "forced outage"'):
        project.run()


def test_an_export_that_moves_a_start_a_little_replaces_the_event_unless_it_ranks_lower(tmp_path):
    yaw = "A,2023-01-05 10:{},2023-01-05 11:00,1,Yaw,{}\n"
    pump = "A,2023-02-01 10:00:{},2023-02-01 12:00,2,Pump,\n"
    starts = "SELECT strftime(start_utc, '%M:%S') FROM events ORDER BY start_utc"
    project = project_with(tmp_path, {"a.csv": PERIODS + yaw.format("00", "") + pump.format("31")})
    result = add(project, "short.csv", PERIODS + yaw.format("05", "Force majeure"))
    assert "short.csv differs from a.csv in 1 value" in " ".join(result.warnings)
    assert project.sql(starts).rows() == [("00:00",), ("00:31",)]
    add(project, "whole.csv", PERIODS + yaw.format("05", "Force majeure") + pump.format("00"))
    assert project.sql(starts).rows() == [("05:00",), ("00:00",)]
    project.undo(3)
    assert project.sql(starts).rows() == [("00:00",), ("00:31",)]
