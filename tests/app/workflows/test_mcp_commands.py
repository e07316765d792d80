import json
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from support.masts import speeds, table
from support.pdfs import pdf_json, pdf_pages, pdf_text
from support.projects import cli, project_with, write_files
from support.winds import as_csv, between, record, rows_of, scaled, stations
from windyield import Project
from windyield.analysis.mcp.registry import METHODS
from windyield.cli.mcp import METHOD_NAMES
from windyield.common.errors import UsageError, WindyieldError

A, B, C = stations(3, years=6)
A = scaled(A, 1.1, since="2004")
FAST = {"methods": ["linear", "auto"]}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("stations"))
    for one, latitude in ((A, 52.0), (B, 53.0), (C, 55.0)):
        paths = write_files(project.path, {f"{one.name}.csv": as_csv(one)})
        project.ingest(*paths, lat=latitude, lon=5.0)
    return project


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    site = between(A, "2001-01", "2001-03")
    records = [
        site,
        replace(between(B, "2001", "2002"), times=B.times[:8760] + 3, name="late"),
        between(C, "2003-01", "2003-02"),
        record("steady", [5, 5, 10, 10]),
        record("pair", [6, 6]),
    ]
    files = {f"{one.name}.csv": as_csv(one) for one in records}
    return project_with(tmp_path_factory.mktemp("small"), files)


def test_the_help_lists_every_method():
    assert ", ".join(METHODS) == METHOD_NAMES


@pytest.mark.slow
def test_a_missing_uncertainty_is_null_in_json_and_warned_of(small):
    done = cli(small.path, "mcp", "pair", "steady", "--method", "ratio", "--sectors", 1, "--json")
    result = json.loads(done.stdout)
    assert (result["slope"], result["long_term_mean_ms"]) == pytest.approx((1.2, 9))
    assert result["uncertainty_pct"] is None
    assert "too few for an uncertainty" in done.stderr


def test_directions_are_averaged_as_vectors(tmp_path):
    rows = [f"2020-01-01 {n // 2:02}:{n % 2 * 30:02},{4 + n},{(350, 10)[n % 2]}" for n in range(8)]
    project = project_with(tmp_path, {"m.csv": "\n".join(["time,speed,direction", *rows])})
    series = project.mcp("m", "m", method="ratio").series
    assert series["direction_deg"].to_list() == [0] * 4
    assert series["speed_ms"].to_list() == pytest.approx([4.5, 6.5, 8.5, 10.5])


@pytest.mark.parametrize("minute", ["00", "30"])
def test_hourly_records_are_their_own_means(tmp_path, minute):
    rows = [f"2020-01-01 0{n}:{minute},{4 + n},{vane}" for n, vane in enumerate([360, "", 15, 90])]
    project = project_with(tmp_path, {"m.csv": "\n".join(["time,speed,direction", *rows[::-1]])})
    series = project.mcp("m", "m", method="ratio").series
    assert series["time_utc"].dt.strftime("%H:%M").to_list() == [f"0{n}:00" for n in range(4)]
    assert series.select("speed_ms", "direction_deg").rows() == [
        (4, 0),
        (5, None),
        (6, 15),
        (7, 90),
    ]


def test_a_clock_offset_is_warned_of_and_can_be_removed(small):
    plain, shifted = small.mcp("a", "late"), small.mcp("a", "late", shift="auto")
    assert plain.best_shift_h == shifted.references[0].shift_h == -3
    assert any("clock offset" in text for text in plain.warnings)
    assert not any("clock offset" in text for text in shifted.warnings)
    assert shifted.r2 == small.mcp("a", "late", shift=-3).r2 > plain.r2


def test_an_hourly_reference_is_not_shifted_by_part_of_an_hour(small):
    with pytest.raises(WindyieldError, match="whole hours"):
        small.mcp("a", "late", shift=0.5)


def test_the_shift_comes_before_the_daily_means(small):
    result = small.mcp("a", "late", method="linear", sectors=1, period="day", shift="auto")
    x, y = (one.speeds_ms[: 59 * 24].reshape(-1, 24).mean(axis=1) for one in (B, A))
    assert result.concurrent_periods == 59
    assert result.slope == pytest.approx(np.polyfit(x, y, 1)[0], abs=1e-3)


def test_a_method_that_cannot_be_fitted_suggests_the_ratio(small):
    with pytest.raises(WindyieldError, match=r"in which both vary\. --method ratio asks less\.$"):
        small.mcp("pair", "steady", method="linear")


def test_a_reference_that_does_not_overlap(small):
    assert "c runs from 2003-01-01 to 2003-01-31" in " ".join(small.mcp("a", "late", "c").warnings)
    with pytest.raises(WindyieldError, match=r"a runs from 2001-01-01.*c runs from 2003-01-01"):
        small.mcp("a", "c")


