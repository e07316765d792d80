"""Numbers and missing values."""

import pytest

from support.readings import ten_minutes


def energies(read, cells, separator=";", **options):
    rows = [f"T1{separator}2020-0{month}{separator}{cell}" for month, cell in enumerate(cells, 1)]
    text = "\n".join([separator.join(["ID", "Month", "Energy"]), *rows, ""])
    return [row[1] for row in read.rows("production", "month energy_kwh", text, **options)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1 234,5", "1\xa0234", "12'345"], [1234.5, 1234, 12345]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1,5E+03", "−2", "(3)", "4-"], [1500, -2, -3, -4]),
        (["9999", "99999", "-9999", "n/a", "-", "-12"], [9999, 99999, -12]),
    ],
)
def test_spellings_of_numbers(read, cells, expected):
    assert energies(read, cells) == expected


@pytest.mark.parametrize("mark", ".,")
def test_three_digits_after_a_mark_need_an_option(read, mark):
    assert "--decimal" in read.refusal(f"ID;Month;Energy\nT1;202001;38{mark}660\n")
    assert energies(read, [f"38{mark}660"], decimal=mark) == [38.66]
    assert energies(read, [f"38{mark}660"], decimal=".,".replace(mark, "")) == [38660]


def test_no_wind_blows_at_thousands_of_metres_a_second(read):
    values = read(ten_minutes(["5,125", "6,250"], "time;speed")).values("speed")
    assert list(values.values()) == [5.125, 6.25]


def test_codes_are_missing_only_where_impossible(read):
    text = ten_minutes(
        ["999,99,999,99", "5,999,-999,999", "6,9999,9999,-99"], "time,ws,pressure,temp,wd"
    )
    found = read(text)
    values = [list(found.values(name).values()) for name in ("ws", "pressure", "wd")]
    assert values == [[5, 6], [999], [99]]
    assert found.says("read as missing")
