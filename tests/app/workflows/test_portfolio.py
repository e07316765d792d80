"""The owner's report on sites that follow their index exactly, but for known losses."""

import math
import shutil
from datetime import date

import fastexcel
import numpy as np
import pytest
from pytest import approx

from support.pdfs import pdf_pages, without_drawing
from support.projects import project_with, write_files
from support.report_text import report_text
from windyield import Project, WindyieldError
from windyield.analysis.months import hours_in
from windyield.workflows.portfolio.report import read_portfolio, report_on
from windyield.workspace import Workspace

MONTHS = np.arange("2006-01", "2021-07", dtype="datetime64[M]")
# Windy and calm years alternate, and June 2021 has 20% more than its normal.
LEVEL = 1 + 0.25 * np.cos(np.arange(MONTHS.size) * np.pi / 6)
LEVEL *= 1 + 0.08 * np.sin(np.arange(MONTHS.size) * 2.4) * (np.datetime64("2021-06") > MONTHS)
LEVEL[-1] *= 1.2
INDEX = LEVEL * hours_in(MONTHS) / 7.305
KWH_PER_POINT = {"A": 10_000, "B1": 3000, "B2": 2000}
SETTINGS = """
[site.a]
name = "Alder"
asset = "A"
budget_kwh = [1e6, 1e6, 1e6, 1e6, 1e6, 8e5, 1e6, 1e6, 1e6, 1e6, 1e6, 1e6]
price_per_mwh = 50
currency = "EUR"

[site.b]
name = "Birch"
assets = ["B1", "B2"]
price_per_mwh = 500
currency = "SEK"

[portfolio.fund]
sites = ["a", "b"]
share_pct = { b = 50 }
"""


def index_csv(last=None):
    return "Month,Production index\n" + "".join(
        f"{m},{v}\n" for m, v in zip(MONTHS[:last], INDEX, strict=False)
    )


def meters_csv(months, names=KWH_PER_POINT):
    """In June, A loses 100 MWh to stops and 50 MWh to curtailment."""
    text = "Turbine,Month,Energy (kWh),Lost energy (kWh),Curtailed (kWh)\n"
    for name in names:
        for month, index in zip(MONTHS[months], INDEX[months], strict=True):
            lost = 100_000 * (name == "A" and month == MONTHS[-1])
            text += f"{name},{month},{KWH_PER_POINT[name] * index - 1.5 * lost},{lost},{lost / 2}\n"
    return text


@pytest.fixture(scope="module")
def until_may(tmp_path_factory):
    folder = tmp_path_factory.mktemp("owner")
    write_files(folder, {"windyield.toml": SETTINGS})
    project = project_with(folder, {"meters.csv": meters_csv(slice(-54, -1))})
    project.ingest(*write_files(folder, {"index.csv": index_csv(-1)}), station="wind")
    return folder


def with_june(until_may, tmp_path, names=KWH_PER_POINT, has_wind=True):
    folder = shutil.copytree(until_may, tmp_path / "owner")
    project = project_with(folder, {"june.csv": meters_csv(slice(-1, None), names)})
    if has_wind:
        project.ingest(*write_files(folder, {"more.csv": index_csv()}), station="wind")
    return project


@pytest.fixture(scope="module")
def until_june(until_may, tmp_path_factory):
    return with_june(until_may, tmp_path_factory.mktemp("june")).path


@pytest.fixture(scope="module")
def june(until_june):
    """The report on June, with every reading in."""
    return numbers(Project(until_june))


@pytest.fixture(scope="module")
def b2_and_wind_late(until_may, tmp_path_factory):
    return with_june(until_may, tmp_path_factory.mktemp("late"), ["A", "B1"], has_wind=False)


def copy_of(folder, tmp_path):
    return Project(shutil.copytree(folder, tmp_path / "owner"))


def numbers(project, month=None):
    space = Workspace(project.path)
    with space.read() as db:
        return report_on(read_portfolio(db, space, "fund"), month and np.datetime64(month))


