"""Status logs in the layouts of several vendors. The rows are made up."""

from datetime import datetime

import pytest

PORTAL = """# Exported at 2023-04-01 08:00:00
#
# Turbine: Heath 1
# Time zone: UTC+1
#
Timestamp start,Timestamp end,Duration,Status,Code,Message,Comment,Contract category,IEC category
2023-03-01 01:00:00,-,-,Informational,0,All is well,,System OK (32),Full Performance
2023-03-02 01:00:00,2023-03-02 03:00:00,02:00:00,Stop,7,No voltage,,External stop (grid) (4),
2023-03-03 01:00:00,2023-03-03 02:00:00,01:00:00,Warning,8,Warm oil,,Warnings (27),
2023-03-03 01:00:00,2023-03-03 02:00:00,01:00:00,Warning,8,Warm oil,,Warnings (27),
2023-03-04 01:00:00,-,-,Stop,9,Broken pump,Ordered,Mechanical (23),Forced outage
"""


def at(day, hour=0, minute=0, *rest):
    return datetime(2023, 3, day, hour, minute, *rest)


def spans(read, text, **options):
    return read.rows("events", "start_utc end_utc", text, **options)


def in_order(read, names, text):
    return read(text).reading.events.sort("asset_id", "start_utc").select(names.split()).rows()


def test_a_portals_export(read):
    assert read.rows("events", "start_utc end_utc code severity category", PORTAL) == [
        (at(1), at(1), "0", "information", "full performance"),
        (at(2), at(2, 2), "7", "stop", "out of electrical specification"),
        (at(3), at(3, 1), "8", "warning", None),
        (at(4), None, "9", "stop", "forced outage"),
    ]
    first = read.rows("events", "asset_id message vendor_category", PORTAL)[1]
    assert first == ("Heath 1", "Broken pump", "Mechanical (23)")


def test_codes_that_never_end_are_notices(read):
    text = """TimeOn,TimeOff,StationNr,Alarmcode
2023-03-01 00:00:00,,501,20
2023-03-02 00:00:00,2023-03-02 01:00:00,501,3130.0
2023-03-02 05:00:00,2023-03-02 06:00:00,502,3130
2023-03-02 07:00:00,2023-03-02 08:00:00,502,3130
2023-03-03 00:00:00,,501,20
2023-03-04 00:00:00,,501,3130
"""
    assert [row for row in in_order(read, "asset_id code end_utc", text) if row[0] == "501"] == [
        ("501", "20", at(1)),
        ("501", "3130", at(2, 1)),
        ("501", "20", at(3)),
        ("501", "3130", None),
    ]


def test_remarks_with_a_rare_reset_and_offsets(read):
    text = """Time_Detected;Time_Reset;Turbine_Identifier;Remark;Unit_Title_Destination
2023-03-01T01:00:00+01:00;;T06;Fan on at 61 C;
2023-03-02T01:00:00+01:00;2023-03-02T02:00:00+01:00;T06;Hot generator;
2023-03-03T01:00:00+01:00;;T06;Fan off at 40 C;
"""
    assert spans(read, text) == [(at(1), at(1)), (at(2), at(2, 1)), (at(3), at(3))]


def test_each_state_lasts_until_the_next_of_its_turbine(read):
    text = """Time,Plant No.,Main Status,Sub Status,Status Text,Service,FaultMsg,Wind speed (m/s)
14/03/2023 07:13:02,1,0,0,Turbine in operation,FALSE,FALSE,7
14/03/2023 05:03:40,2,2,1,Lack of wind,FALSE,FALSE,2
14/03/2023 04:00:00,1,62,7,Feeding fault,FALSE,TRUE,9
14/03/2023 03:11:00,1,0,0,Turbine in operation,FALSE,FALSE,8
14/03/2023 02:30:00,1,0,0,Turbine in operation,FALSE,FALSE,8
14/03/2023 01:00:00,1,8,0,Maintenance,TRUE,FALSE,5
"""
    assert in_order(read, "asset_id code end_utc category", text) == [
        ("1", "8:0", at(14, 2, 30), "scheduled maintenance"),
        ("1", "0:0", at(14, 4), "full performance"),
        ("1", "62:7", at(14, 7, 13, 2), None),
        ("1", "0:0", None, "full performance"),
        ("2", "2:1", None, "out of environmental specification"),
    ]


def test_a_flag_for_faults_is_no_switch(read):
    text = "Time,Message,Fault\n2023-03-01 00:00,Brake,TRUE\n2023-03-01 03:00,Running,FALSE\n"
    assert spans(read, text) == [(at(1), at(1, 3)), (at(1, 3), None)]


def test_a_description_is_the_message_and_a_type_the_severity(read):
    text = "Unit;Code;Description;Detected;Duration;Event type;Severity\n"
    text += "A;9;Pause;14.03.2023 10:00:01;01:00:01;Alarm log (A);201\n"
    assert read.rows("events", "message severity", text) == [("Pause", "stop")]


