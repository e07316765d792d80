"""Periods from one time to another, empty corners, lists of places, and odd side columns."""

from datetime import date, datetime

import pytest


def meter(read, periods, header="MTU", **options):
    rows = [f'"{period}",{"" if "03.2022 02:00 -" in period else 60}' for period in periods]
    text = "\n".join([f"{header},Power (kW)", *rows, ""])
    found = read.rows("meter", "time_utc interval_s energy_kwh", text, **options)
    return [(f"{time:%d %H:%M}", step_s // 60, kwh) for time, step_s, kwh in found]


@pytest.mark.parametrize(
    "form",
    [
        "13.01.2022 {}:00 - 13.01.2022 {}:00 (CET/CEST)",
        "13/01/2022 {}:00:00 (CET) - 13/01/2022 {}:00:00 (CET)",
        "2022-01-13 {}:00 to 2022-01-13 {}:00 (UTC+01:00)",
        "2022-01-13T{}:00+01:00/2022-01-13T{}:00+01:00",
        "13.01.2022 {}:00 - {}:00 (CET)",
    ],
)
def test_a_period_starts_at_its_first_time(read, form):
    periods = [form.format(11, 12), form.format(12, 13)]
    assert meter(read, periods) == [("13 10:00", 60, 60), ("13 11:00", 60, 60)]


def test_periods_have_their_own_lengths(read):
    times = [("10:00", "11:00"), ("11:00", "11:15"), ("11:15", "11:30"), ("11:30", "11:45")]
    periods = [f"13.01.2022 {start} - 13.01.2022 {end}" for start, end in times]
    assert [kwh for _, _, kwh in meter(read, periods)] == [60, 15, 15, 15]
    with pytest.raises(Exception, match="Leave out --stamp"):
        meter(read, periods, stamp="end")


def test_periods_across_clock_changes(read):
    spring = [f"27.03.2022 0{hour}:00 - 27.03.2022 0{hour + 1}:00 (CET)" for hour in (1, 2, 3)]
    assert meter(read, spring) == [("27 00:00", 60, 60), ("27 01:00", 60, 60)]
    autumn = [
        "30/10/2022 00:00:00 - 30/10/2022 01:00:00",
        "30/10/2022 01:00:00 - 30/10/2022 02:00:00 (CEST)",
        "30/10/2022 02:00:00 (CEST) - 30/10/2022 02:00:00 (CET)",
        "30/10/2022 02:00:00 (CET) - 30/10/2022 03:00:00",
    ]
    starts = ("29 22:00", "29 23:00", "30 00:00", "30 01:00")
    assert meter(read, autumn, "MTU (CET/CEST)") == [(start, 60, 60) for start in starts]


def test_billing_periods_must_be_calendar_months(read):
    text = "Period,Energy\n01.01.2022 - 31.01.2022,5\n01.02.2022 - 28.02.2022,6\n"
    rows = read.rows("production", "month energy_kwh", text)
    assert rows == [(date(2022, 1, 1), 5), (date(2022, 2, 1), 6)]
    assert "whole calendar month" in read.refusal(text.replace("28.02", "14.02"))


def test_hours_from_and_to_beside_a_date(read):
    text = "Date,Time,Energy\n2022-01-13,00 - 01,5\n2022-01-13,01 - 02,4\n"
    assert read.rows("meter", "time_utc", text)[1] == (datetime(2022, 1, 13, 1),)


@pytest.mark.parametrize(
    ("text", "asset_id"),
    [
        (",202101,202102\nNorth,5,6\n", "North"),
        (",Jan,Feb\n2021,5,6\n", "data"),
        (",2021,2022\nJan,5,\nFeb,6,\n", "data"),
    ],
)
def test_an_empty_corner(read, text, asset_id):
    rows = read.rows("production", "asset_id month energy_kwh", text)
    assert rows == [(asset_id, date(2021, 1, 1), 5), (asset_id, date(2021, 2, 1), 6)]


def test_names_and_positions_are_assets_unless_they_are_stations(read):
    text = "Name,Latitude,Longitude\nT0,57.0,-4.0\nT1,57.1,-4.1\n"
    assert read.rows("assets", "asset_id latitude", text) == [("T0", 57), ("T1", 57.1)]
    assert "--kind" in read.refusal("Station " + text)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Commissioning date", "2006/2007"),
        ("Hub height", "78-85"),
        ("Latitude,Longitude", "see map,see map"),
        ("Elevation (fathoms)", "12"),
        ("Model,Type", "V90,onshore"),
    ],
)
def test_an_odd_column_of_a_register_is_left_out(read, headers, cells):
    found = read(f"ID,Rated power (kW),{headers}\nT1,2000,{cells}\nT2,850,{cells}\n")
    assert found.reading.assets.rows() == [("T1", 2000), ("T2", 850)]
    assert found.says(f"{headers.split(',')[0]!r} was left out")


def test_a_size_that_an_option_would_settle_is_asked_about(read):
    assert "--decimal" in read.refusal('ID,Rated power (kW),Hub height\nT1,"2,000",80\n')


def test_periods_that_overlap_are_refused(read):
    text = "Period,Energy\n2022-01-13 - 2022-01-20,5\n2022-01-14 - 2022-01-21,4\n"
    assert "longer than the step of 1 d" in read.refusal(text)
