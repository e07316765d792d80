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


@without_drawing()
def test_only_a_change_is_worked_out(tmp_path, monkeypatch):
    write_files(tmp_path, FILES)
    project, assessed, assess = Project(tmp_path), [], results.assess_and_store
    monkeypatch.setattr(results, "assess_and_store", lambda *x: assessed.append(1) or assess(*x))

    def times_assessed():
        assessed.clear()
        result = project.run()
        assert result.errors == ()
        assert json.loads((tmp_path / "reports/a.pdf").read_text())["p50_kwh"] == pytest.approx(
            result.sites[0].p50_kwh
        )
        return len(assessed)

    assert [times_assessed(), times_assessed(), times_assessed()] == [1, 0, 0]
    for name, old, new in (
        ("layout.csv", "57.005", "57.009"),
        ("curve.csv", "700", "800"),
        ("windyield.toml", "rotor_diameter_m = 80", "rotor_diameter_m = 90"),
    ):
        write_files(tmp_path, {name: FILES[name].replace(old, new)})
        assert times_assessed() == 1
    (tmp_path / "reports/a.pdf").unlink()
    assert times_assessed() == 1
    project.index(base_from="2010")
    assert [times_assessed(), times_assessed()] == [1, 0]
