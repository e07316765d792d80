"""Vindstat's monthly report."""

from datetime import date

import pytest

REPORT = (
    "Effekt (kW),Fabrikat,Nr Anläggning Placering D/H I drift,Ber,"
    "2019 2020 2021 12mån 12mån Månad Tid Hindertid (tim)\n"
    '* 600 100,Make,"7 Åsen 2,Hov B10i44,5/40 990131",1200,{}\n'
)


@pytest.mark.parametrize(
    ("figures", "month", "expected"),
    [
        ('"900 950 1000 1000 97,5 150 90 20 4"', "2021-12", [(150_000, 24)]),
        ("1000 1000 100 150 0", "2021-12", [(150_000, 0)]),
        ("900 950 1000 1000 100 150 70", "2021-12", [(150_000, None)]),
        ("900 950 1000 1000 100", "2021-12", []),
        ("900 950 400 1000 98 150 90 3", "2021-05", [(150_000, 3)]),
        ("900 950 1000 1000 100 800 90 3", "2021-12", []),
    ],
)
def test_the_vindstat_report_loads_what_is_certain(read, figures, month, expected):
    assert (
        read.rows("production", "energy_kwh downtime_h", REPORT.format(figures), month=month)
        == expected
    )


def test_the_vindstat_report_describes_its_turbines(read):
    columns = "asset_id name rated_kw square_id rotor_diameter_m hub_height_m commissioned"
    rows = read.rows("assets", columns, REPORT.format("9 9 100"), month="2021-12")
    assert rows == [("7", "Åsen 2,Hov", 600, "B10i", 44.5, 40, date(1999, 1, 31))]


def test_the_month_of_a_vindstat_report(read):
    text = REPORT.format("900 950 400 1000 98 150 90 3")
    for content, name in (
        (text, "rapport-202105.csv"),
        ("Driftuppföljning maj 2021\n" + text, "a.csv"),
    ):
        assert read.rows("production", "month", content, name) == [(date(2021, 5, 1),)]
    assert "--month" in read.refusal(text, "printed-2021-06-09.csv")
    assert "run to 2021" in read.refusal(text, month="2022-01")
