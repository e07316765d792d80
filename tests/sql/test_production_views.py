"""Gross months, LTM sums and which value is current. Expected values are worked by hand."""

from datetime import date, timedelta

import pytest

from support.projects import project_with, write_files
from support.tables import monthly_csv, one_value, stepped_csv

TURBINES = """ID,Rated power,Square,Latitude,Longitude,Diameter,Hub height,Elevation
medin,850,I5i,,,52,55,
iced,850,,64,17,52,55,400
overrated,100,I5i,,,20,30,
"""


def joined(*tables):
    """Join CSV tables that have the same header."""
    return tables[0] + "".join(table.partition("\n")[2] for table in tables[1:])


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """A project with one asset for each test that only reads it."""
    energy = joined(
        monthly_csv([68070], asset="medin", first=(2011, 7)),
        monthly_csv([820], asset="iced"),
        monthly_csv([0, -5, 100, 100, "", 100], asset="unusable"),
        monthly_csv([*range(1, 14), 0, *[10] * 12], asset="interrupted"),
        monthly_csv([148_800, 10], asset="overrated"),
    )
    downtime = joined(
        monthly_csv([96], "Downtime", "medin", first=(2011, 7)),
        monthly_csv([74.4], "Downtime", "iced"),
        monthly_csv([0, 0, -1, 577, 3, 576], "Downtime", "unusable"),
    )
    files = {"energy.csv": energy, "downtime.csv": downtime, "turbines.csv": TURBINES}
    return project_with(tmp_path_factory.mktemp("fleet"), files)


def column(project, name, view="monthly_production", asset=None):
    where = f"WHERE asset_id = '{asset}'" if asset else ""
    return project.sql(f"SELECT {name} FROM {view} {where} ORDER BY month")[name].to_list()


def test_gross_energy_matches_the_worked_example_of_medin(fleet):
    assert column(fleet, "gross_kwh_m2", asset="medin") == pytest.approx([36.8007874495])


def test_icing_and_downtime_share_one_divisor(fleet):
    assert column(fleet, "gross_kwh", asset="iced") == pytest.approx([820 / (1 - 0.10 - 0.08)])


def test_unusable_months_say_why(fleet):
    assert column(fleet, "unusable_reason", asset="unusable") == [
        "zero energy",
        "negative energy",
        "negative downtime",
        "over 80% lost",
        "no energy reported",
        None,
    ]
    assert column(fleet, "gross_kwh", asset="unusable") == [None] * 5 + [pytest.approx(500)]


def test_ltm_needs_twelve_usable_months_in_a_row(fleet):
    assert fleet.sql("SELECT month, gross_kwh FROM ltm_production ORDER BY month").rows() == [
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


def test_data_checks_find_energy_that_the_rating_cannot_give(fleet):
    # 148,800 kWh in January's 744 hours is 200 kW, from a 100 kW turbine.
    query = "SELECT detail FROM data_checks WHERE subject = 'overrated'"
    assert one_value(fleet, query) == "capacity factor 200%"
