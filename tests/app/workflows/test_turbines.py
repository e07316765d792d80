"""`gaep`, `fleet` and `screen`, on a fleet whose truth is known."""

import json
import math

import polars as pl
import pytest
from typer.testing import CliRunner

from support.fleets import INTERCEPT, SLOPE, centre, fleet_project
from support.pdfs import pdf_json, pdf_text
from support.report_text import report_text
from windyield import Project
from windyield.cli.main import app
from windyield.common.errors import UsageError, WindyieldError

AREA_M2 = math.pi * 25**2


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return fleet_project(tmp_path_factory.mktemp("fleet"))


def printed(project, *arguments):
    words = map(str, ("-C", project.path, *arguments))
    return CliRunner().invoke(app, list(words), catch_exceptions=False).stdout


def test_gaep_puts_downtime_back_and_reads_the_line_at_100(project):
    result = project.gaep("C4e-50+30")
    assert result.gaep_kwh_m2 == pytest.approx(INTERCEPT + SLOPE * 6 + 30)
    assert result.slope == pytest.approx(710 * AREA_M2 / 100, rel=1e-5)
    assert (result.ltm_periods, result.r2, result.warnings) == (25, pytest.approx(1), ())


def test_gaep_says_how_much_there_is_and_how_much_is_needed(project):
    with pytest.raises(WindyieldError, match="19 LTM periods, and 20 are needed"):
        project.gaep("young")
    assert "asks for 20 periods" in " ".join(project.gaep("young", min_periods=19).warnings)
    with pytest.raises(WindyieldError, match="Did you mean young"):
        project.gaep("yuong")
    with pytest.raises(WindyieldError, match="no production index 'merra'"):
        project.gaep("young", reference="merra")


def test_the_fleet_recovers_its_line_and_counts_each_exclusion(project):
    fleet = project.fleet()
    assert (fleet.turbines, fleet.places, fleet.chosen_degree) == (20, 5, 1)
    assert (fleet.linear.intercept, fleet.linear.slope) == pytest.approx((INTERCEPT, SLOPE), 1e-4)
    assert fleet.cv_rmse_kwh_m2["speed_only"] == pytest.approx(30, 1e-3)
    assert dict(fleet.per_turbine.drop_nulls("excluded")["asset_id", "excluded"].rows()) == {
        "no-rotor": "missing properties",
        "negative": "negative energy or downtime",
        "young": "too few periods",
        "uneven": "unsuitable square",
        "off-the-atlas": "no atlas value",
        "overrated": "implausible specific power",
        "too-good": "implausible capacity factor",
    }
    assert sum(fleet.excluded.values()) == 7
    assert project.fleet(min_periods=19).turbines == 21


def test_the_fleet_report_has_the_line_and_the_median_turbine(project, tmp_path):
    text = report_text(project.fleet, tmp_path / "fleet.pdf")
    assert "GAEP/m² = −400.0 + 180.0·v" in text
    assert "20 of 27 assets pass every test" in text
    # Half of the hubs are at 50 m, and the next are at 75 m.
    assert "a rotor of 50 m and a hub at 62 m" in text


@pytest.mark.slow
def test_the_fleet_pdf_shows_the_numbers_of_its_json(project):
    pdf, table = project.path / "fleet.pdf", project.path / "fleet.csv"
    document = json.loads(printed(project, "fleet", "--json", "--pdf", pdf, "--output", table))
    text = pdf_text(pdf)
    assert pdf_json(pdf) == document
    for fit in (*document["polynomials"], document["extended"]):
        for term in fit["coefficients"]:
            row = f"{term['name']} {term['estimate']:z,.2f} {term['standard_error']:,.2f}"
            assert row.replace("-", "−") in text
    assert len(pl.read_csv(table)) == 27


def test_a_fleet_that_cannot_be_fitted_says_what_it_lacks(tmp_path):
    project = fleet_project(tmp_path, without=("index.csv", "miuu_50m.txt", "miuu_100m.txt"))
    with pytest.raises(WindyieldError, match=r"0 of 27.*no reference: 25.*Load a production index"):
        project.fleet()
    with pytest.raises(WindyieldError, match="fitted model cannot be fitted"):
        project.screen(speed=7, model="fitted")
    fallback = project.screen(speed=7)
    assert fallback.model == "published"
    assert "The loaded fleet is not used" in " ".join(fallback.warnings)


def test_the_published_model_needs_no_warehouse(tmp_path):
    result = Project(tmp_path).screen(speed=7.5, rotor_diameter=50)
    assert (result.model, result.gaep_kwh) == ("published", pytest.approx(991.89 * AREA_M2))
    assert not list(tmp_path.iterdir())


def test_a_point_takes_the_atlas_at_its_hub(project):
    latitude, longitude = centre("C4e")
    result = project.screen(lat=latitude, lon=longitude, hub_height=75, model="fitted")
    assert (result.model, result.speed_ms) == ("fitted", pytest.approx(6.5))
    assert result.gaep_kwh_m2 == pytest.approx(INTERCEPT + SLOPE * 6.5, 1e-4)
    # t(0.95, 18) = 1.734, s = 30·√(20/18), and the point lies near the fleet's mean.
    assert result.high_kwh_m2 - result.gaep_kwh_m2 == pytest.approx(56.3, abs=0.3)
    assert (result.gaep_kwh, result.place.square.suitable) == (None, True)


def test_a_point_far_from_what_is_known_says_so(project):
    latitude, longitude = centre("E7a")
    warnings = " ".join(project.screen(lat=latitude, lon=longitude, hub_height=140).warnings)
    for text in ("model's range", "power law", "E7a is uneven", "km away", "no such turbine"):
        assert text in warnings
    with pytest.raises(WindyieldError, match=r"No wind atlas covers 48\.000° N"):
        project.screen(lat=48, lon=5, hub_height=80)


def test_the_extended_model_says_what_it_assumes(project):
    warnings = " ".join(project.screen(speed=6, rotor_diameter=50, model="extended").warnings)
    assert "No rated power was given" in warnings
    assert "No hub height was given" in warnings


def test_the_shortlist_skips_uneven_squares_and_counts_icing(project):
    result = project.screen(top=3, hub_height=50, model="fitted")
    assert [square.square_id for square in result.squares] == ["C5e", "G22e", "D4e"]
    assert result.squares[1].after_icing_kwh_m2 == pytest.approx(896 * 0.92, 1e-4)
    assert result.gaep_kwh_m2 == pytest.approx(860, 1e-4)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"speed": 7, "top": 3},
        {"lat": 57},
        {"lat": 57, "lon": 13},
        {"speed": -1},
        {"speed": math.nan},
        {"speed": 7, "model": "best"},
        {"speed": 7, "rated_kw": 2000},
    ],
)
def test_screen_refuses_wrong_usage(project, options):
    with pytest.raises(UsageError):
        project.screen(**options)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (("gaep", "C4e-50+30"), "710 kWh/m²"),
        (("fleet",), "degree 1 (chosen)"),
        (
            ("screen", "--top=2", "--hub-height=50", "--rotor-diameter=50", "--model=fitted"),
            "1.69 GWh",
        ),
        (("screen", "--speed=7", "--hub-height=50", "--offshore"), "Physical estimate"),
    ],
)
def test_what_people_see(project, arguments, text):
    assert text in printed(project, *arguments)
