"""SCADA from the file, through the warehouse, to the study and its report."""

import json

import polars as pl
import pytest
from pytest import approx
from typer.testing import CliRunner

from support.pdfs import pdf_text
from support.projects import project_with
from support.report_text import report_text
from support.scada import POWER, SPEED, as_csv, limited, true_kw, turbine
from windyield import WindyieldError
from windyield.cli.main import app
from windyield.etl.warehouse.access import reading
from windyield.inputs.meters import read_meters

# Cold, so that the curve is right only if the temperature is read. 11 March has no records.
SOUND = turbine(celsius=-15.0).filter(pl.col("Time").dt.ordinal_day() != 70)
STOPPED, STOPPED_KWH = limited(SOUND, "2021-01-10", "2021-01-14", 0)
RECORDS, DERATED_KWH = limited(STOPPED, "2021-02-01", "2021-02-15", 800)


def loaded(folder, *records, **options):
    return project_with(folder, {"scada.csv": as_csv(*records)}, **options)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("scada"), RECORDS)


def test_the_file_s_power_wind_and_air_reach_the_study(project):
    assert project.sql("SELECT station_id, kind FROM stations").rows() == [("T1", "turbine")]
    done = CliRunner().invoke(app, ["-C", str(project.path), "scada", "T1", "--json"])
    result = json.loads(done.stdout)
    assert result["energy_kwh"] == approx(RECORDS[POWER].sum() / 6)
    assert result["stopped_kwh"] == approx(STOPPED_KWH, rel=0.02)
    bins = [x for x in result["turbines"][0]["power_curve"] if 5 < x["speed_ms"] < 11]
    assert [x["power_kw"] for x in bins] == approx([true_kw(x["speed_ms"]) for x in bins], rel=0.01)


def test_the_options_choose_the_period_and_the_turbine(project):
    assert project.scada("T1", start="2021-03").stopped_kwh == 0
    with pytest.raises(WindyieldError, match="to 31 Mar 2021: change --from or --to"):
        project.scada(start="2022")
    with pytest.raises(WindyieldError, match="Choose from T1"):
        project.scada("X")


def test_the_report_names_the_month_that_lost_the_most(project, tmp_path):
    month = "Jan" if STOPPED_KWH > DERATED_KWH else "Feb"
    assert f"{month} 2021 lost the most" in report_text(project.scada, tmp_path / "scada.pdf")


@pytest.mark.slow
def test_the_pdf_lists_the_largest_stop(project, tmp_path):
    project.scada("T1", pdf=tmp_path / "scada.pdf")
    assert "10 Jan 2021" in pdf_text(tmp_path / "scada.pdf")


def test_the_monthly_record_has_the_losses_and_is_scaled_for_a_gap(project):
    months = project.sql("SELECT energy_kwh, coverage_pct FROM monthly_production ORDER BY month")
    march_kwh = RECORDS.filter(pl.col("Time").dt.month() == 3)[POWER].sum() / 6
    assert months.row(2) == approx((march_kwh, 100 * 30 / 31))
    with reading(project.path / "warehouse.duckdb") as db:
        (meter,) = read_meters(db)
    assert meter.gross_kwh - meter.net_kwh == approx(
        [STOPPED_KWH, DERATED_KWH, 0], rel=0.05, abs=100
    )
    assert meter.net_kwh[2] == approx(march_kwh * 31 / 30)
    assert meter.estimated_from == "SCADA"


def test_the_file_s_own_lost_energy_is_read_for_each_turbine(tmp_path):
    lost = pl.when(pl.int_range(pl.len()) == 150).then(70.0).otherwise(0.0)
    pair = [
        turbine(x, until="2021-01-04").with_columns(lost.alias("Lost energy (kWh)")) for x in "AB"
    ]
    found = [
        (x.asset_id, x.lost_kwh, x.loss_basis) for x in loaded(tmp_path, *pair).scada().turbines
    ]
    assert found == [("A", 70, "reported"), ("B", 70, "reported")]


