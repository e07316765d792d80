"""`windyield.toml` as people save it, and what is said when it is wrong."""

import pytest

from windyield import WindyieldError
from windyield.settings.project_file import read_project_file

TEXT = """# Två platser
[[source]]
path = "a.csv"

[[source]]
path = "b.csv"
interval = "10min"
column = { speed = ["A", "B"], direction = "C" }

[site.south]
name = "Södra udden"
latitude = 57.2
longitude = 18.1
hub_height_m = 55
rotor_diameter_m = 52
asset = 656

[site.south.losses_pct]
wake = 6
"""


def read(folder, text, encoding="utf-8"):
    (folder / "windyield.toml").write_bytes(text.encode(encoding))
    return read_project_file(folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_reads_the_same(tmp_path, encoding, line_end):
    settings = read(tmp_path, TEXT.replace("\n", line_end), encoding)
    site, options = settings.site["south"], settings.source[1].read_options()
    assert (site.name, site.asset, site.losses_pct.wake) == ("Södra udden", "656", 6)
    assert (options.interval_s, options.columns) == (600, {"speed": ["A", "B"], "direction": ["C"]})


@pytest.mark.parametrize(
    ("plain", "typed"),
    [
        ("57.2", "57,2  # north"),
        ('"Södra udden"', "“Södra udden”"),
        (" = ", "\xa0=\xa0"),
        ("hub_height_m", "Hub_Height_m"),
        ("[site.", "[Site."),
    ],
)
def test_habits_of_typing_read_the_same(tmp_path, plain, typed):
    assert read(tmp_path, TEXT.replace(plain, typed)) == read(tmp_path, TEXT)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("hub_height_m", "hub_hieght_m", "line 14.*hub_hieght_m. Did you mean hub_height_m"),
        ("interval", "intervall", "line 7.*Did you mean interval"),
        ("wake", "wakes", "line 19.*Did you mean wake"),
        ("latitude = 57.2", "latitude = 157.2", "line 12.*latitude is 157.2.*90"),
        ("latitude = 57.2", "latitude = 57,200", "line 12.*with a point"),
        ("latitude = 57.2", "", "line 10.*latitude is missing"),
        ('"a.csv"', '"C:\\Users\\a.csv"', "line 3.*single quotes"),
        ('"Södra udden"', "‘Södra udden’", "line 11.*straight quotes"),
        ('"10min"', '"often"', "line 7.*such as 10min"),
    ],
)
def test_a_mistake_gets_its_line_and_remedy(tmp_path, right, wrong, message):
    with pytest.raises(WindyieldError, match=f"windyield.toml, {message}"):
        read(tmp_path, TEXT.replace(right, wrong))
