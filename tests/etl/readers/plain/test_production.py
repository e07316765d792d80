from datetime import date, datetime, timedelta

import pytest

from support.readings import ten_minutes, workbook
from support.tables import monthly_csv

MAY, JUNE = date(2011, 5, 1), date(2011, 6, 1)


@pytest.mark.parametrize(
    "text",
    [
        "ID,Month,Energy\n7,201105,1500\n7,201106,2000\n",
        "Verk;År;Månad;Produktion (MWh)\n7;2011;maj;1,5\n7;2011;juni;2\n",
        "Møllenummer\tMåned\tEnergi GWh\n7\tmaj-11\t0.0015\n7.0\tjun-11\t0.002\n",
        "Turbine,Month,Energy\n7,01/05/2011,1500\n7,01/06/2011,2000\n",
        "Turbine,Date,Gross energy,Net energy\n7,2011-05-31,9,1500\n7,2011-06-30,9,2000\n",
        "Park,Turbine,From,To,Energy,Unit\nP,7,2011-05-01,2011-05-31,1.5,MWh\n"
        "P,7,2011-06-01,2011-07-01,2,MWh\n",
        "Production in MWh\nNr,May 2011,Jun 2011,Total\n7,1.5,2,3.5\n",
        "In all 12 GWh\nNr,2011-05,2011-06\n7,1500,2000\n",
        "Nr,Year,May,Jun,Jul\n7,2011,1500,2000\n",
        "Nr;201 105;201 106\n7;1 500;2 000\n",
    ],
)
def test_layouts_of_the_same_months(read, text):
    rows = read.rows("production", "asset_id month energy_kwh", text)
    assert rows == [("7", MAY, 1500), ("7", JUNE, 2000)]


def test_a_column_for_each_asset(read):
    text = "Month,T1,T2,Total\n2011-05,1,2,3\n"
    assert read.rows("production", "asset_id energy_kwh", text, kind="production") == [
        ("T1", 1),
        ("T2", 2),
    ]


@pytest.mark.parametrize(
    ("header", "cell", "kwh"), [("MWh", 12, 1000), ("MWh", 1.25, 10), ("kWh", 12, 1)]
)
def test_resolution_is_the_last_printed_digit(read, header, cell, kwh):
    rows = read.rows("production", "resolution_kwh", monthly_csv([cell], header))
    assert rows == [(pytest.approx(kwh),)]


def test_negative_values_load_and_codes_do_not(read):
    text = monthly_csv(["-5,-2", "999,999"], "Energy,Downtime")
    assert read.rows("production", "energy_kwh downtime_h", text) == [(-5, -2), (999, None)]


def test_one_month_with_two_values_is_not_resolved(read):
    text = monthly_csv([5, 3] * 30)
    assert len(read(text + "1,2021,1,5\n").reading.production) == 60
    reading = read(text + "1,2021,1,6\n").reading
    assert [reject.line for reject in reading.rejects] == [2, 62]
    assert date(2021, 1, 1) not in reading.production["month"]
    assert "lines 2 and 3" in read.refusal("ID,Month,Energy\n1,202001,5\n1,202001,6\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ID,Date,Energy\n1,2020-03-01,5\n", "--interval"),
        ("Date,Energy\n2020-01-01,5\n2020-04-01,6\n2020-07-01,4\n", "more than a month"),
        ("Date,Energy\n2020-01-06,5\n2020-01-13,6\n", "longer than a day"),
        ("From,To,Energy\n2020-01-01,2020-01-31,5\n2020-02-01,2020-02-14,6\n", "whole calendar"),
        ("Month,Energy A,Energy B\n202001,5,6\n", "--column energy_kwh="),
        ("Month,Energy (Mtoe)\n202001,5\n", "not a known unit"),
        ("Month,Energy (kWh x1000)\n202001,5\n", "not a known unit"),
        ("ID,Month,Energy\n5.70715E+17,202001,5\n", "rounded the id"),
        ("Availability\nID,202001,202002\n1,97,98\n", "not of energy"),
        ("time,Energy\n2019-12-31T23:00Z,5\n2020-01-31T23:00Z,6\n", "--timezone"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, words):
    assert words in read.refusal(text)


def test_power_becomes_energy(read):
    text = ten_minutes([1.2, 0.6], "time,Production (MW)")
    assert read.rows("meter", "interval_s energy_kwh", text) == [(600, 100), (600, 200)]
    assert read.rows("production", "energy_kwh", "Month,Mean power\n2020-02,10\n") == [(6960,)]


def test_a_meter_with_its_losses(read):
    text = ten_minutes(
        ["5,1,2,3"] * 2, "time,net_kwh,lost energy kWh,curtailment (MWh),downtime (min)"
    )
    rows = read.rows("meter", "asset_id unavailable_kwh curtailed_kwh downtime_h", text, asset="p")
    assert rows[0] == ("p", 1, 2000, 0.05)


def register(header):
    days = [day for day in range(40) if day != 20]
    rows = [f"{date(2020, 1, 1) + timedelta(day)},{5000 + day**2}" for day in days]
    return "\n".join([f"Date,{header}", *rows, ""])


def test_a_running_total_is_never_summed(read):
    assert "cumulative_kwh" in read.refusal(register("Energy"))
    assert "cumulative_kwh" in read.refusal(register("E"), columns={"energy_kwh": ["E"]})
    assert "cumulative_kwh" in read.refusal(monthly_csv([month**2 for month in range(40)]))
    assert read(monthly_csv(range(10, 250, 10))).says("running total")


def test_a_running_total_gives_its_rises(read):
    rises = dict(read.rows("meter", "time_utc energy_kwh", register("Meter reading")))
    assert (rises[datetime(2020, 1, 1)], rises[datetime(2020, 1, 4)]) == (1, 7)
    assert len(rises) == 37
    text = monthly_csv([100, 130, 135], "Cumulative energy")
    assert "--stamp" in read.refusal(text)
    rows = read.rows("production", "month energy_kwh", text, stamp="end")
    assert rows == [(date(2021, 2, 1), 30), (date(2021, 3, 1), 5)]


def test_a_workbook_with_energy_and_downtime(read):
    header = ["Effekt", "Fabrikat", "Namn", "Nr", datetime(2011, 5, 1), 201106]
    book = workbook(
        Allmonth=[header, [225, "Make", "Åsen", 7, 1500, None], [None, None, "Summa", None, 1500]],
        Hindertid=[["Nr", 201105], [7, 12]],
    )
    assert read.rows("production", "month energy_kwh downtime_h", book, "a.xlsx") == [
        (MAY, 1500, 12)
    ]
    assert read.rows("assets", "asset_id name rated_kw", book, "a.xlsx") == [("7", "Åsen", 225)]


def test_sheets_that_disagree_are_refused(read):
    book = workbook(**{name: [["Month", "Energy"], [201105, len(name)]] for name in ("a", "bb")})
    assert "--sheet" in read.refusal(book, "a.xlsx")
