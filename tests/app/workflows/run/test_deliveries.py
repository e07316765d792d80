"""Twelve monthly deliveries with corrections end where one load of the final files does."""

import re

import pytest
from polars.testing import assert_frame_equal

from windyield import Project
from windyield.demo.plan import SMALL
from windyield.demo.project import write_project
from windyield.demo.vindstat_files import write_delivery
from windyield.demo.world import make_world

RESULTS = [
    "SELECT * EXCLUDE (load_id, downtime_load_id) FROM monthly_production",
    "FROM ltm_production",
    "SELECT * EXCLUDE (stored_utc, last_load_id) FROM turbine_results WHERE is_latest",
    "SELECT turbines, intercept, slope, r2 FROM fleet_results WHERE is_latest",
    "SELECT site_id, gross_kwh, p50_kwh, p90_1y_kwh, p90_20y_kwh FROM site_results WHERE is_latest",
    """SELECT site_id, period, budget_kwh, wind_kwh, actual_kwh FROM portfolio_results
    WHERE is_latest AND month = '2025-12-01'""",
]


@pytest.fixture
def no_pdfs(monkeypatch):
    """Other tests draw the reports. Drawing them thirteen times over would take minutes."""
    monkeypatch.setattr("windyield.outputs.report_folder.ReportFolder.draft_due", lambda *_: None)


@pytest.mark.slow
def test_twelve_deliveries_end_like_one_load(tmp_path, no_pdfs):
    world = make_world(SMALL)
    at_once, monthly = Project(tmp_path / "at-once"), Project(tmp_path / "monthly")
    for project in (at_once, monthly):
        write_project(world, project.path)
        # The mast's site gets no delivery, and takes longest.
        settings = project.path / "windyield.toml"
        text = re.sub(
            r"(?s)\[site.pre-construction\].*?(?=\[site.operating\])",
            "",
            settings.read_text("utf-8"),
        )
        # Nor does the farm with SCADA, whose files hold the whole year.
        text = re.sub(r'(?s)\[\[source\]\]\npath = "data/scada.*?\n\n', "", text)
        text = re.sub(r'(?s)\[site.scada-farm\].*?\n\n|, "scada-farm"', "", text)
        settings.write_text(text, "utf-8")
    assert at_once.run().errors == ()

    vindstat = monthly.path / "data/vindstat"
    final = {
        path: path.read_bytes() for path in vindstat.iterdir() if re.search(r"\d{6}", path.name)
    }
    for path in final:
        path.unlink()
    corrections = 0
    for month in range(1, 13):
        write_delivery(world, vindstat, f"2025-{month:02}")
        if month == 12:
            for path, content in final.items():
                path.write_bytes(content)
        result = monthly.run()
        assert result.errors == ()
        assert result.changes.new_months[-1].month.month == month
        corrections += len(result.changes.corrections)

    assert corrections > 0
    assert monthly.sql("FROM fleet_results").height == 12
    for query in RESULTS:
        expected = at_once.sql(f"{query} ORDER BY ALL")
        assert expected.height
        assert_frame_equal(monthly.sql(f"{query} ORDER BY ALL"), expected, rel_tol=1e-9)