def test_a_log_may_give_the_wind_and_the_loss(read):
    text = "Turbine,From,To,Alarm,Lost production (kWh),Wind speed (m/s)\n"
    text += "A,2023-03-01 00:00,2023-03-01 01:00,Pitch,120,8\n"
    text += "A,2023-03-02 00:00,2023-03-02 03:00,Yaw,12,5\n"
    assert spans(read, text) == [(at(1), at(1, 1)), (at(2), at(2, 3))]


def test_a_warning_does_not_end_a_state(read):
    text = "Time,Type,Message\n2023-03-01 00:00,Stop,Brake\n2023-03-01 01:00,Warning,Oil\n"
    text += "2023-03-01 03:00,Info,Running\n"
    assert spans(read, text)[0] == (at(1), at(1, 3))


def test_on_and_off_rows_pair_by_code(read):
    text = """Date,Time,Turbine,Alarm code,Description,State
2023-03-01,00:00:00,A,5,Yaw,Off
2023-03-01,01:00:00,A,1,Pitch,On
2023-03-01,01:30:00,A,2,Brake,On
2023-03-01,01:40:00,A,1,Pitch,Acknowledged
2023-03-01,02:00:00,A,1,Pitch,Off
"""
    assert in_order(read, "entry message end_utc", text) == [
        ("off", "Yaw", None),
        ("on", "Pitch", at(1, 2)),
        ("on", "Brake", None),
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Duration", "25:30:00"),
        ("Duration", "1.01:30:00"),
        ("Duration", "1 days 01:30:00"),
        ("Duration", "1d 1h 30m"),
        ("Duration", "1900-01-01 01:30:00"),
        ("Duration (min)", "1530"),
        ("duration_s", "91800"),
        ("Duration [h]", "25.5"),
    ],
)
def test_a_duration_gives_the_end(read, header, cell):
    assert spans(read, f"Start,{header},Alarm\n2023-03-01 00:00,{cell},Yaw\n") == [
        (at(1), at(2, 1, 30))
    ]


def test_a_bare_duration_needs_its_unit(read):
    text = "Start,Duration,Alarm\n2023-03-01 00:00,90,Yaw\n"
    assert "--unit duration" in read.refusal(text)
    assert spans(read, text, units={"duration": "min"}) == [(at(1), at(1, 1, 30))]


def test_an_end_without_a_date_may_lie_on_the_next_day(read):
    text = "Date,Start,End,Turbine,Reason\n2023-03-01,22:00,02:00,A,Gearbox\n"
    assert spans(read, text) == [(at(1, 22), at(2, 2))]


def test_milliseconds_and_a_null_date(read):
    text = "Start,End,Message\n2023-03-01 00:00:01.750,1970-01-01 00:00:00.000,Yaw\n"
    assert spans(read, text) == [(at(1, 0, 0, 1, 750_000), None)]


def test_an_end_before_its_start_is_refused(read):
    text = "Start,End,Message\n2023-03-02 00:00,2023-03-01 00:00,Yaw\n"
    assert "the end is before the start" in read.refusal(text)


def test_autumns_repeated_hour_follows_the_logs_order(read):
    text = "Start,End,Message\n2023-10-29 02:50,2023-10-29 02:10,Yaw\n"
    text += "2023-10-29 02:20,2023-10-29 02:30,Brake\n2023-10-29 04:00,2023-10-29 05:00,Oil\n"
    clock = [(f"{a:%H:%M}", f"{b:%H:%M}") for a, b in spans(read, text, timezone="Europe/Oslo")]
    assert clock == [("00:50", "01:10"), ("01:20", "01:30"), ("03:00", "04:00")]


@pytest.mark.parametrize("name", ["Status_T01_2023-03-01_-_2023-04-01_7.csv", "T01 alarm log.csv"])
def test_the_files_name_gives_the_turbine(read, name):
    text = "Time,State\n2023-03-01 00:00,Running\n"
    assert read.rows("events", "asset_id", text, name=name) == [("T01",)]


def test_columns_can_be_named(read):
    text = "a,b,c,d\n2023-03-01 00:00,2023-03-01 01:00,X1,Yaw\n"
    columns = {"start": ["a"], "end": ["b"], "asset": ["c"], "message": ["d"]}
    rows = read.rows("events", "asset_id end_utc message", text, kind="events", columns=columns)
    assert rows == [("X1", at(1, 1), "Yaw")]


@pytest.mark.parametrize(
    "text",
    [
        "Sensor,Start,Stop,Reason,Status\nAll,2023-03-01 00:00,2023-03-02 00:00,Ice,Done\n",
        "Time,Wind speed (m/s),Power (kW),Alarm code,Message\n"
        + "".join(f"2023-03-01 0{hour}:00,8,900,0,OK\n" for hour in range(9)),
        "Turbine,From,To,Downtime (h),Cause\n"
        + "".join(f"A,2023-0{m}-01 00:00,2023-0{m + 1}-01 00:00,5,Ice\n" for m in range(1, 6)),
    ],
)
def test_other_tables_with_a_status_are_no_logs(read, text):
    assert read(text).reading.events is None
