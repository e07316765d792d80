"""A user who does what each message says gets the table's rows, whatever its headers."""

import re
from typing import get_args

import pytest

from windyield.common.errors import InputError
from windyield.etl.options import Kind

HOURS = [f"2024-01-15 {hour:02}:00" for hour in range(14)]
WINDS = [round(5 + hour * 7 % 5 + hour / 10, 1) for hour in range(14)]
# Each sample: its kind, its headers with the role of each, and its rows.
SAMPLES = {
    "mast": (
        "series",
        "Time=time,Speed=speed,Direction=direction",
        [f"{t},{ms},{ms * 30:.0f}" for t, ms in zip(HOURS, WINDS, strict=True)],
    ),
    "months": (
        "production",
        "Turbine=asset_id,Month=month,Energy=energy_kwh,Downtime=downtime_h",
        ["T1,2024-01,612400,6", "T1,2024-02,540900,0", "T2,2024-01,598000,2"],
    ),
    "year and month": (
        "production",
        "Turbine=asset_id,Year=year,Month=month,Energy=energy_kwh",
        ["7,2024,1,612400", "7,2024,2,540900", "8,2024,1,598000"],
    ),
    "meter": (
        "production",
        "Time=time,Power=power_kw",
        [f"{t},{ms**3:.0f}" for t, ms in zip(HOURS, WINDS, strict=True)],
    ),
    "scada": (
        "production",
        "Time=time,Turbine=asset_id,Speed=speed,Power=power_kw",
        [f"{t},T1,{ms},{ms**3:.0f}" for t, ms in zip(HOURS, WINDS, strict=True)],
    ),
    "register": (
        "assets",
        "ID=asset_id,Rated power=rated_kw,Hub height=hub_height_m,Lat=latitude,Lon=longitude",
        ["T1,2000,105,57.18,18.15", "T2,850,65,57.19,18.16"],
    ),
    "index": (
        "index",
        "Node=station_id,Month=month,LTM index=ltm_index_pct",
        ["east,2024-01,103.2", "east,2024-02,101.5", "west,2024-01,99.4"],
    ),
    "atlas": (
        "atlas",
        "Lat=latitude,Lon=longitude,Speed=speed",
        ["57.1,18.1,7.6", "57.1,18.2,7.5", "57.2,18.1,7.1"],
    ),
    "cleaning": (
        "flags",
        "Sensor=sensor,Start=start,Stop=stop,Reason=reason",
        [
            "Top,2024-01-15 00:00,2024-01-15 06:10,Icing",
            "All,2024-02-20 06:00,2024-02-21 00:00,Lift",
        ],
    ),
    "curve": (
        "power-curve",
        "Speed=speed,Power=power_kw,Ct=thrust_coefficient",
        ["3,0,0.8", "8,880,0.7", "13,2000,0.3", "25,2000,0.05"],
    ),
    "log": (
        "events",
        "Turbine=asset_id,Start=start,End=stop,Message=message",
        [
            "T1,2024-01-15 03:12,2024-01-15 06:40,Pitch fault",
            "T1,2024-01-17 11:05,2024-01-17 11:52,Grid loss",
        ],
    ),
}
FRAMES = ("assets", "production", "meter", "index", "cleaning", "power_curves", "events")


def content(found):
    """What a reading would store, less the names of channels."""
    frames = (getattr(found.reading, name) for name in FRAMES)
    rows = [sorted(frame.rows(), key=str) for frame in frames if frame is not None]
    series = {(c.station_id, c.quantity): values for c, values in found.series.items()}
    return rows, series, [sorted(cells.rows()) for cells in found.cells]


def follow(read, text, kind, header_by_role, options):
    """Add the options that each message offers until the table loads."""
    for _ in range(4):
        try:
            return read(text, **options)
        except InputError as error:
            remedy, before = error.remedy, repr(options)
        offered = set(re.findall(r"(\w+)=HEADER", remedy))
        if of_kind := re.search(rf"--kind.* {kind} \((.*?)\)", remedy):
            options["kind"], offered = kind, set(of_kind[1].split(", "))
        offered &= header_by_role.keys()
        options["columns"] = {role: [header] for role, header in header_by_role.items() if offered}
        assert repr(options) != before, remedy
    raise AssertionError(remedy)


def test_every_kind_has_a_sample():
    assert {kind for kind, _, _ in SAMPLES.values()} == set(get_args(Kind))


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("damage", ["garbled", "foreign", "stripped"])
def test_the_advice_leads_to_the_same_rows(read, name, damage):
    kind, columns, rows = SAMPLES[name]
    headers, roles = zip(*(column.split("=") for column in columns.split(",")), strict=True)
    given = {"height_m": 80} if kind == "atlas" else {}
    expected = content(read("\n".join([",".join(headers), *rows, ""]), **given))
    names = {
        "garbled": [f"zq{letter}" for letter in "abcde"],
        "foreign": ["甲", "乙", "丙", "丁", "戊"],
        "stripped": [f"column{number}" for number in range(1, 6)],
    }[damage][: len(roles)]
    text = "\n".join([*([] if damage == "stripped" else [",".join(names)]), *rows, ""])
    header_by_role = dict(zip(roles, names, strict=True))
    message = read.refusal(text, **given)
    assert ("no row of headers" in message and "column1" in message) == (damage == "stripped")
    named = {role: [header] for role, header in header_by_role.items()}
    assert content(read(text, kind=kind, columns=named, **given)) == expected
    assert content(follow(read, text, kind, header_by_role, dict(given))) == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_naming_one_garbled_column_is_enough(read, name):
    kind, columns, rows = SAMPLES[name]
    headers, roles = zip(*(column.split("=") for column in columns.split(",")), strict=True)
    given = {"height_m": 80} if kind == "atlas" else {}
    expected = content(read("\n".join([",".join(headers), *rows, ""]), **given))
    for header, role in zip(headers, roles, strict=True):
        names = ["zq" if each == header else each for each in headers]
        text = "\n".join([",".join(names), *rows, ""])
        assert content(read(text, columns={role: ["zq"]}, **given)) == expected, role


def test_a_curve_headed_by_symbols(read):
    text = "ws,P,ct\n3,0,0.8\n8,880,0.7\n13,2000,0.3\n"
    rows = read.rows("power_curves", "speed_ms power_kw thrust_coefficient", text)
    assert rows == [(3, 0, 0.8), (8, 880, 0.7), (13, 2000, 0.3)]


def test_the_wind_among_a_grid_operators_columns_is_suggested(read):
    text = "MTU,Solar [MW],Wind Onshore [MW]\n2022-01-01 00:00,0,300\n2022-01-01 01:00,0,337\n"
    assert "--column power_kw='Wind Onshore [MW]'" in read.refusal(text)


def test_a_wide_table_asks_for_its_ids(read):
    text = "zq,202401,202402,202403\nNorth,5,6,4\nSouth,7,8,6\n"
    assert "--column asset_id=HEADER" in read.refusal(text)
    assert "--column asset_id=HEADER" in read.refusal(text, kind="production")
    assert len(read.rows("production", "month", text, columns={"asset_id": ["zq"]})) == 6
