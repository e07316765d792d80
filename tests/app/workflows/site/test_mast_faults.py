"""A turned vane and running neighbours, from the files to the P50."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.masts import speeds, table, weather
from support.projects import write_files
from windyield import Project

pytestmark = pytest.mark.slow
HOURS, CAMPAIGN = 24 * 731, slice(24 * 365)
FREE_MS = speeds(HOURS, memory=0.9)
TRUE_DEG = (270 + 40 * weather(HOURS, 1, 0.9)) % 360
# A top-hat wake, 400 m behind a rotor of 100 m whose Ct is 0.75.
OFF_AXIS_M = 400 * np.radians(TRUE_DEG - 270 + 5 * weather(HOURS, 9, 0))
WAKED_MS = FREE_MS * (1 - (np.abs(OFF_AXIS_M) < 70) * 0.5 / 1.4**2)
CURVE = "Wind speed (m/s),Power (kW),Ct\n0,0,0.75\n3,0,0.75\n12,2500,0.75\n25,2500,0.75\n"
SITE = """[site.a]
mast = "mast"
references = ["r5", "r6"]
layout = "layout.csv"
neighbours = "neighbours.csv"
power_curve = "curve.csv"
hub_height_m = 100
rotor_diameter_m = 100
air_density_kg_m3 = 1.225
wake_model = "park2"
wake_decay = 0.05
"""


def project_with(folder, mast_ms=FREE_MS, vane_deg=0, reference_deg=0, built="2015"):
    def wind(speeds_ms, directions_deg):
        return table({"Speed 100m (m/s)": speeds_ms, "Direction 100m": directions_deg % 360}, 3600)

    files = {
        "windyield.toml": SITE,
        "curve.csv": CURVE,
        "layout.csv": "Latitude,Longitude\n" + "".join(f"0.001,{0.004 * x}\n" for x in (1, 2, 3)),
        "neighbours.csv": f"Turbine,Latitude,Longitude,Commissioned\nOld,0.001,-0.0036,{built}\n",
        "mast.csv": wind(mast_ms[CAMPAIGN], (TRUE_DEG + vane_deg)[CAMPAIGN]),
        "r5.csv": wind(FREE_MS * np.exp(0.18 * weather(HOURS, 5, 0.7)), TRUE_DEG + reference_deg),
        "r6.csv": wind(FREE_MS * np.exp(0.22 * weather(HOURS, 6, 0.7)), TRUE_DEG),
    }
    write_files(folder, files)
    project = Project(folder)
    project.ingest(folder / "mast.csv", lat=0.001, lon=0, timezone="UTC")
    project.ingest(folder / "r5.csv", folder / "r6.csv", timezone="UTC")
    return project


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return project_with(tmp_path_factory.mktemp("sound"), built="2030").assess("a")


def codes(result):
    return {each.code for each in result.limitations}


def test_a_waked_mast_with_a_turned_vane_gives_the_p50_of_a_sound_one(tmp_path, sound):
    found = project_with(tmp_path, WAKED_MS, vane_deg=70).assess("a")
    assert WAKED_MS.mean() / FREE_MS.mean() < 0.96
    assert found.p50_kwh == approx(sound.p50_kwh, rel=0.02)
    assert codes(found) - codes(sound) == {"turned-vane", "waked-mast"}
    assert {"wakes-at-mast", "wind-direction"} <= {each.id for each in found.uncertainty}
    assert any("taken out of the record" in each for each in found.summary)


def test_a_reference_that_turns_during_the_campaign_does_not_turn_the_rose(tmp_path, sound):
    found = project_with(tmp_path, reference_deg=90 * (np.arange(HOURS) > 4000)).assess("a")
    assert found.wakes.total_pct == approx(sound.wakes.total_pct, abs=0.3)
    assert "reference-direction" in codes(found)


def test_mcp_writes_the_corrected_directions(tmp_path):
    result = project_with(tmp_path, vane_deg=70).mcp("mast", "r5", "r6", output=tmp_path / "o.csv")
    assert "turned-vane" in codes(result)
    assert pl.read_csv(tmp_path / "o.csv")["direction_deg"].median() == approx(
        np.median(TRUE_DEG), abs=1
    )
