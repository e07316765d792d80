import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.demo import demo_project, small_world
from support.projects import cli
from windyield import Project
from windyield.common.errors import WindyieldError
from windyield.demo.plan import INTERCEPT_KWH_M2, SLOPE_KWH_M2_PER_MS, SMALL
from windyield.demo.project import write_project
from windyield.demo.vindstat_files import write_delivery
from windyield.demo.world import make_world


def contents(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.mark.slow
def test_the_pipeline_recovers_the_relation_that_the_generator_was_given():
    fleet = demo_project().fleet()
    truth = small_world().fleet.turbines.with_columns(pl.col("asset_id").cast(str))
    both = fleet.kept.join(truth, on="asset_id", suffix="_true")
    assert both["atlas_speed_ms"].to_numpy() == approx(both["atlas_speed_ms_true"], abs=0.01)
    ratios = both["gaep_kwh"] / both["gaep_kwh_true"]
    assert ratios.median() == approx(1, abs=0.01)
    assert ratios.std() < 0.03

    # Turbines scatter by 80 kWh/m² round the line, which gives these standard errors.
    speeds = both["atlas_speed_ms"].to_numpy()
    mean_error = 80 / np.sqrt(speeds.size)
    line = fleet.linear
    assert line.slope == approx(SLOPE_KWH_M2_PER_MS, abs=2.5 * mean_error / speeds.std())
    given_kwh_m2 = INTERCEPT_KWH_M2 + SLOPE_KWH_M2_PER_MS * speeds.mean()
    assert line.intercept + line.slope * speeds.mean() == approx(given_kwh_m2, abs=2.5 * mean_error)


def test_the_planted_faults_are_excluded_by_name():
    excluded = demo_project().fleet().excluded
    for reason in ("missing properties", "negative energy or downtime", "unsuitable square"):
        assert excluded[reason] > 0


def test_every_load_is_marked_synthetic_and_no_row_is_rejected():
    project = demo_project()
    assert project.sql("SELECT bool_and(synthetic) FROM loads").item()
    assert project.sql("FROM rejects").is_empty()


@pytest.mark.slow
def test_mcp_recovers_the_masts_long_term_wind():
    result = demo_project().mcp("mast:Spd100mNW", "merra2_58.000N_13.125E")
    assert result.long_term_mean_ms == approx(small_world().mast.long_term_mean_ms, rel=0.03)


def test_a_later_delivery_corrects_old_months(tmp_path):
    project = Project(tmp_path)
    project.ingest(*write_delivery(small_world(), tmp_path, "2024-06"))
    assert str(project.sql("SELECT max(month) FROM monthly_production").item()) == "2024-06-01"
    project.ingest(*write_delivery(small_world(), tmp_path, "2024-12"))
    assert not project.sql("FROM corrections").is_empty()
    settled = project.sql(
        "SELECT sum(energy_kwh) FROM monthly_production WHERE month < '2024-07-01'"
    )
    assert settled.item() == np.nansum(small_world().reports.energy_kwh.final[:, :-18])


def test_the_same_seed_gives_the_same_bytes_and_a_rerun_changes_nothing(tmp_path):
    write_project(make_world(SMALL), tmp_path)
    assert contents(tmp_path / "data") == contents(demo_project().path / "data")
    (tmp_path / "data" / "DEMO-126.csv").write_text("edited")
    before = contents(tmp_path)
    write_project(small_world(), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("own", ["windyield.toml", "warehouse.duckdb", "reports/fleet.pdf"])
def test_someones_own_project_is_never_touched(tmp_path, own):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(WindyieldError, match="overwrites nothing"):
        write_project(small_world(), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_the_command_refuses_with_one_message(tmp_path):
    (tmp_path / "windyield.toml").write_text("")
    run = cli(tmp_path, "demo", ".")
    assert run.returncode == 1
    assert "already holds windyield.toml" in run.stderr


@pytest.mark.slow
def test_the_scada_farm_shows_its_repair_and_its_electrical_loss():
    details = demo_project().assess("scada-farm").details
    hours = {each.cause: each.hours for each in details.causes}
    assert hours["Gearbox bearing replaced"] == approx(260, abs=15)
    # 2.5% at full load, less at part load, and 20 kW of about 4,300.
    assert details.assessment.grid_meter.loss_pct == approx(2.3, abs=0.3)
    assert "grid-meter-disagrees" not in [each.code for each in details.assessment.limitations]
