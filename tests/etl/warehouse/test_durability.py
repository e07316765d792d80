"""Nothing is lost: real processes are killed, run out of room, and get in each other's way."""

import gzip
import os
import resource
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from support.projects import COMMAND, cli, project_with, write_files
from support.tables import monthly_csv, one_value, stepped_csv
from windyield import Project, WindyieldError, sql

KEPT_WAREHOUSES = sorted(Path(__file__).parent.with_name("warehouses").glob("*.duckdb.gz"))
MAST = stepped_csv("speed,direction", "2011-01-01", "2021-01-01", "5,90")
MAST_VALUES = 2 * 24 * 3653
COUNTS = "SELECT count(*), (SELECT count(*) FROM loads) FROM measurements"


@pytest.fixture
def project(tmp_path):
    return project_with(tmp_path, {"e.csv": monthly_csv([100])})


def warehouse(project):
    return project.path / "warehouse.duckdb"


@contextmanager
def other_program(project, read_only, statement="SELECT 1"):
    """DuckDB in another process, which holds the file until it is killed."""
    script = (
        f"import duckdb; c = duckdb.connect('warehouse.duckdb', read_only={read_only}); "
        f"c.execute({statement!r}); print('open', flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=project.path,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as process:
        try:
            assert process.stdout.readline() == b"open\n"
            yield
        finally:
            process.kill()


def start_load(project):
    """Start loading mast.csv, and return when the copy of the warehouse is begun."""
    job = subprocess.Popen(
        [COMMAND, "ingest", "mast.csv"], cwd=project.path, stdout=subprocess.DEVNULL
    )
    while job.poll() is None and not (project.path / ".warehouse.duckdb.writing").exists():
        time.sleep(0.001)
    return job


@pytest.mark.slow
def test_a_kill_at_any_moment_leaves_the_old_or_the_new_warehouse(project):
    write_files(project.path, {"mast.csv": MAST})
    original = warehouse(project).read_bytes()
    job, started = start_load(project), time.monotonic()
    job.wait()
    duration_s = time.monotonic() - started
    states = set()
    for moment in range(10):
        warehouse(project).write_bytes(original)
        shutil.rmtree(project.path / ".warehouse.duckdb.writing", ignore_errors=True)
        job = start_load(project)
        time.sleep(duration_s * (9 - moment) / 9)
        job.kill()
        job.wait()
        states.add(project.sql(COUNTS).row(0))
    assert {(0, 1)} <= states <= {(0, 1), (MAST_VALUES, 2)}
    assert cli(project.path, "ingest", "mast.csv").returncode == 0
    assert project.sql(COUNTS).row(0) == (MAST_VALUES, 2)
    assert not list(project.path.glob("*.writing"))


@pytest.mark.parametrize("room", [0.5, 1.0])
@pytest.mark.slow
def test_a_full_disk_leaves_the_old_warehouse(project, room):
    write_files(project.path, {"mast.csv": MAST})
    before = warehouse(project).read_bytes()
    limit = int(room * len(before))
    done = subprocess.run(
        [COMMAND, "ingest", "mast.csv"],
        cwd=project.path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert (done.returncode, "free space" in done.stderr) == (1, True), done.stderr
    assert warehouse(project).read_bytes() == before
    assert not list(project.path.glob("*.writing"))


@pytest.mark.slow
def test_jobs_at_once_take_turns(project):
    files = write_files(
        project.path, {f"{n}.csv": monthly_csv([n], asset=f"t{n}") for n in (1, 2, 3)}
    )
    jobs = [subprocess.Popen([COMMAND, "ingest", file], cwd=project.path) for file in files]
    assert [job.wait() for job in jobs] == [0, 0, 0]
    assert one_value(project, "SELECT sum(energy_kwh) FROM monthly_production") == 106


def test_a_job_that_may_not_wait_stops_with_a_message(project):
    with project._space.write("test"):
        done = cli(project.path, "undo", 1, env={"WINDYIELD_LOCK_WAIT_S": "0"})
    assert (done.returncode, "still writing" in done.stderr) == (1, True)


def test_an_open_reader_blocks_nothing(project):
    with other_program(project, read_only=True), duckdb.connect(warehouse(project), read_only=True):
        project.ingest(*write_files(project.path, {"f.csv": monthly_csv([100, 5])}))
        assert one_value(project, "SELECT sum(energy_kwh) FROM monthly_production") == 105


def test_a_user_who_writes_is_not_overwritten_and_their_log_is_merged(project):
    new = write_files(project.path, {"f.csv": monthly_csv([100, 5])})
    own = "CREATE TABLE notes AS SELECT 42 AS n; CREATE VIEW mine AS FROM monthly_production"
    with (
        other_program(project, False, own),
        pytest.raises(WindyieldError, match="open for writing"),
    ):
        project.ingest(*new)
    assert (project.path / "warehouse.duckdb.wal").exists()
    project.ingest(*new)
    assert not (project.path / "warehouse.duckdb.wal").exists()
    assert project.sql("SELECT max(n), sum(energy_kwh) FROM notes, mine").row(0) == (42, 105)


def test_a_log_that_a_killed_swap_had_moved_aside_is_put_back(project):
    with other_program(project, False, "CREATE TABLE notes AS SELECT 42 AS n"):
        pass
    work = project.path / ".warehouse.duckdb.writing"
    work.mkdir()
    shutil.copy(warehouse(project), work)
    (project.path / "warehouse.duckdb.wal").rename(work / "merged.wal")
    project.undo(1)
    assert one_value(project, "FROM notes") == 42


def test_a_dropped_or_replaced_view_is_rebuilt_and_the_user_s_is_kept(project):
    with duckdb.connect(warehouse(project)) as connection:
        connection.execute("DROP VIEW rejects; CREATE TABLE rejects AS SELECT 42 AS n")
        connection.execute("CREATE OR REPLACE VIEW monthly_production AS SELECT 7 AS energy_kwh")
    assert one_value(project, "SELECT energy_kwh FROM monthly_production") == 100
    project.undo(1)
    assert project.sql("FROM rejects_own, monthly_production_own").row(0) == (42, 7)
    assert project.sql("SELECT reason FROM rejects").is_empty()


def test_a_newer_or_damaged_warehouse_is_refused_untouched(project):
    with duckdb.connect(warehouse(project)) as connection:
        connection.execute("INSERT INTO store.migrations VALUES (999, '2030-01-01')")
    for content, message in [
        (warehouse(project).read_bytes(), "newer"),
        (b"x" * 9000, "cannot be opened"),
    ]:
        warehouse(project).write_bytes(content)
        with pytest.raises(WindyieldError, match=message):
            project.undo(1)
        with pytest.raises(WindyieldError, match=message):
            project.status()
        assert warehouse(project).read_bytes() == content


def test_every_schema_version_has_a_kept_warehouse():
    versions = [int(path.name.partition(".")[0]) for path in KEPT_WAREHOUSES]
    assert versions == list(range(1, sql.schema_version() + 1))


@pytest.mark.parametrize("kept", KEPT_WAREHOUSES, ids=lambda path: path.name)
def test_a_warehouse_of_each_version_opens_whole(tmp_path, kept):
    """The expected values are those of the files in `warehouses/make.py`."""
    (tmp_path / "warehouse.duckdb").write_bytes(gzip.decompress(kept.read_bytes()))
    project = Project(tmp_path)
    contents = """SELECT
        (SELECT sum(energy_kwh) FROM monthly_production WHERE asset_id <> 'T1'),
        (SELECT count(*) FROM corrections),
        (SELECT round(atlas_speed_ms, 6) FROM assets WHERE asset_id = '1'),
        (SELECT count(*) FROM measurements WHERE station_id = 'mast'),
        (SELECT count(flag) FROM measurements WHERE station_id = 'mast'),
        (SELECT count(*) FROM loads WHERE status = 'withdrawn'),
        (SELECT count(*) FROM power_curves),
        (SELECT kind FROM site_results), (SELECT count(*) FROM runs), (SELECT n FROM notes)"""
    expected = (650 + 7440, 1, 7.5, 48, 2, 1, 4, "screening", 1, 42)
    assert project.sql(contents).row(0) == expected
    project.ingest(*write_files(tmp_path, {"f.csv": monthly_csv([1], asset="new")}))
    assert project.sql(contents).row(0) == (expected[0] + 1, *expected[1:])
    bounds = "SELECT start_utc::TEXT FROM internal.asset_months WHERE asset_id = 'plant'"
    assert project.sql(bounds).item() == "2021-01-01 00:00:00"


@pytest.mark.slow
@pytest.mark.parametrize("kept", KEPT_WAREHOUSES[2:], ids=lambda path: path.name)
def test_a_warehouse_keeps_its_events_months_and_account(tmp_path, kept):
    (tmp_path / "warehouse.duckdb").write_bytes(gzip.decompress(kept.read_bytes()))
    write_files(tmp_path, {"windyield.toml": '[event_categories]\n7 = "forced outage"'})
    contents = """SELECT cause, category, hours, start_utc::TEXT
        FROM energy_causes JOIN internal.asset_months USING (asset_id, month)
        WHERE asset_id = 'T1'"""
    assert Project(tmp_path).sql(contents).rows() == [
        ("Pitch fault", "forced outage", 12, "2020-12-31 23:00:00")
    ]


def test_plain_duckdb_reads_every_view_and_finds_it_commented(project):
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        connection.execute(f"ATTACH '{warehouse(project)}' AS other_name (READ_ONLY)")
        views = connection.execute(
            "SELECT schema_name, view_name, comment FROM duckdb_views() WHERE NOT internal"
        ).fetchall()
        for schema, name, comment in views:
            connection.execute(f"FROM other_name.{schema}.{name}").fetchall()
            assert comment.startswith("One row")
        uncommented = connection.execute(
            """SELECT column_name FROM duckdb_columns() WHERE database_name = 'other_name'
            AND schema_name IN ('main', 'internal') AND comment IS NULL"""
        ).fetchall()
    assert len(views) > 20
    assert uncommented == []


@pytest.mark.skipif(
    not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give a file away"
)
def test_a_write_keeps_the_owner_group_and_rights(project):
    os.chown(warehouse(project), 1234, 5678)
    warehouse(project).chmod(0o660)
    project.ingest(*write_files(project.path, {"f.csv": monthly_csv([100, 200])}))
    found = warehouse(project).stat()
    assert (found.st_uid, found.st_gid, found.st_mode & 0o777) == (1234, 5678, 0o660)
