"""Loading again, replacing, refusing and withdrawing."""

import hashlib
from datetime import datetime

import pytest

from support.projects import project_with, write_files
from support.tables import monthly_csv, one_value, stepped_csv
from windyield import Project, WindyieldError

MAST = stepped_csv("speed", "2021-01-01", "2021-01-03", 5)


def test_the_ledger_has_the_name_hash_options_and_counts(tmp_path):
    project = project_with(tmp_path, {"mast.csv": MAST}, station="m")
    assert project.sql("SELECT load_id, file, sha256, options, counts FROM loads").rows() == [
        (
            1,
            "mast.csv",
            hashlib.sha256(MAST.encode()).hexdigest(),
            '{"station": "m"}',
            '{"measurements": 48, "stations": 1}',
        )
    ]


def test_loading_a_file_or_its_renamed_copy_again_changes_no_byte(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([1, 2])})
    before = (tmp_path / "warehouse.duckdb").read_bytes()
    copy = write_files(tmp_path, {"e (1).csv": monthly_csv([1, 2])})
    assert project.ingest(tmp_path / "e.csv", *copy).unchanged == 2
    assert (tmp_path / "warehouse.duckdb").read_bytes() == before


def test_a_copy_whose_name_gives_the_station_is_another_station(tmp_path):
    project = project_with(tmp_path, {"a.csv": MAST, "b.csv": MAST})
    assert one_value(project, "SELECT count(*) FROM stations") == 2


def test_other_options_replace_the_earlier_reading_until_undone(tmp_path):
    project = project_with(tmp_path, {"mast.csv": MAST})
    outcome = project.ingest(tmp_path / "mast.csv", timezone="UTC+2").files[0]
    span = "SELECT count(*), min(time_utc) FROM measurements"
    assert "Replaces load 1" in outcome.notes[-1]
    assert project.sql(span).row(0) == (48, datetime(2020, 12, 31, 22))
    assert project.undo(2).restored_load_ids == (1,)
    assert project.sql(span).row(0) == (48, datetime(2021, 1, 1))


def test_one_refused_file_leaves_the_warehouse_as_it_was(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([1])})
    before = (tmp_path / "warehouse.duckdb").read_bytes()
    files = write_files(
        tmp_path, {"good.csv": monthly_csv([5, 6]), "bad.csv": monthly_csv([5, "six"])}
    )
    with pytest.raises(WindyieldError, match=r"bad\.csv, line 3"):
        project.ingest(*files)
    assert (tmp_path / "warehouse.duckdb").read_bytes() == before
    result = project.ingest(*files, keep_going=True)
    assert (result.loaded, result.failed) == (1, 1)


def test_a_row_that_cannot_be_loaded_is_kept_with_its_line(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([*[10] * 40, "ten"])})
    assert project.sql("SELECT file, line FROM rejects").rows() == [("e.csv", 42)]
    assert one_value(project, "SELECT sum(energy_kwh) FROM monthly_production") == 400


def test_no_warehouse_is_made_by_a_refusal_a_dry_run_or_a_query(tmp_path):
    good, bad = write_files(tmp_path, {"good.csv": MAST, "bad.csv": "shopping,list\nmilk,2\n"})
    project = Project(tmp_path)
    assert project.ingest(good, dry_run=True).files[0].last_utc == datetime(2021, 1, 2, 23)
    with pytest.raises(WindyieldError):
        project.ingest(bad)
    with pytest.raises(WindyieldError, match="no warehouse"):
        project.sql("SELECT 1")
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_an_unknown_binary_file_in_a_folder_is_named_and_skipped(tmp_path):
    write_files(tmp_path, {"in/mast.csv": MAST, "in/photo.bin": bytes(range(256)) * 9})
    result = Project(tmp_path).ingest(tmp_path / "in")
    assert [outcome.status for outcome in result.files] == ["loaded", "skipped"]
    assert "photo.bin" in result.files[1].file


def test_undo_refuses_what_is_not_there_and_ingest_brings_a_file_back(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([7])})
    with pytest.raises(WindyieldError, match="no load 2"):
        project.undo(2)
    project.undo(1)
    assert project.sql("FROM assets").is_empty()
    with pytest.raises(WindyieldError, match="withdrawn already"):
        project.undo(1)
    assert project.ingest(tmp_path / "e.csv").loaded == 1
    assert project.sql("SELECT status FROM loads")["status"].to_list() == ["withdrawn", "active"]


def test_a_mistyped_name_in_unit_is_refused(tmp_path):
    with pytest.raises(WindyieldError, match=r"sped.*neither a role"):
        project_with(tmp_path, {"mast.csv": MAST}, unit={"sped": "km/h"})
    project = project_with(tmp_path, {"mast.csv": MAST}, unit={"Speed": "km/h"})
    assert one_value(project, "SELECT max(value) FROM measurements") == pytest.approx(5 / 3.6)


def test_files_that_take_one_id_from_their_names_warn_only_if_they_overlap(tmp_path):
    later = stepped_csv("speed", "2022-01-01", "2022-01-03", 5)
    files = {"2021/mast.csv": MAST, "2022/mast.csv": later, "south/mast.csv": MAST + "\n"}
    write_files(tmp_path / "in", files)
    (warning,) = Project(tmp_path).ingest(tmp_path / "in").warnings
    assert warning.startswith("south/mast.csv takes the same id from its name as 2021/mast.csv")
