"""What each column of a series measures."""

import pytest

from support.readings import ten_minutes
from windyield.common.errors import UsageError
from windyield.etl.columns.measures import recognise_column


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Spd80mNW", ("speed", 80, None, 315)),
        ("Speed 80 m S", ("speed", 80, None, 180)),
        ("WS_100_Avg", ("speed", 100, None, None)),
        ("WS2", ("speed", None, None, None)),
        ("10-min mean wind speed", ("speed", None, None, None)),
        ("Vindhastighed 44,5 m (m/s)", ("speed", 44.5, "m/s", None)),
        ("wind speed km/h 100ft", ("speed", 30.48, "km/h", None)),
        ("wind_speed_10m_kn", ("speed", 10, "knots", None)),
        ("Top cup [mph]", ("speed", None, "mph", None)),
        ("Ch1_Anem_60.00m_E_SD_m/s", ("speed_sd", 60, "m/s", 90)),
        ("SPD80MSSTD", ("speed_sd", 80, None, 180)),
        ("Byvind", ("speed_max", None, None, None)),
        ("Vindretning [°]", ("direction", None, "°", None)),
        ("Dir78mSStd", ("direction_sd", 78, None, 180)),
        ("TI 80m (%)", ("turbulence", 80, "%", None)),
        ("T2M (K)", ("temperature", 2, "K", None)),
        ("Lufttryck kPa", ("pressure", None, "kPa", None)),
        ("mslp", ("sea_level_pressure", None, None, None)),
        ("100m_u_component_of_wind", ("u", 100, None, None)),
        ("u_850", None),
        ("Vertical wind speed 80m", None),
        ("Rotor speed", None),
        ("Speed 80m [Hz]", None),
        ("Wind speed quality", None),
        ("Temperature max", None),
    ],
)
def test_headers(header, expected):
    m = recognise_column(0, header)
    assert (m and (m.quantity, m.height_m, m.unit, m.boom_deg)) == expected


def test_a_row_of_groups_tells_equal_names_apart(read):
    found = read(ten_minutes(["5,10,4,20"] * 2, ",80 m,,40 m,\ntime,Speed,Dir,Speed,Dir"))
    assert found.quantities()["Dir 40 m"] == ("direction", 40)


def test_deviations_know_their_mean(read):
    found = read(ten_minutes(["5,4,1,1"] * 2, "time,Spd80mN,Spd80mS,Spd80mSStd,Spd80mNStd"))
    assert found.channel("Spd80mSStd").sensor == "Spd80mS"


def test_mapped_speeds_displace_the_others(read):
    text = ten_minutes(["5,6,1,90"] * 2, "time,top,ws40,ws40_sd,wd")
    found = read(text, columns={"speed": ["TOP"]}, height_m=80)
    assert found.quantities() == {"top": ("speed", 80), "wd": ("direction", 80)}
    assert found.says("Columns left out: 'ws40', 'ws40_sd'")
    assert "no column 'tip'" in read.refusal(text, columns={"speed": ["tip"]})
    with pytest.raises(UsageError, match="Did you mean speed"):
        read(text, columns={"sped": ["top"]})
