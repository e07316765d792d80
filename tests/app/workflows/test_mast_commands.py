import json
import shutil

import numpy as np
import polars as pl
import pytest

from support.masts import directions, speeds, table
from support.pdfs import pdf_json, pdf_text
from support.projects import cli, project_with
from windyield import Project
from windyield.common.errors import UsageError, WindyieldError
from windyield.outputs.json_text import to_document

N = 30 * 144
WIND = speeds(N) + 1
STUCK = np.arange(N) // 36 == 10
LOG = "Sensor,Start,Stop,Reason\nSpd80m,2021-01-01 00:00,2021-01-01 01:00,Work\n"


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    columns = {
        "Spd80m": np.where(STUCK, 5.555, WIND),
        "Spd80mStd": WIND / 10,
        "Spd40m": WIND * 0.5**0.2,
        "Dir78m": directions(N),
    }
    files = {"mast.csv": table(columns), "log.csv": LOG}
    return project_with(tmp_path_factory.mktemp("mast"), files, station="mast")


@pytest.fixture
def project(loaded, tmp_path):
    return Project(shutil.copytree(loaded.path, tmp_path / "copy"))


def flags(project):
    query = "SELECT flag, count(*) FROM measurements WHERE channel = 'Spd80m' GROUP BY flag"
    return dict(project.sql(query).iter_rows())


def test_a_rerun_replaces_its_own_flags_and_deletes_nothing(project):
    assert project.qc("mast").flagged == project.qc("mast").flagged == 2 * 36
    assert flags(project) == {None: N - 42, "manual": 6, "stuck": 36}
    (project.path / "windyield.toml").write_text("[qc]\nstuck_hours = 12\n")
    assert project.qc("mast").flagged == 0
    assert flags(project) == {None: N - 6, "manual": 6}


def test_wind_leaves_out_flagged_records_and_says_when_qc_is_due(project):
    assert "windyield qc mast" in " ".join(project.wind("mast").warnings)
    project.qc("mast")
    wind = project.wind("mast")
    assert wind.mean_ms == pytest.approx(WIND[6:][~STUCK[6:]].mean())
    assert (wind.shear_alpha, wind.turbulence_15ms) == pytest.approx((0.2, 0.1), abs=1e-3)
    assert "qc" not in " ".join(wind.warnings)


def test_from_and_to_take_whole_days(loaded):
    assert loaded.wind("mast:Spd40m", start="2021-01-02", end="2021-01-03").records == 288


def test_every_other_record_of_a_ten_minute_logger_is_half_the_coverage(tmp_path):
    header, *rows = table({"speed": WIND[: 31 * 72]}, step_s=1200).splitlines()
    text = "\n".join([header, *rows, *rows[:500]])
    wind = project_with(tmp_path, {"a.csv": text}, interval="10min").wind("a")
    assert wind.months[0].coverage_pct == 50
    assert wind.coverage_pct == pytest.approx(50, abs=0.02)


@pytest.mark.parametrize(
    ("options", "error", "says"),
    [
        ({"start": "2022"}, WindyieldError, "2021-01-01 to 2021-01-30"),
        ({"end": "2021-01-01T00:30"}, WindyieldError, "flagged .manual."),
        ({"sectors": 0}, UsageError, "--sectors"),
        ({"fit": "best"}, UsageError, "likelihood"),
    ],
)
def test_wind_refuses_with_a_reason(loaded, options, error, says):
    with pytest.raises(error, match=says):
        loaded.wind("mast", **options)


@pytest.mark.slow
def test_the_wind_report_prints_the_numbers_of_its_json(loaded, tmp_path):
    wind = loaded.wind("mast", pdf=tmp_path / "wind.pdf")
    text, found = pdf_text(tmp_path / "wind.pdf"), pdf_json(tmp_path / "wind.pdf")
    assert found == to_document(wind)
    assert f"Mean speed {found['mean_ms']:.2f} m/s" in text
    assert f"shape k {found['weibull']['k']:.2f}" in text
    assert f"exponent is {found['shear_alpha']:.3f}" in text
    assert f"at 15 m/s is {found['turbulence_15ms']:.1%}" in text
    assert f"Laplace scale of {found['laplace_scale']:.4f}" in text
    for sector in found["sectors"]:
        assert (
            f"{sector['centre_deg']:.0f} {sector['records']} {sector['frequency_pct']:.1f}" in text
        )
    assert "mast.csv" in text


@pytest.mark.slow
def test_one_calm_record_still_gives_a_report(tmp_path):
    project = project_with(tmp_path, {"a.csv": table({"speed": [0.0]})}, interval="10min")
    assert project.qc("a").flagged == 0
    project.wind("a", pdf=tmp_path / "wind.pdf")
    assert "no wind rose" in pdf_text(tmp_path / "wind.pdf")
    with pytest.raises(WindyieldError, match=r"has 0 pairs.* needs 30"):
        project.simulate(like="a")


def test_simulation_like_a_series_takes_its_fit_and_writes_every_step(loaded, tmp_path):
    wind = loaded.wind("mast")
    result = loaded.simulate(like="mast", season="winter", cycles=3, output=tmp_path / "out.csv")
    assert (result.weibull, result.laplace_scale) == (wind.weibull, wind.laplace_scale)
    written = pl.read_csv(tmp_path / "out.csv")
    assert written.row(-1)[:2] == (3, 14_390)
    assert written["speed_ms"].mean() == pytest.approx(result.mean_ms, abs=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weibull_a": 6, "weibull_k": 2},
        {"like": "mast", "laplace": 0.1},
        {"weibull_a": 6, "weibull_k": 0, "laplace": 0.1},
        {"weibull_a": float("nan"), "weibull_k": 2, "laplace": 0.1},
        {"weibull_a": 6, "weibull_k": 2, "laplace": 0.1, "season": "winter"},
        {"like": "mast", "cycles": 10**9},
    ],
)
def test_simulation_refuses_options_that_do_not_fit(loaded, options):
    with pytest.raises(UsageError):
        loaded.simulate(**options)


@pytest.mark.slow
def test_the_commands_print_for_people_and_as_json(project, tmp_path):
    assert "flagged 72 of" in cli(project.path, "qc", "mast").stdout
    assert "0.200" in cli(project.path, "wind", "mast").stdout
    assert "Measured, whole record" in cli(project.path, "simulate", "--like", "mast").stdout
    done = cli(
        tmp_path, "simulate", "--weibull-a=6.3", "--weibull-k=1.9", "--laplace=0.1", "--json"
    )
    assert json.loads(done.stdout)["mean_ms"] == pytest.approx(5.59, abs=0.3)
    assert not (tmp_path / "warehouse.duckdb").exists()
