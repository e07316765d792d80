import json

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.demo import demo_project, small_world
from support.projects import cli, project_with, write_files
from windyield.common.errors import UsageError, WindyieldError

DAYS = np.arange("2016-01-01", "2021-01-01", dtype="datetime64[D]")
MONTH_NO = (DAYS.astype("datetime64[M]") - np.datetime64("2016-01")).astype(int)
SPEED_MS = np.random.default_rng(0).uniform(4, 9, 60).round(1)[MONTH_NO]
# Thinner air in the three years before the meter starts.
DENSITY = np.where(MONTH_NO < 36, 1.1, 1.25)
GROSS_KWH = 500 * (SPEED_MS * (DENSITY / 1.225) ** (1 / 3)) ** 2


def csv(**columns):
    return pl.DataFrame(columns).write_csv()


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """Two years of a daily meter that loses 3% to stops and 1% to curtailment."""
    folder = tmp_path_factory.mktemp("plant")
    gross = GROSS_KWH[MONTH_NO >= 36]
    meter = csv(
        time=DAYS[MONTH_NO >= 36],
        energy_kwh=0.96 * gross,
        unavailable_kwh=0.03 * gross,
        curtailed_kwh=0.01 * gross,
    )
    project = project_with(folder, {"meter.csv": meter}, asset="plant")
    references = {
        "dense.csv": csv(time=DAYS, speed=SPEED_MS, density=DENSITY),
        "plain.csv": csv(time=DAYS, speed=SPEED_MS),
    }
    project.ingest(*write_files(folder, references))
    return project


def test_the_reference_is_corrected_for_density(plant):
    result = plant.aep("plant", references="dense")
    assert result.gross_kwh == approx(GROSS_KWH.sum() / 5, rel=1e-3)
    assert result.downtime_loss_pct == approx(3)
    uncorrected = plant.aep("plant", references=["plain"])
    assert uncorrected.gross_kwh > 1.04 * result.gross_kwh
    assert any("without a correction for air density" in note for note in uncorrected.notes)


def test_the_published_figure_is_that_of_gaep(plant):
    published = plant.aep("plant", references="plain").published
    assert published.gaep_kwh == plant.gaep("plant", reference="plain", min_periods=6).gaep_kwh
    assert published.ltm_periods == 13


def test_with_no_nearest_reference_the_few_are_used_and_it_says_so(plant):
    run = cli(plant.path, "aep", "plant", "--json")
    document = json.loads(run.stdout)
    assert [each["station_id"] for each in document["references"]] == ["dense", "plain"]
    assert "so dense and plain are used" in run.stderr
    one = document["horizons"]["1"]
    assert one["p90_kwh"] == approx(document["p50_kwh"] * (1 - 1.282 * one["sigma_pct"] / 100))


def test_people_get_the_p50_and_the_way_to_it(plant):
    text = cli(plant.path, "aep", "plant", "--reference", "dense").stdout
    p50_mwh = plant.aep("plant", references="dense").p50_kwh / 1000
    assert f"P50, net {p50_mwh:,.0f}" in " ".join(text.split())
    assert "LTM regression on dense" in text


def test_refusals_say_what_to_do(plant):
    with pytest.raises(WindyieldError, match="Did you mean plant"):
        plant.aep("plants")
    with pytest.raises(WindyieldError, match="Did you mean dense"):
        plant.aep("plant", references="dens")
    with pytest.raises(UsageError, match="from 100"):
        plant.aep("plant", draws=1)
    with pytest.raises(WindyieldError, match="1 with under 24 months before"):
        plant.aep_holdout("2020-01", references="dense")
    assert cli(plant.path, "aep", "plant", "--all").returncode == 2


def test_an_asset_uses_its_sites_references():
    result = demo_project().aep("9001")
    assert [each.station_id for each in result.references] == [
        "merra2_58.000N_13.125E",
        "merra2_58.500N_12.500E",
    ]
    assert result.gross_kwh == approx(small_world().fleet.turbines["gaep_kwh"][0], rel=0.03)
    assert result.months_by_use["standstill"] >= 1


def test_an_ltm_only_index_gives_the_true_gross_energy():
    turbines = small_world().fleet.turbines.filter(
        pl.col("region") > 0,
        pl.col("first_month") < 0,
        pl.col("last_month") == 59,
        ~pl.col("rough"),
    )
    ratios = []
    for asset_id, true_kwh in turbines["asset_id", "gaep_kwh"].head(8).rows():
        result = demo_project().aep(asset_id)
        assert result.references[0].from_ltm
        ratios.append(result.gross_kwh / true_kwh)
    assert np.median(ratios) == approx(1, abs=0.015)


def test_the_p90_holds_on_a_fleet_that_reports_downtime():
    run = cli(demo_project().path, "aep", "--all", "--holdout-from", "2023-07", "--json")
    scores = json.loads(run.stdout)
    assert list(scores["years"]) == ["2024", "2025"]
    assert scores["assets"] + sum(scores["skipped"].values()) == small_world().size.turbines
    assert scores["p90_exceeded_pct"] >= 85
    assert scores["median_abs_error_pct"] < 5


def test_all_gives_each_assets_own_estimate_as_a_row(tmp_path):
    project = demo_project()
    done = cli(project.path, "aep", "--all", "--degradation", "1", "--output", tmp_path / "all.csv")
    rows = pl.read_csv(tmp_path / "all.csv", schema_overrides={"asset_id": pl.String})
    assert f"Net energy a year of {len(rows)} assets" in done.stdout
    for asset in ("9001", "9002"):
        own, row = project.aep(asset, degradation=1), rows.filter(asset_id=asset).row(0, named=True)
        assert (row["p50_kwh"], row["p90_10y_kwh"]) == pytest.approx(
            (own.p50_kwh, own.horizons[10].p90_kwh)
        )


def test_the_hold_out_writes_the_rows_that_it_scores(tmp_path):
    options = [
        "--holdout-from",
        "2024-01",
        "--years",
        "2",
        "--unknown-wind",
        "--draws",
        "100",
        "--json",
    ]
    done = cli(demo_project().path, "aep", "--all", *options, "--output", tmp_path / "rows.parquet")
    scores, rows = json.loads(done.stdout), pl.read_parquet(tmp_path / "rows.parquet")
    assert (set(rows["year"]), len(rows)) == ({2024}, scores["assets"])
    assert scores["p90_exceeded_pct"] == pytest.approx(
        100 * (rows["actual_kwh"] > rows["p90_kwh"]).mean()
    )
    assert sum(each["asset_years"] for each in scores["by_size"].values()) == len(rows)


def test_an_option_of_another_mode_is_wrong_usage(tmp_path):
    done = cli(tmp_path, "aep", "9001", "--years", "5")
    assert (done.returncode, done.stderr) == (2, "Error: --years does not go with `aep ASSET`.\n")
