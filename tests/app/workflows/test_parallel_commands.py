"""Commands give the same on two cores as on one."""

from functools import partial

import pytest

from support import winds
from support.pdfs import pdf_pages
from support.projects import cli, project_with, write_files
from support.scada import as_csv, turbine
from windyield import Project
from windyield.common import parallel
from windyield.outputs.json_text import to_document
from windyield.workflows import error_studies, ingest

CLIMATE_SITE = """[site.{}]
climate = "rose.csv"
power_curve = "curve.csv"
hub_height_m = 80
rotor_diameter_m = 80
latitude = 57
longitude = 15
"""
CLIMATE_FILES = {
    "rose.csv": "Direction,Frequency (%),A,k\n0,25,8,2\n90,25,8,2\n180,25,8,2\n270,25,8,2\n",
    "curve.csv": "Wind speed (m/s),Power (kW)\n3,0\n8,700\n13,2000\n25,2000\n",
}


@pytest.fixture
def jobs_sent(monkeypatch):
    """Allow two processes, and collect the jobs that go to them."""
    sent, submit_all = [], parallel._ProcessPool.submit_all

    def collect(pool, jobs, *shared):
        sent.extend(jobs)
        return submit_all(pool, jobs, *shared)

    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr(parallel._ProcessPool, "submit_all", collect)
    return sent


def test_many_files_load_in_order_and_a_bad_one_costs_no_other(tmp_path, jobs_sent, monkeypatch):
    monkeypatch.setattr(ingest, "_FILES_PER_PROCESS", 3)
    records = turbine(until="2021-01-07")
    files = {f"days/jan/{day}.csv": as_csv(records.slice(144 * day, 144)) for day in range(6)}
    files["days/jan/2.csv"] = files["days/jan/2.csv"].replace("2021-", "x")
    write_files(tmp_path, files)
    result = Project(tmp_path).ingest(tmp_path / "days", kind="series", keep_going=True)
    assert len(jobs_sent) == 6
    assert [each.load_id for each in result.files] == [1, 2, None, 3, 4, 5]
    assert result.files[2].message.startswith("jan/2.csv")
    query = """SELECT load_id, dayofyear(min(time_utc)) AS day, sum(value) AS total
        FROM measurements WHERE quantity = 'speed' GROUP BY 1 ORDER BY 1"""
    totals = records["Wind speed (m/s)"].to_numpy().reshape(6, -1).sum(axis=1)
    days = enumerate([0, 1, 3, 4, 5], 1)
    expected = [(load_id, day + 1, pytest.approx(totals[day])) for load_id, day in days]
    assert Project(tmp_path).sql(query).rows() == expected


@pytest.mark.slow
def test_a_network_is_the_same_on_one_core_and_on_two(tmp_path, jobs_sent, monkeypatch):
    project = project_with(
        tmp_path, {f"{x.name}.csv": winds.as_csv(x) for x in winds.stations(6, years=1)}
    )
    study = partial(project.network, methods=["linear", "auto"], months=3, pairs="best")
    alone = to_document(study())
    assert not jobs_sent
    monkeypatch.setattr(error_studies, "_STATIONS_PER_PROCESS", 3)
    assert to_document(study()) == alone
    assert len(jobs_sent) == 6


@pytest.mark.slow
def test_reports_are_the_same_on_one_core_and_on_two(tmp_path):
    """`report` has a worker draw its charts, and `run` gives each worker whole reports."""
    sites = CLIMATE_SITE.format("a") + CLIMATE_SITE.format("b")
    write_files(tmp_path, CLIMATE_FILES | {"windyield.toml": sites})

    def pages_after(cores, *command):
        (tmp_path / "reports/a.pdf").unlink(missing_ok=True)
        done = cli(tmp_path, *command, env={"LOKY_MAX_CPU_COUNT": cores, "SOURCE_DATE_EPOCH": "0"})
        assert done.returncode == 0, done.stderr
        return pdf_pages(tmp_path / "reports/a.pdf")

    alone = pages_after("1", "report", "a")
    # The label of an axis shows that the charts were drawn into their frames.
    assert "Chance of exceeding it" in " ".join(alone)
    assert pages_after("2", "report", "a") == alone
    assert pages_after("2", "run") == alone
