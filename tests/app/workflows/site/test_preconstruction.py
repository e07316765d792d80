"""A site whose wind is known exactly: 1.1 times the reference at 80 m, with a shear of 0.2."""

import math
from pathlib import Path

import numpy as np
import pytest

from support.fleets import INTERCEPT, SLOPE, centre, fleet_project
from support.masts import directions, speeds, table
from support.pdfs import pdf_json, pdf_text
from support.projects import project_with
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.access import scratch_copy
from windyield.inputs.site_files import SiteFiles
from windyield.settings.qc import QcSettings
from windyield.settings.site import SiteEntry
from windyield.workflows.site.estimate import estimate_site

# tests/analysis/preconstruction has the arithmetic.
pytestmark = pytest.mark.slow

HOURS = 8 * 8766
REFERENCE, BEARING = speeds(HOURS, a_ms=7, memory=0.9), directions(HOURS)
TRUE_80M = 1.1 * REFERENCE
CAMPAIGN = slice(HOURS - 8784, HOURS)
SPEEDS, POWERS = [3, 5, 8, 12, 25], [0, 200, 900, 2000, 2000]
SETTINGS = {"latitude": 57, "longitude": 13, "hub_height_m": 120, "rotor_diameter_m": 90}
PROJECT_FILE = """
[site.ridge]
latitude = 57
longitude = 13
turbines = 3
hub_height_m = 120
rotor_diameter_m = 90
power_curve = "curve.csv"
mast = "mast"
references = ["node"]
air_density_kg_m3 = 1.15
losses_pct = { wake = 5, electrical = 2 }
"""


