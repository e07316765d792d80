"""SCADA whose exports overlap, whose logging step changes, or whose energy is stamped otherwise."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.projects import project_with, write_files
from support.scada import POWER, SPEED, true_kw, turbine
from windyield.etl.outcomes import OUT_OF_STEP
from windyield.etl.warehouse.access import reading
from windyield.inputs.meters import read_meters

TIME = pl.col("Time")
JANUARY = turbine(until="2021-02-01")
JANUARY_KWH = JANUARY[POWER].sum() / 6
IS_LATE = TIME.dt.day() > 20
GUSTY_MS = np.random.default_rng(1).uniform(4, 11, len(JANUARY))
GUSTY = JANUARY.with_columns(pl.Series(SPEED, GUSTY_MS), pl.Series(POWER, true_kw(GUSTY_MS)))


def loaded(folder, *frames):
    texts = (each.write_csv(datetime_format="%Y-%m-%d %H:%M:%S") for each in frames)
    return project_with(folder, {f"{at}.csv": text for at, text in enumerate(texts)})


def hourly(frame):
    means = frame.group_by_dynamic("Time", every="1h", group_by="Turbine").agg(pl.all().mean())
    return means.select(frame.columns)


def later(frame, seconds):
    return frame.with_columns(TIME + timedelta(seconds=seconds))


def assert_counts_once(project, kwh):
    assert project.scada().energy_kwh == approx(kwh)
    query = "SELECT energy_kwh, coverage_pct FROM monthly_production"
    assert project.sql(query).rows() == [approx((kwh, 100))]


@pytest.mark.parametrize("seconds", [1, -1, 300])
def test_an_export_with_other_stamps_counts_once(tmp_path, seconds):
    project = loaded(tmp_path, JANUARY, later(JANUARY.filter(TIME.dt.day() == 9), seconds))
    assert_counts_once(project, JANUARY_KWH)
    assert project.sql(f"FROM measurements WHERE channel = '{SPEED}'").height == len(JANUARY)
    query = "SELECT detail FROM data_checks WHERE check_name = 'overlapping_records'"
    assert project.sql(query).item().startswith("144 records of 1.csv overlap records of 0.csv")


def test_a_record_repeated_a_second_later_in_one_file_counts_once(tmp_path):
    repeated = later(JANUARY.filter(TIME.dt.day() == 9), 1)
    assert_counts_once(loaded(tmp_path, pl.concat([JANUARY, repeated])), JANUARY_KWH)


@pytest.mark.parametrize("export", [hourly, lambda frame: later(frame, 1)])
@pytest.mark.slow
def test_the_newer_export_wins_until_it_is_undone(tmp_path, export):
    halved = JANUARY.filter(IS_LATE).with_columns(pl.col(POWER) / 2)
    project = loaded(tmp_path, JANUARY, export(halved))
    assert_counts_once(project, JANUARY_KWH - halved[POWER].sum() / 6)
    project.undo(2)
    assert_counts_once(project, JANUARY_KWH)


@pytest.mark.parametrize("is_hourly", [IS_LATE, ~IS_LATE])
def test_records_of_both_logging_steps_count(tmp_path, is_hourly):
    project = loaded(tmp_path, hourly(JANUARY.filter(is_hourly)), JANUARY.filter(~is_hourly))
    assert_counts_once(project, JANUARY_KWH)
    assert "changed-step" in [each.code for each in project.scada().limitations]


def test_loading_warns_of_an_overlap_and_of_power_that_is_a_step_off(tmp_path):
    shifted = later(GUSTY.with_columns(pl.col(POWER).shift()), 300).write_csv()
    result = loaded(tmp_path, GUSTY).ingest(*write_files(tmp_path, {"again.csv": shifted}))
    assert {"overlapping-records", "energy-out-of-step"} <= {x.code for x in result.limitations}


def test_an_hourly_meter_without_wind_leaves_the_scada_as_it_is(tmp_path):
    meter = hourly(JANUARY).select("Turbine", "Time", pl.col(POWER) * 0.98)
    assert loaded(tmp_path, JANUARY, meter).scada().energy_kwh == approx(JANUARY_KWH)


def test_a_month_of_averaged_records_with_gaps_is_still_corrected_by_the_checks(tmp_path):
    is_held = TIME.is_between(datetime(2021, 1, 5), datetime(2021, 1, 7), "left")
    held = JANUARY.with_columns(
        pl.when(is_held).then(value).otherwise(name).alias(name)
        for name, value in ((POWER, 900.0), (SPEED, 9.3))
    )
    fine = held.filter(~IS_LATE, pl.int_range(pl.len()) % 100 != 50)
    project = loaded(tmp_path, fine, hourly(held.filter(IS_LATE)))
    with reading(project.path / "warehouse.duckdb") as db:
        (record,) = read_meters(db)
    assert record.net_kwh == approx([JANUARY.filter(~is_held)[POWER].sum() / 6], rel=0.005)


@pytest.mark.parametrize("rows_late", [0, 1])
def test_a_counter_is_paired_with_its_wind_at_either_stamp(tmp_path, rows_late):
    readings = (pl.col(POWER) / 6).cum_sum().shift(rows_late, fill_value=0)
    project = loaded(tmp_path, GUSTY.with_columns(readings).rename({POWER: "Energy counter (kWh)"}))
    assert project.scada().lost_kwh == 0
    notes = str(project.sql("SELECT notes FROM loads").rows())
    assert ("read at the end" in notes) == (rows_late == 0)
    assert OUT_OF_STEP not in notes


@pytest.mark.parametrize(("rows", "side"), [(1, "earlier"), (-1, "later")])
def test_power_that_is_a_step_off_its_wind_is_noted(tmp_path, rows, side):
    project = loaded(tmp_path, GUSTY.with_columns(pl.col(POWER).shift(rows)))
    assert f"one step {side}" in str(project.sql("SELECT notes FROM loads").rows())