@pytest.mark.parametrize(
    "options",
    [
        {"method": "best"},
        {"sectors": 0},
        {"order": 3},
        {"order": 2, "method": "ratio"},
        {"period": "week"},
        {"shift": "nan"},
        {"output": "series.doc"},
    ],
)
def test_wrong_options_are_usage_errors(small, options):
    with pytest.raises(UsageError):
        small.mcp("a", "late", **options)


def test_mcp_prints_its_tables_and_writes_the_series(small):
    done = cli(
        small.path, "mcp", "a", "late", "--method", "linear", "--compare", "--output", "s.csv"
    )
    series = pl.read_csv(small.path / "s.csv")
    assert series.columns == ["time_utc", "speed_ms", "direction_deg"]
    assert series.height == 8760
    assert f"{series['speed_ms'].mean():.2f} m/s" in done.stdout
    assert all(text in done.stdout for text in ("330°", "speedsort", "Wrote s.csv"))


@pytest.mark.slow
def test_the_rows_of_a_backtest_are_what_mcp_predicts(project):
    dates = {"start": "2002", "end": "2005"}
    arguments = ["--method", "linear", "--method", "auto", "--from", 2002, "--to", 2005]
    done = cli(project.path, "backtest", "a", "b", "c", *arguments, "--output", "rows.csv")
    assert "a from b and c: 4 campaigns" in done.stdout
    rows = pl.read_csv(project.path / "rows.csv")
    assert rows.height == 8
    for row in rows.filter(first_month="2003-01-01").rows(named=True):
        year = {"campaign_from": "2003", "campaign_to": "2003"}
        alone = project.mcp("a", "b", "c", method=row["method"], **year, **dates)
        expected = alone.long_term_mean_ms, alone.uncertainty_pct
        assert (row["predicted_ms"], row["uncertainty_pct"]) == pytest.approx(expected)


@pytest.mark.slow
def test_the_report_of_a_pair_has_the_numbers_of_its_result(project, tmp_path):
    result = project.backtest("a", "b", "c", **FAST, pdf=tmp_path / "pair.pdf")
    text = pdf_text(tmp_path / "pair.pdf")
    assert len(pdf_pages(tmp_path / "pair.pdf")) >= 4
    assert pdf_json(tmp_path / "pair.pdf")["consistent_period"]["start_year"] == 2004
    assert f"{result.methods['linear'].cov_pct:.2f}" in text
    assert "a is not consistent" in text
    assert "b.csv" in text


def test_a_network_has_progress_and_distances(project):
    seen = []
    result = project.network(methods="linear", progress=lambda *step: seen.append(step))
    assert seen == [(1, 3), (2, 3), (3, 3)]
    assert (result.pairs, result.predictions) == (6, 36)
    assert result.by_pair[0].distance_km == pytest.approx(111.2, abs=0.2)
    assert [one.station for one in result.consistency.breaks] == ["a"]


@pytest.mark.slow
def test_a_network_has_a_report(project, tmp_path):
    project.network(methods="linear", pdf=tmp_path / "all.pdf")
    assert "COV against distance" in pdf_text(tmp_path / "all.pdf")


def test_network_prints_its_scores(project):
    done = cli(project.path, "network", "b", "c", "--pairs", "best", "--method", "ratio")
    assert "2 stations, 2 pairs, 12 predictions" in done.stdout


def test_a_network_of_short_records_says_what_is_needed(small):
    with pytest.raises(
        WindyieldError, match=r"No two of the 5 stations share 24.*smaller --months"
    ):
        small.network(methods="ratio")


def test_a_three_hourly_reference_is_paired_by_day(tmp_path):
    site = record("site", np.repeat([6, 12], 24))
    coarse = record("coarse", np.repeat([5, 10, 15], 24))
    files = {"site.csv": as_csv(site), "coarse.csv": as_csv(rows_of(coarse, slice(None, None, 3)))}
    project = project_with(tmp_path, files)
    result = project.mcp("site", "coarse", method="ratio")
    assert (result.period, result.long_term_mean_ms) == ("day", pytest.approx(12))
    assert "by day, since coarse" in " ".join(result.notes)
    hourly = project.mcp("site", "coarse", method="ratio", period="hour")
    assert hourly.concurrent["reference_ms"][21:25].to_list() == pytest.approx(
        [5, 20 / 3, 25 / 3, 10]
    )


def test_a_top_anemometer_that_died_and_a_missing_check_are_warned_of(tmp_path):
    low = speeds(200)
    top = np.where(np.arange(200) < 20, 1.1 * low, np.nan)
    project = project_with(tmp_path, {"m.csv": table({"Spd80m": top, "Spd60m": low}, 3600)})
    for result in (project.mcp("m", "m:Spd60m"), project.wind("m")):
        assert "only 20 good records. Try m:Spd60m, which has 200." in " ".join(result.warnings)
        assert "windyield qc m" in " ".join(result.warnings)
