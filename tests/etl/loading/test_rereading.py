"""Loads that earlier readers got wrong are named, read again, and kept."""

import duckdb
import pytest

from support.projects import cli, project_with, write_files
from support.tables import one_value, stepped_csv
from windyield.etl.loading import ledger
from windyield.workflows.outdated import outdated_loads

KNOTS = stepped_csv("sknt", "2023-01-01", "2023-01-02", 9)
ZONED = "Time zone: UTC+1\n" + stepped_csv("ws (m/s)", "2023-01-01", "2023-01-02", 5)
CLEAN = stepped_csv("ws (m/s)", "2023-01-01", "2023-01-02", 5)


@pytest.fixture
def project(tmp_path):
    """As release 678fcd8 left it: knots as m/s, and a zone missed."""
    project = project_with(tmp_path, {"knots.csv": KNOTS, "zoned.csv": ZONED, "clean.csv": CLEAN})
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            """UPDATE store.loads SET reader = NULL, notes = ['It names no time zone'];
            UPDATE store.samples SET value = 9 WHERE series_id = 1;
            UPDATE store.samples SET time_utc = time_utc + INTERVAL 1 HOUR WHERE series_id = 2"""
        )
    return project


def outdated(project):
    return [(each.load_id, each.is_certain) for each in project.status().outdated]


@pytest.mark.slow
def test_status_is_sure_where_it_has_the_file_or_the_ledger_shows_it(project):
    assert outdated(project) == [(1, True), (2, True)]
    assert "knots were read as m/s" in cli(project.path, "status").stdout
    for name in ("knots.csv", "zoned.csv", "clean.csv"):
        (project.path / name).unlink()
    assert outdated(project) == [(1, True), (2, False), (3, False)]


def test_a_sign_counts_only_before_the_version_that_corrected_it(project, monkeypatch):
    """All three loads have a sign that version 2 corrected, and version 2 read the third."""
    with duckdb.connect(project.path / "warehouse.duckdb") as connection:
        connection.execute("UPDATE store.loads SET reader = 2 WHERE load_id = 3")
    monkeypatch.setattr(ledger, "READER_VERSION", 3)
    with project._space.read() as db:
        assert list(ledger.loads_to_reread(db)) == [1, 2, 3]
        assert [each.load_id for each in outdated_loads(db)] == [1, 2]


def test_rereading_replaces_only_what_differs_and_keeps_it(project):
    assert project.ingest(reread=True, dry_run=True).loaded == 2
    result = project.ingest(reread=True)
    assert (result.loaded, result.unchanged, outdated(project)) == (2, 1, [])
    states = project.sql("SELECT status, reader FROM loads").rows()
    assert states == [("replaced", 1), ("replaced", 1), ("active", 1), ("active", 3), ("active", 3)]
    mean = "SELECT avg(value) FROM measurements WHERE station_id = 'knots'"
    assert one_value(project, mean) == pytest.approx(4.63)
    assert project.ingest(reread=True).files == ()
    project.undo(4)
    assert one_value(project, mean) == 9


def test_ingest_rereads_a_named_file_which_stays_below_its_later_correction(project):
    project.ingest(
        *write_files(project.path, {"fix.csv": KNOTS.replace(",9", ",18")}), station="knots"
    )
    assert project.ingest(project.path / "knots.csv").loaded == 1
    assert one_value(
        project, "SELECT avg(value) FROM measurements WHERE station_id = 'knots'"
    ) == pytest.approx(9.26)


@pytest.mark.parametrize(
    ("misreading", "reason"),
    [
        ("SET energy_kwh = -99.99", "fill values"),
        ("SET energy_kwh = 65535", "fill values"),
        ("SET downtime_h = 600", "longer than its periods"),
    ],
)
@pytest.mark.slow
def test_a_meter_that_version_2_misread_is_named_and_mended(tmp_path, misreading, reason):
    meter = stepped_csv(
        "energy_kwh", "2023-01-01", "2023-01-06", lambda t: t.day + t.hour * 7 % 24 * 50
    )
    project = project_with(tmp_path, {"meter.csv": meter, "sound.csv": meter + "\n"})
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            f"""UPDATE store.loads SET reader = 2;
            UPDATE store.meter {misreading} WHERE load_id = 1 AND time_utc = '2023-01-02'"""
        )
    (found,) = project.status().outdated
    assert (found.load_id, found.is_certain) == (1, True)
    assert reason in found.reason
    result = project.ingest(reread=True)
    assert (result.loaded, result.unchanged, outdated(project)) == (1, 1, [])
