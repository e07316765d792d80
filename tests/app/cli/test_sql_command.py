"""`sql`: its inputs, outputs and shell, and that it changes nothing."""

import json
import os
import pty
import select
import signal
import subprocess
import time
import zipfile

import fastexcel
import polars as pl
import pytest

from support.projects import COMMAND, cli, project_with
from support.tables import monthly_csv
from windyield import WindyieldError

TOTAL = "SELECT sum(energy_kwh) AS kwh FROM monthly_production"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return project_with(tmp_path_factory.mktemp("sql"), {"e.csv": monthly_csv([100, 200])})


@pytest.mark.slow
def test_a_query_comes_from_an_argument_a_file_or_standard_input(project):
    (project.path / "q.sql").write_text(TOTAL, encoding="utf-16")
    for arguments in ([TOTAL], ["q.sql"], ["--file", "q.sql"], ["-"], []):
        done = cli(project.path, "sql", "--json", *arguments, stdin=TOTAL)
        assert json.loads(done.stdout) == [{"kwh": 300}]


def test_json_has_no_nan_and_keeps_repeated_columns(project):
    query = "SELECT 'nan'::DOUBLE AS a, 1.5 AS a, DATE '2021-01-02' AS day"
    (row,) = json.loads(cli(project.path, "sql", "--json", query).stdout)
    assert list(row.values()) == [None, 1.5, "2021-01-02"]


def test_a_statement_that_writes_is_refused(project):
    with pytest.raises(WindyieldError, match="only reads"):
        project.sql(f"WITH x AS (COPY assets TO '{project.path}/written.csv') SELECT 1")
    assert not (project.path / "written.csv").exists()


def test_scripts_may_use_temporary_views_and_pivot(project):
    script = """CREATE TEMP VIEW v AS SELECT month, energy_kwh FROM monthly_production;
        PIVOT v ON month USING sum(energy_kwh)"""
    assert project.sql(script).row(0) == (100, 200)


def test_text_stays_text_in_every_export(project):
    query = "SELECT '=1+1' AS name, '570715000000107573' AS id, '-5' AS code, -2.5::DOUBLE AS n"
    for suffix in ("csv", "parquet", "xlsx"):
        project.sql(query, output=project.path / f"out.{suffix}")
    row = ("=1+1", "570715000000107573", "-5", -2.5)
    assert pl.read_parquet(project.path / "out.parquet").row(0) == row
    assert fastexcel.read_excel(project.path / "out.xlsx").load_sheet(0).to_polars().row(0) == row
    assert b"<f>" not in zipfile.ZipFile(project.path / "out.xlsx").read("xl/worksheets/sheet1.xml")
    assert (project.path / "out.csv").read_text().splitlines()[
        1
    ] == "'=1+1,570715000000107573,-5,-2.5"


def test_text_cannot_steer_the_terminal(project):
    done = cli(project.path, "sql", "SELECT chr(27) || '[2J[bold]' AS name")
    assert r"\x1b[2J[bold]" in done.stdout


def test_wrong_usage_exits_with_2(project):
    assert cli(project.path, "sql", TOTAL, "--output", "out.txt").returncode == 2


@pytest.mark.slow
def test_the_shell_lists_views_completes_names_and_keeps_its_history(project):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}

    def type_until(keys, awaited):
        os.write(ours, keys.encode())
        seen = b""
        while awaited.encode() not in seen:
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 65536)
        return seen.decode()

    with subprocess.Popen(
        [COMMAND, "sql"],
        cwd=project.path,
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env=environment,
        # A shell that runs the tests in the background makes them ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as shell:
        try:
            assert "One row per file loaded" in type_until("", "sql>")
            type_until("SELECT sum(energy_kwh) + 7 FROM monthly_prod\t", "uction")
            type_until(";\r", "307")
            type_until("WITH x AS (COPY assets TO 'e.csv') SELECT 1;\r", "only reads")
            # Ctrl-C stops a query that would run for hours.
            type_until(
                "SELECT sum(a.range * b.range) FROM range(9999999) a, range(9999999) b;\r", ";"
            )
            time.sleep(1)
            shell.send_signal(signal.SIGINT)
            type_until("", "Stopped.")
            type_until("CREATE TEMP VIEW v AS FROM 'e.csv';\r", "sql>")
            type_until("SELECT count(*) + 400 FROM v;\r", "402")
        finally:
            shell.kill()
    assert "FROM monthly_production;" in (project.path / ".sql_history").read_text()


def test_no_separator_splits_a_formula_off_a_text(project):
    project.sql("SELECT 'Park;=1+1' AS a, 'Park;=2+2' AS b", output=project.path / "out.csv")
    line = (project.path / "out.csv").read_text().splitlines()[1]
    assert line == '''"Park;=1+1","Park;'=2+2"'''