def true_kwh(hub_m=120, density=1.225, scale=1.0):
    hub_ms = scale * TRUE_80M * (hub_m / 80) ** 0.2
    power_kw = np.interp(hub_ms * (density / 1.225) ** (1 / 3), SPEEDS, POWERS) * (hub_ms <= 25)
    return power_kw.mean() * 8766


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    wind, bearing = TRUE_80M[CAMPAIGN], BEARING[CAMPAIGN]
    faulty = wind * np.where(abs(bearing - 180) < 17.5, 0.7, 1)
    faulty[1000:1400] = 17.777
    mast = {
        "Spd80mN": faulty,
        "Spd80mS": 1.0005 * wind,
        "Spd40m": wind * 0.5**0.2,
        "Dir78m": bearing,
    }
    moved = REFERENCE * np.where(np.arange(HOURS) < HOURS // 2, 1.08, 1)
    files = {
        "mast.csv": table(mast, 3600, "2020-01-01"),
        "lone.csv": table({"Speed 80m": wind[: 40 * 24]}, 3600, "2020-01-01"),
        "week.csv": table({"Speed 80m": wind[: 7 * 24]}, 3600, "2020-01-01"),
        "unknown.csv": table({"Speed": wind[: 40 * 24]}, 3600, "2020-01-01"),
        "later.csv": table({"Speed": wind[: 40 * 24]}, 3600, "2023-01-01"),
        "node.csv": table({"Speed 50m": REFERENCE, "Direction": BEARING}, 3600, "2013-01-01"),
        "moved.csv": table({"Speed 10m": moved, "Direction": BEARING}, 3600, "2013-01-01"),
        "curve.csv": "Wind Speed [m/s],Power [kW]\n"
        + "".join(map("{},{}\n".format, SPEEDS, POWERS)),
    }
    project = project_with(tmp_path_factory.mktemp("site"), files)
    (project.path / "windyield.toml").write_text(PROJECT_FILE)
    return project


@pytest.fixture(scope="module")
def report(project):
    """Written before any `qc`, which it must then run itself."""
    project.report("ridge")
    path = project.path / "reports" / "ridge.pdf"
    return pdf_json(path), pdf_text(path)


@pytest.fixture
def assessed(project, report):
    def assessed(curve="curve", **settings):
        site = SiteEntry(**SETTINGS | {"mast": "mast:Spd80mN", "references": ["node"]} | settings)
        with scratch_copy(project._space.warehouse) as db:
            return estimate_site(db, SiteFiles(Path(), db), "ridge", site, QcSettings(), curve)

    return assessed


def term(result, name):
    return next(each for each in result.uncertainty if each.name == name)


def said(result, text):
    return next(each.severity for each in result.limitations if text in each.text)


def test_the_true_energy_is_recovered(report):
    found, _ = report
    assert found["gross_kwh"] == pytest.approx(3 * true_kwh(density=1.15), rel=0.003)
    assert found["p50_kwh"] == pytest.approx(found["gross_kwh"] * 0.95 * 0.98)


def test_the_report_prints_the_numbers_of_its_json(report):
    found, text = report
    details = found["details"]
    for years, horizon in found["horizons"].items():
        levels = " ".join(f"{horizon[f'p{level}_kwh'] / 1e6:.1f}" for level in (50, 75, 90, 99))
        assert f"{years} year{'s' * (years != '1')} {levels}" in text
    for stage in details["turbine"]["stages"]:
        assert f"{stage['mean_ms']:.2f} {stage['energy_kwh'] / 1000:,.0f}" in text
    for method in details["long_term"]["comparison"]:
        assert f"{method['long_term_mean_ms']:.2f} {method['cv_speed_rmse_pct']:.1f}" in text
    for each in found["uncertainty"]:
        assert each["note"] in text
    assert f"Gross energy of 3 turbines {found['gross_kwh'] / 1000:,.0f}" in text
    assert "curve.csv" in text


def test_a_shadowed_and_stuck_cup_is_filled_from_its_partner(assessed):
    result = assessed(air_density_kg_m3=1.225)
    assert set(result.details.wind.flags) == {"stuck", "tower-shadow"}
    assert result.details.wind.mean_ms == pytest.approx(TRUE_80M[CAMPAIGN].mean(), rel=1e-3)
    assert result.gross_kwh == pytest.approx(true_kwh(), rel=0.003)
    sensitivity = (true_kwh(scale=1.01) - true_kwh(scale=0.99)) / (0.02 * true_kwh())
    assert term(result, "Instruments").sigma_pct == pytest.approx(2 * sensitivity, rel=0.02)
    correction = term(result, "Long-term correction")
    assert correction.speed_pct == result.details.long_term.uncertainty_pct
    # Two heights cannot check each other, so each cup may be 1.5% off.
    by_hand = math.hypot(0.015 * math.sqrt(2) / math.log(2), 0.03) * math.log(1.5)
    assert term(result, "Vertical extrapolation").speed_pct == pytest.approx(100 * by_hand)


@pytest.mark.parametrize(("period", "count"), [("hour", 8784), ("day", 366)])
def test_mcp_gets_back_the_directions_that_the_tower_shadows(project, report, period, count):
    result = project.mcp("mast:Spd80mN", "node", period=period)
    assert result.concurrent_periods == count
    assert result.campaign_mean_ms == pytest.approx(TRUE_80M[CAMPAIGN].mean(), rel=1e-3)
    assert "filled from Spd80mS" in " ".join(result.notes)


def test_an_atlas_and_a_fleet_give_a_cross_check(project, assessed, tmp_path):
    assert assessed().details.cross_check is None
    both = fleet_project(tmp_path)
    both.ingest(*(project.path / f"{name}.csv" for name in ("mast", "node", "curve")))
    latitude, longitude = centre("C4e")
    place = {"latitude": latitude, "longitude": longitude, "hub_height_m": 80, "model": "fitted"}
    losses = {"losses_pct": {"wake": 5, "availability": 3}, "air_density_kg_m3": 1.225}
    site = SiteEntry(**SETTINGS | place | losses, mast="mast:Spd80mS", references=["node"])
    with scratch_copy(both._space.warehouse) as db:
        result = estimate_site(db, SiteFiles(Path(), db), "ridge", site, QcSettings(), "curve")
    check = result.details.cross_check
    # The atlas has 6 m/s at 50 m and 7 at 100. The fleet's meters show wakes, but not downtime.
    assert check.energy_kwh == pytest.approx((INTERCEPT + SLOPE * 6.6) * math.pi * 45**2, rel=1e-3)
    assert check.comparable_kwh == pytest.approx(0.95 * true_kwh(80), rel=0.003)
    assert said(result, "The cross-check disagrees")


def test_a_station_gives_the_anemometer_nearest_the_hub(assessed):
    result = assessed(mast="mast", hub_height_m=40, elevation_m=960)
    assert result.details.wind.channel == "Spd40m"
    assert result.gross_kwh == pytest.approx(true_kwh(40, density=1.1116), rel=0.003)
    assert "Vertical extrapolation" not in [each.name for each in result.uncertainty]


def test_forty_days_of_one_cup_give_an_estimate_that_says_what_it_lacks(assessed):
    result = assessed(mast="lone")
    assert result.details.lift.factor == pytest.approx(1.5 ** (1 / 7))
    assert said(result, "only 1.3 months") == 3
    assert said(result, "only 8.0 years, and 10 years or more") == 2
    for text in ("generic shear exponent", "no wind direction", "no temperature", "elevation_m"):
        assert said(result, text)
    assert assessed(mast="lone", shear_exponent=0.2).details.lift.factor == pytest.approx(1.5**0.2)


def test_a_break_in_a_reference_is_named_and_kept_out_of_the_energy(assessed):
    result = assessed(references=["moved", "node"], air_density_kg_m3=1.225)
    assert said(result, "step of −7.4% in Jan 2017") >= 2
    assert result.gross_kwh == pytest.approx(true_kwh(), rel=0.003)


def test_a_given_degradation_sets_every_later_year(assessed):
    result = assessed(degradation_pct_per_year=1)
    assert result.horizons[20].p50_kwh == pytest.approx(result.p50_kwh * (1 - 0.99**20) / 0.2)
    assert result.by_year[19].p50_kwh == pytest.approx(result.p50_kwh * 0.99**19)


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"references": []}, "needs a long-term reference.*node"),
        ({"references": ["node", "later"]}, "later runs from 2023.*0 days"),
        ({"mast": "week"}, "7 days, and a report needs 28"),
        ({"references": ["lone"]}, "in 2 of the 12 calendar months"),
        ({"mast": "unknown"}, "--height"),
        ({"curve": None}, "needs a power curve"),
    ],
)
def test_what_is_missing_is_named(assessed, settings, says):
    with pytest.raises(WindyieldError, match=says):
        assessed(**settings)
