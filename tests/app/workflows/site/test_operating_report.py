import pytest
from pytest import approx

from support.demo import demo_copy
from support.pdfs import pdf_json, pdf_text
from support.projects import project_with

SITE = """
[site.small]
name = "Åkers <b>mölla</b>"
latitude = 57.2
longitude = 18.1
hub_height_m = 18
rotor_diameter_m = 7
asset = "7"
"""
INDEX_PCT = [131, 118, 109, 88, 79, 71, 66, 74, 97, 116, 121, 130]


@pytest.fixture(scope="module")
def demo_report(tmp_path_factory):
    project = demo_copy(tmp_path_factory.mktemp("operating"))
    with (project.path / "windyield.toml").open("a") as file:
        file.write("\n[site.operating.losses_pct]\nelectrical = 2.0\n")
    project.report("operating")
    path = project.path / "reports" / "operating.pdf"
    return project, pdf_text(path), pdf_json(path)


def mwh(kwh):
    return f"{kwh / 1000:,.0f}"


def test_the_report_is_aep_less_the_sites_own_losses(demo_report):
    project, _, document = demo_report
    aep = project.aep("9001")
    assert document["p50_kwh"] == approx(0.98 * aep.p50_kwh)
    assert document["horizons"]["10"]["sigma_pct"] == approx(aep.horizons[10].sigma_pct)
    details = document["details"]
    steps_kwh = sum(step["change_kwh"] for step in details["steps"])
    assert aep.published.gaep_kwh + steps_kwh == approx(document["p50_kwh"])
    assert details["recent_total"]["p50_kwh"] == approx(document["p50_kwh"])


def test_the_pdfs_numbers_are_those_of_its_json(demo_report):
    _, text, document = demo_report
    details = document["details"]
    for horizon in document["horizons"].values():
        levels = (horizon[f"p{level}_kwh"] for level in (50, 75, 90, 99))
        row = " ".join(f"{kwh / 1e6:.2f}" for kwh in levels)
        assert f"{row} {horizon['sigma_pct']:.1f}" in text
    for month in details["recent_months"]:
        assert f"{mwh(month['net_kwh'])} {mwh(month['p50_kwh'])}" in text
    for year in details["years"]:
        assert f"{mwh(year['gross_kwh'])} {mwh(year['net_kwh'])} {year['loss_pct']:.1f}" in text
    for reference in details["assessment"]["references"]:
        assert f"{reference['r2']:.2f} {mwh(reference['gross_kwh'])}" in text
    assert f"gross {mwh(details['assessment']['published']['gaep_kwh'])}" in text
    assert f"P50, net {mwh(document['p50_kwh'])}" in text
    assert f"number {details['rank']['place']} of {details['rank']['turbines']} turbines" in text
    assert "synthetic" in text


def test_the_yearly_table_adds_up_to_the_losses(demo_report):
    _, _, document = demo_report
    years, assessment = document["details"]["years"], document["details"]["assessment"]
    net_share = sum(year["net_kwh"] for year in years) / sum(year["gross_kwh"] for year in years)
    losses = {loss["category"]: loss["loss_pct"] / 100 for loss in assessment["losses"]}
    assert net_share == approx((1 - losses["availability"]) * (1 - losses["environmental"]))


@pytest.mark.slow
def test_twelve_months_and_nothing_else_make_a_report_that_says_so(tmp_path):
    months = list(enumerate(INDEX_PCT, start=1))
    energy = "".join(f"7,2020,{month},{9 * pct + 13 * (month % 3)}\n" for month, pct in months)
    index = "".join(f"2020,{month},{pct}\n" for month, pct in months)
    files = {
        "energy.csv": f"ID,Year,Month,Energy\n{energy}",
        "index.csv": f"Year,Month,Monthly index\n{index}",
    }
    project = project_with(tmp_path, files)
    (tmp_path / "windyield.toml").write_text(SITE, encoding="utf-8")
    result = project.report("small")
    # The one year is the long term, so gross is that year's 9 × 1,200 + 13 × 12 kWh.
    assert result.gross_kwh == approx(10_956, rel=0.005)
    text = pdf_text(tmp_path / "reports" / "small.pdf")
    for phrase in ("Åkers <b>mölla</b>", "only 12 months", "six unbroken", "not ranked"):
        assert phrase in text
    assert "nan" not in text.split()
    assert "1 turbine · 7 m rotor" not in text, "nobody gave the number of turbines"
    assert "7 m rotor · 18 m hub height" in text
