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
        (wtg(("nan", "")), "AirDensity is 'nan'"),
        (wtg((1225, "")), "AirDensity is 1225"),
        (wtg((1.2, "")).replace('000"', '"'), "too low for a rotor of 54 m"),
        (wtg((1.2, "")).replace("900000", "9e300"), "no turbine makes"),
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


def trbx_table(top_w, info="", beside=""):
    points = "".join(
        f"<DataPoint><WindSpeed>{u}</WindSpeed><PowerOutput>{w}</PowerOutput>"
        "<ThrustCoEfficient>0.8</ThrustCoEfficient></DataPoint>"
        for u, w in [(4, 50_000), (12, top_w), (30, top_w)]
    )
    return (
        f"<PerformanceTable><PowerCurveInfo>{info}</PowerCurveInfo>{beside}"
        f"<DataTable>{points}</DataTable></PerformanceTable>"
    )


def trbx(body, control="Pitch"):
    return (
        f"<WindTurbineGenerator><Name>Test 900</Name><RotorDiameter>54</RotorDiameter>{body}"
        f"<PowerControlType>{control}</PowerControlType></WindTurbineGenerator>"
    )


CUT_OUT = "<StartStopStrategy><HighSpeedCutOut>22</HighSpeedCutOut></StartStopStrategy>"
DENSITY = "<AirDensity>1.1</AirDensity>"
MODES = [("Quiet", 700_000, "false"), ("Full", 900_000, "true")]
OLDER_TRBX = "<PerformanceTableList>{}</PerformanceTableList>".format(
    "".join(
        trbx_table(w, f"{DENSITY}<NoiseMode>{name}</NoiseMode>{CUT_OUT}<IsDefault>{on}</IsDefault>")
        for name, w, on in MODES
    )
)
NEWER_TRBX = "<TurbineModes>{}</TurbineModes>".format(
    "".join(
        f"<TurbineMode><Name>{name}</Name><IsNormalMode>{on}</IsNormalMode>{CUT_OUT}"
        f"<PerformanceTableList>{trbx_table(w, '', DENSITY)}</PerformanceTableList></TurbineMode>"
        for name, w, on in MODES
    )
)


@pytest.mark.parametrize("body", [OLDER_TRBX, NEWER_TRBX], ids=["noise modes", "turbine modes"])
def test_a_trbx_file_has_its_default_mode_first(tmp_path, body):
    reading = read_text(tmp_path, trbx(body), "t.trbx").reading
    last_points = reading.power_curves.unique("table_no", keep="last", maintain_order=True)
    assert last_points.drop("curve_id").rows() == [
        (1, "Test 900", "Full", 54, 1.1, 22, 900, 0.8, False),
        (2, "Test 900", "Quiet", 54, 1.1, 22, 700, 0.8, False),
    ]
    assert (reading.format, reading.notes) == ("WindFarmer power curve", [])


@pytest.mark.parametrize(
    ("control", "is_stall"), [("Stall", True), ("ActiveStall", False), ("Yaw", None)]
)
def test_the_power_control_is_read_from_either_format(tmp_path, control, is_stall):
    as_attribute = wtg((1.2, "")).replace(" Rotor", f' ControlSystem="{control}" Rotor')
    for text in (as_attribute, trbx(OLDER_TRBX, control)):
        read = read_text(tmp_path, text)
        assert set(read.reading.power_curves["is_stall_regulated"]) == {is_stall}
        assert read.says("pitch was assumed") == (is_stall is None)


def test_an_impossible_thrust_costs_only_the_thrust(tmp_path):
    read = read_text(tmp_path, trbx(NEWER_TRBX).replace(">0.8<", ">80<"))
    assert read.reading.power_curves["thrust_coefficient"].count() == 0
    assert read.says("thrust was left out")
