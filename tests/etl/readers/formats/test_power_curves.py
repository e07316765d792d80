import pytest

from support.formats import read_text
from windyield.common.errors import InputError


def wtg(*tables, prolog=""):
    points = [(5, 200_000), (4, 50_000), (12, 900_000), (30, 900_000)]
    data = "".join(f'<DataPoint WindSpeed="{u}" PowerOutput="{w}"/>' for u, w in points)
    body = "".join(
        f'<PerformanceTable AirDensity="{density}"><StartStopStrategy HighSpeedCutOut="25"/>'
        f"<Comments>{comment}</Comments><DataTable>{data}</DataTable></PerformanceTable>"
        for density, comment in tables
    )
    head = '<WindTurbineGenerator Description="Test 900" RotorDiameter="54">'
    return f"{prolog}{head}{body}</WindTurbineGenerator>"


def pow_text(cut_out=22.5):
    powers = [0, 0, 0, 20, 80, *[500] * 17, *[0] * 8]
    return "".join(f'"{line}"\r\n' for line in ["Test 500", 40, 0, cut_out, 3.5, *powers, "A note"])


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_every_wtg_table_is_in_kw_and_ends_at_the_cut_out(tmp_path, codec):
    text = wtg((1.225, "Mode 0, 1.225 kg/m3"), (1.1, "Air density: 1.1"), (1.1, ""))
    curves = read_text(tmp_path, text, "t900.wtg", codec).reading.power_curves
    first = curves.filter(table_no=1)
    assert first.select("speed_ms", "power_kw").rows() == [(4, 50), (5, 200), (12, 900), (25, 900)]
    assert first.select("curve_id", "rotor_diameter_m").row(0) == ("t900", 54)
    assert curves.select("mode", "air_density_kg_m3").unique(maintain_order=True).rows() == [
        ("Mode 0", 1.225),
        (None, 1.1),
        ("Unnamed mode (2)", 1.1),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (wtg((1.2, "&a;"), prolog='<!DOCTYPE x [<!ENTITY a "text">]>'), "entities"),
        (wtg((1.2, ""))[:-40], "line 1.*cut off"),
        (wtg(("dense", "")), "AirDensity is 'dense'"),
        (wtg(), "no performance table"),
    ],
)
def test_a_bad_wtg_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_text(tmp_path, text)


@pytest.mark.parametrize("cut_out", [22.5, 20])
def test_a_pow_curve_runs_from_its_cut_in_to_its_cut_out(tmp_path, cut_out):
    read = read_text(tmp_path, pow_text(cut_out))
    points = read.reading.power_curves.select("speed_ms", "power_kw").rows()
    assert points[3:6] == [(3.5, 0), (4, 20), (5, 80)]
    assert points[-1] == (cut_out, 500)
    assert read.says("1.225")


def test_a_cut_off_pow_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cut off"):
        read_text(tmp_path, pow_text()[:100])


def test_a_table_of_quoted_numbers_is_no_pow_file(read):
    table = '"turbine"\t"month"\t"energy"\n"7"\t"201910"\t"749.5"\n"7"\t"201911"\t"800.5"\n'
    assert read.rows("production", "energy_kwh", table, "a.txt") == [(749.5,), (800.5,)]
