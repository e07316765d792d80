"""Gross months, LTM sums and which value is current. Expected values are worked by hand."""

from datetime import date, timedelta

import pytest

from support.projects import project_with, write_files
from support.tables import monthly_csv, one_value, stepped_csv


def column(project, name, view="monthly_production"):
    return project.sql(f"SELECT {name} FROM {view} ORDER BY month")[name].to_list()


def test_gross_energy_matches_the_worked_example_of_medin(tmp_path):
    project = project_with(
        tmp_path,
        {
            "energy.csv": monthly_csv([68070], first=(2011, 7)),
            "downtime.csv": monthly_csv([96], "Downtime", first=(2011, 7)),
            "turbines.csv": "Nr,Nominal Power,Location,Diameter,Height\n1,850,I5i,52,55\n",
        },
    )
    assert column(project, "gross_kwh_m2") == pytest.approx([36.8007874495])


def test_icing_and_downtime_share_one_divisor(tmp_path):
    turbines = (
        "ID,Rated power,Latitude,Longitude,Diameter,Hub height,Elevation\n1,850,64,17,52,55,400\n"
    )
    project = project_with(
        tmp_path,
        {"e.csv": monthly_csv([820]), "d.csv": monthly_csv([74.4], "Downtime"), "t.csv": turbines},
    )
    assert column(project, "gross_kwh") == pytest.approx([820 / (1 - 0.10 - 0.08)])


def test_unusable_months_say_why(tmp_path):
    project = project_with(
        tmp_path,
        {
            "e.csv": monthly_csv([0, -5, 100, 100, "", 100]),
            "d.csv": monthly_csv([0, 0, -1, 577, 3, 576], "Downtime"),
        },
    )
    assert column(project, "unusable_reason") == [
        "zero energy",
        "negative energy",
        "negative downtime",
        "over 80% lost",
        "no energy reported",
        None,
    ]
    assert column(project, "gross_kwh") == [None] * 5 + [pytest.approx(500)]


def test_ltm_needs_twelve_usable_months_in_a_row(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([*range(1, 14), 0, *[10] * 12])})
    assert project.sql("SELECT month, gross_kwh FROM ltm_production ORDER BY month").rows() == [
        (date(2021, 12, 1), 78),
        (date(2022, 1, 1), 90),
        (date(2023, 2, 1), 120),
    ]


def test_the_file_that_reaches_the_later_date_wins_whatever_the_order(tmp_path):
    project = project_with(
        tmp_path, {"new.csv": monthly_csv(["", 250, 300]), "old.csv": monthly_csv([100, 200])}
    )
    assert column(project, "energy_kwh") == [100, 250, 300]
    assert column(project, "load_id") == [2, 1, 1]
    changed = project.sql("SELECT old_value, new_value, old_load_id, new_load_id FROM corrections")
    assert changed.rows() == [(200, 250, 2, 1)]


def test_of_files_that_reach_the_same_date_the_later_load_wins(tmp_path):
    project = project_with(tmp_path, {"a.csv": monthly_csv([1, 2]), "b.csv": monthly_csv([1, 3])})
    assert column(project, "energy_kwh") == [1, 3]


def test_a_rounded_value_corrects_nothing_but_a_different_one_does(tmp_path):
    project = project_with(
        tmp_path,
        {
            "kwh.csv": monthly_csv([254_321, 254_321]),
            "mwh.csv": monthly_csv([254, 260], "Energy (MWh)"),
        },
    )
    assert column(project, "energy_kwh") == [254_321, 260_000]
    assert column(project, "month", "corrections") == [date(2021, 2, 1)]


def test_a_meter_sums_to_whole_months_with_its_lost_energy(tmp_path):
    meter = stepped_csv(
        "energy_kwh,unavailable_kwh,curtailed_kwh", "2021-01-01", "2021-02-15", "10,2,1"
    )
    project = project_with(tmp_path, {"plant.csv": meter})
    assert column(project, "energy_kwh") == [7440, None]
    assert column(project, "gross_kwh") == [744 * 13, None]
    assert column(project, "partial_energy_kwh") == [None, 14 * 24 * 10]


def test_two_meter_files_make_one_month_and_overlaps_count_once(tmp_path):
    files = {
        "a.csv": stepped_csv("energy_kwh", "2021-01-01", "2021-01-20", 10),
        "b.csv": stepped_csv("energy_kwh", "2021-01-15", "2021-02-01", 10),
    }
    assert column(project_with(tmp_path, files, asset="p"), "energy_kwh") == [7440]


def test_daily_and_hourly_files_of_one_meter_are_not_added_together(tmp_path):
    files = {
        "hours.csv": stepped_csv("energy_kwh", "2021-01-01", "2021-02-01", 10),
        "days.csv": stepped_csv("energy_kwh", "2021-01-01", "2021-02-01", 240, timedelta(days=1)),
    }
    assert column(project_with(tmp_path, files, asset="p"), "energy_kwh") == [7440]


def test_a_partial_meter_month_does_not_replace_a_reported_one(tmp_path):
    project = project_with(tmp_path, {"e.csv": monthly_csv([5000, 6000])})
    part = stepped_csv("energy_kwh", "2021-02-20", "2021-03-05", 10)
    project.ingest(*write_files(tmp_path, {"m.csv": part}), asset="1")
    assert column(project, "energy_kwh") == [5000, 6000, None]


def test_data_checks_find_energy_that_the_rating_cannot_give(tmp_path):
    turbines = "Nr,Nominal Power,Location,Diameter,Height\n1,100,I5i,20,30\n"
    project = project_with(tmp_path, {"e.csv": monthly_csv([148_800, 10]), "t.csv": turbines})
    assert one_value(project, "SELECT detail FROM data_checks") == "capacity factor 200%"
