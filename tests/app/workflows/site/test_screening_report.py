"""The frame of a site report, through its screening kind."""

import json
import math

import pytest

from support.fleets import DOWNTIME_SHARE, INTERCEPT, SLOPE, centre, fleet_project, write_site
from support.pdfs import pdf_json, pdf_pages, pdf_text
from support.projects import cli, write_files
from windyield.common.errors import WindyieldError

GROSS_KWH = (INTERCEPT + SLOPE * 6.5) * math.pi * 25**2


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return fleet_project(tmp_path_factory.mktemp("screening"))


def assessed(project, extra="", square="C4e"):
    write_site(project, square, f'model = "fitted"\n{extra}')
    return project.assess("new")


def test_the_fleets_downtime_is_deducted_and_its_wakes_are_not_counted_twice(project):
    result = assessed(project, "turbines = 3\nrated_kw = 800")
    assert result.gross_kwh == pytest.approx(3 * GROSS_KWH, 1e-4)
    assert result.p50_kwh == pytest.approx(3 * GROSS_KWH * (1 - DOWNTIME_SHARE), 1e-4)
    assert result.capacity_factor_pct == pytest.approx(100 * result.p50_kwh / 2400 / 8766)
    assert result.losses[0].basis == "included"
    # The interval of ±56.3 kWh/m² around 770, and a generic 8% a year from a base of three years.
    by_hand = math.hypot(100 * 56.3 / 1.645 / 770, 8 / 3**0.5, 8 / 10**0.5)
    # Breakdowns of three turbines, and 4.5 years of degradation.
    by_hand = math.hypot(by_hand, ((25 / 3 + 1) / 10) ** 0.5, 4.5 * 0.6)
    assert result.horizons[10].p50_kwh == pytest.approx(result.p50_kwh * (1 - 0.995**10) / 0.05)
    assert result.horizons[10].sigma_pct == pytest.approx(by_hand, abs=0.05)
    assert "no basis for financing" in result.summary[2]


def test_icing_follows_the_ground_level(project):
    assert assessed(project, square="G22e").losses[4].loss_pct == 8
    assert assessed(project, "elevation_m = 800", square="G22e").losses[4].loss_pct == 12


def test_given_losses_and_uncertainties_are_used(project):
    result = assessed(
        project,
        "losses_pct = { wake = 10, availability = 0 }\n[site.new.energy_uncertainty_pct]\n"
        "horizontal_extrapolation = 3\nhistorical_wind = 0\nyear_to_year = 4",
    )
    assert result.p50_kwh == pytest.approx(0.9 * GROSS_KWH, 1e-4)
    assert result.horizons[1].sigma_pct == pytest.approx(5)
    assert "curtailment are not considered" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("losses_pct = { wakes = 5 }", "Did you mean wake"),
        ("losses_pct = { availability = 97 }", "write 3"),
        ("losses_pct = { wake = 100 }", "less than 100"),
        ('mast = "a"\nasset = "b"', "write two sites"),
        ('references = ["merra"]', "no production index 'merra'"),
        ('[report]\naccent_colour = "blue; }"', "write a colour such as"),
    ],
)
def test_wrong_settings_are_refused(project, extra, message):
    with pytest.raises(WindyieldError, match=message):
        assessed(project, extra)


@pytest.mark.slow
def test_page_one_shows_the_json_and_two_runs_give_the_same_bytes(project):
    name = "Långbergsåsen <b>&</b> {{ 7 * 7 }} " + "och den östra höjden " * 10 + "Å"
    write_site(project, extra=f'name = "{name}"\nrated_kw = 800')
    path, contents = project.path / "reports" / "new.pdf", []
    for hash_seed in "12":
        env = {"SOURCE_DATE_EPOCH": "1700000000", "PYTHONHASHSEED": hash_seed}
        document = json.loads(cli(project.path, "report", "new", "--json", env=env).stdout)
        contents.append(path.read_bytes())
    assert contents[0] == contents[1]
    assert pdf_json(path) == document
    first, second, *_ = pdf_pages(path)
    for years, horizon in document["horizons"].items():
        levels = [horizon[f"p{p}_kwh"] for p in (50, 75, 90, 99)]
        row = " ".join(f"{kwh / 1e6:.2f}" for kwh in levels)
        assert f"{years} year{'s' * (years != '1')} {row} {horizon['sigma_pct']:.1f}" in first
    shown = (name, "14 Nov 2023", f"{document['capacity_factor_pct']:.1f}", *document["summary"])
    assert [text for text in shown if text not in first] == []
    assert "Contents" in second
    assert all(row["sha256"] in pdf_text(path) for row in document["inputs"])
    assert len(document["inputs"]) == 5


@pytest.mark.slow
def test_an_atlas_alone_is_enough(tmp_path):
    project = fleet_project(tmp_path, without=("turbines.csv", "energy.csv", "index.csv"))
    write_site(project)
    result = project.report("new")
    published_kwh = (-576.96 + 209.18 * 6.5) * math.pi * 25**2
    assert result.p50_kwh == pytest.approx(published_kwh * 0.965)
    assert "Swedish fleet of 2011" in pdf_text(tmp_path / "reports" / "new.pdf")


def with_layout(project, extra=""):
    """Three turbines 5 rotor diameters apart, and one that the atlas does not cover."""
    latitude, longitude = centre("C4e")
    rows = [f"T{at},{latitude + at * 250 / 111_195},{longitude}\n" for at in (0, 1, 2, -14)]
    site = f'[site.new]\nlayout = "a.csv"\nhub_height_m = 75\nrotor_diameter_m = 50\n{extra}'
    files = {"a.csv": "ID,Latitude,Longitude\n" + "".join(rows), "windyield.toml": site}
    write_files(project.path, files)


@pytest.mark.slow
def test_a_layout_is_screened_turbine_by_turbine_with_no_power_curve(project):
    with_layout(project, "rated_kw = 850\nturbulence_pct = 10")
    result = project.report("new")
    assert [each.turbine_id for each in result.per_turbine] == ["T0", "T1", "T2", "T-14"]
    assert sum(each.net_kwh for each in result.per_turbine) == pytest.approx(result.p50_kwh)
    # The fleet's turbines at this speed give this after their wakes, which are a little larger.
    assert result.p50_kwh == pytest.approx(4 * GROSS_KWH * (1 - DOWNTIME_SHARE), rel=0.08)
    assert result.per_turbine[1].internal_wake_pct > result.per_turbine[0].internal_wake_pct > 1
    assert "layout" in result.figures()
    text = pdf_text(project.path / "reports" / "new.pdf")
    for words in ("farms nearby give", "Layout and wakes", "not use the turbulence", "(T-14)"):
        assert words in text


def test_a_named_regression_takes_a_layout_as_one_turbine(project):
    with_layout(project, 'model = "fitted"')
    result = project.assess("new")
    assert (result.gross_kwh, result.wakes) == (pytest.approx(4 * GROSS_KWH, 1e-4), None)
    assert "takes only the turbines' number" in " ".join(result.warnings)
