"""`assess` gives the numbers of `report`, and leaves no trace."""

import json

import polars as pl
import pytest

from support.demo import demo_copy
from support.pdfs import pdf_pages
from support.projects import cli


@pytest.mark.slow
def test_assess_has_the_numbers_of_the_report_and_changes_nothing(tmp_path):
    project = demo_copy(tmp_path)
    before = {path: path.read_bytes() for path in project.path.glob("*.*")}
    done = cli(project.path, "assess", "pre-construction", "--json", "--output", tmp_path / "t.csv")
    assert {path: path.read_bytes() for path in project.path.glob("*.*")} == before
    assert not (project.path / "reports").exists()

    assessed, reported = json.loads(done.stdout), project.report("pre-construction")
    assert assessed["p50_kwh"] == pytest.approx(reported.p50_kwh, rel=1e-9)
    assert [each["code"] for each in assessed["limitations"]] == [
        each.code for each in reported.limitations
    ]
    turbines = pl.read_csv(tmp_path / "t.csv")
    assert turbines["turbine_id"].to_list() == ["T1", "T2", "T3", "T4", "T5", "T6"]
    assert turbines["net_kwh"].sum() == pytest.approx(reported.p50_kwh)

    *body, _ = pdf_pages(project.path / "reports/pre-construction.pdf")
    assert "MERRA-2 at 58.0° N, 13.1° E" in body[0]
    assert "merra2_" not in body[0]
    for term in ("Horizontal extrapolation", "Vertical extrapolation", "Inter-annual variability"):
        assert term in " ".join(body)


def test_an_unknown_site_is_one_error(tmp_path):
    done = cli(demo_copy(tmp_path).path, "assess", "operatin")
    assert (done.returncode, done.stderr) == (
        1,
        "Error: There is no site 'operatin'. Did you mean operating?\n",
    )