@without_drawing()
def test_the_waterfall_has_the_known_causes(until_june, tmp_path):
    project = copy_of(until_june, tmp_path)
    result = project.portfolio("fund")
    a, b = result.sites
    assert (a.month.budget_kwh, a.month.downtime_kwh, a.month.curtailment_kwh) == approx(
        (8e5, -1e5, -5e4)
    )
    # The long term is the last 15 years. The rest is the budget's error, in that month's wind.
    normal_june = INDEX[::-12][:15].mean()
    wind_index = INDEX[-1] / normal_june
    assert a.month.wind_kwh == approx(8e5 * (wind_index - 1), rel=1e-3)
    assert a.month.other_kwh == approx((10_000 * normal_june - 8e5) * wind_index, rel=1e-3)
    assert a.year_to_date.budget_kwh == approx(5.8e6)
    assert b.month.actual_kwh == approx(0.5 * 5000 * INDEX[-1])
    assert b.budget_basis == "earlier P50"
    # The budget bears some degradation, and its normal June lacks this windy one.
    assert 0 < b.month.other_kwh < 0.04 * b.month.budget_kwh
    earned = {x.currency: x.actual for x in result.revenue if x.period == "month"}
    assert earned == approx({"EUR": a.month.actual_kwh / 20, "SEK": b.month.actual_kwh / 2})
    assert result.forecast.expected_kwh == approx(
        12_500 * INDEX[:-6].reshape(-1, 12).mean(axis=0)[6:].sum(), rel=0.02
    )
    assert result.forecast.p90_kwh < result.forecast.p50_kwh < result.forecast.p10_kwh
    assert result.plain_sum[1].p90_kwh < result.horizons[1].p90_kwh
    assert a.horizons[10].p90_kwh == approx(project.assess("a").horizons[10].p90_kwh)
    assert (result.largest_losses[0].asset_id, result.largest_losses[0].total_kwh) == (
        "A",
        approx(150_000),
    )
    sheet = (
        fastexcel.read_excel(project.path / "reports/fund-2021-06.xlsx").load_sheet(0).to_polars()
    )
    assert sheet.filter(name="Total", period="month")["actual_kwh"].item() == approx(
        result.month.actual_kwh
    )
    query = (
        "SELECT actual_kwh, revenue FROM portfolio_results WHERE site_id IS NULL AND period "
        "= 'month'"
    )
    assert project.sql(query).rows() == [(approx(result.month.actual_kwh), None)]


def test_the_report_has_the_months_causes_in_mwh(until_june, tmp_path):
    project = copy_of(until_june, tmp_path)
    text = report_text(lambda pdf: project.portfolio("fund", output=pdf), tmp_path / "fund.pdf")
    wind_mwh = round(800 * (INDEX[-1] / INDEX[::-12][:15].mean() - 1))
    actual_mwh = round(10 * INDEX[-1] - 150)
    rest_mwh = actual_mwh - (800 + wind_mwh - 150)
    # The cells of a row have no space between them.
    assert f"Alder800+{wind_mwh}−100−50−{-rest_mwh}{actual_mwh} " in text


def test_the_budget_knows_nothing_of_its_own_year(until_june, june, tmp_path):
    project = copy_of(until_june, tmp_path)
    before = june.sites[1].year_to_date.budget_kwh
    project_with(
        project.path, {"low.csv": "Turbine,Month,Energy (kWh)\nB1,2021-02,5\nB1,2021-06,5\n"}
    )
    assert numbers(project).sites[1].year_to_date.budget_kwh == approx(before)


@pytest.mark.slow
def test_a_late_site_is_named_and_is_no_zero(until_may, tmp_path):
    project = with_june(until_may, tmp_path, ["B1", "B2"])
    usual, june = numbers(project), project.portfolio("fund", month="2021-06")
    assert usual.report_month == date(2021, 5, 1)
    assert "Jun 2021 is not yet reported by Alder" in usual.late[0]
    assert math.isnan(june.sites[0].month.actual_kwh)
    assert june.month.budget_kwh == june.sites[1].month.budget_kwh
    assert june.sites[0].year_to_date.budget_kwh == approx(5e6)
    first_page = pdf_pages(project.path / "reports/fund-2021-06.pdf")[0]
    assert "no reading for Jun 2021 from Alder" in first_page


def test_a_late_turbine_takes_its_share_out_of_the_budget_and_a_late_reference_is_named(
    b2_and_wind_late, june
):
    assert numbers(b2_and_wind_late).late[0].startswith("Jun 2021 is not yet reported by Birch")
    result = numbers(b2_and_wind_late, "2021-06")
    assert result.sites[1].month.budget_kwh == approx(0.6 * june.sites[1].month.budget_kwh)
    assert result.month.wind_kwh == 0
    assert "B2 at Birch" in result.late[0]
    assert "missing from wind" in result.late[1]


