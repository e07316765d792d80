"""A run with nothing new skips its results, and any change brings them back."""

import json

import pytest

from support.pdfs import without_drawing
from support.projects import write_files
from windyield import Project
from windyield.workflows.run import results

FILES = {
    "windyield.toml": """[site.a]
climate = "rose.csv"
layout = "layout.csv"
power_curve = "curve.csv"
hub_height_m = 80
rotor_diameter_m = 80
""",
    "rose.csv": "Direction,Frequency (%),A,k\n0,25,8,2\n90,25,8,2\n180,25,8,2\n270,25,8,2\n",
    "layout.csv": "Latitude,Longitude\n57.0,15.0\n57.005,15.0\n",
    "curve.csv": "Wind speed (m/s),Power (kW)\n3,0\n8,700\n13,2000\n25,2000\n",
}


@pytest.fixture
def times_assessed(tmp_path, monkeypatch):
    """Run a project with one site, and return how often the run assessed that site."""
    write_files(tmp_path, FILES)
    calls, assess = [], results.assess_and_store
    monkeypatch.setattr(results, "assess_and_store", lambda *x: calls.append(1) or assess(*x))

    def run():
        calls.clear()
        with without_drawing():
            result = Project(tmp_path).run()
        assert result.errors == ()
        reported = json.loads((tmp_path / "reports/a.pdf").read_text())
        assert reported["p50_kwh"] == pytest.approx(result.sites[0].p50_kwh)
        return len(calls)

    return run


@pytest.mark.slow
def test_a_run_is_skipped_until_a_site_file_changes(tmp_path, times_assessed):
    assert [times_assessed(), times_assessed(), times_assessed()] == [1, 0, 0]
    write_files(tmp_path, {"layout.csv": FILES["layout.csv"].replace("57.005", "57.009")})
    assert times_assessed() == 1


@pytest.mark.slow
def test_every_other_change_brings_the_results_back(tmp_path, times_assessed, caplog):
    times_assessed()
    for name, old, new in (
        ("curve.csv", "700", "800"),
        ("windyield.toml", "rotor_diameter_m = 80", "rotor_diameter_m = 90"),
    ):
        write_files(tmp_path, {name: FILES[name].replace(old, new)})
        assert times_assessed() == 1
    (tmp_path / "reports/a.pdf").unlink()
    assert times_assessed() == 1
    (tmp_path / "reports/.made-from.json").write_text('{"a.pd')
    assert times_assessed() == 1
    assert caplog.text.count("every report counts as old") == 1
    Project(tmp_path).index(base_from="2010")
    assert [times_assessed(), times_assessed()] == [1, 0]
