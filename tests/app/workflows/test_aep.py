import json
from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.demo import demo_project, small_world
from support.projects import cli, project_with, write_files
from windyield.analysis.operating.low_output import LowAsset, find_low_assets
from windyield.common.errors import UsageError, WindyieldError
from windyield.inputs.meters import read_newest_months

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


@pytest.fixture(scope="module")
def estimates(tmp_path_factory):
    """The table that `aep --all` writes for the demo."""
    file = tmp_path_factory.mktemp("estimates") / "all.csv"
    done = cli(demo_project().path, "aep", "--all", "--degradation", "1", "--output", file)
    rows = pl.read_csv(file, schema_overrides={"asset_id": pl.String})
    assert f"Net energy a year of {len(rows)} assets" in done.stdout
    return rows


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


@pytest.mark.slow
def test_an_asset_uses_its_sites_references():
    result = demo_project().aep("9001")
    assert [each.station_id for each in result.references] == [
        "merra2_58.000N_13.125E",
        "merra2_58.500N_12.500E",
    ]
    assert result.gross_kwh == approx(small_world().fleet.turbines["gaep_kwh"][0], rel=0.03)
    assert result.months_by_use["standstill"] >= 1


def test_an_ltm_only_index_gives_the_true_gross_energy(estimates):
    turbines = small_world().fleet.turbines.filter(
        pl.col("region") > 0,
        pl.col("first_month") < 0,
        pl.col("last_month") == 59,
        ~pl.col("rough"),
    )
    rows = (
        turbines.head(8)
        .select(pl.col("asset_id").cast(str), "gaep_kwh")
        .join(estimates, "asset_id")
    )
    assert len(rows) == 8
    assert demo_project().aep(rows["asset_id"][0]).references[0].from_ltm
    assert (rows["gross_kwh"] / rows["gaep_kwh"]).median() == approx(1, abs=0.015)


def test_the_p90_holds_on_a_fleet_that_reports_downtime():
    scores = demo_project().aep_holdout("2023-07")
    assert list(scores.years) == [2024, 2025]
    # The farm with SCADA adds three turbines and a grid meter.
    assert scores.assets + sum(scores.skipped.values()) == small_world().size.turbines + 4
    assert scores.p90_exceeded_pct >= 85
    assert scores.median_abs_error_pct < 5


def test_all_gives_each_assets_own_estimate_as_a_row(estimates):
    for asset in ("9001", "9002"):
        own = demo_project().aep(asset, degradation=1)
        row = estimates.filter(asset_id=asset).row(0, named=True)
        assert (row["p50_kwh"], row["p90_10y_kwh"]) == approx(
            (own.p50_kwh, own.horizons[10].p90_kwh)
        )


def test_all_says_why_no_asset_can_be_estimated(plant):
    with pytest.raises(WindyieldError, match="1 with too few months to fit"):
        plant.aep_all(record_from="2020-06")


def test_dates_limit_the_record_and_the_long_term(plant):
    dates = {"record_from": "2019-07", "long_term_from": "2017", "long_term_to": "2019"}
    result = plant.aep("plant", references="dense", **dates)
    (reference,) = result.references
    found = result.first_month, reference.first_month, reference.last_month
    assert [str(each) for each in found] == ["2019-07-01", "2017-01-01", "2019-12-01"]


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
    assert list(scores["years"]) == ["2024"]
    assert (set(rows["year"]), len(rows)) == ({2024}, scores["assets"])
    assert scores["p90_exceeded_pct"] == pytest.approx(
        100 * (rows["actual_kwh"] > rows["p90_kwh"]).mean()
    )
    assert sum(each["asset_years"] for each in scores["by_size"].values()) == len(rows)


def test_an_option_of_another_mode_is_wrong_usage(tmp_path):
    done = cli(tmp_path, "aep", "9001", "--years", "5")
    assert (done.returncode, done.stderr) == (2, "Error: --years does not go with `aep ASSET`.\n")


def test_the_newest_month_is_compared_with_the_three_years_before(tmp_path):
    # Energy is 1,000 kWh for each index point, but for the last month, which has half of that.
    index_pct = np.random.default_rng(1).uniform(60, 140, 40).round()
    months = np.arange("2020-01", "2023-05", dtype="datetime64[M]").astype(str)
    energy_kwh = 1000 * index_pct * np.where(np.arange(40) < 39, 1, 0.5)
    project = project_with(tmp_path, {"a.csv": csv(month=months, energy_kwh=energy_kwh)}, asset="a")
    project.ingest(*write_files(tmp_path, {"wind.csv": csv(month=months, index=index_pct)}))
    with project._space.read() as db:
        (found,) = find_low_assets(read_newest_months(db, since_load_id=0))
        assert find_low_assets(read_newest_months(db, since_load_id=2)) == ()
    assert found == LowAsset("a", date(2023, 4, 1), 1, approx(50))