def test_a_full_reading_goes_before_a_month_with_gaps(tmp_path):
    records = turbine(until="2021-02-01").filter(pl.col("Time").dt.ordinal_day() != 10)
    files = {"meter.csv": "Turbine,Month,Energy (kWh)\nT1,2021-01,500000\n"}
    project = project_with(tmp_path, files | {"scada.csv": as_csv(records)})
    assert project.sql("SELECT energy_kwh FROM monthly_production ORDER BY month")[0, 0] == 500000


def test_a_title_names_the_turbine_and_the_machine_s_own_channels_are_left_out(tmp_path):
    records = turbine(until="2021-01-03").drop("Turbine")
    records = records.with_columns(pl.col(SPEED).alias("Stator temperature (°C)") + 50)
    project = project_with(tmp_path, {"export.csv": "# Turbine: North 7\n" + as_csv(records)})
    rows = project.sql("SELECT station_id, channel FROM channels ORDER BY channel").rows()
    assert rows == [("North 7", "Ambient temperature (°C)"), ("North 7", SPEED)]


def test_trouble_in_the_wind_does_not_cost_the_energy(tmp_path):
    project = loaded(tmp_path, turbine(until="2021-02-01").with_columns(pl.lit("?x").alias(SPEED)))
    assert project.sql("SELECT count(energy_kwh) FROM monthly_production").item() == 1
    assert "The wind was left out" in " ".join(project.sql("SELECT notes FROM loads").item())
    with pytest.raises(WindyieldError, match="No turbine has SCADA"):
        project.scada()


@pytest.mark.parametrize(("kind", "counts"), [("series", (1, 0)), ("production", (0, 1))])
def test_a_kind_loads_one_side(tmp_path, kind, counts):
    project = loaded(tmp_path, turbine(until="2021-02-01"), kind=kind)
    query = "SELECT (SELECT count(*) FROM stations) AS a, (SELECT count(*) FROM assets) AS b"
    assert project.sql(query).row(0) == counts


def test_the_set_point_and_an_unnamed_neighbour_reach_the_study_and_the_months(tmp_path):
    day = pl.col("Time").dt.day()
    sound = [turbine(name, until="2021-02-01") for name in "AB"]
    held, curtailed_kwh = limited(sound[0], "2021-01-03", "2021-01-06", 300)
    dark, stopped_kwh = limited(held, "2021-01-10", "2021-01-13", 0)
    setpoint = pl.when(day.is_between(3, 5) & (pl.col("Turbine") == "A")).then(300).otherwise(2000)
    frames = (dark.with_columns(pl.col(SPEED) * ~day.is_between(10, 12)), sound[1])
    project = loaded(tmp_path, *(x.with_columns(setpoint.alias("Setpoint (kW)")) for x in frames))
    result = project.scada("A")
    assert (result.curtailed_kwh, result.lost_kwh) == approx((curtailed_kwh, stopped_kwh), rel=0.03)
    with reading(project.path / "warehouse.duckdb") as db:
        (meter,) = read_meters(db, ["A"])
    assert meter.curtailed_kwh == approx([curtailed_kwh], rel=0.03)
    assert meter.gross_kwh == approx([sound[0][POWER].sum() / 6], rel=0.005)
    assert {each.kind for each in meter.findings} >= {"frozen-wind", "curtailed-by-setpoint"}


def test_a_gap_that_all_turbines_share_is_told_first(tmp_path):
    frames = [turbine(x, until="2021-02-01").filter(pl.col("Time").dt.day() != 9) for x in "AB"]
    project = loaded(tmp_path, *frames)
    told = "For 48 turbine-hours the records are missing across the farm"
    assert told in CliRunner().invoke(app, ["-C", str(project.path), "scada"]).stdout
    assert told in report_text(project.scada, tmp_path / "scada.pdf")