@pytest.mark.slow
@without_drawing()
def test_run_writes_new_and_corrected_months_and_as_of_gives_the_old_one(until_may, tmp_path):
    project = copy_of(until_may, tmp_path)
    write_files(
        project.path,
        {"windyield.toml": SETTINGS.partition("[site.b]")[0] + '[portfolio.fund]\nsites = ["a"]'},
    )

    def written():
        result = project.run()
        assert result.errors == ()
        return [name for name in result.reports if "fund" in name]

    assert written() == ["reports/fund-2021-05.pdf"]
    assert written() == []
    late = meters_csv(slice(-1, None), ["A"]) + "A,2021-05,123456,0,0\n"
    write_files(project.path, {"inbox/june.csv": late})
    assert written() == ["reports/fund-2021-05.pdf", "reports/fund-2021-06.pdf"]
    assert (project.path / "reports/fund-2021-06.xlsx").exists()
    query = """SELECT actual_kwh, is_latest FROM portfolio_results
        WHERE month = '2021-05-01' AND period = 'month' AND site_id = 'a'"""
    first_kwh = approx(10_000 * INDEX[-2])
    assert project.sql(query).rows() == [(first_kwh, False), (approx(123456), True)]
    assert project.portfolio("fund", as_of=2).month.actual_kwh == first_kwh


@pytest.mark.slow
def test_a_site_too_young_to_assess_is_counted_and_named(until_june, tmp_path):
    project = copy_of(until_june, tmp_path)
    project_with(
        project.path, {"new.csv": "Turbine,Month,Energy (kWh)\nN,2021-05,900\nN,2021-06,700\n"}
    )
    settings = SETTINGS.replace('"b"]', '"b", "n"]') + '[site.n]\nasset = "N"'
    write_files(project.path, {"windyield.toml": settings})
    result = project.portfolio("fund")
    assert (result.sites[2].year_to_date.actual_kwh, result.sites[2].horizons) == (1600, {})
    assert {"no-budget", "site-not-assessed"} <= {each.code for each in result.limitations}


@pytest.mark.parametrize(
    ("old", "new", "month", "says"),
    [
        ('"a", "b"]', '"x", "b"]', None, "site x, which is not"),
        ('"B1", "B2"', '"B1", "A"', None, "would count twice"),
        ("b = 50", "c = 50", None, "not among its sites"),
        ("8e5, ", "", None, "or twelve"),
        ("", "", "2021-09", "The newest is for 2021-05"),
        ("", "", "2021", "takes one month"),
    ],
)
def test_mistakes_get_one_clear_error(until_may, tmp_path, old, new, month, says):
    project = copy_of(until_may, tmp_path)
    write_files(project.path, {"windyield.toml": SETTINGS.replace(old, new)})
    with pytest.raises(WindyieldError, match=says):
        project.portfolio("fund", month=month)


def test_a_farm_says_when_its_last_months_lack_a_reading(b2_and_wind_late):
    farm, single = (" ".join(b2_and_wind_late.assess(x).summary) for x in "ba")
    assert "what the records lack" in farm
    assert "what the records lack" not in single


@pytest.mark.slow
def test_a_withdrawn_month_does_not_pass_for_current(until_may, tmp_path):
    project = with_june(until_may, tmp_path)
    latest = "SELECT DISTINCT month(month) FROM portfolio_results WHERE is_latest ORDER BY 1"
    with without_drawing():
        for month in ("2021-05", "2021-06"):
            project.portfolio("fund", month=month)
        undone = project.undo(
            project.sql("SELECT load_id FROM loads WHERE file LIKE '%june.csv'").item()
        )
        assert project.sql(latest).to_series().to_list() == [5]
        assert [each.name for each in undone.withdrawn_reports] == [
            "fund-2021-06-withdrawn.pdf",
            "fund-2021-06-withdrawn.xlsx",
        ]
        assert [x.name for x in project.path.glob("reports/fund-2021-0?.pdf")] == [
            "fund-2021-05.pdf"
        ]
        project.ingest(project.path / "june.csv")
        project.portfolio("fund", month="2021-06")
    assert project.sql(latest).to_series().to_list() == [5, 6]
