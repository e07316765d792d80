"""Every report, workbook and view gives the same energy for the same period.

The farm stands ten hours ahead of UTC. In 2020 both turbines lack three hours of March, and one
lacks twelve days of July. The truth is summed from the arrays behind the files.
"""

import fastexcel
import numpy as np
import pytest
from pytest import approx

from support.projects import write_files
from windyield import Project

pytestmark = pytest.mark.slow
LOCAL = np.arange("2019-01", "2021-01", dtype="datetime64[h]")
MONTHS = LOCAL.astype("datetime64[M]")
RNG = np.random.default_rng(0)
WINDINESS = RNG.uniform(0.85, 1.15, 180)
SPEED_MS = WINDINESS[(MONTHS - np.datetime64("2006-01")).astype(int)] * np.interp(
    np.arange(LOCAL.size), np.arange(0, LOCAL.size, 4), 8 * RNG.weibull(2.5, LOCAL.size // 4)
)
SPEEDS_MS = {name: (SPEED_MS * RNG.normal(1, 0.02, LOCAL.size)).round(2) for name in "AB"}
MADE_KWH = {
    name: (
        np.interp(speed, [3, 6, 9, 12], [0, 300, 1200, 2000]) * RNG.normal(1, 0.01, LOCAL.size)
    ).round(1)
    for name, speed in SPEEDS_MS.items()
}


def between(first, until):
    return (np.datetime64(first) <= LOCAL) & (np.datetime64(until) > LOCAL)


MADE_KWH["B"][between("2020-05-10", "2020-05-14")] = 0
IS_RECORDED = {"B": ~between("2020-03-05T02", "2020-03-05T05")}
IS_RECORDED["A"] = IS_RECORDED["B"] & ~between("2020-07-08", "2020-07-20")
IN_2020 = between("2020", "2021")
RECORDED_KWH = {name: MADE_KWH[name][IS_RECORDED[name] & IN_2020].sum() for name in "AB"}
GRID_KWH = (0.975 * (MADE_KWH["A"] + MADE_KWH["B"])).round(2)
SETTINGS = """
[site.turbines]
assets = ["A", "B"]
references = ["wind"]

[site.metered]
assets = ["A", "B", "grid"]
grid_meter = "grid"
references = ["wind"]

[site.alone]
grid_meter = "grid"
references = ["wind"]

[site.invoiced]
assets = ["A", "B"]
grid_meter = "invoices"
timezone = "UTC+10"
references = ["wind"]

[portfolio.turbines]
sites = ["turbines"]

[portfolio.metered]
sites = ["metered"]
"""
SITES = {"turbines": sum(RECORDED_KWH.values()), "metered": GRID_KWH[IN_2020].sum()}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder, stamps = tmp_path_factory.mktemp("farm"), np.array([f"{x}:00+10:00" for x in LOCAL])
    scada = "Turbine,Time,Wind speed (m/s),Power (kW)\n" + "".join(
        f"{name},{stamps[at]},{SPEEDS_MS[name][at]},{MADE_KWH[name][at]}\n"
        for name in "AB"
        for at in np.flatnonzero(IS_RECORDED[name])
    )
    grid = "Time,Energy (kWh)\n" + "".join(map("{},{}\n".format, stamps, GRID_KWH))
    months = np.arange("2006-01", "2021-01", dtype="datetime64[M]")
    wind = "Month,Production index\n" + "".join(map("{},{}\n".format, months, 100 * WINDINESS**2))
    # In MWh by mistake.
    invoices = "Month,Energy (kWh)\n" + "".join(
        f"{each},{GRID_KWH[each == MONTHS].sum() / 1000}\n" for each in np.unique(MONTHS)
    )
    write_files(folder, {"windyield.toml": SETTINGS})
    found = Project(folder)
    found.ingest(
        *write_files(folder, {"scada.csv": scada, "grid.csv": grid, "invoices.csv": invoices})
    )
    found.ingest(*write_files(folder, {"wind.csv": wind}), station="wind")
    return found


@pytest.mark.parametrize(
    "query",
    [
        "SELECT sum(energy_kwh) FROM energy_accounts",
        "SELECT sum(coalesce(energy_kwh, partial_energy_kwh)) FROM monthly_production",
    ],
)
def test_the_views(project, query):
    for name, kwh in (*RECORDED_KWH.items(), ("grid", SITES["metered"])):
        assert project.sql(
            f"{query} WHERE year(month) = 2020 AND asset_id = '{name}'"
        ).item() == approx(kwh)


def test_scada_and_aep(project):
    studied = project.scada()
    assert sum(x.energy_kwh for x in studied.months if x.month.year == 2020) == approx(
        SITES["turbines"]
    )
    for name, kwh in (("A", RECORDED_KWH["A"]), ("grid", SITES["metered"])):
        months = project.aep(name, references=["wind"], draws=100).months
        assert sum(each.net_kwh for each in months if each.month.year == 2020) == approx(kwh)


@pytest.mark.parametrize("site", SITES)
def test_the_operating_report(project, site):
    details = project.assess(site).details
    assert (details.recent_total.net_kwh, details.years[-1].net_kwh) == approx((SITES[site],) * 2)
    assert {each.turbine_id: each.recent_kwh for each in details.turbines} == approx(RECORDED_KWH)


@pytest.mark.parametrize("site", SITES)
def test_the_owners_report_its_workbook_and_its_view(project, site):
    result = project.portfolio(site)
    book = fastexcel.read_excel(project.path / "reports" / f"{site}-2020-12.xlsx")
    stored = project.sql(
        f"""SELECT actual_kwh FROM portfolio_results
        WHERE site_id = '{site}' AND period = 'year_to_date'"""
    )
    in_book = book.load_sheet("Months").to_polars().filter(site_id=site)["actual_kwh"].sum()
    assert (result.year_to_date.actual_kwh, stored.item(), in_book) == approx((SITES[site],) * 3)
    lost = project.sql("SELECT sum(lost_kwh) FROM energy_accounts WHERE year(month) = 2020")
    assert result.year_to_date.downtime_kwh == approx(-lost.item())
    gaps_kwh = MADE_KWH["A"][~IS_RECORDED["A"]].sum() * (site == "turbines")
    assert result.year_to_date.unrecorded_kwh == approx(-gaps_kwh, rel=0.05)


def test_the_electrical_loss_is_measured_beside_the_gaps(project):
    months = project.assess("metered").details.assessment.grid_meter.months
    assert [each.loss_pct for each in months] == approx([2.5] * 24, abs=0.01)
    assert months[18].compared_pct == approx(100 * 19 / 31, abs=0.01)


@pytest.mark.parametrize("site", ["alone", "invoiced"])
def test_a_grid_meter_alone_or_by_the_month(project, site):
    result = project.assess(site)
    assert result.details.recent_total.net_kwh == approx(SITES["metered"])
    assert result.details.assessment.metering_point == "grid meter"
    assert "grid-meter-disagrees" not in [each.code for each in result.limitations]
