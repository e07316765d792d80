"""SCADA from the file to availability, against a known turbine."""

import json

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.pdfs import pdf_text
from support.projects import cli, project_with
from support.scada import as_csv, limited, true_kw, turbine
from windyield import WindyieldError
from windyield.etl.warehouse.access import reading
from windyield.inputs.meters import read_meters

POWER, SPEED = "Power (kW)", "Wind speed (m/s)"


def loaded(folder, *records, **options):
    return project_with(folder, {"scada.csv": as_csv(*records)}, **options)


def codes(result):
    return {each.code for each in result.limitations}


def test_a_sound_turbine_has_its_true_curve_and_loses_nothing(tmp_path):
    records = turbine(celsius=np.linspace(-20, 30, 90 * 144))
    project = loaded(tmp_path, records)
    assert project.sql("SELECT station_id, kind FROM stations").rows() == [("T1", "turbine")]
    result = project.scada()
    assert result.energy_kwh == approx(records[POWER].sum() / 6)
    assert (result.energy_availability_pct, result.time_availability_pct) == approx(
        (100, 100), abs=0.01
    )
    bins = [x for x in result.turbines[0].power_curve if 5 < x.speed_ms < 11]
    assert [x.power_kw for x in bins] == approx([true_kw(x.speed_ms) for x in bins], rel=0.01)
    assert result.warnings == ()


def test_stops_and_derating_are_priced_and_a_gap_is_neither(tmp_path):
    records, stopped_kwh = limited(turbine(), "2021-01-10", "2021-01-14", 0)
    records, derated_kwh = limited(records, "2021-02-01", "2021-02-15", 800)
    records = records.filter(pl.col("Time").dt.ordinal_day() != 70)
    project = loaded(tmp_path, records)
    result = project.scada("T1", pdf=tmp_path / "scada.pdf")
    assert result.stopped_kwh == approx(stopped_kwh, rel=0.02)
    assert result.derated_kwh == approx(derated_kwh, rel=0.05)
    assert result.time_availability_pct == approx(100 * 85 / 89, abs=0.1)
    assert result.coverage_pct == approx(100 * 89 / 90)
    assert result.largest_stops[0].hours == approx(96, abs=2)
    assert "10 Jan 2021" in pdf_text(tmp_path / "scada.pdf")
    assert project.scada("T1", start="2021-03").stopped_kwh == 0
    march = project.sql("SELECT energy_kwh, coverage_pct FROM monthly_production ORDER BY month")
    made_kwh = records.filter(pl.col("Time").dt.month() == 3)[POWER].sum() / 6
    assert march.row(2) == approx((made_kwh, 100 * 30 / 31))
    with reading(tmp_path / "warehouse.duckdb") as db:
        (meter,) = read_meters(db)
    assert meter.gross_kwh - meter.net_kwh == approx(
        [stopped_kwh, derated_kwh, 0], rel=0.05, abs=100
    )
    assert meter.net_kwh[2] == approx(made_kwh * 31 / 30)
    assert meter.estimated_from == "SCADA"


def test_the_file_s_own_lost_energy_wins_and_a_larger_estimate_is_told(tmp_path):
    records, _ = limited(turbine(), "2021-01-10", "2021-01-20", 0)
    own = pl.when(pl.int_range(pl.len()) == 1500).then(70.0).otherwise(0.0)
    result = loaded(tmp_path, records.with_columns(own.alias("Lost energy (kWh)"))).scada()
    assert (result.lost_kwh, result.turbines[0].loss_basis) == (70, "reported")
    assert "losses-above-reported" in codes(result)


def test_a_storm_is_no_stop(tmp_path):
    storm = pl.int_range(pl.len()).is_between(500, 530)
    changed = {SPEED: pl.when(storm).then(27.0).otherwise(SPEED), POWER: pl.col(POWER) * ~storm}
    assert loaded(tmp_path, turbine().with_columns(**changed)).scada().stopped_kwh == 0


def test_a_worn_turbine_and_a_drifting_anemometer_are_told_apart(tmp_path):
    sound, other, worn, drifted = (turbine(x, "2020-11-01", "2021-03-01") for x in "ABCD")
    later = pl.col("Time").dt.year() == 2021
    worn = worn.with_columns(pl.col(POWER) * (1 - 0.05 * later))
    drifted = drifted.with_columns(pl.col(SPEED) * (1 + 0.03 * later))
    project = loaded(tmp_path, sound, other, worn, drifted)
    a, _, c = project.scada("A", "B", "C").turbines
    d = project.scada("A", "B", "D").turbines[2]
    assert [x.years[1].curve_change_pct for x in (a, c)] == approx([0, -5], abs=0.5)
    assert d.years[1].curve_change_pct < -4
    assert [x.years[1].output_against_neighbours_pct for x in (c, d)] == approx([-5, 0], abs=0.3)


def test_a_full_reading_goes_before_a_month_with_gaps(tmp_path):
    records = turbine().filter(pl.col("Time").dt.ordinal_day() != 10)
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


def test_the_command_prints_json_and_names_a_wrong_turbine(tmp_path):
    loaded(tmp_path, turbine(until="2021-01-10"))
    assert json.loads(cli(tmp_path, "scada", "T1", "--json").stdout)["stopped_kwh"] == 0
    assert "Choose from T1" in cli(tmp_path, "scada", "X").stderr
