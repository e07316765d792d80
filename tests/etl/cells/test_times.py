from datetime import datetime, time, timedelta

import pytest

from support.readings import ten_minutes, workbook
from windyield.common.errors import UsageError

STOCKHOLM = {"timezone": "Europe/Stockholm"}


def table(times, header="time"):
    return "\n".join([f"{header},speed", *(f"{t},{n + 1}" for n, t in enumerate(times)), ""])


def starts(read, times, header="time", **options):
    values = read(table(times, header), **options).values("speed")
    return sorted(values, key=values.get)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("time", "2020-01-13T13:50:00.000Z"),
        ("time", "2020-01-13 14:50+01:00"),
        ("time", "2020-01-13 08:20 -0530"),
        ("time", "2020-01-13 14:50 CET"),
        ("time", "2020/1/13 13:50"),
        ("time", "13.01.2020 13.50"),
        ("time", "1/13/20 1:50 PM"),
        ("time", "13-Jan-20 13:50"),
        ("time", "13 januari 2020 kl. 13:50"),
        ("time", '"Monday, January 13th, 2020 1:50:00 pm"'),
        ("time", "13:50 13/01/2020"),
        ("time", "202001131350"),
        ("time", "20200113T135000"),
        ("time", "43843.57639"),
        ("time", "1578923400"),
        ("time", "1578923400000"),
        ("", "2020-01-13 13:50"),
        ("Tid (UTC+1)", "2020-01-13 14:50"),
        ("End time", "2020-01-13 14:00"),
        ("local_time,time_utc", "2020-01-13 14:50,2020-01-13 13:50"),
        ("Time,Date", "13:50,2020-01-13"),
        ("Dato,Tid", "20200113,1350"),
        ("Date,Time", "43843,0.576388889"),
        ("Year,Month,Day,Hour,Minute", "2020,1,13,13,50"),
        ("#YY,MM,DD,hh,mm", "20,01,13,13,50"),
    ],
)
def test_spellings_of_one_time(read, header, cell):
    assert starts(read, [cell], header, interval_s=600) == ["2020-01-13 13:50"]


def test_dates_and_times_of_a_workbook(read):
    day = datetime(2020, 1, 13)
    rows = [[], ["Date", "Time", "speed"], [day, time(0, 0), 5], [day, time(0, 10), 6.125]]
    values = read(workbook(a=rows), "a.xlsx").values("speed")
    assert values == {"2020-01-13 00:00": 5, "2020-01-13 00:10": 6.125}


def test_the_end_of_a_period_is_no_offset(read):
    times = [f"2020-01-13 0{hour}:00-0{hour + 1}:00" for hour in range(3)]
    assert starts(read, times) == [time[:16] for time in times]


def test_hour_24_is_the_next_midnight(read):
    times = ["2020-12-31 23:50", "2020-12-31 24:00"]
    assert starts(read, times) == ["2020-12-31 23:50", "2021-01-01 00:00"]


def test_hours_from_1_to_24_end_their_period(read):
    times = [f"2020-01-13,{hour}" for hour in range(1, 25)]
    assert starts(read, times, "Date,Hour")[::23] == ["2020-01-13 00:00", "2020-01-13 23:00"]


@pytest.mark.parametrize(("stamp", "start"), [("start", "30"), ("middle", "25"), ("end", "20")])
def test_stamps(read, stamp, start):
    times = ["2020-01-13 00:30", "2020-01-13 00:40"]
    assert starts(read, times, stamp=stamp)[0] == f"2020-01-13 00:{start}"


def test_day_and_month_are_never_guessed(read):
    times = ["03/04/2020 00:00", "03/04/2020 00:10", "03/04/2020 00:20"]
    assert "line 2, column 'time'" in read.refusal(table(times))
    assert "--day-first" in read.refusal(table(times))
    assert starts(read, times, day_first=True)[0] == "2020-04-03 00:00"
    assert starts(read, times, day_first=False)[0] == "2020-03-04 00:00"


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%y-%m-%d %H:%M"])
def test_an_even_step_settles_the_order(read, pattern):
    times = [datetime(2011, 4, 3) + timedelta(hours=6 * step) for step in range(12)]
    found = starts(read, [t.strftime(pattern) for t in times])
    assert found == [f"{t:%Y-%m-%d %H:%M}" for t in times]


def test_both_orders_in_one_column_are_refused(read):
    assert "different orders" in read.refusal(table(["13/01/2020", "01/14/2020"]))


def test_a_title_gives_the_zone_unless_it_dates_the_export(read):
    assert "2020-01-12 23:00" in read("Time zone: UTC+1\n" + ten_minutes([5, 6])).values("speed")
    assert read("Export time 2021-01-01 10:00 UTC+1\n" + ten_minutes([5, 6])).says(
        "UTC was assumed"
    )


def test_local_time_across_both_clock_changes(read):
    spring = ["2021-03-28 01:00", "2021-03-28 03:00"]
    assert starts(read, spring, **STOCKHOLM) == ["2021-03-28 00:00", "2021-03-28 01:00"]
    autumn = [f"2021-10-31 {clock}" for clock in ("02:00", "02:30", "02:00", "02:30", "03:00")]
    expected = [f"2021-10-31 {clock}" for clock in ("00:00", "00:30", "01:00", "01:30", "02:00")]
    assert starts(read, autumn, **STOCKHOLM) == expected
    assert starts(read, autumn[::-1], **STOCKHOLM) == expected[::-1]


@pytest.mark.parametrize("hours", [(1, 2, 2, 3, 4), (1, 2, 3, 3, 4)])
def test_an_end_stamp_at_the_change_may_be_on_either_clock(read, hours):
    found = starts(read, [f"2021-10-31 0{h}:00" for h in hours], stamp="end", **STOCKHOLM)
    assert [start[11:13] for start in found] == ["22", "23", "00", "01", "02"]


def test_a_clock_without_summer_time_is_not_read_as_one_with(read):
    message = read.refusal(table(["2021-03-28 01:00", "2021-03-28 02:00"]), **STOCKHOLM)
    assert "line 3" in message
    assert "UTC+1" in message


def test_an_unknown_zone(read):
    with pytest.raises(UsageError, match="Europe/Stockholm"):
        read(ten_minutes([5, 6]), timezone="Sweden")


def test_the_step_is_stated_or_seen(read):
    sparse = table(["2020-01-13 00:00", "2020-01-13 00:20", "2020-01-13 00:40"])
    assert read(sparse).steps_s == {1200}
    assert read(sparse, interval_s=600).steps_s == {600}
    assert "20 min apart" in read.refusal(sparse, interval_s=3600)
    assert "--interval" in read.refusal(table(["2020-01-13 00:00"]))


def test_a_logger_that_changes_its_step(read):
    hourly = [datetime(2020, 1, 13) + timedelta(hours=step) for step in range(60)]
    finer = [datetime(2020, 1, 15, 12) + timedelta(minutes=10 * step) for step in range(70)]
    blocks = read(
        table(hourly + finer), columns={"speed": ["speed"]}, units={"speed": "km/h"}
    ).reading.series
    assert [(block.interval_s, len(block.time_utc)) for block in blocks] == [(3600, 60), (600, 70)]
